"""The rules of format 2, and needless driving, with kernels warm.

python -m benchmarks.field_rules
"""

import csv
import resource
import statistics
import sys
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pulp

from benchmarks.reference import ROUNDING, references
from benchmarks.report import Row, report
from solver import Content, Order, Plan, Result, Scenario, Shift, generate, solve
from solver.model.samples import SAMPLES
from solver.model.travel import Travel
from solver.rules.network import Network
from solver.runtime.highs import optimise
from solver.runtime.run import Budget
from solver.warm import warm
from tests.cases import reference
from tests.shared import REFERENCE, judge

SHARES = {"water": 0.5, "trauma kit": 0.3, "blood": 0.2}
LIMIT = 10
verdicts: list[bool] = []


def timed(scenario: Scenario, time_limit: float = LIMIT, **options: Any) -> tuple[Result, float]:
    began = time.perf_counter()
    result = solve(scenario, time_limit=time_limit, **options)
    seconds = time.perf_counter() - began
    verdicts.append(not judge(scenario, result))
    print(scenario.name, f"{result.objective:.4f} {result.status} {seconds:.2f} s", file=sys.stderr)
    return result, seconds


def proofs(what: str, cases: list[tuple[Scenario, float | None]]) -> Row:
    """Each case has its optimum, if that is known."""
    runs = [(*timed(scenario), optimum) for scenario, optimum in cases]
    proved = sum(
        result.status == "optimal" and (best is None or abs(result.objective - best) <= ROUNDING)
        for result, _, best in runs
    )
    longest = max(seconds for _, seconds, _ in runs)
    value = f"{proved} of {len(runs)} proved, longest {longest:.2f} s"
    return what, value, f"all, {LIMIT} s each", proved == len(runs) and longest <= LIMIT


def field_rules() -> Iterator[Row]:
    cases = list(references("", folder="field-rules"))
    given = [case for case in cases if not case.name.startswith("free")]
    yield proofs("`field-rules`, given routes", [(case.scenario, case.listed) for case in given])
    table = (REFERENCE / "field-rules" / "values.csv").read_text(encoding="utf-8").splitlines()
    peer = {row["file"]: float(row["cp_sat_seconds"]) for row in csv.DictReader(table)}
    for case in given:
        if (listed := peer[f"{case.name}.json"]) > 1:
            seconds = timed(case.scenario)[1]
            yield f"`{case.name}`", f"{seconds:.2f} s", f"CP-SAT's {listed:g} s", seconds < listed
    for case in (case for case in cases if case.name.startswith("free-all")):
        found = timed(case.scenario)[0].objective
        yield f"`{case.name}`", f"{found:g}", f"{case.listed:g} + 2 %", found <= 1.02 * case.listed


def in_items(scenario: Scenario) -> Scenario:
    hospitals, batches, shares = scenario.hospitals, scenario.batches, SHARES.items()
    return scenario.replace(
        hospitals=[hospital.replace(demand=0) for hospital in hospitals],
        batches=[batch.replace(quantity=0) for batch in batches],
        orders=[
            Order(hospital=h.name, item=i, quantity=h.demand * s)
            for h in hospitals
            for i, s in shares
        ],
        contents=[
            Content(batch=b.name, item=i, quantity=b.quantity * s)
            for b in batches
            for i, s in shares
        ],
    )


def eighty_hospitals() -> Iterator[Row]:
    cases = list(references("table51-h80", "far-h80"))
    yield proofs("80 hospitals, three items", [(in_items(c.scenario), c.listed) for c in cases])
    shifts = [Shift(opens="05:00", closes="23:00")]
    yield proofs("80 hospitals, shifts", [(c.scenario.replace(shifts=shifts), None) for c in cases])

    above, extra = [], []
    for case in cases:
        result, seconds = timed(case.scenario)
        extra.append(seconds - timed(case.scenario, tidy=False)[1])
        pairs = list({(s.dc, s.hospital) for s in result.plan.shipments})
        hours = sum(Travel(case.scenario).trips(pairs))
        above.append(hours / least_truck_hours(case.scenario, result.plan) - 1)
    value = f"median {statistics.median(above):.1%}, most {max(above):.1%}"
    yield "Truck hours above a bound on the least", value, "3 %", max(above) <= 0.03
    median = statistics.median(extra)
    yield (
        "Time that takes",
        f"median {median:.2f} s, most {max(extra):.2f} s",
        "0.3 s",
        median <= 0.3,
    )


def least_truck_hours(scenario: Scenario, plan: Plan) -> float:
    """A bound, from a model by batch that shares nothing with the product's."""
    network, problem = Network.of(scenario), pulp.LpProblem("trucks")
    starts = {visit.hospital: visit.start for visit in plan.visits}
    in_time = network.reach <= np.array([starts[h.name] for h in scenario.hospitals]) + 1e-9
    units = {(b, h): problem.add_variable(f"u{b}_{h}", 0) for b, h in np.argwhere(in_time).tolist()}
    trips = {
        (k, h): problem.add_variable(f"t{k}_{h}", 0, 1, "Integer")
        for k, h in np.ndindex(network.delivery.shape)
    }
    for batch, held in enumerate(network.quantity):
        problem += (
            pulp.lpSum(units[batch, h] for h in np.flatnonzero(in_time[batch]).tolist()) <= held
        )
    for h, demand in enumerate(network.demand.tolist()):
        own = np.flatnonzero(in_time[:, h]).tolist()
        problem += pulp.lpSum(units[b, h] for b in own) == demand
        for dc in range(network.dc_count):
            problem += (
                pulp.lpSum(units[b, h] for b in own if network.batch_dc[b] == dc)
                <= demand * trips[dc, h]
            )
    problem.setObjective(pulp.lpSum(float(network.delivery[pair]) * t for pair, t in trips.items()))
    return optimise(problem, Budget(time.monotonic() + LIMIT)).bound


def team_hours(scenario: Scenario, plan: Plan) -> float:
    legs = [leg for team, route in plan.routes.items() for leg in pairwise((team, *route))]
    return sum(Travel(scenario).trips(legs))


def team_driving() -> Iterator[Row]:
    miyagi = SAMPLES["miyagi"].load()
    miyagi = miyagi.replace(
        hospitals=[hospital.replace(due=hospital.due + 72) for hospital in miyagi.hospitals],
        teams=[team.replace(route=()) for team in miyagi.teams],
    )
    plan = timed(miyagi)[0].plan
    hours, done = team_hours(miyagi, plan), max(visit.finish for visit in plan.visits)
    value = f"{hours:.1f} h, done by hour {done:.1f}"
    yield (
        "Teams' driving: Miyagi, 72 h more",
        value,
        "18.6 h, hour 36",
        hours <= 18.6 and done <= 36,
    )
    hours = team_hours(line := reference("needless-travel"), timed(line)[0].plan)
    yield "Teams' driving: five stops along a line", f"{hours:.1f} h", "5 h", hours <= 5 + 1e-6


def large() -> Iterator[Row]:
    rules: dict[str, Any] = {"shifts": "07:00-19:00,19:00-07:00", "skills": 3, "items": 3}
    rules |= {"closures": 0.1, "closed_trips": 0.1, "no_due": 0.1}
    result, seconds = timed(generate(800, 20, 40, seed=1, **rules), 60)
    value = f"{result.objective:,.0f}, bound {result.lower_bound or 0:,.0f}, {seconds:.1f} s"
    met = bool(result.lower_bound) and seconds <= 60
    yield "800 hospitals, every rule", value, "a plan and a bound in 60 s", met


def main() -> int:
    warm()
    rows = [*field_rules(), *eighty_hospitals(), *team_driving(), *large()]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e6
    )
    rows.append(("Peak memory", f"{peak:.2f} GB", "2 GB", peak < 2))
    valid = f"{sum(verdicts)} of {len(verdicts)}"
    return report([*rows, ("Plans that pass check_plan.py", valid, "all", all(verdicts))])


if __name__ == "__main__":
    sys.exit(main())
