"""The reference networks, and their independent judge."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass

from solver import Result, Scenario, read_scenario
from tests.shared import REFERENCE, judge

# The listed values have four decimals.
ROUNDING = 1e-4


@dataclass(frozen=True)
class Reference:
    name: str
    scenario: Scenario
    listed: float

    def accepts(self, result: Result, *flags: str) -> bool:
        """Whether check_plan.py passes the plan with these flags, with its objective and bound."""
        free, short = "--free-routes" in flags, "--allow-shortfall" in flags
        return not judge(self.scenario, result, free_routes=free, allow_shortfall=short)


def references(*families: str, folder: str = "networks") -> Iterator[Reference]:
    values = (REFERENCE / folder / "values.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(values.splitlines()):
        path = REFERENCE / folder / row["file"]
        if path.stem.startswith(families):
            yield Reference(path.stem, read_scenario(path), float(row["best"]))
