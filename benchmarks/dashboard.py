"""One user's waits in a real browser, then a class of 20: python -m benchmarks.dashboard"""

import json
import math
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import psutil
from playwright.sync_api import sync_playwright
from websockets.sync.client import connect

from benchmarks.report import Row, report
from benchmarks.visitor import Visitor
from pages.components.frame import PAGES
from solver import Scenario
from solver.model.generate import generate
from solver.warm import warm
from solver.workspace.database import Database
from solver.workspace.jobs import JobGroup
from solver.workspace.pool import DEFAULT_WORKERS
from solver.workspace.store import Store
from tests.browser.harness import Server, button, launch, new_context, schedule, seed, settle
from tests.pages.cases import is_alive, wait_for
from tests.shared import REFERENCE

USERS = 20
CLASS_SAMPLES = {"miyagi": "Miyagi", "new-jersey": "New Jersey"}

# What a page draws last.
DRAWN = {
    "Network": ".st-key-network-tab canvas",
    "Plan": ".board .track .bar",
    "Learn": ".board .track .bar",
}
# From the click to the frame after the page is whole. Polling from outside would add its own waits.
_STOPWATCH = """([title, drawn]) => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const components = () => [...document.querySelectorAll("[data-testid^=stBidiComponent]")];
  const roots = () => [document, ...components().flatMap((each) => each.shadowRoot ?? [])];
  const has = (selector) => roots().some((root) => root.querySelector(selector));
  const whole = () =>
    document.title === title && has("[data-test-script-state=notRunning]") && has(drawn);
  window.stopwatch = new Promise((done) => {
    addEventListener("click", async ({ timeStamp }) => {
      while (!whole()) await frame();
      await frame();
      done(performance.now() - timeStamp);
    }, { once: true, capture: true });
  });
}"""


def cases() -> list[Scenario]:
    """The reference cases of 80 hospitals."""
    paths = sorted((REFERENCE / "networks").glob("*-h80-*.json"))
    return [Scenario.from_dict(json.loads(path.read_bytes())) for path in paths]


def one_user(server: Server) -> list[Row]:
    solves, changes = [], {label: list[float]() for label in PAGES}
    with sync_playwright() as playwright:
        page = new_context(launch(playwright), []).new_page()
        page.goto(server.url)
        settle(page)
        for scenario in cases():
            page.goto(f"{server.url}/plan{seed(server, scenario)}")
            settle(page)
            began = time.monotonic()
            button(page, "Solve").click()
            page.locator(".headline", has_text="Plan quality").wait_for()
            schedule(page).wait_for(state="attached")
            solves.append(time.monotonic() - began)
        for _ in range(5):
            for label, times in changes.items():
                page.evaluate(_STOPWATCH, [f"{label} · Relief Planner", DRAWN.get(label, ".brand")])
                page.locator(".st-key-top-bar a", has_text=label).click()
                times.append(page.evaluate("stopwatch") / 1000)
                settle(page)
    return [
        _at_most(f"Solve to charts, median of {len(solves)} cases", statistics.median(solves), 3),
        *(
            _at_most(f"Change to {label}, median of 5", statistics.median(times), 1)
            for label, times in changes.items()
        ),
    ]


def hold_every_worker(server: Server) -> list[JobGroup]:
    """One user starts a plan and a comparison, each of which would take an hour."""
    store = Store.create(Database(server.data))
    saved = store.add(generate(400, 4, 20, seed=1))
    groups = [JobGroup(store, name, saved) for name in ("plan", "compare")]
    for group in groups:
        group.submit("solve", {"method": "auto", "optimize_routes": True, "time_limit": 3600})
    wait_for(lambda: all(group.jobs()[0].outputs for group in groups))
    return groups


def behind_long_solves(server: Server, usual: list[float]) -> list[Row]:
    """The class again. Its first to get a plan is set against the first before, and so on."""
    groups = hold_every_worker(server)
    _, waits = classroom(server)
    delay = max(slow - quick for slow, quick in zip(waits, usual, strict=True))
    wait_for(lambda: all(group.jobs()[0].state != "queued" for group in groups))
    going = sum(group.jobs()[0].state == "running" for group in groups)
    return [
        _at_most("Class: longest delay to a first plan from one user's long solves", delay, 10),
        ("Class: long solves that went on afterwards", str(going), "2", going == len(groups)),
    ]


def left_behind(server: Server) -> Row:
    children = psutil.Process(server.process.pid).children(recursive=True)
    server.kill()
    time.sleep(2)
    left = sum(map(is_alive, children))
    return "Processes left after the server is killed", str(left), "0", left == 0


def classroom(server: Server) -> tuple[list[Row], list[float]]:
    """With the seconds from Solve to each user's plan, the shortest first."""
    to_plan: list[float] = []
    together = threading.Barrier(USERS, timeout=300)

    def student(number: int) -> tuple[Visitor, bool, bool, bool]:
        samples = list(CLASS_SAMPLES)
        mine, other = samples[number % 2], samples[1 - number % 2]
        with connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", proxy=None) as socket:
            visitor = Visitor(socket)
            visitor.open("plan")
            visitor.press(f"sample-{mine}")
            together.wait()
            pressed = time.monotonic()
            visitor.press("solve")
            queued = "in the queue" in visitor.text
            while visitor.timer:
                visitor.poll()
            planned = "Plan quality" in visitor.text
            to_plan.append(time.monotonic() - pressed if planned else math.inf)
            visitor.open("")
            listed = visitor.text.count('class="saved"')
            private = listed == 1 and f"<b>{CLASS_SAMPLES[other]}" not in visitor.text
        return visitor, queued, planned, private

    root, peak, began = psutil.Process(server.process.pid), 0, time.monotonic()
    with ThreadPoolExecutor(USERS) as room:
        students = [room.submit(student, number) for number in range(USERS)]
        while wait(students, 0.25).not_done:
            with suppress(psutil.NoSuchProcess):
                family = [root, *root.children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in family))
    took = time.monotonic() - began
    visitors, queued, planned, private = zip(*(each.result() for each in students), strict=True)
    waits = sorted(each for visitor in visitors for each in visitor.waits)
    return [
        (
            f"Class: got a plan (all done in {took:.0f} s)",
            str(sum(planned)),
            str(USERS),
            all(planned),
        ),
        ("Class: saw a place in the queue", str(sum(queued)), "some", any(queued)),
        ("Class: saw only their own work", str(sum(private)), str(USERS), all(private)),
        _at_most("Class: server's response, median", statistics.median(waits), 1),
        _at_most("Class: server's response, slowest", waits[-1], 5),
        ("Class: peak memory of server and workers", f"{peak / 1e9:.2f} GB", "4 GB", peak < 4e9),
    ], sorted(to_plan)


def _at_most(what: str, seconds: float, target: float) -> Row:
    return what, f"{seconds:.2f} s", f"{target} s", seconds <= target


def main() -> int:
    warm()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        server = Server(folder, RELIEF_WORKERS=str(DEFAULT_WORKERS)).start()
        try:
            rows = one_user(server)
            of_class, usual = classroom(server)
            rows += [*of_class, *behind_long_solves(server, usual), left_behind(server)]
        finally:
            server.kill()
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
