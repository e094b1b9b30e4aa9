"""One plan in an exercise: its schedule, its hospitals, its supplies and its map."""

from collections.abc import Callable, Collection, Mapping

import streamlit as st

from pages.components.board.component import show_board
from pages.components.maps.plan_map import plan_map
from pages.components.tags import table, tag, text_row
from pages.components.text import clock, escape_html, number
from solver.exercise import scores
from solver.exercise.supplies import Supply, supplies
from solver.model.situation import Situation
from solver.model.wording import item_name

SCHEDULE = "Schedule"


def plan_views(
    situation: Situation,
    hit: Collection[str] = (),
    own: Mapping[str, Callable[[], None]] | None = None,
) -> None:
    """`hit` hospitals are marked. `own` has views to add, or to draw in another way."""
    views = {
        SCHEDULE: lambda: show_board("exercise-plan", situation, highlight=hit),
        "Hospitals": lambda: st.html(_hospitals(situation, hit)),
        "Supplies": lambda: st.html(_supplies(situation)),
        "Map": lambda: _map(situation, hit),
        **(own or {}),
    }
    view = st.segmented_control(
        "View",
        views,
        default=SCHEDULE,
        required=True,
        key="plan-view",
        label_visibility="collapsed",
    )
    views[view or SCHEDULE]()


def _map(situation: Situation, hit: Collection[str]) -> None:
    plan_map(
        situation.scenario, situation.plan, situation.now, 480, situation.states, highlight=hit
    )


def _hospitals(situation: Situation, hit: Collection[str]) -> str:
    """Those not served come first, then the late ones, and last those whose service has begun."""
    scenario, outcomes = situation.scenario, scores.outcomes(situation)
    visits = {
        visit.hospital: visit for visit in sorted(situation.plan.visits, key=lambda v: v.start)
    }
    worst, start = scores.worst_first(situation), scenario.settings.start
    sites = {hospital.name: hospital for hospital in scenario.hospitals}

    def row(name: str) -> str:
        site, visit = sites[name], visits.get(name)
        needs = [f"{number(n)} {item or 'units'}" for item, n in scenario.needs(name).items()]
        cells = (
            name,
            outcomes[name] + " (started)" * (name in situation.started),
            number(site.weight),
            clock(site.due, start),
            f"{visit.team}, {clock(visit.start, start)}" if visit else "",
            ", ".join([*needs, *sorted(scenario.skills_of(name))]),
        )
        return text_row(cells, "trouble " * (name in worst) + "hit" * (name in hit))

    names = dict.fromkeys([*worst, *sorted(visits, key=situation.started.__contains__)])
    heads = ("Hospital", "Outcome", "Priority", "Due", "Team, and start", "Needs")
    return table(heads, map(row, names), "hospitals")


def _supplies(situation: Situation) -> str:
    start, items = situation.scenario.settings.start, situation.scenario.items != (None,)

    def row(supply: Supply) -> str:
        when = "Arrived" if situation.is_past(supply.arrival) else clock(supply.arrival, start)
        draws = [
            tag(
                "span",
                escape_html(f"{d.hospital} {number(d.units)}"),
                f"chip {'sent' * d.has_left}",
            )
            for d in supply.draws
        ]
        amount = number(supply.units) + f" {item_name(supply.item)}" * items
        cells = (
            tag("th", escape_html(supply.batch) + tag("div", escape_html(supply.dc), "quiet")),
            tag("td", when if supply.units else "Lost"),
            tag("td", escape_html(amount)),
            tag("td", " ".join(draws)),
            tag("td", tag("b", number(supply.spare)) if supply.spare else "0"),
        )
        return tag("tr", "".join(cells))

    heads = ("Batch, and its DC", "Arrives", "Units", "Who draws on it", "Spare")
    key = tag(
        "p",
        tag("span", "Grey", "chip sent") + " has left its DC, and cannot be called back.",
        "quiet",
    )
    return table(heads, map(row, supplies(situation)), "supplies") + key
