"""HTML that the pages and the report share. Every function escapes the text that it is given."""

from collections.abc import Mapping, Sequence

from pages.components.tags import table
from pages.components.text import clock, counted, escape_html, hours, number
from solver import Scenario
from solver.model.ranking import Rank
from solver.model.situation import Situation
from solver.replanning.injects import MESSAGE, Inject

NOTHING, SOLVER = "Change nothing", "Solver, same knowledge"


def score(rank: Rank) -> str:
    """Plain text."""
    lateness = f"{number(rank.objective)} h"
    weight = rank.unserved_weight
    return f"{lateness}, priority {number(weight)} unserved" if weight else lateness


def difference(rank: Rank, other: Rank) -> str:
    """Plain text. Lateness is compared only where as much priority is served."""
    if weight := rank.unserved_weight - other.unserved_weight:
        return f"{number(abs(weight))} {'more' if weight > 0 else 'less'} priority unserved"
    if more := rank.unserved_weightless - other.unserved_weightless:
        return f"{counted(abs(more), 'hospital')} {'more' if more > 0 else 'fewer'} unserved"
    late = round(rank.objective - other.objective, 1)
    return f"{number(abs(late))} h {'worse' if late > 0 else 'better'}" if late else "level"


def scoreboard(
    plans: Sequence[tuple[str, Situation | None]],
    solver: Situation | None,
    notes: Mapping[int, str],
) -> str:
    """Each plan as it would end from here. None is still being worked out."""
    known = [plan.rank for _, plan in plans if plan]
    best, longest = min(known), max(rank.objective for rank in known) or 1
    rows = []
    for index, (name, plan) in enumerate(plans):
        note = f' <span class="quiet">{escape_html(notes.get(index, ""))}</span>'
        cells, leads = '<td colspan="4" class="quiet">Working it out…</td>', False
        if plan:
            rank, unserved = plan.rank, len(plan.plan.unserved)
            leads = difference(rank, best) == "level"
            missed = f"{unserved} (priority {number(rank.unserved_weight)})" if unserved else "0"
            bar = f'<span class="bar"><i style="width:{rank.objective / longest:.1%}"></i></span>'
            against = difference(rank, solver.rank) if solver and plan is not solver else ""
            cells = (
                f"<td>{missed}</td><td>{bar}<b>{number(rank.objective)} h</b></td>"
                f"<td>{len(plan.plan.late_visits)}</td><td>{against}</td>"
            )
        rows.append(f'<tr class="{"best" * leads}"><th>{escape_html(name)}{note}</th>{cells}</tr>')
    headings = ("Plan", "Unserved", "Weighted lateness", "Late", "Against the solver")
    return table(headings, rows, "standings")


def inject_card(
    inject: Inject, scenario: Scenario, notices: Sequence[str] = (), *, expected: bool = False
) -> str:
    """`expected` adds the response that the facilitator hopes for."""
    route = " to ".join(filter(None, [inject.sender, inject.recipient]))
    about = [inject.number and f"No. {inject.number}", clock(inject.time, scenario.settings.start)]
    parts = [
        ("quiet", " · ".join(filter(None, [*about, route]))),
        ("title", "" if inject.type == MESSAGE else inject.headline(scenario)),
        ("", inject.message),
        *(("notice", notice) for notice in notices),
        ("quiet", f"Expected: {inject.expected}" if expected and inject.expected else ""),
    ]
    body = "".join(f'<p class="{kind}">{escape_html(text)}</p>' for kind, text in parts if text)
    return f'<div class="inject">{body}</div>'


def clock_heading(situation: Situation, above: str, ended: bool) -> str:
    start, now = situation.scenario.settings.start, situation.now
    note = "The exercise is over" if ended else clock(now, None) if start else ""
    return (
        f'<div class="exercise-clock"><p class="quiet">{escape_html(above)}</p>'
        f"<h2>{clock(now, start).replace('hour', 'Hour')} "
        f'<span class="quiet">{note}</span></h2></div>'
    )


def outcome(situation: Situation, hospital: str) -> str:
    """Plain text."""
    if visit := next((v for v in situation.plan.visits if v.hospital == hospital), None):
        return f"{hours(visit.tardiness)} late" if visit.late else "on time"
    return "not served" if hospital in situation.plan.unserved else "cancelled"
