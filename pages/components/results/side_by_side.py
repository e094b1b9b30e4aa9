"""Several solvers' plans for one scenario, side by side."""

import math

import streamlit as st

from pages.components.charts.base import show_chart
from pages.components.charts.comparison import comparison
from pages.components.colours import current_theme
from pages.components.jobs.tasks.solve import rank
from pages.components.results.solved import Solved
from pages.components.results.tables import difference_table, show_table
from pages.components.results.wording import proof, solver_label
from pages.components.store.jobs import Job
from pages.components.text import counted, escape_html, hours, number, seconds
from solver.run import proof_margin

COLUMNS = ("Weighted lateness", "Distance from the best", "Late", "Worst delay", "Proof", "Time")
NO_PLAN = {"queued": "Waiting its turn", "running": "Running", "stopped": "Stopped with no plan"}
FAILURES = {"NotApplicableError": "Does not fit. ", "WorkerDied": "Ended early. "}


def best_of(plans: list[Solved]) -> Solved:
    """Of plans that tie, one with a proof."""
    leader = min(plans, key=lambda solved: rank(solved.scenario, solved.result))
    ties = [solved for solved in plans if distance(solved, leader) == 0]
    return min(ties, key=lambda solved: solved.result.status != "optimal")


def distance(solved: Solved, best: Solved) -> float:
    """Weighted hours above the best plan. Infinite if it leaves more weight unserved."""
    (unserved, value), (least, lowest) = (rank(s.scenario, s.result) for s in (solved, best))
    if unserved > least + proof_margin(least):
        return math.inf
    return value - lowest if value - lowest > proof_margin(lowest) else 0.0


def summary(plans: list[Solved]) -> None:
    best = best_of(plans)
    ties = [_name(solved) for solved in plans if distance(solved, best) == 0]
    if len(plans) == 1:
        title = f"{ties[0]} has the only plan"
    elif len(ties) == len(plans):
        title = f"All {len(plans)} solvers do equally well"
    else:
        names = " and ".join(filter(None, [", ".join(ties[:-1]), ties[-1]]))
        title = f"{names} {'does' if len(ties) == 1 else 'do'} best"
    story = f"{number(best.result.objective)} h of weighted lateness. {proof(best.result)}."
    st.html(
        f'<section class="headline"><div><h2>{escape_html(title)}</h2>'
        f"<p>{escape_html(story)}</p></div></section>"
    )


def scoreboard(jobs: list[Job], plans: list[Solved]) -> None:
    """A row for every job, with a plan or not."""
    by_job, rows = {solved.job.id: solved for solved in plans}, []
    for job in jobs:
        if solved := by_job.get(job.id):
            cells = "".join(f"<td>{escape_html(c)}</td>" for c in _cells(solved, best_of(plans)))
        else:
            cells = f'<td class="quiet" colspan="{len(COLUMNS)}">{escape_html(_why_not(job))}</td>'
        name = escape_html(solver_label(job.options["method"]))
        best = ' class="best"' if solved and distance(solved, best_of(plans)) == 0 else ""
        rows.append(f'<tr{best}><th scope="row">{name}</th>{cells}</tr>')
    head = "".join(f'<th class="quiet" scope="col">{name}</th>' for name in ("Solver", *COLUMNS))
    st.html(
        f'<table class="scoreboard"><thead><tr>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table>"
    )


def differences(plans: list[Solved]) -> None:
    results = {_name(solved): solved.result for solved in plans}
    table = difference_table(plans[0].scenario, results)
    left, right = st.columns([7, 12], gap="medium")
    with left:
        st.markdown("#### Weighted lateness")
        figure = comparison(results, current_theme())
        show_chart(figure, "comparison", "Weighted lateness by solver")
    with right:
        if table.empty:
            st.markdown("#### Every hospital fares the same in all these plans")
        else:
            st.markdown(f"#### Hours late differ at {counted(len(table), 'hospital')}")
            show_table(table, rows=8, empty="Not served")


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
        proof(result),
        seconds(result.seconds) + ending.get(solved.job.state, ""),
    ]


def _why_not(job: Job) -> str:
    if job.state == "failed" and job.failure:
        return FAILURES.get(job.failure.kind, "") + job.failure.message
    return NO_PLAN[job.state]


def _name(solved: Solved) -> str:
    return solver_label(solved.job.options["method"])
