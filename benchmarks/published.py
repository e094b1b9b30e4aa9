"""Published weighted-tardiness instances as scenarios: a job is a hospital, a machine a team."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from solver import Scenario

SHARED = Path(__file__).resolve().parents[2] / "shared"
FOLDER = SHARED / "routing-benchmarks"
VALUES = {40: "wtopt40.txt", 50: "wtopt50.txt", 100: "wtbest100b.txt"}


@dataclass(frozen=True)
class Case:
    number: int
    scenario: Scenario
    published: float


def one_team(jobs: int, numbers: Sequence[int]) -> Iterator[Case]:
    values = _integers(FOLDER / "orlib" / VALUES[jobs])
    for number in numbers:
        yield Case(number, _scenario(*_jobs(jobs, number)), values[number - 1])


def several_teams(teams: int, numbers: Sequence[int]) -> Iterator[Case]:
    for row in _rows(FOLDER / "orlib" / "parallel_optima.csv"):
        if (row["jobs"], row["machines"]) == (40, teams) and row["instance"] in numbers:
            services, weights, dues = _jobs(40, row["instance"])
            scenario = _scenario(services, weights, [due // teams for due in dues], teams)
            yield Case(row["instance"], scenario, row["optimum"])


def with_setups(numbers: Sequence[int]) -> Iterator[Case]:
    for row in _rows(FOLDER / "setups" / "optima.csv"):
        path = FOLDER / "setups" / f"wt_sds_{row['No']}.instance"
        if row["No"] not in numbers or not path.exists():
            continue
        words = path.read_text(encoding="utf-8").partition("Process Times:")[2].split()
        values = [int(word) for word in words if word.lstrip("-").isdigit()]
        setups = values[180:]
        trips = [
            {"from": "T0" if origin < 0 else f"H{origin}", "to": f"H{end}", "hours": hours}
            for origin, end, hours in zip(setups[::3], setups[1::3], setups[2::3], strict=True)
        ]
        scenario = _scenario(values[:60], values[60:120], values[120:180], trips=trips)
        yield Case(row["No"], scenario, row["opt"])


def _integers(path: Path) -> list[int]:
    return [int(word) for word in path.read_text(encoding="utf-8").split() if word.isdigit()]


def _rows(path: Path) -> list[dict[str, int]]:
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return [{key: int(value) for key, value in row.items()} for row in rows]


def _jobs(jobs: int, number: int) -> tuple[list[int], list[int], list[int]]:
    values = _integers(FOLDER / "orlib" / f"wt{jobs}.txt")[3 * jobs * (number - 1) :]
    return values[:jobs], values[jobs : 2 * jobs], values[2 * jobs : 3 * jobs]


def _scenario(
    services: list[int],
    weights: list[int],
    dues: list[int],
    teams: int = 1,
    trips: Sequence[dict[str, object]] = (),
) -> Scenario:
    """Each hospital needs one unit, and all the stock is on hand at time zero."""
    here = {"x": 0, "y": 0}
    hospitals = [
        {"name": f"H{job}", "demand": 1, "service_time": hours, "weight": weight, "due": due} | here
        for job, (hours, weight, due) in enumerate(zip(services, weights, dues, strict=True))
    ]
    return Scenario.from_dict(
        {
            "settings": {"speed": 1},
            "hospitals": hospitals,
            "dcs": [{"name": "DC"} | here],
            "batches": [{"name": "Stock", "dc": "DC", "arrival": 0, "quantity": len(hospitals)}],
            "teams": [{"name": f"T{team}"} | here for team in range(teams)],
            "travel_times": list(trips),
        }
    )
