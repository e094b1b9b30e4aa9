"""The reference networks beside the checkout, and their independent judge."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.published import SHARED
from solver import Result, Scenario, read_scenario, write_plan

FOLDER = SHARED / "reference" / "networks"
# The listed values have four decimals.
ROUNDING = 1e-4


@dataclass(frozen=True)
class Reference:
    name: str
    scenario: Scenario
    listed: float

    def accepts(self, result: Result, *flags: str) -> bool:
        """Whether check_plan.py passes the plan file, with its objective and bound."""
        with tempfile.TemporaryDirectory() as folder:
            plan = Path(folder) / "plan.json"
            write_plan(result, plan)
            files = SHARED / "check_plan.py", FOLDER / f"{self.name}.json", plan
            command = [sys.executable, *map(str, files), *flags]
            return subprocess.run(command, capture_output=True).returncode == 0


def references(*families: str) -> Iterator[Reference]:
    for row in csv.DictReader((FOLDER / "values.csv").read_text(encoding="utf-8").splitlines()):
        path = FOLDER / row["file"]
        if path.stem.startswith(families):
            yield Reference(path.stem, read_scenario(path), float(row["best"]))
