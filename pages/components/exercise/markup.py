"""HTML that the pages and the report share. Every function escapes the text that it is given."""

from collections.abc import Mapping, Sequence

from pages.components.tags import table
from pages.components.text import clock, escape_html, number
from solver import Scenario
from solver.exercise.review import difference
from solver.model.situation import Situation
from solver.replanning.injects import MESSAGE, Inject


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
