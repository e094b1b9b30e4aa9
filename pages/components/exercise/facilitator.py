"""The facilitator's page: the clock, the next inject, the standings, and the other desks."""

from typing import Any

import streamlit as st

from pages.components.exercise import common, markup
from pages.components.exercise.common import attempt
from pages.components.exercise.debrief_desk import debrief_desk
from pages.components.exercise.lobby import turn_to
from pages.components.exercise.plan_views import plan_views
from pages.components.exercise.report_desk import report_desk
from pages.components.exercise.room_desk import room_desk
from pages.components.exercise.upload import PANEL
from pages.components.exercise.writing import inject_desk
from pages.components.imports.common import waiting
from pages.components.text import clock, counted, escape_markdown
from pages.components.workspace import Workspace
from solver.exercise import debrief, scores
from solver.exercise.play import Game, Step
from solver.exercise.room import Room
from solver.exercise.script import without_effect
from solver.exercise.solver_answers import SolverAnswers
from solver.workspace.exercise_jobs import keep_solving, solver_jobs
from solver.workspace.exercises import StoredExercise

VIEWS = ("Room", "Injects", "Play", "Debrief", "Report")


def facilitate(workspace: Workspace, stored: StoredExercise) -> None:
    # An address of the first release, which may be on a wall: it must show no secrets.
    if st.query_params.get("wall", "").lower() == "true":
        st.switch_page("pages/display.py", query_params={"d": stored.display()[0]})
    job_group = solver_jobs(workspace.store, stored)

    def version() -> tuple[object, ...]:
        exists = any(each == stored for each, *_ in StoredExercise.all(workspace.store))
        return (keep_solving(job_group, stored), stored.version()) if exists else (None, None)

    common.follow_changes(version, version())
    with st.container(key="saved"):
        if failure := next((job.failure for job in job_group.jobs()), None):
            st.error(f"**The solver failed.** {escape_markdown(failure.message)}")
            st.button("Try again", on_click=job_group.clear)
    if (answers := stored.solver_answers()) is None:
        st.subheader(escape_markdown(stored.exercise.name))
        st.info("Making the opening plan, which every table starts from.", icon=":material/timer:")
        st.button("All exercises", on_click=turn_to, args=(workspace,))
        return

    game = answers.game
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.html(markup.round_heading(game.turns(), stored.exercise.name, game.ended))
        common.timer(stored.room)
        view = _view(stored, game)
        st.button("All exercises", type="tertiary", on_click=turn_to, args=(workspace,))
    with st.container(key=f"desk-{view}"):
        if view == "Room":
            room_desk(stored)
        elif view == "Injects":
            inject_desk(stored, game)
        elif view == "Debrief":
            debrief_desk(stored, answers)
        elif view == "Report":
            report_desk(stored, answers)
        else:
            _play(stored, answers)


def _view(stored: StoredExercise, game: Game) -> str:
    """It opens where the work is, and a refresh stays where it was."""
    # A new control at the end: a value that is set can be undone by a request on its way here.
    key = f"view-{stored.id}" + "-ended" * game.ended
    usual = "Debrief" if game.ended else "Play" if game.steps else "Room"
    if waiting(PANEL) or not (game.steps or stored.pending()):
        usual = "Injects"
    asked = st.query_params.get("view", "").replace("Tables' links", "Room")
    first = st.session_state.get(key, asked if asked in VIEWS else usual)
    view = st.segmented_control(
        "View", VIEWS, default=first, required=True, key=key, label_visibility="collapsed"
    )
    st.query_params["view"] = str(view)
    return str(view)


def _play(stored: StoredExercise, answers: SolverAnswers) -> None:
    game, tables = answers.game, stored.tables()
    standings = debrief.standings([table.name for table in tables], answers)
    left, right = st.columns([2, 3], gap="large")
    with left:
        _next_inject(stored, game)
        with st.container(horizontal=True, gap="xsmall"):
            _timer_buttons(stored)
            _advance(stored, game)
            _step_back(stored, game)
            _end(stored, game)
        if news := game.turns()[-1].news:
            st.caption("This round")
            cards = (markup.inject_card(n.inject, n.after.scenario, private=True) for n in news)
            st.html("".join(cards))
    with right:
        st.html(markup.standings(standings, game, tables))
        st.caption(scores.RULE)
    plans = sorted(standings, key=lambda row: (row.table is None, row.table or 0, row.name))
    whose = st.selectbox(
        "Look at a plan",
        range(len(plans)),
        None,
        format_func=lambda at: plans[at].name,
        key="whose-plan",
        placeholder="Look at a table's plan",
        label_visibility="collapsed",
        width=280,
    )
    if whose is not None and whose < len(plans):
        plan_views(plans[whose].situation)


def _next_inject(stored: StoredExercise, game: Game) -> None:
    pending = stored.pending()
    with st.container(border=True, gap="xsmall"):
        if game.ended:
            st.markdown("**The exercise is over.** Go on to the Debrief, and then the Report.")
            return
        if not pending:
            st.markdown(
                "**No injects are left.** When the tables have decided, press End."
                if game.steps
                else "**There are no injects yet.** Write or upload them under Injects."
            )
            return
        inject, count = pending[0], len(game.steps)
        idle = markup.line(without_effect(game, pending).get(0, ""), "notice")
        st.html(markup.inject_card(inject, stored.exercise.scenario, idle, private=True))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Release",
                key="release",
                type="primary",
                icon=":material/play_arrow:",
                on_click=attempt,
                args=(stored.take_step, Step(max(game.clock, inject.time), (inject,)), count),
            )
            skip = Step(game.clock, skipped=(inject,))
            st.button("Skip", key="skip", on_click=attempt, args=(stored.take_step, skip, count))
            st.caption(f"Next of {len(pending)} to come")


def _timer_buttons(stored: StoredExercise) -> None:
    if (room := stored.room).seconds is None:
        return
    label, change = ("Pause", Room.paused) if room.ends else ("Go on", Room.resumed)
    st.button(label, key="pause", on_click=stored.change_room, args=(change,))
    st.button("+1 min", on_click=stored.change_room, args=(Room.a_minute_longer,))


def _advance(stored: StoredExercise, game: Game) -> None:
    with st.popover("Advance", disabled=game.ended):
        time = game.clock + st.number_input("Hours", 0.25, 1000.0, 1.0, 0.25)
        due = tuple(inject for inject in stored.pending() if inject.time <= time)
        st.caption(f"This releases {counted(len(due), 'inject')} on the way, as one round.")
        st.button(
            f"Advance to {clock(time, game.opening.scenario.settings.start)}",
            key="advance",
            type="primary",
            on_click=attempt,
            args=(stored.take_step, Step(time, due), len(game.steps)),
        )


def _step_back(stored: StoredExercise, game: Game) -> None:
    """It asks first if decisions would be lost."""
    since = next((n for n, event in enumerate(reversed(game.events)) if isinstance(event, Step)), 0)
    arguments = (stored.step_back, len(game.steps))
    if since:
        with st.popover("Step back"):
            st.markdown(f"This also undoes {counted(since, 'decision')} made since the last step.")
            st.button("Undo them and step back", on_click=attempt, args=arguments)
    else:
        st.button("Step back", disabled=not game.steps, on_click=attempt, args=arguments)


def _end(stored: StoredExercise, game: Game) -> None:
    def end() -> None:
        stored.take_step(Step(game.clock, ends=True), len(game.steps))
        st.query_params["view"] = "Debrief"

    kind: Any = "primary" if game.steps and not stored.pending() else "secondary"
    st.button("End", "end", type=kind, disabled=game.ended, on_click=attempt, args=(end,))
