"""The Plan page while an operation is followed, and the control that leads there."""

from pathlib import Path

import streamlit as st

from pages.components.following.actions import attempt, current_operation, show_refusal
from pages.components.following.log import downloads, log
from pages.components.following.reporting import VIEW, report_button, report_form
from pages.components.following.schedule import schedule
from pages.components.following.telling import CHANGES, changes
from pages.components.maps.plan_map import plan_map
from pages.components.news_form import as_entered, hour_in, moment_field
from pages.components.results.handouts import show_handouts
from pages.components.results.headline import Figure, scoped_proof, show_headline
from pages.components.results.solved import Solved
from pages.components.results.wording import sentences, verdict
from pages.components.text import clock, counted, hours, number
from pages.components.workspace import current_workspace
from solver.model.errors import refusal
from solver.model.situation import Situation
from solver.model.wording import some_names
from solver.replanning.instructions import instructions
from solver.workspace.operations import Entry, Operation

STYLE = Path(__file__).with_name("following.css")


def follow_button(solved: Solved | None, operation: Operation | None) -> None:
    """`solved` is the plan on show, if it could be followed."""

    def begin() -> None:
        workspace = current_workspace()
        if operation:
            operation.show(True)
        elif solved and workspace.saved:
            entry = Entry(0.0, "The plan is put into action", f"{scoped_proof(solved)}.")
            situation = Situation.of(solved.scenario, solved.result.plan)
            fingerprint = solved.scenario.fingerprint
            Operation.start(workspace.store, workspace.saved, fingerprint, situation, entry)

    if solved or operation:
        st.button(
            "Back to the operation" if operation else "Follow the operation",
            key="follow",
            type="tertiary",
            icon=":material/update:",
            help="Once the teams are out: report what happens, and get a new plan for the rest.",
            on_click=begin,
        )


def operation_page(operation: Operation) -> None:
    st.html(STYLE)
    _controls(operation)
    with st.container(key="status"):
        show_refusal()
        if (
            scenario := current_workspace().scenario
        ) and scenario.fingerprint != operation.fingerprint:
            st.caption(
                "The network has been edited since this operation began. Only reports change it."
            )
    report_form()
    situation = operation.situation
    show_headline(verdict(situation.plan), _story(operation), _figures(operation))
    _views()


def _controls(operation: Operation) -> None:
    scenario, last = operation.situation.scenario, operation.log[-1].time

    def set_clock(key: str) -> None:
        now, start = hour_in(scenario, st.session_state[key]), scenario.settings.start
        # A clock time is entered to the minute.
        if now is None or now < last - 1 / 60:
            since = "the last report" if operation.log[1:] else "the start"
            mend = "Take that back first, under Log." if operation.log[1:] else ""
            when = clock(last, start)
            raise refusal(f"The time now cannot be before {since}, at {when}.", mend)
        operation.set_clock(now)

    with st.container(horizontal=True, vertical_alignment="bottom", key="operation-bar"):
        # One key throughout: a new field would stand beside the old one, and move the button.
        key, holds = f"now-{operation.scenario_id}", as_entered(scenario, operation.now)
        if st.session_state.get(key, holds) != holds:
            st.session_state[key] = holds
        moment_field(
            "Time now", scenario, key, operation.now, on_change=attempt, args=(set_clock, key)
        )
        report_button()
        st.space("stretch")
        downloads(operation)
        st.button(
            "Back to planning",
            icon=":material/arrow_back:",
            help="The operation is kept.",
            on_click=operation.show,
            args=(False,),
        )


def _story(operation: Operation) -> str:
    situation, last = operation.situation, operation.log[-1]
    if len(operation.log) == 1:
        return "Set the time now, and report whatever differs from the plan. The past is frozen."
    unserved = situation.plan.unserved
    return sentences(
        f"{clock(last.time, situation.scenario.settings.start)}: {last.text.rstrip('.')}.",
        *last.notices,
        f"Not served: {some_names(unserved, 4)}." if unserved else "",
    )


def _figures(operation: Operation) -> list[Figure]:
    situation, first = operation.situation, operation.log[0]
    plan, start = situation.plan, situation.scenario.settings.start
    done = sum(visit.finish <= situation.now for visit in situation.started.values())
    end = max((visit.finish for visit in plan.visits), default=0.0)
    was = f"{number(first.lateness)} h at the start"
    return [
        (
            "Weighted lateness",
            f"{number(plan.objective)} h",
            "served only" if plan.unserved else was,
        ),
        (
            "Hospitals done",
            f"{done:,} of {len(situation.scenario.hospitals):,}",
            f"{len(situation.started) - done:,} under way",
        ),
        ("All done in", hours(max(0.0, end - situation.now)), clock(end, start)),
    ]


@st.fragment
def _views() -> None:
    if (operation := current_operation()) is None:
        st.rerun()
    situation = operation.situation
    told = instructions(operation.as_told, situation)
    if untold := _who(len(told.teams), len(told.dcs)):
        st.html(f'<p class="untold">{untold} still to be told: see {CHANGES}.</p>')
    else:
        # Tabs that change place are built again one by one, and can miss being told which to open.
        st.empty()
    since = situation.now if operation.log[1:] else None
    views = {
        "Schedule": lambda: schedule(operation),
        CHANGES: lambda: changes(operation, told),
        "Map": lambda: _map(situation),
        "Log": lambda: log(operation),
        "All handouts": lambda: show_handouts(
            situation.scenario, situation.plan, since=since, key="all-handouts"
        ),
    }
    if wanted := st.session_state.pop(f"{VIEW}-wanted", None):
        st.session_state[VIEW] = wanted
    tabs = st.tabs(list(views), key=VIEW, on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def _who(teams: int, dcs: int) -> str:
    parts = (counted(count, noun) for count, noun in ((teams, "team"), (dcs, "DC")) if count)
    return " and ".join(parts)


def _map(situation: Situation) -> None:
    plan_map(
        situation.scenario,
        situation.plan,
        situation.now,
        states=situation.states,
        key="operation-map",
    )
