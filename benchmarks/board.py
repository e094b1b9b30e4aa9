"""From the drop of a stop to the redrawn plan, in a real browser: python -m benchmarks.board"""

import json
import random
import statistics
import sys
import tempfile

from playwright.sync_api import Page, sync_playwright

from benchmarks.report import Row, report
from solver import Scenario
from solver.model.generate import generate
from solver.model.samples import SAMPLES
from solver.warm import warm
from solver.workspace.database import Database
from solver.workspace.jobs import JobGroup
from solver.workspace.pool import DEFAULT_WORKERS
from solver.workspace.store import Store
from tests.browser.board import drag, open_plan, press
from tests.browser.harness import Server, launch, new_context
from tests.pages.cases import SLOW_OPTIONS, slow, wait_for
from tests.shared import REFERENCE

MOVES = 20
# Every so many moves, one is kept, so that the later ones start from other routes.
KEPT_EVERY = 4

# The bars that are in view, with their row and their place in it.
_BARS = """(board) => [...board.querySelectorAll(".row.team")].flatMap((row, team) =>
  [...row.querySelectorAll(".stop")].flatMap((stop, place) => {
    const bar = stop.querySelector(".bar");
    const { x, y, width, height } = bar.getBoundingClientRect();
    const spot = [x + 0.7 * width, y + height / 2];
    return board.getRootNode().elementFromPoint(...spot) === bar ? [{ team, place, spot }] : [];
  }))"""
# From the drop to the frame after the answer is drawn. Polling from outside would add its waits.
_STOPWATCH = """(board) => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  window.stopwatch = new Promise((done) => {
    addEventListener("pointerup", async ({ timeStamp }) => {
      do await frame();
      while (board.ariaBusy === "true");
      await frame();
      done(performance.now() - timeStamp);
    }, { once: true });
  });
}"""


def moves(server: Server, page: Page, scenario: Scenario) -> tuple[float, int, int]:
    """The median seconds of random moves, and how many were marked as proven and as not."""
    open_plan(server, page, scenario, "auto", time_limit=3)
    press(page, "Show the whole plan")
    board, rng = page.locator(".board"), random.Random(1)
    seconds, proofs, early = list[float](), list[str](), 0
    while len(seconds) < MOVES:
        board.locator(".chart").evaluate(
            "(chart, share) => chart.scrollTo(0, share * chart.scrollHeight)", rng.random()
        )
        page.wait_for_timeout(50)
        first, second = rng.sample(board.evaluate(_BARS), 2)
        if (first["team"], first["place"]) == (second["team"], second["place"] + 1):
            continue
        board.evaluate(_STOPWATCH)
        drag(page, first["spot"], second["spot"])
        took, proof = page.evaluate("stopwatch") / 1000, board.locator(".proof").inner_text()
        # The targets are for a server that has loaded its solvers.
        if "still loading" not in proof or (early := early + 1) > MOVES:
            seconds.append(took)
            proofs.append(proof)
        press(page, "Keep" if seconds and not len(seconds) % KEPT_EVERY else "Discard")
    proven = sum("are proven best" in proof for proof in proofs)
    return statistics.median(seconds), proven, sum("are not proven" in proof for proof in proofs)


def row(what: str, measured: tuple[float, int, int], target: float, prove: bool = False) -> Row:
    median, proven, unproven = measured
    marked = proven == MOVES if prove else proven + unproven == MOVES
    result = f"{median:.2f} s, {proven} of {MOVES} proven best"
    return what, result, f"{target} s{', all proven' * prove}", median <= target and marked


def occupy_the_workers(server: Server) -> list[JobGroup]:
    groups = []
    for _ in range(DEFAULT_WORKERS):
        store = Store.create(Database(server.data))
        groups.append(JobGroup(store, "plan", store.add(slow())))
        groups[-1].submit("solve", SLOW_OPTIONS)
    wait_for(lambda: all(group.jobs()[0].outputs for group in groups))
    return groups


def measure(server: Server, page: Page) -> list[Row]:
    path = min((REFERENCE / "networks").glob("table51-h80-*.json"))
    eighty = Scenario.from_dict(json.loads(path.read_bytes()))
    rows = [
        row("30 hospitals", moves(server, page, SAMPLES["miyagi"].load()), 0.5, prove=True),
        row("80 hospitals", moves(server, page, eighty), 1),
        row("200 hospitals", moves(server, page, generate(200, 5, 10, seed=1)), 2),
    ]
    groups = occupy_the_workers(server)
    what, result, target, met = row("80 hospitals, workers busy", moves(server, page, eighty), 3)
    still_busy = all(group.jobs()[0].state == "running" for group in groups)
    return [*rows, (what, result, target, met and still_busy)]


def main() -> int:
    warm()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        server = Server(folder, RELIEF_WORKERS=str(DEFAULT_WORKERS)).start()
        try:
            with sync_playwright() as playwright:
                rows = measure(server, new_context(launch(playwright), []).new_page())
        finally:
            server.kill()
    print(f"From the drop to the redrawn plan, median of {MOVES} moves")
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
