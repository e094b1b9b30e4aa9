"""What changes for each team and DC, and new sheets for those alone."""

import streamlit as st

from pages.components.colours import team_colour
from pages.components.following.actions import attempt
from pages.components.results.handouts import show_handouts
from pages.components.tags import tag, text_table
from pages.components.text import clock, counted, escape_html
from solver.board.effects import effects
from solver.model.situation import Situation
from solver.replanning.instructions import Instructions
from solver.workspace.operations import Operation

CHANGES = "What changes"
LINES_IN_VIEW = 6


def changes(operation: Operation, told: Instructions) -> None:
    before, situation = operation.as_told, operation.situation
    since = clock(before.now, situation.scenario.settings.start)
    if not (told.teams or told.dcs):
        st.markdown(f"**Nobody needs new instructions.** The sheets of {since} still hold.")
        _effects(before, situation)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"Against the sheets of {since}. Teams and DCs that are not here carry on.")
        if st.button("They have been told", icon=":material/done_all:", key="told"):
            attempt(operation.mark_told)
            st.rerun()
    colours = {team.name: team_colour(n) for n, team in enumerate(situation.scenario.teams)}
    cards = [_card(name, "Team", lines, colours.get(name)) for name, lines in told.teams.items()]
    cards += [_card(name, "DC", lines, None) for name, lines in told.dcs.items()]
    st.html(tag("div", "".join(cards), "instructions"))
    _effects(before, situation)
    st.markdown("#### New sheets")
    scenario, plan = situation.scenario, situation.plan
    show_handouts(scenario, plan, teams=told.teams, dcs=told.dcs, since=situation.now)


def _card(name: str, kind: str, lines: list[str], colour: str | None) -> str:
    items = [tag("li", escape_html(line)) for line in lines]
    shown = LINES_IN_VIEW if len(items) > LINES_IN_VIEW + 1 else len(items)
    body = tag("ul", "".join(items[:shown]))
    if rest := items[shown:]:
        body += tag("details", tag("summary", f"{len(rest):,} more") + tag("ul", "".join(rest)))
    label = "" if kind in name.split() else tag("span", kind, "quiet")
    head = tag("h5", f"{escape_html(name)} {label}")
    return tag("section", head + body, style=f"border-color:{colour}" if colour else "")


def _effects(before: Situation, after: Situation) -> None:
    if found := effects(before.plan, after.plan):
        losing = sum(not effect.gains for effect in found)
        label = f"{counted(losing, 'hospital')} worse off, {len(found) - losing:,} better off"
        with st.expander(label):
            st.html(text_table(("Hospital", "Now"), ((e.hospital, e.change) for e in found)))
