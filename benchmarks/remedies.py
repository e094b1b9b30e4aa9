"""How long the ranked moves take on the 30-hospital sample: python -m benchmarks.remedies"""

import sys
import time

from solver import solve
from solver.analysis.remedies import what_would_help
from solver.model.samples import SAMPLES
from solver.warm import warm

TARGET_SECONDS = 15


def main() -> int:
    warm()
    scenario = SAMPLES["miyagi"].load()
    plan = solve(scenario).plan
    began = time.monotonic()
    advice = what_would_help(scenario, plan)
    seconds = time.monotonic() - began

    print("| Move | Baseline | Gain | Proven |\n|---|---|---|---|")
    for remedy in advice.remedies:
        figures = f"{remedy.baseline.objective:.1f} | {remedy.gain:.1f}"
        print(f"| {remedy.title} | {figures} | {'yes' if remedy.proven else 'no'} |")
    met = seconds <= TARGET_SECONDS and bool(advice.remedies) and advice.tried == advice.total
    print(
        f"\n{advice.tried} of {advice.total} moves tried in {seconds:.1f} s; the target is "
        f"{TARGET_SECONDS} s: {'met' if met else 'missed'}."
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
