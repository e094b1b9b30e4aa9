"""How long the studies take from a cold start, on two cores: python -m benchmarks.studies"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.report import Row, report
from solver.runtime.compiling import load_kernels
from solver.studies import STUDIES, make_study
from solver.warm import GIVEN_ROUTES

CLASSROOM_SECONDS, TABLE_SECONDS = 60, 120


def timed(what: str, name: str, target: int, *, full: bool = False, jobs: int = 2) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "study.csv")
        command = [sys.executable, "-m", "solver", "study", name, f"--jobs={jobs}", f"--out={out}"]
        began = time.monotonic()
        subprocess.run(command + ["--full"] * full, check=True, stdout=subprocess.DEVNULL)
        seconds = time.monotonic() - began
        cases = len(out.read_bytes().splitlines()) - 1
    met = seconds <= target and cases == make_study(name, full=full).size
    return what, f"{seconds:.1f} s for {cases} cases", f"{target} s", met


def main() -> int:
    load_kernels(*GIVEN_ROUTES)  # Compiling happens once after installing, and is not measured.
    rows = [timed(f"`{name}`, classroom preset", name, CLASSROOM_SECONDS) for name in STUDIES]
    what = "The slowest preset, `methods`, on one core as in the dashboard"
    rows.append(timed(what, "methods", CLASSROOM_SECONDS, jobs=1))
    what = "Table 6.2, 100 runs a cell, every position of both switches"
    rows.append(timed(what, "mobile-dc", TABLE_SECONDS, full=True))
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
