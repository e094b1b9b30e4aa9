"""The chapter 3 model, handed to HiGHS as it stands."""

from solver.methods.model import MAX_PAIRS, Model
from solver.runtime.highs import Values, optimise_run
from solver.runtime.isolated import run_isolated
from solver.runtime.run import Run
from solver.supply.flow import exact_quantities
from solver.supply.packing import does_not_pack


def solve(run: Run) -> None:
    if run.network.hospital_count * len(run.network.arrival) > MAX_PAIRS:
        run.notes.append("The network is too large for this model.")
    else:
        run_isolated(_solve_model, run)


def _solve_model(run: Run) -> None:
    run.announce("Building the model")
    model = Model(run.network)

    def offer(values: Values) -> None:
        if (allocation := exact_quantities(run.network, model.shipped(values))) is not None:
            run.offer(allocation)

    run.announce("Searching the model")
    if optimise_run(model.problem, run, offer).infeasible and run.network.single:
        raise does_not_pack()
