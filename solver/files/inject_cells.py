"""An inject's lists as single cells: its skills, items, trips and blocks."""

import json
import math
from typing import Any

from solver.files.cells import CellError, as_text, quoted, tidy
from solver.files.numbers import read_number
from solver.model.entities import CLOSED, MAX_UNITS, Block, TravelTime, parse_row
from solver.model.errors import InputError
from solver.model.rule_cells import shift_times
from solver.replanning.injects import Inject

RULE_COLUMNS = ("item", "items", "skills", "shift", "trips", "blocks")


def rule_cells_of(inject: Inject) -> dict[str, str]:
    """A list whose names hold a semicolon is written as JSON."""
    items = [f"{item}: {as_text(float(units))}" for item, units in inject.items]
    trips = [
        {"from": t.origin, "to": t.destination, "hours": CLOSED if t.hours == math.inf else t.hours}
        for t in inject.trips
    ]
    blocks = [block.model_dump(exclude_none=True) for block in inject.blocks]
    cells = {"item": inject.item, "shift": inject.shift}
    for key, parts in (("items", items), ("skills", list(inject.skills))):
        odd = any(";" in part or part.startswith("[") for part in parts)
        cells[key] = json.dumps(parts, ensure_ascii=False) if odd else "; ".join(parts)
    for key, rows in (("trips", trips), ("blocks", blocks)):
        cells[key] = json.dumps(rows, ensure_ascii=False) if rows else ""
    return cells


def read_rule_cell(key: str, cell: object, mark: str | None) -> Any:
    """The value of the inject's field of that name. Raises `CellError`."""
    text = as_text(cell)
    try:
        if key == "shift":
            shift_times(text)
        elif key == "skills":
            return tuple(dict.fromkeys(_parts(text)))
        elif key == "items":
            return tuple(_amount(part, mark) for part in _parts(text))
        elif key in ("trips", "blocks"):
            kind = TravelTime if key == "trips" else Block
            return tuple(parse_row(kind, row) for row in _json_list(text, dict))
    except InputError as error:
        raise CellError(error.faults[0].problem, error.faults[0].mend) from None
    return text


def _parts(text: str) -> list[str]:
    if text.startswith("["):
        return _json_list(text, str)
    return list(filter(None, map(tidy, text.split(";"))))


def _amount(part: str, mark: str | None) -> tuple[str, float]:
    item, _, figure = part.rpartition(":")
    if not item.strip() or not 0 <= (units := read_number(figure.strip(), mark)) <= MAX_UNITS:
        raise CellError(
            f"{quoted(part)} is not an item and its units.", "Write blood: 20; water: 5."
        )
    return item.strip(), units


def _json_list(text: str, kind: type) -> list[Any]:
    try:
        found = json.loads(text)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, list) or not all(isinstance(each, kind) for each in found):
        raise CellError(
            f"{quoted(text)} is not a list in JSON.", "Enter the news again in the form."
        )
    return found
