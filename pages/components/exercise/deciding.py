"""A table's next decision, scored before it is made."""

import streamlit as st

from pages.components.exercise import markup
from pages.components.exercise.board import attempt
from pages.components.store.exercises import Seat
from pages.components.text import escape_markdown, number
from solver import InputError
from solver.exercise.decisions import first_come
from solver.exercise.future import Future
from solver.exercise.play import Decision, Moment, follow

# Names are never blank, so this is no team's and no hospital's.
_NONE = " "


def decision_panel(seat: Seat, moment: Moment) -> None:
    future = Future(moment.situation)
    if not future.hospitals:
        st.markdown("Every service has started. There is nothing left to decide.")
        return
    # The fields empty after a decision, and keep what is half chosen when news comes.
    turn = st.session_state.setdefault("turn", 0)
    routes, moved = _move(future, turn)
    priority = st.multiselect(
        "First call on stock, in this order",
        sorted(future.hospitals),
        key=f"priority-{turn}",
        placeholder="Choose hospitals",
        select_all=False,
        help="Each in turn takes the stock that lets it start soonest, even if another had it.",
    )
    said = [moved, f"Stock first to {', then '.join(priority)}." if priority else ""]
    if st.checkbox("Share out all other stock again, first come, first served", key=f"all-{turn}"):
        queue = first_come(future, future.given_routes() | routes)
        priority = list(dict.fromkeys([*priority, *queue]))
        said.append("Other stock first come, first served.")
    decision = Decision(seat.number, routes, priority, " ".join(filter(None, said)))
    ready = _preview(moment, decision)

    def decide() -> None:
        seat.decide(decision, moment)
        st.session_state.turn += 1

    with st.container(horizontal=True):
        st.button(
            "Decide", "decide", type="primary", disabled=not ready, on_click=attempt, args=(decide,)
        )
        st.button(
            "Take back the last",
            icon=":material/undo:",
            disabled=not isinstance(moment.event, Decision),
            help="Possible until the facilitator's next step.",
            on_click=attempt,
            args=(seat.take_back, moment),
        )


def _move(future: Future, turn: int) -> tuple[dict[str, list[str]], str]:
    """The routes that change, and the move in words."""
    given = future.given_routes()
    team_of = {stop: team for team, route in given.items() for stop in route}
    first, second, third = st.columns(3)
    name = first.selectbox(
        "Move a hospital", sorted(future.hospitals), None, key=f"move-{turn}", placeholder="Choose"
    )
    teams = [*given, _NONE]
    team = second.selectbox(
        "To team",
        teams,
        teams.index(team_of.get(name or "", teams[0])),
        format_func=lambda team: "Leave it unserved" if team == _NONE else team,
        key=f"team-{turn}-{name}",
        disabled=name is None,
    )
    stops = [stop for stop in given.get(team, ()) if stop != name]
    bound = future.bound_for.get(team) in stops
    after = third.selectbox(
        "In place",
        stops if bound else [_NONE, *stops],
        format_func=lambda stop: "As its next stop" if stop == _NONE else f"After {stop}",
        key=f"place-{turn}-{name}-{team}",
        disabled=name is None or team == _NONE,
    )
    if name is None:
        return {}, ""
    site = future.hospitals[name]
    st.caption(
        f"{escape_markdown(name)}: priority {number(site.weight)}, demand {number(site.demand)}, "
        f"{markup.outcome(future.situation, name)} as things stand."
    )
    routes = {t: [stop for stop in given[t] if stop != name] for t in given if name in given[t]}
    if team == _NONE:
        return routes, f"Leave {name} unserved."
    stops.insert(0 if after == _NONE else stops.index(after) + 1, name)
    place = "as its next stop" if after == _NONE else f"after {after}"
    return routes | {team: stops}, f"{name} to {team}, {place}."


def _preview(moment: Moment, decision: Decision) -> bool:
    if not decision.summary:
        st.caption(
            "Move a hospital, or set who gets stock first. You see the score before you decide."
        )
        return False
    try:
        now, then = moment.situation, follow(moment, decision).situation
    except InputError as error:
        st.warning(escape_markdown(str(error)))
        return False
    text = (
        f"**This would score {markup.score(then.rank)}:** {markup.difference(then.rank, now.rank)}."
    )
    if dropped := [name for name in then.plan.unserved if name not in now.plan.unserved]:
        text += f" It leaves out {escape_markdown(', '.join(dropped))}."
    st.markdown(text)
    return True
