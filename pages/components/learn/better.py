"""A method's plan beside a better one, hospital by hospital."""

import streamlit as st

from pages.components.colours import team_colours
from pages.components.learn.drawing import dot, name, timeline
from pages.components.tags import table, tag
from solver import Plan, Scenario, Visit
from solver.methods import METHODS
from solver.teaching.steps import figure


def show_better(scenario: Scenario, method: str, plan: Plan, better: Plan) -> None:
    colours, rows = team_colours(scenario), []
    for old, new in zip(plan.visits, better.visits, strict=True):
        before, after = _facts(plan, old), _facts(better, new)
        cells = [tag("th", f"{dot(colours[old.team])} {name(old.hospital)}")]
        cells += [tag("td", fact) for fact in before]
        cells += [tag("td", b, "changed" * (a != b)) for a, b in zip(before, after, strict=True)]
        rows.append(tag("tr", "".join(cells)))
    totals = (f"<td></td><td></td><th>{figure(each.objective)} h</th>" for each in (plan, better))
    rows.append(tag("tr", tag("th", "Weighted lateness") + "".join(totals)))
    heads = ["Hospital"]
    for title in (METHODS[method].label, "The better plan"):
        heads += [f"{tag('b', title)} gives it", "Start hour", "Cost"]
    st.html(table(heads, rows, "pair"))
    timeline(scenario, better.visits, plan)


def _facts(plan: Plan, visit: Visit) -> tuple[str, str, str]:
    own = (s for s in plan.shipments if s.hospital == visit.hospital)
    taken = " + ".join(f"{figure(s.quantity)} of {name(s.batch, 14)}" for s in own)
    return taken or "none", figure(visit.start), figure(visit.weight * visit.tardiness)
