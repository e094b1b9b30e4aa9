"""Section 5.3: how far each method is from the proven optimum, and how long it takes."""

import math
import time
from dataclasses import dataclass
from functools import cache

from solver.methods import run_method
from solver.model.generate import generate
from solver.model.scenario import Scenario
from solver.rules.bounds import route_bound
from solver.rules.network import Network
from solver.runtime.run import Budget, Run, never
from solver.studies.method_findings import HEURISTICS, findings
from solver.studies.networks import NetworkStudy
from solver.studies.study import Stop, grid
from solver.studies.summary import Row, Summary, levels

# Limits on work, not on time, so that a slow machine finds the same plans as a fast one.
SEARCH_STEPS = 150_000
DP_BYTES = 500_000
# A last resort. A run that reaches it is flagged.
TIME_LIMIT = 120.0
TIGHT_SIZES, TIGHT_RUNS = (12, 16, 20, 24), 10


@dataclass(frozen=True, kw_only=True)
class Methods(NetworkStudy):
    name = "methods"
    title = "Methods"
    question = "How close do the quick methods come to the best plan?"
    classroom_runs, full_runs = 1, 30
    tight_due = 18

    @property
    def usual_runs(self) -> int:
        # The tight classroom preset has one cell, so all its networks can be averaged.
        return TIGHT_RUNS if self.tight and not self.full else super().usual_runs

    @property
    def scope(self) -> str:
        def span(factor: str) -> str:
            found = levels(self.cells(), factor)
            return " to ".join(map(str, sorted({found[0], found[-1]})))

        return (
            f"Random networks of {span('hospitals')} hospitals, {span('dcs')} DCs and "
            f"{span('teams')} teams, with orders due within {self.latest_due} h."
        )

    def cells(self) -> list[Row]:
        if self.tight:
            tried = TIGHT_SIZES if self.full else TIGHT_SIZES[:1]
            return grid(hospitals=tried, max_demand=(100,), teams=(4,), dcs=(2,))
        if self.full:
            sizes = tuple(range(10, 81, 10))
            cells = grid(max_demand=(30, 70, 100), teams=(3, 4, 5), dcs=(2, 3))
        else:
            sizes, cells = (20, 30, 40), grid(max_demand=(70, 100), teams=(3, 5), dcs=(2, 3))
        # A stride with no factor in common with the count: part of a round has a fair mix too.
        mixed = [cells[7 * place % len(cells)] for place in range(len(cells))]
        return [{"hospitals": size, **cell} for cell in mixed for size in sizes]

    def figures(self) -> dict[str, type]:
        each = {"lateness": float, "seconds": float, "cut_short": bool}
        columns = {f"{m}_{key}": kind for m in ("exact", *HEURISTICS) for key, kind in each.items()}
        return {"network_seed": int, "proven": bool, "bound": float, **columns}

    def case_seconds(self) -> float:
        return 5 if self.full else 1

    def measure(self, case: Row, should_stop: Stop) -> Row:
        _rehearse()
        shape = case["hospitals"], case["dcs"], case["teams"]
        seed = self.case_seed(case["run"], *shape, case["max_demand"])
        scenario = generate(*shape, seed, max_demand=case["max_demand"], latest_due=self.latest_due)
        row: Row = {"network_seed": seed}
        for method in ("exact", *HEURISTICS):
            if should_stop():
                break
            run, seconds = _timed(method, scenario, seed, should_stop)
            row[f"{method}_lateness"] = round(run.objective, 4)
            row[f"{method}_seconds"] = round(seconds, 5)
            row[f"{method}_cut_short"] = seconds >= TIME_LIMIT
            if method == "exact":
                row["proven"] = run.proved
                row["bound"] = round(run.objective if run.proved else run.bound, 4)
        return row

    def summarise(self, rows: list[Row]) -> Summary:
        return findings(rows, self.tight)


@cache
def _rehearse() -> None:
    """Loading kernels and libraries must not count in any method's time."""
    from solver.runtime.compiling import load_kernels
    from solver.warm import GIVEN_ROUTES

    load_kernels(*GIVEN_ROUTES)
    for method in ("exact", *HEURISTICS):
        _timed(method, generate(8, 2, 2, route_order="random"), 0, never)


def _timed(method: str, scenario: Scenario, seed: int, should_stop: Stop) -> tuple[Run, float]:
    from solver.methods.dissertation.rh import roll

    network, began = Network.of(scenario), time.perf_counter()

    def over() -> bool:
        return should_stop() or time.perf_counter() - began >= TIME_LIMIT

    # With no deadline to share out, no step of a method can be cut short unnoticed.
    memory = DP_BYTES if method == "dp" else Budget.memory_bytes
    run = Run(network, Budget(math.inf, seed, SEARCH_STEPS, over, memory))
    if method == "rh":
        # In this process: starting a child would take longer than most of the solves.
        run.prove(route_bound(network))
        roll(run)
    if run.allocation is None:
        run_method("greedy" if method == "rh" else method, run)
    return run, time.perf_counter() - began
