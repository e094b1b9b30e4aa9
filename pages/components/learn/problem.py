"""The problem in one picture: hand out three batches to four hospitals, then see the optimum."""

from functools import cache
from itertools import product

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.colours import current_theme, team_colour
from pages.components.learn.drawing import Line, diagram, dot, placed, timeline
from pages.components.tags import tag
from pages.components.text import escape_html, number
from solver import Plan, solve
from solver.rules.evaluate import evaluate
from solver.rules.network import Allocation, Network
from solver.teaching.by_hand import mistakes, reasons
from solver.teaching.cases import four_hospitals

CASE = four_hospitals()
NETWORK = Network.of(CASE)
PAIRS = list(product(range(len(CASE.batches)), range(len(CASE.hospitals))))
# Places in the picture: teams above and below, and the batches between them.
TEAM_ROWS, STOPS, BATCH_ROW, BATCH_COLUMNS = (30, 236), (8, 38, 80), 133, (20, 53, 86)


def show(bar: DeltaGenerator) -> None:
    if _key(PAIRS[0]) not in st.session_state:
        _fill("greedy")
    bar.button("Clear", on_click=_fill, args=(None,), icon=":material/backspace:")
    bar.button("First come, first served", on_click=_fill, args=("greedy",))
    bar.button("Show the optimum", on_click=_fill, args=("mip",), type="primary")
    st.html(
        '<p class="why">Work starts only when a team <b>and</b> its supplies are both there. '
        "It takes 2 h, and the routes are given. Who should get which batch?</p>"
    )
    picture, controls = st.columns(2, gap="large", vertical_alignment="center")
    with controls:
        allocation = _inputs()
    picture.html(_picture(allocation))

    plan, wrong = evaluate(NETWORK, allocation), mistakes(NETWORK, allocation)
    verdict, chart = st.columns([1, 2.4], gap="medium")
    verdict.html(_verdict(allocation, plan, wrong))
    with chart, st.container(key="unfinished" if wrong else "finished"):
        timeline(CASE, plan.visits, _plan("greedy"), by_hospital=True)


@cache
def _plan(method: str) -> Plan:
    return solve(CASE, method).plan


def _key(pair: tuple[int, int]) -> str:
    return "units-{}-{}".format(*pair)


def _fill(method: str | None) -> None:
    shipments = _plan(method).shipments if method else ()
    given = {(s.batch, s.hospital): round(s.quantity) for s in shipments}
    for batch, h in PAIRS:
        names = NETWORK.batch_names[batch], CASE.hospitals[h].name
        st.session_state[_key((batch, h))] = given.get(names, 0)
    if method == "mip":
        st.session_state.optimum = _plan(method).objective


def _inputs() -> Allocation:
    widths, allocation = [2.1, 2, 2, 2], {}
    with st.container(gap="xsmall"):
        for column, batch_name in zip(
            st.columns(widths, gap="xsmall")[1:], NETWORK.batch_names, strict=True
        ):
            column.html(f"Units from <b>{batch_name}</b>")
        for h, site in enumerate(CASE.hospitals):
            first, *others = st.columns(widths, gap="xsmall", vertical_alignment="center")
            trips = zip(CASE.dcs, NETWORK.delivery[:, h], strict=True)
            drive = tag("small", ", ".join(f"{t:g} h from {dc.name}" for dc, t in trips), "quiet")
            label = f"{dot(team_colour(NETWORK.team_of[h]))} <b>{site.name}</b>{drive}"
            first.html(tag("div", label, "site"))
            for batch, column in enumerate(others):
                allocation[batch, h] = column.number_input(
                    f"Units from {NETWORK.batch_names[batch]} to {site.name}",
                    min_value=0,
                    max_value=int(NETWORK.quantity[batch]),
                    step=10,
                    key=_key((batch, h)),
                    label_visibility="collapsed",
                    persist_state="session",
                )
    return {pair: float(units) for pair, units in allocation.items() if units}


def _picture(allocation: Allocation) -> str:
    theme, lines, boxes, spots = current_theme(), [], [], {}
    for team, (route, row) in enumerate(zip(NETWORK.routes, TEAM_ROWS, strict=True)):
        colour = team_colour(team)
        lines.append(Line((STOPS[0], row), (STOPS[-1], row), colour, 3))
        label = f"<b>{CASE.teams[team].name} →</b>"
        boxes.append(placed((STOPS[0], row), label, "box", f"border-color:{colour}"))
        for across, h in zip(STOPS[1:], route, strict=True):
            site, spots[h] = CASE.hospitals[h], (across, row)
            got = sum(units for (_, to), units in allocation.items() if to == h)
            inner = f"<b>{site.name}</b> {_share('has', got, site.demand, got != site.demand)}"
            inner += tag("small", f"due at hour {site.due:g}, priority {site.weight:g}")
            boxes.append(placed(spots[h], inner, "box", f"border-color:{colour}"))
    for batch, across in enumerate(BATCH_COLUMNS):
        shipments = {h: units for (b, h), units in allocation.items() if b == batch}
        for h, units in shipments.items():
            (x, y), side = spots[h], 24 if spots[h][1] > BATCH_ROW else -24
            ends = (across, BATCH_ROW + side), (x + 5 * (batch - 1), y - side)
            lines.append(Line(*ends, theme.muted, 1 + units / 6))
            middle = 0.6 * ends[0][0] + 0.4 * ends[1][0], 0.6 * ends[0][1] + 0.4 * ends[1][1]
            boxes.append(placed(middle, f"{units:g}", "amount"))
        sent, held = sum(shipments.values()), NETWORK.quantity[batch]
        inner = f"<b>{NETWORK.batch_names[batch]}</b> {_share('ships', sent, held, sent > held)}"
        inner += tag("small", f"at its DC from hour {NETWORK.arrival[batch]:g}")
        boxes.append(placed((across, BATCH_ROW), inner, "box batch"))
    return diagram(lines, boxes, TEAM_ROWS[-1] + TEAM_ROWS[0])


def _share(verb: str, part: float, whole: float, wrong: bool) -> str:
    return tag("span", f"{verb} {part:g} of {whole:g}", "late" if wrong else "")


def _verdict(allocation: Allocation, plan: Plan, wrong: list[str]) -> str:
    optimum = st.session_state.get("optimum")
    if wrong:
        heading, lines = tag("h2", "Not a plan yet", "late"), wrong
        note = "The chart counts only the units given so far."
    else:
        heading = tag("h2", f"{number(plan.objective)} h of weighted lateness")
        lines = reasons(NETWORK, allocation, plan)
        note = "Each hour late counts once for each point of priority. Move units to do better."
        if optimum is not None:
            best = plan.objective <= optimum + 1e-6
            note = "This is the optimum: no plan does better."
            note = note if best else f"The optimum is {number(optimum)} h."
        elif plan.objective < _plan("greedy").objective:
            note = "That beats first come, first served. Is it the optimum?"
    items = "".join(tag("li", escape_html(line)) for line in lines)
    return tag("div", heading + tag("ul", items) + tag("p", note, "quiet"), "verdict")
