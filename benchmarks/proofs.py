"""Proofs and bounds when routes are chosen.

python -m benchmarks.proofs [--all]
"""

import argparse
import sys
from collections.abc import Iterator
from itertools import product

from benchmarks.reference import references
from benchmarks.report import Row, report
from solver import Result, Scenario, generate, solve
from solver.model.samples import SAMPLES
from solver.warm import warm
from tests.shared import judge

PROOF_SECONDS, LARGE_SECONDS = 10, 30
# Each kind of random case: the options of `generate`, and the sourcing.
EVERY_RULE = {
    "shifts": "07:00-19:00",
    "skills": 2,
    "items": 2,
    "closures": 0.1,
    "closed_trips": 0.2,
}
KINDS = {"split": ({}, "split"), "single": ({}, "single"), "every rule": (EVERY_RULE, "split")}


def random_cases(hospitals: int, seeds: int) -> Iterator[tuple[str, Scenario]]:
    """Table 5.1 with three teams. Its due times shrink with the size, or nobody would be late."""
    for (kind, (rules, sourcing)), seed in product(KINDS.items(), range(seeds)):
        scenario = generate(hospitals, 2, 3, seed, **rules)  # type: ignore[arg-type]
        tight = [
            hospital.replace(due=round(hospital.due * hospitals / 100, 2), weight=1 + number % 3)
            for number, hospital in enumerate(scenario.hospitals)
        ]
        settings = scenario.settings.replace(sourcing=sourcing)
        yield (
            f"{hospitals} hospitals, {kind}, seed {seed}",
            scenario.replace(hospitals=tight, settings=settings),
        )


def solved(name: str, scenario: Scenario, seconds: float) -> Result:
    result = solve(scenario, optimize_routes=True, time_limit=seconds)
    assert judge(scenario, result, free_routes=True) == []
    bound = "proved" if result.status == "optimal" else f"{result.lower_bound:.2f}"
    print(f"| {name} | {result.objective:.2f} | {bound} | {result.seconds:.1f} |", flush=True)
    return result


def share(result: Result) -> float:
    return (result.lower_bound or 0.0) / result.objective


def proofs(what: str, cases: list[tuple[str, Scenario]], target: str) -> Row:
    results = [solved(name, scenario, PROOF_SECONDS) for name, scenario in cases]
    times = [result.seconds for result in results if result.status == "optimal"]
    value = f"{len(times)} of {len(cases)}" + (f", slowest {max(times):.1f} s" if times else "")
    return f"Proved in {PROOF_SECONDS} s, {what}", value, target, len(times) == len(cases)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="every case, not a sample")
    everything = parser.parse_args().all
    warm()
    print("| Case | Plan | Bound | Seconds |\n|---|---|---|---|")
    listed = references("free-plain", "free-all-h10", folder="field-rules")
    small = [*((c.name, c.scenario) for c in listed), *random_cases(12, 10 if everything else 3)]
    rows = [
        proofs("up to 12 hospitals", small, "all"),
        proofs("20 hospitals", list(random_cases(20, 5 if everything else 2)), "aim: all"),
    ]
    miyagi = share(solved("miyagi", SAMPLES["miyagi"].load(), PROOF_SECONDS))
    rows.append(("Miyagi: bound over plan in 10 s", f"{miyagi:.1%}", "90 %", miyagi >= 0.9))
    # A plan on free routes is no worse than the listed one on given routes.
    table = [case for case in references("table51") if case.listed > 100]
    results = [
        solved(c.name, c.scenario, LARGE_SECONDS) for c in (table if everything else table[2::2])
    ]
    shares = [share(result) for result in results if result.objective > 100]
    what = f"table51, {len(shares)} plans above 100: least bound over plan in {LARGE_SECONDS} s"
    rows.append((what, f"{min(shares):.1%}", "85 %", min(shares) >= 0.85))
    print()
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
