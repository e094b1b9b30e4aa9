"""Roads at the size of a province, and their accuracy: `python -m benchmarks.roads`.

The extracts are generated. The library is timed in a fresh process for each size, and then the
dashboard in Chromium on the larger one.
"""

import csv
import multiprocessing
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.report import Row, report
from benchmarks.road_region import Region, write_region
from solver import read_scenario
from solver.model.travel import Travel
from solver.roads.blocks import road_block
from solver.roads.prepare import prepare
from solver.roads.router import Router
from solver.roads.times import follow_edit, with_road_times
from tests.browser.editing import NetworkPage, open_network
from tests.browser.harness import Server, button, launch, new_context
from tests.shared import SHARED

POINTS, SITES = 2_000_000, 200
_FRAMES = """async ({ editor }) => {
  const times = [];
  for (let step = 0; step < 90; step++) {
    const began = performance.now();
    editor.map.panBy([step < 45 ? 4 : -4, 0], { animate: false });
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - began);
  }
  return times;
}"""


def in_library(region: Region, warm_up: Region) -> tuple[float, float, float]:
    """The seconds of an import, its peak megabytes, and the seconds of a block."""
    with_road_times(warm_up.scenario, Router(prepare(warm_up.path)))
    sizes, done = [], threading.Event()

    def watch_memory() -> None:
        while not done.wait(0.02):
            sizes.append(psutil.Process().memory_info().rss / 1e6)

    threading.Thread(target=watch_memory).start()
    began = time.monotonic()
    router = Router(prepare(region.path))
    timed = with_road_times(region.scenario, router)
    imported = time.monotonic()
    done.set()
    follow_edit(timed, timed.replace(blocks=[road_block(router.network, bridge(region))]), router)
    return imported - began, max(sizes), time.monotonic() - imported


def bridge(region: Region) -> tuple[float, float]:
    return region.bridges[len(region.bridges) // 2]


def library_rows(small: Region, large: Region, warm_up: Region) -> list[Row]:
    figures = []
    for region in (small, large):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            figures.append(process.submit(in_library, region, warm_up).result())
    (seconds, megabytes, _), ratios = figures[1], np.divide(figures[1], figures[0])
    size = f"{large.points:,} road points and {SITES} sites"
    return [
        (f"Import of {size}", f"{seconds:.1f} s", "under 60 s", seconds < 60),
        ("Its peak memory", f"{megabytes:,.0f} MB", "under 2,000 MB", megabytes < 2_000),
        *(
            (f"Ten times the roads: {what}", f"{ratio:.1f} times", "about 10 at most", ratio <= 12)
            for what, ratio in zip(("import", "memory", "a block"), ratios, strict=True)
        ),
    ]


def within(what: str, began: float, limit: float) -> Row:
    seconds = time.monotonic() - began
    return what, f"{seconds:.1f} s", f"under {limit:g} s", seconds < limit


def import_rows(page: Page, network: NetworkPage, region: Region) -> list[Row]:
    network.press("Use real roads")
    page.locator("input[accept*=pbf]").set_input_files(region.path)
    expect(page.get_by_text("Reading the roads")).to_be_visible()
    button(page, "Stop").click()
    began = time.monotonic()
    expect(page.get_by_text("The import was stopped")).to_be_visible()
    stop = within("Stop, during an import", began, 3)
    began = time.monotonic()
    page.locator("input[accept*=pbf]").set_input_files(region.path)
    expect(page.get_by_text("km of roads")).to_be_visible(timeout=180_000)
    return [within("Import in the dashboard", began, 60), stop]


def map_rows(page: Page, network: NetworkPage, region: Region) -> list[Row]:
    network.wait().press("Roads")
    frames, (lon, lat) = [], bridge(region)
    for zoom in (8, 10, 12, 14):
        network.ask("editor.map.setView(...argument, {animate: false}) && 0", [[lat, lon], zoom])
        frames += network.wait().editor.evaluate(_FRAMES)
    slow = float(np.percentile(frames, 95))
    network.wait().editor.locator(".map").click()
    began = time.monotonic()
    expect(network.panel.get_by_text("take longer")).to_be_visible()
    block = within("A blocked bridge: new times, and who is cut off", began, 5)
    expect(network.panel.get_by_text("Weighted lateness")).to_be_visible()
    return [
        block,
        within("Its cost, from two plans", began, 15),
        ("A frame while panning, 95th percentile", f"{slow:.0f} ms", "under 50 ms", slow < 50),
    ]


def dashboard_rows(region: Region, folder: Path) -> list[Row]:
    server = Server(folder).start()
    try:
        with sync_playwright() as playwright:
            page = new_context(launch(playwright), []).new_page()
            network = open_network(page, server, region.scenario)
            return import_rows(page, network, region) + map_rows(page, network, region)
    finally:
        server.kill()


def accuracy_rows() -> list[Row]:
    """None without ../shared, which has a real extract and another router's times on it."""
    if not (folder := SHARED / "roads").is_dir():
        return []
    router = Router(prepare(folder / "andorra.osm.pbf"))
    travel = Travel(with_road_times(read_scenario(folder / "andorra.json"), router))
    with (folder / "andorra-valhalla.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["seconds"]) > 300]
    ours = 3600 * np.array(travel.trips([(row["from"], row["to"]) for row in rows]))
    errors = 100 * abs(ours / [float(row["seconds"]) for row in rows] - 1)
    return [
        (f"Andorra against Valhalla, {what}", f"{error:.1f} %", f"{most} % at most", error <= most)
        for what, error, most in (
            ("median error", float(np.median(errors)), 15),
            ("90th percentile", float(np.percentile(errors, 90)), 30),
        )
    ]


def main() -> int:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        warm_up, small, large = (
            write_region(folder / f"{points}.osm.pbf", points, sites)
            for points, sites in ((2_000, 10), (POINTS // 10, SITES), (POINTS, SITES))
        )
        rows = library_rows(small, large, warm_up) + dashboard_rows(large, folder)
    return report(accuracy_rows() + rows)


if __name__ == "__main__":
    sys.exit(main())
