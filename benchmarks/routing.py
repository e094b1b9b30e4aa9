"""The route search against published values, and against fixed routes and the constructions.

python -m benchmarks.routing [SET ...] [--seconds S] [--first N] [--every N] [--full-time]
"""

import argparse
import csv
import math
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks.published import SHARED, Case, one_team, several_teams, with_setups
from benchmarks.reference import ROUNDING, references
from benchmarks.report import report
from solver import Progress, Scenario, solve
from solver.model.samples import SAMPLES
from solver.routing.constructions import CONSTRUCTIONS
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import evaluate
from solver.rules.network import Network
from solver.runtime.run import Budget
from solver.warm import warm
from tests.shared import REFERENCE as CASES


@dataclass(frozen=True)
class Set:
    """`margin` is allowed on the total; None asks for the published value on every case."""

    label: str
    cases: Callable[[Sequence[int]], Iterator[Case]]
    margin: float | None


SETS = {
    "wt40": Set("OR-Library, 40 jobs", partial(one_team, 40), None),
    "wt50": Set("OR-Library, 50 jobs", partial(one_team, 50), None),
    "wt100": Set("OR-Library, 100 jobs", partial(one_team, 100), 0.001),
    "teams2": Set("2 teams, 40 jobs", partial(several_teams, 2), 0.001),
    "teams4": Set("4 teams, 40 jobs", partial(several_teams, 4), 0.001),
    "setups": Set("Setups, 60 jobs", with_setups, 0.01),
}
REFERENCE = ("table51", "far")
# The least that any run has found for New Jersey with its routes free.
NEW_JERSEY_BEST = 53.14


def published_set(chosen: Set, options: argparse.Namespace) -> bool:
    rows = [
        (case, *_solve_published(case, options))
        for case in chosen.cases(range(options.first, 126, options.every))
    ]
    reached = [when for _, _, when in rows if when is not None]
    found, wanted = sum(row[1] for row in rows), sum(row[0].published for row in rows)
    if chosen.margin is None:
        target, met = "every case", len(reached) == len(rows)
    else:
        target, met = f"total within {chosen.margin:.1%}", found <= wanted * (1 + chosen.margin)
    met &= bool(rows)
    times = f"{np.median(reached):.2f} / {max(reached):.2f}" if reached else "–"
    above = f"{found / wanted - 1:.3%}" if wanted else f"{found:g}"
    _row(chosen.label, f"{len(reached)} of {len(rows)}", above, times, target, _verdict(met))
    return met


def _solve_published(case: Case, options: argparse.Namespace) -> tuple[float, float | None]:
    """The objective, and the seconds that it took to reach the published value."""
    reached: list[float] = []

    def watch(progress: Progress) -> None:
        if progress.objective is not None and progress.objective <= case.published + 1e-6:
            reached.append(progress.seconds)

    result = solve(
        case.scenario,
        time_limit=options.seconds,
        seed=options.seed,
        on_progress=watch,
        should_stop=lambda: bool(reached) and not options.full_time,
    )
    if not reached:
        print(f"Case {case.number}: {result.objective:g}, not {case.published}", file=sys.stderr)
    return result.objective, min(reached, default=None)


def reference_set(name: str, options: argparse.Namespace) -> bool:
    all_met, totals = True, np.zeros(2)
    _header("Case", "Given routes", *CONSTRUCTIONS, "Search", "Saving", "Valid", "Result")
    for case in references(name):
        scenario, fixed = case.scenario, case.listed
        built = list(_constructions(scenario))
        result = solve(
            scenario, time_limit=options.seconds, seed=options.seed, optimize_routes=True
        )
        valid = case.accepts(result, "--free-routes")
        met = valid and result.objective <= min(fixed, *built) + ROUNDING
        values = (f"{value:,.1f}" for value in (fixed, *built, result.objective))
        saving = f"{1 - result.objective / fixed:.1%}" if fixed else "–"
        _row(case.name, *values, saving, "yes" if valid else "no", _verdict(met))
        all_met &= met
        totals += fixed, result.objective
    print(f"\nFree routes save {1 - totals[1] / totals[0]:.1%} of the total on `{name}`.")
    return all_met


def quick_set() -> bool:
    """What a planner gets after a short wait, and at the time that CP-SAT is listed with."""
    scenario = SAMPLES["new-jersey"].load()
    found = [
        solve(scenario, time_limit=2, seed=s, optimize_routes=True).objective for s in range(5)
    ]
    most = 1.02 * min(NEW_JERSEY_BEST, *found)
    values = ", ".join(f"{value:.1f}" for value in found)
    rows = [("New Jersey, routes free, five seeds, 2 s", values, f"{most:.1f}", max(found) <= most)]
    table = (CASES / "field-rules" / "values.csv").read_text(encoding="utf-8").splitlines()
    peer = {row["file"]: float(row["cp_sat_seconds"]) for row in csv.DictReader(table)}
    for case in references("free", folder="field-rules"):
        seconds = min(10, peer[f"{case.name}.json"])
        result = solve(case.scenario, time_limit=seconds, optimize_routes=True)
        met = case.accepts(result, "--free-routes") and result.objective <= case.listed + ROUNDING
        what = f"`{case.name}` in {seconds:g} s"
        rows.append((what, f"{result.objective:g}", f"CP-SAT's {case.listed:g}", met))
    print()
    return report(rows) == 0


def _constructions(scenario: Scenario) -> Iterator[float]:
    problem = RouteProblem.of(Network.of(scenario), optimize_routes=True)
    everyone = np.ones(len(scenario.hospitals), np.bool_)
    for construction in CONSTRUCTIONS.values():
        network = problem.network.with_routes(construction.route(problem, everyone))
        allocation = construction.supply(network, Budget(time.monotonic() + 10))
        yield math.inf if allocation is None else evaluate(network, allocation).objective


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _header(*cells: str) -> None:
    print()
    _row(*cells)
    _row(*("---" for _ in cells))


def _verdict(met: bool) -> str:
    return "met" if met else "missed"


def main() -> int:
    known = [*SETS, *REFERENCE, "quick"]
    parser = argparse.ArgumentParser(description="Benchmark the route search.")
    parser.add_argument("sets", nargs="*", default=known, help=f"any of {', '.join(known)}")
    parser.add_argument("--seconds", type=float, default=10.0, help="the time limit of a case")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--first", type=int, default=1, help="the first published instance")
    parser.add_argument("--every", type=int, default=5, help="the step between instances")
    parser.add_argument("--full-time", action="store_true", help="go on past the published value")
    options = parser.parse_args()
    if unknown := set(options.sets) - set(known):
        parser.error(f"there is no set {', '.join(sorted(unknown))}")
    if set(options.sets) & set(SETS) and not SHARED.is_dir():
        parser.error("the published instances in ../shared are absent")
    warm()

    results = []
    if published := [SETS[name] for name in options.sets if name in SETS]:
        times = "Seconds to reach, median / most"
        _header("Set", "Published value reached", "Total above", times, "Target", "Result")
        results += [published_set(chosen, options) for chosen in published]
    results += [reference_set(name, options) for name in options.sets if name in REFERENCE]
    results += [quick_set()] if "quick" in options.sets else []
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
