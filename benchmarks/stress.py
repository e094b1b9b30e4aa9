"""How long the stress test takes on the 80-hospital sample: python -m benchmarks.stress"""

import sys
import time

from benchmarks.report import report
from solver import solve
from solver.analysis.stress import REPLAYS, Uncertainty, stress_test
from solver.model.samples import SAMPLES

TARGET_SECONDS = 2
RUNS = 5


def main() -> int:
    scenario = SAMPLES["new-jersey"].load()
    plan, slowest = solve(scenario, "greedy").plan, 0.0
    for seed in range(RUNS):
        began = time.perf_counter()
        replays = stress_test(scenario, plan, Uncertainty(), seed=seed)
        chances, totals = replays.chance_late, replays.totals
        slowest = max(slowest, time.perf_counter() - began)
    what = f"{len(totals):,} replays of {len(chances)} hospitals, slowest of {RUNS} runs"
    met = slowest <= TARGET_SECONDS and len(totals) == REPLAYS
    return report([(what, f"{slowest:.3f} s", f"{TARGET_SECONDS} s", met)])


if __name__ == "__main__":
    sys.exit(main())
