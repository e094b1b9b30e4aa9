"""How long the stress test takes on the 80-hospital sample: python -m benchmarks.stress"""

import sys
import time

from benchmarks.report import Row, report
from solver import Scenario, solve, stress_test
from solver.analysis.duty import with_rest
from solver.analysis.stress import REPLAYS
from solver.model.samples import SAMPLES

TARGET_SECONDS = 2
RUNS = 5


def measure(scenario: Scenario, label: str) -> Row:
    plan, slowest = solve(scenario, "greedy").plan, 0.0
    stress_test(scenario, plan, replays=1)  # With shifts, this loads a kernel.
    for seed in range(RUNS):
        began = time.perf_counter()
        replays = stress_test(scenario, plan, seed=seed)
        chances, totals = replays.chance_late, replays.totals
        slowest = max(slowest, time.perf_counter() - began)
    what = f"{len(totals):,} replays of {len(chances)} hospitals{label}, slowest of {RUNS} runs"
    met = slowest <= TARGET_SECONDS and len(totals) == REPLAYS
    return what, f"{slowest:.3f} s", f"{TARGET_SECONDS} s", met


def main() -> int:
    scenario = SAMPLES["new-jersey"].load()
    return report([measure(scenario, ""), measure(with_rest(scenario), " with shifts")])


if __name__ == "__main__":
    sys.exit(main())
