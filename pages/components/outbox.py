"""The server's end of outbox.js, which sends numbered edits again until it has their receipts."""

import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol

import streamlit as st
from cachetools import LRUCache, cached

_SENDERS_REMEMBERED = 20


class Drafts(Protocol):
    """Where receipts are kept, such as a `Workspace`."""

    def draft(self, key: str) -> Any: ...

    def save_draft(self, key: str, value: Any) -> None: ...


def last_message(key: str) -> dict[str, Any]:
    """What the component with this key sent last."""
    return st.session_state.get(key, {}).get("message") or {}


def apply_once(
    sent: Iterable[Mapping[str, Any]],
    apply: Callable[[Mapping[str, Any]], None],
    drafts: Drafts,
    key: str,
) -> None:
    """Apply the edits that have no receipt yet. The draft `key` has each sender's last number."""
    for edit in sent:
        sender, number = edit["sender"], edit["number"]
        # A superseded run of the page may still be at work on the same edit.
        with _lock(sender):
            if number > (drafts.draft(key) or {}).get(sender, 0):
                apply(edit)
                others = [each for each in (drafts.draft(key) or {}).items() if each[0] != sender]
                drafts.save_draft(key, dict([*others, (sender, number)][-_SENDERS_REMEMBERED:]))


@cached(LRUCache(1000), lock=threading.Lock())
def _lock(sender: str) -> threading.Lock:
    return threading.Lock()
