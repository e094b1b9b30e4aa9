"""Show the board, and take its gestures."""

import logging
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import streamlit as st
from cachetools import LRUCache

from pages.components.board.drawing import drawing, offered, previewed
from pages.components.colours import DARK, LIGHT
from pages.components.outbox import Drafts, apply_once, last_message
from pages.components.scripts import joined
from pages.components.selection import selected_hospital, take_selection
from solver import Plan, ReliefError, Scenario
from solver.analysis.explain import Explanation
from solver.board.moves import Move, Preview
from solver.model.situation import Situation

_HERE = Path(__file__).parent
_STYLES = "".join(
    path.read_text(encoding="utf-8")
    for path in (_HERE.parent / "js/parts.css", _HERE / "board.css")
)
_RECEIPTS = "board-receipts"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Gesture:
    """`action` is move, keep, discard, undo, redo, lock, unlock, improve or suggest.

    `name` is the hospital or team to lock, or the hospital to suggest moves for.
    """

    action: str
    name: str = ""
    move: Move | None = None


def take_gestures(key: str, apply: Callable[[Gesture], None], drafts: Drafts | None = None) -> bool:
    """Apply each new gesture once, in order, and say whether there were any.

    The board shows the text of a `ReliefError` that `apply` raises. With `drafts`, not even a
    restart of the server repeats a gesture.
    """
    # Streamlit may end a run at any use of the session's state, so none follows a gesture.
    state, sent, taken = _state(key), last_message(key).get("edits", ()), []
    take_selection(key)

    def attempt(edit: Mapping[str, Any]) -> None:
        move = Move(**edit["move"]) if "move" in edit else None
        try:
            apply(Gesture(edit["action"], edit.get("name", ""), move))
        except Exception as error:
            # Even after a fault it gets its receipt, or it would be sent again for ever.
            if not (foreseen := isinstance(error, ReliefError)):
                _log.exception("A gesture on the board failed")
            text = str(error) if foreseen else "The server ran into a fault. Your plan is safe."
            text = f"{move.hospital} was not moved. {text}" if move else text
            state["refusal"] = {"id": f"{edit['sender']}-{edit['number']}", "text": text}
        taken.append(edit)

    for edit in sent:
        kept = drafts or _InMemory(edit["sender"])
        apply_once([edit], attempt, kept, _RECEIPTS)
        state["receipts"] = state.get("receipts", {}) | (kept.draft(_RECEIPTS) or {})
    return bool(taken)


def show_board(
    key: str,
    situation: Situation,
    *,
    actions: Collection[str] = (),
    preview: Preview | None = None,
    offers: tuple[str, Sequence[Preview]] | None = None,
    highlight: Collection[str] = (),
    explanation: Explanation | None = None,
    undo: str = "",
    redo: str = "",
    note: str = "",
) -> None:
    """The schedule, with a panel for the selected hospital and for the `preview`.

    `actions` are what the board offers: move, unserve, keep, undo, lock, improve and suggest.
    `offers` answers "suggest", and `explanation` is of the plan that is drawn. `undo` and `redo`
    name their steps. `note` heads the panel. All text is plain.
    """
    plan, state = situation.plan, _state(key)
    data = drawing(situation, preview.plan if preview else plan, explanation) | {
        "panel": True,
        "actions": sorted(actions),
        "preview": preview and previewed(situation, preview),
        "offers": offers and offered(plan, *offers),
        "highlight": sorted(highlight),
        "undo": undo,
        "redo": redo,
        "note": note,
        "answers": take_selection(key),
        "selected": selected_hospital(),
        "heard": last_message(key).get("id"),
        "receipts": state.get("receipts", {}),
        "refusal": state.get("refusal"),
    }
    _mount(key, data)


def show_schedule(
    key: str, scenario: Scenario, plan: Plan, *, until: float = 0.0, by_hospital: bool = False
) -> None:
    """Only the chart, on an axis that runs at least `until` that hour. `plan` may be partial."""
    data = drawing(Situation(scenario, plan), plan, None)
    view = "hospitals" if by_hospital else "teams"
    _mount(key, data | {"end": max(data["end"], until), "view": view, "actions": []})


def _mount(key: str, data: dict[str, Any]) -> None:
    # Registered on each run, as the registry belongs to the runtime and not to this module.
    script = joined(_HERE / "js" / "main.js")
    component = st.components.v2.component("relief_board", js=script, css=_STYLES)
    data |= {"key": key, "looks": [asdict(LIGHT), asdict(DARK)]}
    component(key=key, data=data, on_message_change=lambda: None)


def _state(key: str) -> dict[str, Any]:
    return st.session_state.setdefault(f"{key}-state", {})


_remembered: LRUCache[str, Any] = LRUCache(10_000)
_remembering = threading.Lock()


@dataclass(frozen=True)
class _InMemory:
    """A sender's receipts for as long as the server runs, so that a refresh repeats nothing."""

    sender: str

    def draft(self, key: str) -> Any:
        with _remembering:
            return _remembered.get(self.sender)

    def save_draft(self, key: str, value: Any) -> None:
        with _remembering:
            _remembered[self.sender] = value
