"""A table's next decision, scored before it is made."""

import streamlit as st

from pages.components.exercise.board import attempt
from pages.components.text import escape_markdown, number
from solver import InputError
from solver.exercise import review
from solver.exercise.play import Decision, Moment, follow
from solver.replanning.decisions import first_come
from solver.replanning.future import Future
from solver.workspace.exercises import Seat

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
    tip = "Each in turn takes the stock that lets it start soonest, even if another had it."
    priority = _hospitals(future, "First call on stock, in this order", f"priority-{turn}", tip)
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


def _hospitals(future: Future, label: str, key: str, tip: str) -> list[str]:
    """A choice of several, in order. Those that the plan leaves out are offered first."""
    unserved = future.situation.plan.unserved
    options = sorted(future.hospitals, key=lambda name: (name not in unserved, name))
    return st.multiselect(label, options, key=key, placeholder="Choose", select_all=False, help=tip)


def _move(future: Future, turn: int) -> tuple[dict[str, list[str]], str]:
    """The routes that change, and the move in words."""
    given = future.given_routes()
    first, second, third = st.columns([4, 3, 3])
    with first:
        tip = "They are visited in the order in which you choose them."
        names = _hospitals(future, "Move hospitals", f"move-{turn}", tip)
    teams = [*given, _NONE]
    home = next((t for t, route in given.items() if names and names[0] in route), teams[0])
    team = second.selectbox(
        "To team",
        teams,
        teams.index(home),
        format_func=lambda team: "Leave unserved" if team == _NONE else team,
        key=f"team-{turn}-{names[:1]}",
        disabled=not names,
    )
    rest = {t: [stop for stop in route if stop not in names] for t, route in given.items()}
    stops = rest.get(team, [])
    after = third.selectbox(
        "In place",
        stops if future.bound_for.get(team) in stops else [_NONE, *stops],
        format_func=lambda stop: "As its next stop" if stop == _NONE else f"After {stop}",
        key=f"place-{turn}-{names[:1]}-{team}",
        disabled=not names or team == _NONE,
    )
    if not names:
        return {}, ""
    site, listed = future.hospitals[names[-1]], ", then ".join(names)
    st.caption(
        f"{escape_markdown(site.name)}: priority {number(site.weight)}, demand "
        f"{number(site.demand)}, {review.outcome(future.situation, site.name)} as things stand."
    )
    routes = {t: route for t, route in rest.items() if route != given[t]}
    if team == _NONE:
        return routes, f"Leave {', '.join(names)} unserved."
    at = 0 if after == _NONE else stops.index(after) + 1
    place = "as its next stop" if after == _NONE else f"after {after}"
    return routes | {team: [*stops[:at], *names, *stops[at:]]}, f"{listed} to {team}, {place}."


def _preview(moment: Moment, decision: Decision) -> bool:
    if not decision.summary:
        st.caption(
            "Move hospitals, or set who gets stock first. You see the score before you decide."
        )
        return False
    try:
        now, then = moment.situation, follow(moment, decision).situation
    except InputError as error:
        st.warning(escape_markdown(str(error)))
        return False
    text = (
        f"**This would score {review.score(then.rank)}:** {review.difference(then.rank, now.rank)}."
    )
    if dropped := [name for name in then.plan.unserved if name not in now.plan.unserved]:
        text += f" It leaves out {escape_markdown(', '.join(dropped))}."
    st.markdown(text)
    return True
