"""How long the studies take from a cold start, on two cores: python -m benchmarks.studies"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.report import Row, report
from pages.components.studies.parts import part_size
from solver.runtime.compiling import load_kernels
from solver.studies import STUDIES, make_study
from solver.studies.networks import TIGHT, NetworkStudy
from solver.warm import GIVEN_ROUTES

FIRST_SECONDS, CLASSROOM_SECONDS, TABLE_SECONDS = 10, 60, 120


def timed(what: str, name: str, target: int, jobs: int = 2, **settings: Any) -> Row:
    flags = [f"--{key}" if value is True else f"--{key}={value}" for key, value in settings.items()]
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "study.csv")
        command = [sys.executable, "-m", "solver", "study", name, f"--jobs={jobs}", f"--out={out}"]
        began = time.monotonic()
        subprocess.run(command + flags, check=True, stdout=subprocess.DEVNULL)
        seconds = time.monotonic() - began
        cases = len(out.read_bytes().splitlines()) - 1
    met = seconds <= target and cases == make_study(name, **settings).size
    return what, f"{seconds:.1f} s for {cases} cases", f"{target} s", met


def main() -> int:
    load_kernels(*GIVEN_ROUTES)  # Compiling happens once after installing, and is not measured.
    rows = []
    for name, kind in STUDIES.items():
        preset: dict[str, Any] = {"networks": TIGHT} if issubclass(kind, NetworkStudy) else {}
        rows.append(timed(f"`{name}`, classroom preset", name, CLASSROOM_SECONDS, **preset))
    what = "The cases behind the dashboard's first finding of `methods`, on one core"
    runs = part_size(make_study("methods", networks=TIGHT))
    rows.append(timed(what, "methods", FIRST_SECONDS, jobs=1, networks=TIGHT, runs=runs))
    what = "Table 6.2, 100 runs a cell, every position of both switches"
    rows.append(timed(what, "mobile-dc", TABLE_SECONDS, full=True))
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
