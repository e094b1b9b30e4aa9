"""The facilitator's view: the clock, the next inject, the scoreboard and the tables' links."""

from urllib.parse import urljoin, urlsplit

import streamlit as st

from pages.components.exercise import board, markup
from pages.components.exercise.board import attempt
from pages.components.exercise.lobby import MOST_TABLES, OPEN
from pages.components.exercise.report import after_action_report
from pages.components.exercise.solving import keep_solving, solver_answers, solver_jobs
from pages.components.exercise.writing import inject_desk
from pages.components.text import clock, counted, escape_markdown, file_name
from pages.components.workspace import Workspace
from solver.exercise import review
from solver.exercise.play import Game, Step
from solver.exercise.solver_answers import Question, SolverAnswers
from solver.model.situation import Situation
from solver.replanning.injects import Inject
from solver.runtime.hosting import is_loopback
from solver.workspace.exercises import StoredExercise

PRIVATE_VIEWS = ("Injects", "Tables' links")


def facilitate(workspace: Workspace, stored: StoredExercise) -> None:
    job_group = solver_jobs(workspace.store, stored)

    def version() -> tuple[object, ...]:
        exists = any(each == stored for each, *_ in StoredExercise.all(workspace.store))
        return (keep_solving(job_group, stored), stored.version()) if exists else (None, None)

    drawn = version()
    board.follow_changes(version, drawn)
    with st.container(key="saved"):
        if failure := next((job.failure for job in job_group.jobs()), None):
            st.error(f"**The solver failed.** {escape_markdown(failure.message)}")
            st.button("Try again", on_click=job_group.clear)
    if (answers := solver_answers(stored)) is None:
        st.subheader(escape_markdown(stored.exercise.name))
        st.info("Making the opening plan, which every table starts from.", icon=":material/timer:")
        st.button("All exercises", on_click=workspace.save_setting, args=(OPEN, ""))
        return

    game = answers.game
    projector = _top_row(workspace, stored, game)
    with st.container(key="projector" if projector else "desk"):
        left, right = st.columns([2, 3], gap="large")
        with left:
            if game.ended:
                _report(stored, answers)
            elif projector:
                _latest(stored, game)
            else:
                _next_inject(stored, game)
        with right:
            plans = _scoreboard(stored, answers)
        _views(stored, game, plans, projector)


def _top_row(workspace: Workspace, stored: StoredExercise, game: Game) -> bool:
    count, now = len(game.steps), game.clock
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(markup.clock_heading(game.track()[-1].situation, stored.exercise.name, game.ended))
        # In the address, so that a refresh cannot put the coming injects on the wall.
        projector = st.toggle(
            "Projector", key="wall", bind="query-params", help="Hides all that is still secret."
        )
        with st.popover("Advance", icon=":material/schedule:", disabled=game.ended):
            time = now + st.number_input("Hours", 0.25, 1000.0, 1.0, 0.25)
            due = tuple(inject for inject in stored.pending() if inject.time <= time)
            if not projector:
                st.caption(f"This releases {counted(len(due), 'inject')} on the way.")
            st.button(
                f"Advance to {clock(time, game.opening.scenario.settings.start)}",
                key="advance",
                type="primary",
                on_click=attempt,
                args=(stored.take_step, Step(time, due), count),
            )
        _step_back(stored, game)
        st.button(
            "End",
            icon=":material/flag:",
            key="end",
            disabled=game.ended,
            help="Closes the tables' decisions, and makes the report. You can step back.",
            on_click=attempt,
            args=(stored.take_step, Step(now, ends=True), count),
        )
        st.button(
            "All exercises", type="tertiary", on_click=workspace.save_setting, args=(OPEN, "")
        )
    return projector


def _step_back(stored: StoredExercise, game: Game) -> None:
    """It asks first if decisions would be lost."""
    since = next((n for n, event in enumerate(reversed(game.events)) if isinstance(event, Step)), 0)
    icon, arguments = ":material/undo:", (stored.step_back, len(game.steps))
    if since:
        with st.popover("Step back", icon=icon):
            st.markdown(f"This also undoes {counted(since, 'decision')} made since the last step.")
            st.button("Undo them and step back", on_click=attempt, args=arguments)
    else:
        st.button("Step back", icon=icon, disabled=not game.steps, on_click=attempt, args=arguments)


def _next_inject(stored: StoredExercise, game: Game) -> None:
    pending: list[Inject] = stored.pending()
    with st.container(border=True, gap="xsmall"):
        if not pending:
            st.markdown(
                "**No injects are left.** Add one under Injects, or end the exercise."
                if game.steps
                else "**There are no injects yet.** Write or upload them under Injects."
            )
            return
        inject, count = pending[0], len(game.steps)
        st.html(markup.inject_card(inject, stored.exercise.scenario, expected=True))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Advance and release" if inject.time > game.clock else "Release",
                key="release",
                type="primary",
                icon=":material/play_arrow:",
                on_click=attempt,
                args=(stored.take_step, Step(max(game.clock, inject.time), (inject,)), count),
            )
            skip = Step(game.clock, skipped=(inject,))
            st.button("Skip", key="skip", on_click=attempt, args=(stored.take_step, skip, count))
            st.caption(f"Next of {len(pending)} to come")


def _latest(stored: StoredExercise, game: Game) -> None:
    if cards := board.news_cards(game.track()):
        st.html(cards[0])
    else:
        board.briefing(stored.exercise)


def _report(stored: StoredExercise, answers: SolverAnswers) -> None:
    with st.container(border=True):
        st.markdown("#### After-action report")
        if waiting := len(answers.open_questions()):
            st.markdown(f"The solver still has {counted(waiting, 'comparison')} to work out.")
            return
        st.markdown("The timeline, the outcomes and the cost of each decision, ready to print.")
        names = [table.name for table in stored.tables()]
        st.download_button(
            "Download the report",
            after_action_report(stored.exercise, names, answers),
            file_name(stored.exercise.name, "-report.html"),
            "text/html",
            key="report",
            type="primary",
            icon=":material/download:",
            on_click="ignore",
        )


def _scoreboard(
    stored: StoredExercise, answers: SolverAnswers
) -> list[tuple[str, Situation | None]]:
    game, track, tables = answers.game, answers.solver(), stored.tables()
    solver = None if isinstance(track, Question) else track[-1].situation
    plans: list[tuple[str, Situation | None]]
    plans = [(table.name, game.track(table.number)[-1].situation) for table in tables]
    plans += [(review.NOTHING, game.track()[-1].situation), (review.SOLVER, solver)]
    notes = {t.number: counted(len(list(game.decisions(t.number))), "decision") for t in tables}
    st.html(markup.scoreboard(plans, solver, notes))
    return plans


def _views(
    stored: StoredExercise, game: Game, plans: list[tuple[str, Situation | None]], projector: bool
) -> None:
    views = [*board.VIEWS, "News so far", *(() if projector else PRIVATE_VIEWS)]
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    ):
        view = st.segmented_control(
            "View",
            views,
            default=views[0],
            required=True,
            key="view",
            bind="query-params",
            label_visibility="collapsed",
        )
        shown = st.selectbox(
            "Whose plan",
            range(len(plans)),
            len(plans) - 2,
            format_func=lambda index: f"Plan: {plans[index][0]}",
            disabled=view not in board.VIEWS,
            label_visibility="collapsed",
            width=260,
        )
    if view == "Injects":
        inject_desk(stored, game)
    elif view == "Tables' links":
        _links(stored)
    elif view == "News so far":
        st.html("".join(board.news_cards(game.track())) or "<p>Nothing has been released.</p>")
        board.briefing(stored.exercise)
    elif situation := plans[shown][1]:
        board.show_view(view, situation, 620 if projector else 480)
    else:
        st.caption("The solver is working it out.")


def _links(stored: StoredExercise) -> None:
    def rename(number: int, key: str) -> None:
        stored.rename_table(number, st.session_state[key])

    here, tables = st.context.url or "", stored.tables()
    st.markdown(
        "Give each table its own link. It shows released injects only, and that table's plan."
    )
    if is_loopback(urlsplit(here).hostname or ""):
        st.caption(
            "These links work only on this computer. For other devices, start with "
            "`relief app --host 0.0.0.0`, and open this page by the computer's network address."
        )
    for table in tables:
        name, link = st.columns([1, 4], vertical_alignment="center")
        key = f"name-{stored.id}-{table.number}"
        name.text_input(
            f"Name of table {table.number + 1}",
            table.name,
            max_chars=60,
            key=key,
            on_change=rename,
            args=(table.number, key),
            label_visibility="collapsed",
        )
        link.code(urljoin(here, f"table?t={table.token}"), language=None)
    full = len(tables) >= MOST_TABLES
    st.button("Add a table", icon=":material/add:", disabled=full, on_click=stored.add_table)
