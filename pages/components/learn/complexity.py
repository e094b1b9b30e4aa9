"""How hard the problem is, where a scenario falls, and which published claims do not hold."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.learn.choice import OPEN_SCENARIO, choose, routed
from pages.components.learn.drawing import table, tag
from pages.components.text import counted, escape_html
from solver.methods import METHODS
from solver.teaching.complexity import (
    ERRATA,
    FEW,
    FIXED_DCS,
    OPEN_DCS,
    Place,
    place,
    special_cases,
)

LOOKS = {"Linear time": "easy", "Polynomial": "easy", "NP-hard": "hard"}
LOOKS["Strongly NP-hard"] = "hardest"


def show(bar: DeltaGenerator) -> None:
    scenario = choose(bar, "complexity", OPEN_SCENARIO)
    spot = place(scenario)
    sourcing = "a fixed DC for each hospital" if spot.fixed else "DCs to choose"
    size = f"{counted(spot.dcs, 'stocked DC')}, {counted(spot.teams, 'team')} and {sourcing}"
    st.html(
        f'<p class="why"><b>{escape_html(scenario.name)}</b> has {size}. Problems of that kind: '
        f"<b>{spot.cell.verdict}</b>.</p>"
    )
    for column, fixed in zip(st.columns(2, gap="medium"), (True, False), strict=True):
        column.html(_map(fixed, spot))
    st.caption(
        f"“A few” is a number that stays fixed as the network grows; we mark up to {FEW} there. "
        "Both tables assume given routes and the triangle inequality, without which even one DC "
        "and one team is NP-hard (Theorem 4.1). Table 4.7 assumes single sourcing."
    )
    cases, errata = st.columns(2, gap="medium")
    with cases:
        st.markdown("### Special cases")
        found = special_cases(routed(scenario))
        st.html(tag("div", "".join(_case(*each) for each in found.items()), "findings"))
    errata.markdown("### Errata: published claims that do not hold")
    claims = (tag("p", tag("b", claim) + tag("span", fault)) for claim, fault in ERRATA.items())
    errata.html(tag("div", "".join(claims), "findings"))


def _map(fixed: bool, spot: Place) -> str:
    rows = []
    for row, dcs in enumerate(("One DC", "A few DCs", "Many DCs")):
        cells = [tag("th", dcs)]
        for column, cell in enumerate((FIXED_DCS if fixed else OPEN_DCS)[row]):
            here = (fixed, row, column) == (spot.fixed, spot.row, spot.column)
            inner = tag("b", cell.verdict) + tag("small", cell.source)
            inner += tag("em", "This scenario") if here else ""
            cells.append(tag("td", inner, LOOKS.get(cell.verdict, "") + (" here" if here else "")))
        rows.append(tag("tr", "".join(cells)))
    title = "Each hospital has a fixed DC (Table 4.6)" if fixed else "DCs are chosen (Table 4.7)"
    return tag("h3", title) + table(("", "One team", "A few teams", "Many teams"), rows, "hardness")


def _case(method: str, failures: list[str]) -> str:
    mark = tag("span", "✕ does not apply", "quiet") if failures else tag("em", "✓ applies")
    lines = [f"It assumes that {failure}" for failure in failures] or [METHODS[method].advice]
    heading = tag("b", f"{METHODS[method].label} {mark}")
    return tag("p", heading + "".join(tag("span", escape_html(line)) for line in lines))
