"""Several solvers' plans for one scenario, side by side."""

import math
from collections.abc import Mapping

import streamlit as st

from pages.components.charts.base import show_chart
from pages.components.charts.comparison import comparison
from pages.components.colours import current_theme
from pages.components.results.headline import scoped_proof, show_headline
from pages.components.results.solved import Solved
from pages.components.results.tables import difference_table, show_table
from pages.components.results.wording import solver_label
from pages.components.tags import table, text_row
from pages.components.text import counted, escape_html, hours, number, seconds
from solver.model.ranking import rank
from solver.model.wording import listed
from solver.runtime.run import proof_margin
from solver.workspace.jobs import Job

COLUMNS = (
    "Weighted lateness",
    "Distance from the best",
    "Late",
    "Worst delay",
    "What it proves by itself",
    "Time",
)
NO_PLAN = {"queued": "Waiting its turn", "running": "Running", "stopped": "Stopped with no plan"}
FAILURES = {"NotApplicableError": "Does not fit. ", "WorkerDied": "Ended early. "}


def best_of(plans: list[Solved]) -> Solved:
    """Of plans that tie, one with a proof."""
    leader = min(plans, key=lambda solved: rank(solved.scenario, solved.result.plan))
    ties = [solved for solved in plans if distance(solved, leader) == 0]
    return min(ties, key=lambda solved: solved.result.status != "optimal")


def distance(solved: Solved, best: Solved) -> float:
    """Weighted hours above the best plan. Infinite if it leaves more weight unserved."""
    (*unserved, value), (*least, lowest) = (rank(s.scenario, s.result.plan) for s in (solved, best))
    if unserved > least:
        return math.inf
    return value - lowest if value - lowest > proof_margin(lowest) else 0.0


def summary(plans: list[Solved]) -> None:
    best = best_of(plans)
    ties = [solver_name(solved) for solved in plans if distance(solved, best) == 0]
    if len(plans) == 1:
        title = f"{ties[0]} has the only plan"
    elif len(ties) == len(plans):
        title = f"All {len(plans)} solvers do equally well"
    else:
        title = f"{listed(ties)} {'does' if len(ties) == 1 else 'do'} best"
    left_out = len(best.result.plan.unserved)
    story = f"{counted(left_out, 'hospital')} not served, and " if left_out else ""
    story += f"{number(best.result.objective)} h of weighted lateness. {scoped_proof(best)}."
    show_headline(title, story)


def scoreboard(jobs: list[Job], plans: list[Solved]) -> None:
    """A row for every job, with a plan or not."""
    by_job, rows = {solved.job.id: solved for solved in plans}, []
    for job in jobs:
        name = solver_label(job.options["method"])
        if solved := by_job.get(job.id):
            best = best_of(plans)
            rows.append(
                text_row([name, *_cells(solved, best)], "best" * (not distance(solved, best)))
            )
        else:
            why = f'<td class="quiet" colspan="{len(COLUMNS)}">{escape_html(_why_not(job))}</td>'
            rows.append(f'<tr><th scope="row">{escape_html(name)}</th>{why}</tr>')
    st.html(table(("Solver", *COLUMNS), rows))


def differences(plans: Mapping[str, Solved]) -> None:
    """The totals, and the hospitals that fare differently, of plans by name."""
    results = {name: solved.result for name, solved in plans.items()}
    best = best_of(list(plans.values()))
    serving_less = {name for name, solved in plans.items() if distance(solved, best) == math.inf}
    differing = difference_table(best.scenario, results)
    left, right = st.columns([7, 12], gap="medium")
    with left:
        st.markdown("#### Weighted lateness")
        figure = comparison(results, current_theme(), serving_less)
        show_chart(figure, "comparison", "Weighted lateness of each plan")
    with right:
        if differing.empty:
            st.markdown("#### Every hospital fares the same in all these plans")
        else:
            st.markdown(f"#### Hours late differ at {counted(len(differing), 'hospital')}")
            show_table(differing, rows=8, empty="Not served")


def _cells(solved: Solved, best: Solved) -> list[str]:
    result, late = solved.result, solved.result.plan.late_visits
    above, lowest = distance(solved, best), best.result.objective
    if above in (0, math.inf):
        gap = "Serves less" if above else "Best"
    else:
        gap = f"+{number(above)} h" + (f" ({number(100 * above / lowest)} %)" if lowest else "")
    unserved = f", {len(result.plan.unserved):,} not served" if result.plan.unserved else ""
    ending = {"running": ", still running", "stopped": ", stopped", "failed": ", ended early"}
    return [
        f"{number(result.objective)} h",
        gap,
        counted(len(late), "hospital") + unserved,
        hours(late[0].tardiness) if late else "None",
        scoped_proof(solved),
        seconds(result.seconds) + ending.get(solved.job.state, ""),
    ]


def _why_not(job: Job) -> str:
    if job.state == "failed" and job.failure:
        return FAILURES.get(job.failure.kind, "") + job.failure.message
    return NO_PLAN[job.state]


def solver_name(solved: Solved) -> str:
    return solver_label(solved.job.options["method"])
