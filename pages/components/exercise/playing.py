"""A table at play: the news, its plan on the board, and its next decision."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from pages.components.board.component import Gesture, show_board, take_gestures
from pages.components.exercise import common, markup
from pages.components.exercise.common import attempt
from pages.components.exercise.plan_views import SCHEDULE, plan_views
from pages.components.tags import tag, text_table
from pages.components.text import escape_markdown
from solver.board.moves import Preview
from solver.board.supplies import load_solvers
from solver.exercise import scores
from solver.exercise.play import Decision, Moment, Step, Turn, turns_of
from solver.exercise.tries import KEEP, Try, hints
from solver.model.situation import Situation
from solver.model.wording import listed
from solver.workspace.exercises import Seat

BOARD = "table-board"
LONGEST_REASON = 300


class _Hand:
    """The table's tries on the plan that it sees. They are stored, and so survive a refresh."""

    def __init__(self, seat: Seat, seen: Moment) -> None:
        self.seat, self.seen, self.situation = seat, seen, seen.situation
        # The last hints, by the plan that they are for.
        self.offers: dict[str, tuple[str, list[Preview]]] = st.session_state.setdefault("hints", {})

    @property
    def tries(self) -> list[Try]:
        return self.seat.draft(self.seen) or []

    @property
    def latest(self) -> Try:
        return replace((self.tries or [Try()])[-1], own=self.seat.room.own_stock)

    def add(self, change: Callable[[Try], Try]) -> None:
        tried = change(self.latest).worked_out(self.situation)
        self.seat.save_draft([*self.tries, tried], self.seen)

    def undo(self, count: int) -> None:
        self.seat.save_draft(self.tries[:-count], self.seen)

    def take(self, gesture: Gesture) -> None:
        if move := gesture.move:
            self.add(lambda tried: tried.moving(move))
        elif gesture.action == "suggest" and self.seat.room.hints:
            found = hints(self.situation, gesture.name, own=self.seat.room.own_stock)
            self.offers.clear()
            self.offers[self.seen.key] = gesture.name, [Preview((m,), s.plan) for m, s in found]

    def decide(self) -> None:
        reason, tries = st.session_state.get("reason", "").strip(), self.tries
        made = tries[-1].decision(self.situation) if tries else KEEP
        self.seat.decide(replace(made, reason=reason), self.seen)
        st.session_state["reason"] = ""


def play(seat: Seat, track: Sequence[Moment]) -> None:
    moment, turns, room = track[-1], turns_of(track), seat.room
    ended = isinstance(moment.event, Step) and moment.event.ends
    hand = _Hand(seat, moment)
    load_solvers()
    if seat.draft(moment) is None:
        seat.save_draft([], moment)
        st.toast("The exercise moved on before you decided, so the moves you were trying are gone.")
    if st.session_state.get("round") != len(turns):
        st.session_state.update({"round": len(turns), "selected-hospital": None})
    if not ended:
        take_gestures(BOARD, hand.take)
    common.follow_changes(seat.version, seat.version())
    tries = [] if ended else hand.tries
    outcome = tries[-1].outcome(moment.situation) if tries else moment.situation
    hit = _hit(turns[-1])

    def board() -> None:
        preview = Preview(tries[-1].moves, outcome.plan, _supply_note(tries[-1])) if tries else None
        actions = () if ended else ("move", "unserve", *["suggest"] * room.hints)
        offers = hand.offers.get(moment.key)
        if offers and tries and any(move.hospital != offers[0] for move in tries[-1].moves):
            offers = None
        show_board(
            BOARD, moment.situation, actions=actions, preview=preview, offers=offers, highlight=hit
        )

    with st.container(key="playing"):
        with st.container(
            key="table-head", horizontal=True, vertical_alignment="center", gap="medium"
        ):
            st.html(markup.round_heading(turns, f"{seat.name} · {seat.exercise.name}", ended))
            st.html(_score(moment.situation), width="content")
            common.timer(room)
        common.show_refusal()
        with st.container(key="news"):
            if len(turns) == 1:
                common.briefing(seat.exercise)
            elif cards := markup.news_cards(turns[-1]):
                st.html(cards)
        plan_views(outcome, hit, {SCHEDULE: board, "So far": lambda: _so_far(seat, turns)})
        with st.container(key="decision", gap="xsmall"):
            if ended:
                st.markdown("**Decisions are closed.** The facilitator now leads the debrief.")
            else:
                _decision(hand, turns[-1], tries, outcome)


def _hit(turn: Turn) -> set[str]:
    """Whom the round's news names, or makes worse off."""
    named = {news.inject.target for news in turn.news} & {*turn.outcome.scenario.sites}
    return named.union(*map(scores.hit_by, turn.news))


def _score(situation: Situation) -> str:
    late = scores.lateness(situation).capitalize()
    return tag(
        "div", markup.line(scores.served(situation), "title") + markup.line(late), "table-score"
    )


def _supply_note(tried: Try) -> str:
    if tried.own:
        return "Stock is your job: each hospital keeps its batches until you give it first call."
    return "The supplies have followed" + (
        ", and are the best for these routes." if tried.proved else "."
    )


def _decision(hand: _Hand, turn: Turn, tries: Sequence[Try], outcome: Situation) -> None:
    with st.container(gap="xxsmall"):
        if tries:
            verdict = scores.difference(outcome, hand.situation)
            st.markdown(f"**This would be {verdict}.** {scores.score(outcome)}.")
            if short := tries[-1].without_stock(outcome):
                mend = "Give it first call" if tries[-1].own else "Leave another hospital unserved"
                st.markdown(
                    f"No stock is left for {escape_markdown(listed(short))}. {mend} to free some."
                )
        elif turn.decisions:
            summary = escape_markdown(turn.decisions[-1].summary)
            st.markdown(f":material/check_circle: **Decided.** {summary}")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.text_input(
            "Your reason",
            key="reason",
            placeholder="Your reason (optional)",
            max_chars=LONGEST_REASON,
            label_visibility="collapsed",
            autocomplete="off",
        )
        _stock(hand)
        if tries:
            st.button("Undo", icon=":material/undo:", on_click=hand.undo, args=(1,))
            if tries[1:]:
                st.button("Start again", on_click=hand.undo, args=(len(tries),))
            st.button("Decide", "decide", type="primary", on_click=attempt, args=(hand.decide,))
        elif isinstance(hand.seen.event, Decision):
            arguments = (hand.seat.take_back, hand.seen)
            st.button("Take it back", icon=":material/undo:", on_click=attempt, args=arguments)
        else:
            st.button("Keep the plan", "keep", on_click=attempt, args=(hand.decide,))


def _stock(hand: _Hand) -> None:
    latest, situation = hand.latest, hand.situation
    if not latest.own:
        if not hand.tries:
            unmoved = (hand.add, lambda tried: tried)
            st.button("Share out the supplies again", "share", on_click=attempt, args=unmoved)
        return
    waiting = [*scores.worst_first(situation), *sorted(scores.outcomes(situation))]
    # New widgets for each try: those in a closed popover would not hear of a value that is set.
    key = f"{hand.seen.key}-{len(hand.tries)}"

    def change(part: str, kind: type) -> None:
        chosen = kind(st.session_state[f"{part}-{key}"])
        attempt(hand.add, lambda tried: replace(tried, **{part: chosen}))

    with st.popover("Stock", icon=":material/inventory_2:"):
        st.multiselect(
            "First call on stock, in this order",
            [name for name in dict.fromkeys(waiting) if name not in situation.started],
            latest.first_call,
            key=f"first_call-{key}",
            select_all=False,
            on_change=change,
            args=("first_call", tuple),
        )
        st.caption("Each in turn takes the stock that lets it start soonest, from anyone.")
        label, arguments = "All others first come, first served", ("first_come", bool)
        st.checkbox(label, latest.first_come, f"first_come-{key}", on_change=change, args=arguments)


def _so_far(seat: Seat, turns: Sequence[Turn]) -> None:
    for number, turn in reversed(list(enumerate(turns))):
        rows = [(each.summary, each.reason) for each in turn.decisions]
        if rows or turn.news:
            st.markdown(
                f"**{f'Round {number}' if number else 'Opening'}.** {scores.score(turn.outcome)}."
            )
            st.html(markup.news_cards(turn) + text_table(("You decided", "Why"), rows) * bool(rows))
    common.briefing(seat.exercise)
