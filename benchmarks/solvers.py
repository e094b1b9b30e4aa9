"""The methods for given routes, on the reference networks, with kernels warm.

python -m benchmarks.solvers [--quick]

`--quick` leaves out mip, rh and dp, which take most of the time.
"""

import argparse
import resource
import statistics
import sys
import time
from collections import defaultdict
from dataclasses import dataclass

from benchmarks.reference import ROUNDING, Reference, references
from benchmarks.report import Row, report
from solver import Result, generate, solve
from solver.model.samples import SAMPLES
from solver.warm import warm

LIMITS = {"exact": 10, "search": 1, "greedy": 10, "rh": 10, "dp": 5, "mip": 3}
SLOW = ("rh", "dp", "mip")
MIP_CAP = 20
SPLIT, ONE_DC = ("table51", "far"), ("single", "fixed")


@dataclass(frozen=True)
class Trial:
    """`seconds` is the whole call, and `gigabytes` the process's peak since it started."""

    case: Reference
    result: Result
    limit: float
    seconds: float
    gigabytes: float
    valid: bool

    @property
    def size(self) -> int:
        return len(self.case.scenario.hospitals)

    @property
    def best(self) -> bool:
        return abs(self.result.objective - self.case.listed) <= ROUNDING

    @property
    def proved(self) -> bool:
        return self.best and self.result.status == "optimal"


def trial(case: Reference, method: str, limit: float) -> Trial:
    began = time.perf_counter()
    result = solve(case.scenario, method, time_limit=limit)
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak / (1e9 if sys.platform == "darwin" else 1e6)
    print(
        case.name,
        method,
        f"{result.objective:.4f} {result.status} {seconds:.3f} s",
        *result.notes,
        file=sys.stderr,
    )
    return Trial(case, result, limit, seconds, gigabytes, case.accepts(result))


def races_mip(case: Reference) -> bool:
    return case.name.startswith("table51") and len(case.scenario.hospitals) >= 60


def of(trials: list[Trial], families: tuple[str, ...]) -> list[Trial]:
    return [one for one in trials if one.case.name.startswith(families)]


def above(trials: list[Trial]) -> float:
    return sum(t.result.objective for t in trials) / sum(t.case.listed for t in trials) - 1


def print_methods(trials: dict[str, list[Trial]]) -> None:
    print("| Method | Limit | Above the optima: `table51` | `far` | `single` | `fixed` ", end="")
    print("| Optimum found | Proved | Median time | Longest |\n" + "|---" * 10 + "|")
    for method, runs in trials.items():
        limits = " or ".join(f"{limit:g} s" for limit in sorted({run.limit for run in runs}))
        gaps = [f"{abs(above(of(runs, (family,)))):.2%}" for family in (*SPLIT, *ONE_DC)]
        counts = [f"{sum(getattr(r, k) for r in runs)} of {len(runs)}" for k in ("best", "proved")]
        times = [f"{pick(r.seconds for r in runs):.3f} s" for pick in (statistics.median, max)]
        print(f"| `{method}` | {' | '.join([limits, *gaps, *counts, *times])} |")
    print()


def exact_rows(runs: list[Trial]) -> list[Row]:
    rows = []
    for families in (SPLIT, ONE_DC):
        chosen = of(runs, families)
        proved, longest = sum(t.proved for t in chosen), max(t.seconds for t in chosen)
        value = f"{proved} of {len(chosen)}, longest {longest:.2f} s"
        what = f"`exact` proves `{families[0]}` and `{families[1]}`"
        rows.append((what, value, "all, 10 s each", proved == len(chosen) and longest <= 10))
    median, peak = statistics.median(t.seconds for t in runs if t.size == 80), runs[-1].gigabytes
    rows.append(("`exact`, median at 80 hospitals", f"{median:.3f} s", "1 s", median <= 1))
    return [*rows, ("`exact`, peak memory", f"{peak:.2f} GB", "2 GB", peak <= 2)]


def fresh_row() -> Row:
    """Networks that the method was not developed on."""
    shapes = [(dcs, teams) for dcs in (2, 3) for teams in (3, 4, 5)] * 5
    results = [
        solve(generate(80, *shape, seed=1000 + seed), "exact", time_limit=10)
        for seed, shape in enumerate(shapes)
    ]
    times, proved = [r.seconds for r in results], sum(r.status == "optimal" for r in results)
    value = f"{proved} of {len(results)}, median {statistics.median(times):.2f} s"
    value += f", longest {max(times):.2f} s"
    return (
        "`exact` proves new networks of 80 hospitals",
        value,
        "all, 10 s each",
        proved == len(results),
    )


def single_sourcing_row() -> Row:
    scenario, began = SAMPLES["new-jersey"].load(), time.perf_counter()
    result = solve(
        scenario.replace(settings=scenario.settings.replace(sourcing="single")), time_limit=10
    )
    value = f"{result.objective:.1f}, {result.status}, {time.perf_counter() - began:.1f} s"
    return (
        "`auto` proves New Jersey under single sourcing",
        value,
        "10 s",
        result.status == "optimal",
    )


def large_row(run: Trial) -> Row:
    result, gap = run.result, run.result.gap
    value = f"{result.objective:,.1f}, bound {result.lower_bound:,.1f}, gap {gap or 0:.1%}"
    value += f", {run.gigabytes:.2f} GB"
    met = (
        result.objective < run.case.listed and gap is not None and gap <= 0.05 and run.gigabytes < 2
    )
    return (
        f"`auto`, {run.case.name}, {run.limit} s",
        value,
        f"below {run.case.listed:,.1f}, 5 %, 2 GB",
        met,
    )


def speed_up_row(mip: list[Trial]) -> Row:
    """Like `mip`, `exact` does no tidying here. A `mip` that is cut off would have needed more."""
    times = statistics.geometric_mean(
        min(run.seconds, MIP_CAP) / solve(run.case.scenario, "exact", tidy=False).seconds
        for run in mip
        if races_mip(run.case)
    )
    value = f"at least {times:,.0f} times faster"
    return "`exact` against `mip`, 60 and 80 hospitals", value, "100", times >= 100


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    warm()
    cases, trials = list(references(*SPLIT, *ONE_DC)), defaultdict(list)
    for method, limit in LIMITS.items():
        for case in [] if quick and method in SLOW else cases:
            capped = method == "mip" and races_mip(case)
            trials[method].append(trial(case, method, MIP_CAP if capped else limit))
    large = [
        trial(c, "auto", 10 if len(c.scenario.hospitals) <= 200 else 60)
        for c in references("large")
    ]
    hurried = [trial(c, method, 1) for c in references("large") for method in ("auto", *LIMITS)]

    everything = [*large, *hurried, *(run for runs in trials.values() for run in runs)]
    overrun = max(run.seconds - run.limit for run in everything)
    valid = sum(run.valid for run in everything)
    search = above(of(trials["search"], SPLIT))
    greedy = max(run.seconds for run in trials["greedy"] if run.size == 80)
    rows = [
        *exact_rows(trials["exact"]),
        fresh_row(),
        single_sourcing_row(),
        *([] if quick else [speed_up_row(trials["mip"])]),
        ("`search` for 1 s, total above the optima", f"{search:.3%}", "0.5 %", search <= 0.005),
        ("`greedy` at 80 hospitals, longest", f"{greedy * 1000:.0f} ms", "50 ms", greedy < 0.05),
        *map(large_row, large),
        ("Longest overrun of a time limit", f"{overrun:.2f} s", "1 s", overrun <= 1),
        (
            "Plans that pass check_plan.py",
            f"{valid} of {len(everything)}",
            "all",
            valid == len(everything),
        ),
    ]
    print_methods(trials)
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
