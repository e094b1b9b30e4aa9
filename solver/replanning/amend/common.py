"""What the effects of news share."""

from collections.abc import Iterable
from typing import Any

from solver.model.references import suggest
from solver.model.situation import Situation

# The situation after the news, and notices as plain sentences.
Amended = tuple[Situation, list[str]]


class TooLateError(Exception):
    """The inject changes nothing, and the message says why."""


def require_waiting(now: Situation, hospital: str) -> None:
    if hospital in now.started:
        raise TooLateError(f"service at {hospital} has already started")


def named(rows: Iterable[Any], name: str) -> Any:
    return next(row for row in rows if row.name == name)


def change(now: Situation, table: str, name: str, **fields: Any) -> Situation:
    rows = getattr(now.scenario, table)
    return now.amending(**{table: [r.replace(**fields) if r.name == name else r for r in rows]})


def unknown(lack: str, wanted: Iterable[str], known: set[str]) -> list[str]:
    """A notice for each item or skill that nobody has. It may be a slip, or may come later."""
    missing = (name for name in wanted if name not in known)
    return [f'{lack} "{name}". {suggest(name, known, 0.75)}'.strip() for name in missing]
