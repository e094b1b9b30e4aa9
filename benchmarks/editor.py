"""How long an edit on the map takes in Chromium: `python -m benchmarks.editor`.

"Drawn" runs from the release of the mouse button to the frame that shows the edit. "Confirmed"
runs to the frame after the server has stored it and said so. "In step" runs until the page has
been drawn again with the new hospitals' table and readiness line.
"""

import statistics
import sys
import tempfile

from playwright.sync_api import Browser, sync_playwright

from benchmarks.report import Row, report
from solver import Scenario
from solver.model.generate import generate
from tests.browser.editing import NetworkPage, open_network
from tests.browser.harness import Server, launch, new_context

EDITS = 30
QUICK_CLICKS = 30
DCS, TEAMS = 4, 10
STAGES = ("drawn", "confirmed", "in step")
# Sites, and the milliseconds within which nine edits in ten are to reach each stage.
TARGETS = {300: (300, 300, 1_500), 2_000 + DCS + TEAMS: (300, 1_500, 3_000)}

_STOPWATCH = """({ editor }) => {
  window.timings = [];
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  addEventListener("pointerup", async ({ timeStamp }) => {
    if (!editor.outbox.pending.length) return;
    await frame();
    const drawn = performance.now() - timeStamp;
    while (editor.outbox.pending.length) await new Promise((done) => setTimeout(done, 2));
    await frame();
    const confirmed = performance.now() - timeStamp;
    const running = () => !document.querySelector("[data-test-script-state=notRunning]");
    while (editor.data.behind || running()) await new Promise((done) => setTimeout(done, 5));
    await frame();
    timings.push([drawn, confirmed, performance.now() - timeStamp]);
  });
}"""


def on_the_coast(sites: int) -> Scenario:
    """A generated network, laid over Miyagi so that the base map has something to draw."""
    data = generate(sites - DCS - TEAMS, DCS, TEAMS).to_dict()
    for site in (*data["hospitals"], *data["dcs"], *data["teams"]):
        site["lon"], site["lat"] = 140 + site.pop("x") / 30, 38 + site.pop("y") / 50
    return Scenario.from_dict(data)


def time_edits(network: NetworkPage) -> list[list[float]]:
    """Adds and drags in turn, each after the last has settled."""
    network.editor.evaluate(_STOPWATCH)
    network.press("Add hospital")
    for number in range(EDITS):
        spot = (40, 80 + 10 * number)
        if number % 2:
            network.drag(network.marker(network.ask("editor.selected")), 40, 0)
        else:
            network.click(spot)
        network.page.wait_for_function("count => timings.length > count", arg=number)
        network.wait()
    return network.page.evaluate("timings")


def measure(browser: Browser, server: Server, sites: int, limits: tuple[int, ...]) -> list[Row]:
    with new_context(browser, []) as context:
        network = open_network(context.new_page(), server, on_the_coast(sites))
        stages = list(zip(*time_edits(network), strict=True))
        before = len(network.stored().hospitals)
        network.click(*[(150 + 20 * step, 470) for step in range(QUICK_CLICKS)])
        lost = before + QUICK_CLICKS - len(network.stored().hospitals)

    def timed(what: str, times: tuple[float, ...], limit: int) -> Row:
        middle, slow = statistics.median(times), statistics.quantiles(times, n=10)[-1]
        label = f"{sites:,} sites: edit {what}, median / 90th percentile"
        return label, f"{middle:.0f} / {slow:.0f} ms", f"{limit} ms", slow <= limit

    return [
        *map(timed, STAGES, stages, limits),
        (f"{sites:,} sites: lost of {QUICK_CLICKS} quick clicks", str(lost), "0", lost == 0),
    ]


def main() -> int:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        sync_playwright() as playwright,
    ):
        browser, server = launch(playwright), Server(folder).start()
        try:
            rows = [row for case in TARGETS.items() for row in measure(browser, server, *case)]
        finally:
            server.kill()
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
