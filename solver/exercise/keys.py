"""The keys under which the solver's answers are stored. What they spell must never change.

A record is spelt with the names that its first fields had in the first release, whatever they are
called now. Fields added since go last, and are spelt only where they differ from their default.
"""

import hashlib
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from solver.model.entities import Batch, Entity, Hospital, Team
from solver.model.plan import Plan, Shipment, Visit
from solver.replanning.injects import Inject

_FIRST_NAMES: dict[type, str] = {
    Plan: "Plan visits shipments unserved",
    Visit: "Visit team hospital departure arrival start finish due weight",
    Shipment: "Shipment batch dc hospital quantity departure arrival",
    Inject: "Inject time type target value message to added number sender recipient expected "
    "team stop row",
    Hospital: "Hospital name lat lon x y demand service_time due weight dc locked",
    Team: "Team name lat lon x y release route locked",
    Batch: "Batch name dc arrival quantity",
}


def stored_as(names: str) -> Callable[[Any], Any]:
    """Let a dataclass be part of a key, under its name and those of its first fields."""
    return lambda kind: _FIRST_NAMES.setdefault(kind, names) and kind


def digest(*parts: object) -> str:
    return hashlib.sha256(_spell(parts).encode()).hexdigest()[:32]


def _spell(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_spell, value))}{',' * (len(value) == 1)})"
    if type(value) not in _FIRST_NAMES:
        return repr(value)
    kind, *first = _FIRST_NAMES[type(value)].split()
    if isinstance(value, Entity):
        cells = [(name, cell, True) for name, cell in value]
    else:
        cells = [(f.name, v := getattr(value, f.name), v != f.default) for f in fields(value)]
    named = [(name, cell[1]) for name, cell in zip(first, cells, strict=False)]
    named += [(name, cell) for name, cell, given in cells[len(first) :] if given]
    return f"{kind}({', '.join(f'{name}={_spell(cell)}' for name, cell in named)})"
