"""Our solver against OR-Tools CP-SAT, on the same cases with the same time.

python -m venv PEER && PEER/bin/pip install -r requirements-peer.txt
python -m benchmarks.peer --python PEER/bin/python [--all] [--seconds S] [--workers N]

CP-SAT needs whole numbers, so both get the cases with every time rounded to a quarter of an hour.
Its time leaves out building the model. Ours is the whole of `solve`.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.reference import references
from benchmarks.report import report
from solver import Scenario, solve
from solver.model.samples import SAMPLES
from solver.model.travel import Travel
from solver.routing.problem import RouteProblem
from solver.rules.network import Network
from solver.warm import warm

STEPS_AN_HOUR = 4
NOISE = 1e-5


@dataclass(frozen=True)
class Outcome:
    objective: float
    bound: float
    proved: bool
    seconds: float

    def __str__(self) -> str:
        claim = "proved" if self.proved else f"bound {self.bound:.2f}"
        plan = f"{self.objective:.2f}" if self.objective < math.inf else "no plan"
        return f"{plan}, {claim}, {self.seconds:.2f} s"


def on_grid(scenario: Scenario) -> Scenario:
    def rounded(hours: float) -> float:
        return round(hours * STEPS_AN_HOUR) / STEPS_AN_HOUR

    data, travel = scenario.to_dict(), Travel(scenario)
    times = {"hospitals": ("service_time", "due"), "batches": ("arrival",), "teams": ("release",)}
    for table, fields in times.items():
        for row, field in product(data[table], fields):
            row[field] = rounded(row[field])
    ends = [hospital.name for hospital in scenario.hospitals]
    data["travel_times"] = [
        {"from": origin, "to": end, "hours": rounded(hours)}
        for origin, number in travel.index.items()
        for end, hours in zip(ends, travel.hours(number, np.arange(len(ends))), strict=True)
        if origin != end
    ]
    return Scenario.from_dict(data)


def as_numbers(scenario: Scenario, free: bool) -> dict[str, Any]:
    def whole(values: Any, scale: int = STEPS_AN_HOUR) -> Any:
        scaled = np.asarray(values) * scale
        assert np.isfinite(scaled).all() and (scaled == scaled.round()).all()
        return scaled.astype(int).tolist()

    network = Network.of(scenario)
    assert scenario.format == 1 and not network.single
    batches = [
        {"quantity": quantity, "reach": reach}
        for quantity, reach in zip(whole(network.quantity, 1), whole(network.reach), strict=True)
    ]
    return {
        **{name: whole(getattr(network, name)) for name in ("service", "due", "release")},
        **{name: whole(getattr(network, name), 1) for name in ("weight", "demand")},
        "travel": whole(RouteProblem.of(network, free).hours),
        "dcs": [[batches[row] for row in rows] for rows in network.dc_batches],
        "routes": None if free else network.routes,
    }


def theirs(scenario: Scenario, free: bool, options: argparse.Namespace) -> Outcome:
    case = as_numbers(scenario, free) | {"seconds": options.seconds, "workers": options.workers}
    call = [options.python, "-P", str(Path(__file__).with_name("peer_model.py"))]
    done = subprocess.run(call, input=json.dumps(case), capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{done.stderr}\n{__doc__}")
    found = json.loads(done.stdout)
    steps = math.inf if found["objective"] is None else found["objective"]
    bound = found["bound"] / STEPS_AN_HOUR
    return Outcome(steps / STEPS_AN_HOUR, bound, found["proved"], found["seconds"])


def ours(scenario: Scenario, free: bool, options: argparse.Namespace) -> Outcome:
    result = solve(scenario, optimize_routes=free, time_limit=options.seconds, tidy=False)
    proved = result.status == "optimal"
    return Outcome(result.objective, result.lower_bound or 0.0, proved, result.seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default=sys.executable, help="a Python with OR-Tools")
    parser.add_argument("--all", action="store_true", help="every case, not a sample")
    # Where CP-SAT has no proof by then, this counts as its time, which understates the ratio.
    parser.add_argument("--seconds", type=float, default=60.0)
    parser.add_argument("--workers", type=int, default=0, help="CP-SAT's; by default one a core")
    options = parser.parse_args()
    warm()
    table = [(c.name, c.scenario) for c in references("table51-h40", "table51-h60", "table51-h80")]
    small = [(c.name, c.scenario) for c in references("free-plain", folder="field-rules")]
    given = table if options.all else table[::2]
    free = [*small, ("miyagi", SAMPLES["miyagi"].load()), *(table if options.all else table[::8])]

    print("| Case | Routes | Ours | CP-SAT |\n|---|---|---|---|")
    pairs: dict[bool, list[tuple[Outcome, Outcome]]] = {False: [], True: []}
    for is_free, cases in ((False, given), (True, free)):
        for name, scenario in cases:
            case = on_grid(scenario)
            we, they = ours(case, is_free, options), theirs(case, is_free, options)
            pairs[is_free].append((we, they))
            print(f"| {name} | {'free' if is_free else 'given'} | {we} | {they} |", flush=True)

    both = pairs[False] + pairs[True]
    worse = sum(we.objective > they.objective + NOISE for we, they in both)
    clash = sum(max(a.bound, b.bound) > min(a.objective, b.objective) + NOISE for a, b in both)
    ratio = statistics.geometric_mean(they.seconds / we.seconds for we, they in pairs[False])
    at_least = "" if all(they.proved for _, they in pairs[False]) else "at least "
    sooner = ratio >= 100 and all(we.proved for we, _ in pairs[False])
    print()
    return report(
        [
            (
                f"Worse plans than CP-SAT in {options.seconds:g} s",
                f"{worse} of {len(both)}",
                "0",
                not worse,
            ),
            (
                "Proofs on given routes, times sooner (geometric mean)",
                f"{at_least}{ratio:.0f}",
                "100",
                sooner,
            ),
            ("Bounds of either above a plan of the other", str(clash), "0", not clash),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
