"""How long one replan takes at 80 hospitals: python -m benchmarks.replan"""

import sys
import time
from typing import Any

from benchmarks.report import Row, report
from solver import Hospital, Scenario, generate, solve
from solver.model.samples import SAMPLES
from solver.model.situation import Situation
from solver.replanning.amend import amend
from solver.replanning.decisions import carry_on
from solver.replanning.injects import Inject
from solver.replanning.replan import Options, prepare, respond
from solver.warm import warm

TARGET_SECONDS = 3
HOUR = 4.0
RULES: dict[str, Any] = {
    "shifts": "05:00-23:00",
    "skills": 2,
    "items": 3,
    "closures": 0.1,
    "closed_trips": 0.1,
    "no_due": 0.1,
}


def cases(scenario: Scenario) -> dict[str, tuple[Inject, bool]]:
    """Early news, which leaves most of the plan open, and whether routes may change."""
    batch = next(batch for batch in scenario.batches if batch.arrival > HOUR)
    delay = Inject(HOUR, "batch_delayed", batch.name, 8)
    new: Hospital = scenario.hospitals[0].replace(name="New", due=20, weight=5)
    team = scenario.teams[0]
    return {
        "batch delayed": (delay, False),
        "batch delayed, routes free": (delay, True),
        "hospital added": (Inject(HOUR, "hospital_added", "New", added=new), False),
        "team lost": (Inject(HOUR, "team_lost", team.name), False),
        "road closed": (Inject(HOUR, "road_closed", team.route[-4], to=team.route[-3]), False),
        "DC closed": (Inject(HOUR, "dc_closed", scenario.dcs[0].name), False),
    }


def main() -> int:
    warm()
    rows: list[Row] = []
    for name, scenario in (
        ("Sample", SAMPLES["new-jersey"].load()),
        ("Random", generate(80, 3, 5)),
        ("Every rule", generate(80, 3, 5, **RULES)),
    ):
        start = Situation.of(scenario, solve(scenario, time_limit=10).plan)
        prepare(start)
        for case, (inject, free) in cases(scenario).items():
            began = time.monotonic()
            step = respond(start, inject, Options(optimize_routes=free))
            seconds = time.monotonic() - began
            ranks = step.situation.rank, carry_on(amend(start, inject)[0]).rank
            ours, carried = (f"{r.unserved_weight:g} unserved, {r.objective:.1f} h" for r in ranks)
            result = (
                f"{seconds:.2f} s; {ours} (carrying on: {carried}); {len(step.changes)} changed"
            )
            rows.append(
                (f"{name}: {case}", result, f"{TARGET_SECONDS} s", seconds <= TARGET_SECONDS)
            )
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
