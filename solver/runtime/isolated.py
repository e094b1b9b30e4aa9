"""Run a method that uses HiGHS where it can be stopped: on a large network, in a child process."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from solver.rules.network import Allocation, Network
from solver.runtime.child import Send, in_child
from solver.runtime.run import Budget, Run

# Below this many batch-hospital pairs HiGHS stops promptly, and a child would only add start-up.
SMALL_PAIRS = 500


def is_small(network: Network) -> bool:
    return network.hospital_count * len(network.arrival) < SMALL_PAIRS


def run_isolated(work: Callable[[Run], None], run: Run) -> None:
    """Call `work(run)`. It must be picklable."""
    if run.over():
        return
    if is_small(run.network):
        work(run)
        return

    def receive(change: tuple[Allocation | None, float, str, list[str]]) -> None:
        allocation, bound, stage, notes = change
        if allocation is not None:
            run.offer(allocation)
        run.prove(bound)
        run.notes += [note for note in notes if note not in run.notes]
        if stage != run.stage:
            run.announce(stage)

    # A fresh copy leaves the cached tables behind.
    network, budget = replace(run.network), Budget(run.budget.deadline, run.budget.seed)
    if not in_child(partial(_report, work, network, budget, run.bound), receive, run.over):
        run.notes.append("The solver's process ended early.")


def _report(
    work: Callable[[Run], None], network: Network, budget: Budget, bound: float, send: Send
) -> None:
    sent = None

    def report(run: Run) -> None:
        nonlocal sent
        send((None if run.allocation is sent else run.allocation, run.bound, run.stage, run.notes))
        sent = run.allocation

    run = Run(network, budget, report, bound=bound)
    work(run)
    report(run)
