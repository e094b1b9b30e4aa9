"""How hard the problem is, where a scenario falls, and which published claims do not hold."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.learn.choice import OPEN_SCENARIO, choose, routed
from pages.components.tags import table, tag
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

# By verdict: its look, and what it means.
MEANINGS = {
    "Linear time": ("easy", "One pass along the route gives the best plan."),
    "Polynomial": ("easy", "The work to find the best plan grows only as a power of the size."),
    "Claimed polynomial": ("", "The published fast method can miss the best plan here."),
    "Open question": ("", "The dissertation leaves open whether a fast exact method exists."),
    "NP-hard": ("hard", "No method is known that is always fast and exact."),
    "Strongly NP-hard": ("hardest", "No fast exact method is known, even for small quantities."),
}


def show(bar: DeltaGenerator) -> None:
    scenario = choose(bar, "complexity", OPEN_SCENARIO)
    spot = place(scenario)
    sourcing = "a fixed DC for each hospital" if spot.fixed else "a free choice of DC"
    size = f"{counted(spot.dcs, 'stocked DC')}, {counted(spot.teams, 'team')} and {sourcing}"
    st.html(
        f'<p class="why"><b>{escape_html(scenario.name)}</b> has {size}. '
        f"{MEANINGS[spot.cell.verdict][1]}</p>"
    )
    for column, fixed in zip(st.columns(2, gap="medium"), (True, False), strict=True):
        column.html(_map(fixed, spot))
    st.caption(
        f"“A few” stays fixed as the network grows; we mark up to {FEW} there. Routes are given, "
        "and Table 4.7 assumes single sourcing. Without the triangle inequality, even one DC and "
        "one team is NP-hard (Theorem 4.1)."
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
            cells.append(tag("td", inner, MEANINGS[cell.verdict][0] + (" here" if here else "")))
        rows.append(tag("tr", "".join(cells)))
    title = "Each hospital has a fixed DC (Table 4.6)" if fixed else "DCs are chosen (Table 4.7)"
    heads = "", "One team", "A few teams", "Many teams"
    return tag("p", tag("b", title), "why") + table(heads, rows, "hardness")


def _case(method: str, failures: list[str]) -> str:
    mark = tag("span", "✕ does not apply", "quiet") if failures else tag("em", "✓ applies")
    lines = [f"It assumes that {failure}" for failure in failures] or [METHODS[method].advice]
    heading = tag("b", f"{METHODS[method].label} {mark}")
    first, *others = (tag("span", escape_html(line)) for line in lines)
    more = tag("summary", f"{counted(len(others), 'more assumption')} broken", "quiet")
    return tag("div", heading + first + (tag("details", more + "".join(others)) if others else ""))
