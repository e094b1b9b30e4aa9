"""Greedy as a table that grows by a row a turn, beside the stock that is left."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.colours import team_colours
from pages.components.learn.choice import GREEDY_EXAMPLE, choose, small
from pages.components.learn.drawing import dot, key, name, timeline
from pages.components.learn.stepper import step_through
from pages.components.tags import table, tag
from solver.rules.network import OPEN, Network
from solver.teaching import greedy_trace
from solver.teaching.greedy_trace import Step, Turn
from solver.teaching.steps import figure

OWN_DC = "Own DC"
HEADS = (
    "Hospital",
    OWN_DC,
    "Units taken",
    "Supplies there",
    "Team there",
    "Start",
    "Finish",
    "Due",
    "Hours late",
    "× priority",
    "= cost",
)


def show(bar: DeltaGenerator) -> None:
    scenario = small(choose(bar, "greedy", GREEDY_EXAMPLE))
    trace, step = step_through("greedy", scenario, greedy_trace.trace)
    network = trace.network
    fixed = any(turn.dc != OPEN for turn in trace.steps[-1].turns)
    heads = [head for head in HEADS if fixed or head != OWN_DC]
    rows = [_row(network, turn, turn is step.new, fixed) for turn in step.turns]
    rows += [f'<tr><td colspan="{len(heads)}">&nbsp;</td></tr>'] * (
        network.hospital_count - len(rows)
    )
    total = sum(turn.visit.weight * turn.visit.tardiness for turn in step.turns)
    rows.append(
        f'<tr class="total"><td colspan="{len(heads) - 4}" class="quiet">'
        "Times are hours from time zero.</td>"
        f'<th colspan="3">Weighted lateness</th><th>{total:,.2f}</th></tr>'
    )
    turns, stock = st.columns([3.1, 1], gap="medium")
    turns.html(table(heads, rows, "turns fixed" if fixed else "turns"))
    stock.html(_stock(network, step))
    done = {turn.visit.hospital for turn in step.turns}
    if visits := [visit for visit in trace.plan.visits if visit.hospital in done]:
        timeline(scenario, visits, trace.plan)


def _row(network: Network, turn: Turn, new: bool, fixed: bool) -> str:
    visit, waits = turn.visit, turn.supplied > turn.visit.arrival
    taken = (f"{figure(units)} of {name(network.batch_names[b], 14)}" for b, units in turn.draw)
    cells = [
        tag("th", f"{dot(team_colours(network.scenario)[visit.team])} {name(visit.hospital)}"),
        tag("td", " + ".join(taken) or "none"),
        # The later of the two sets the start.
        tag("td", f"{turn.supplied:,.2f}", "decides" if waits else "quiet"),
        tag("td", f"{visit.arrival:,.2f}", "quiet" if waits else "decides"),
        *(tag("td", f"{hour:,.2f}") for hour in (visit.start, visit.finish, visit.due)),
        tag("td", f"{visit.tardiness:,.2f}", "late" if visit.late else "quiet"),
        tag("td", figure(visit.weight)),
        tag("td", f"{visit.weight * visit.tardiness:,.2f}", "" if visit.late else "quiet"),
    ]
    if fixed:
        own = "any" if turn.dc == OPEN else name(network.scenario.dcs[turn.dc].name, 10)
        cells.insert(1, tag("td", own))
    return tag("tr", "".join(cells), "new" if new else "")


def _stock(network: Network, step: Step) -> str:
    now, bars = dict(step.new.draw if step.new else ()), []
    for batch in (batch for chain in network.dc_batches for batch in chain.tolist()):
        held = network.quantity[batch]
        left = max(0, held - sum(dict(turn.draw).get(batch, 0) for turn in step.turns))
        label = f"<b>{name(network.batch_names[batch])}</b> hour {figure(network.arrival[batch])}"
        parts = (
            tag("i", "", look, f"width:{100 * units / held:.1f}%")
            for look, units in (("left", left), ("taken", now.get(batch, 0)))
        )
        bars.append(
            tag("p", tag("span", label) + tag("span", f"{figure(left)} of {figure(held)}"))
            + tag("div", "".join(parts), "level")
        )
    legend = key(("left", "Stock left"), ("taken", "Taken now"))
    return tag("div", legend + "".join(bars), "stock crowded" if len(bars) > 8 else "stock")
