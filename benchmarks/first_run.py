"""The first proof after installing, with nothing compiled: python -m benchmarks.first_run"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.report import Row, report
from solver import read_scenario
from solver.model.samples import SAMPLES
from tests.browser.harness import Server, button, launch, new_context, schedule, seed, settle
from tests.shared import REFERENCE

TARGET = 5
FORTY = sorted((REFERENCE / "networks").glob("*-h40-*.json"))


def end_compilers(cache: str) -> None:
    """A command leaves them running, so that the next one is quick."""
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("NUMBA_CACHE_DIR") == cache:
                process.kill()


def by_command(path: Path) -> float:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        plan, began = Path(folder) / "plan.json", time.monotonic()
        command = [sys.executable, "-m", "solver", "solve", str(path), "--out", str(plan)]
        subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": folder}, capture_output=True)
        seconds = time.monotonic() - began
        end_compilers(folder)
        return seconds if json.loads(plan.read_bytes())["status"] == "optimal" else float("inf")


def by_page(path: Path) -> float:
    """From Solve, pressed as soon as a new server shows it, to the chart of the proven plan."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(folder, NUMBA_CACHE_DIR=folder, RELIEF_WORKERS="2").start()
        try:
            page = new_context(launch(playwright), []).new_page()
            page.goto(f"{server.url}/plan{seed(server, read_scenario(path))}")
            settle(page)
            began = time.monotonic()
            button(page, "Solve").click()
            page.locator(".headline", has_text="Proven best").wait_for()
            schedule(page).wait_for(state="attached")
            return time.monotonic() - began
        finally:
            server.kill()
            end_compilers(folder)


def row(what: str, seconds: float) -> Row:
    return what, f"{seconds:.1f} s", f"{TARGET} s", seconds <= TARGET


def main() -> int:
    miyagi, times = SAMPLES["miyagi"].path, {path: by_command(path) for path in FORTY}
    slowest = max(times, key=times.__getitem__)
    return report(
        [
            row("Command, Miyagi", by_command(miyagi)),
            row(f"Command, slowest of {len(times)} networks of 40 hospitals", times[slowest]),
            row("Page, Miyagi", by_page(miyagi)),
            row("Page, that network", by_page(slowest)),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
