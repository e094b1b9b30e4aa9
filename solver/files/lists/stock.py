"""A stock sheet, with one row for each warehouse and item."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from solver.files.cells import CellError, Unreadable, as_text, is_total, tidy
from solver.files.headings import fold, meaning, words
from solver.files.lists.listing import SHEET, Listing
from solver.files.lists.merge import column_reader
from solver.files.lists.sites import Skipped
from solver.files.numbers import normal
from solver.model.errors import Fault, InputError, refusal
from solver.model.scenario import Scenario
from solver.model.scenario_checks import capped
from solver.model.wording import some_names

# For each column, the words that name it, likeliest first, and the words that rule a heading out.
_WORDS = {
    "quantity": (
        "available usable closing balance hand soh quantity qty cantidad quantité menge quantidade"
        " 数量 在庫数 количество existencias existencia saldo bestand stock inventory units amount"
        " count total",
        "min minimum max maximum reorder opening reserved issued ordered expired damaged price"
        " cost value usd weight kg volume date from code id per needed required target",
    ),
    "dc": (
        "warehouse dc depot almacén bodega entrepôt dépôt armazém lager lagerort magazzino gudang"
        " 倉庫 склад distribution hub store storage stockpile location site facility branch",
        "type address manager lat lon latitude longitude country capacity bin",
    ),
    "item": (
        "item items product commodity article artículo producto insumo produit artikel produto"
        " barang 品目 品名 товар material medicine drug supply supplies goods description sku",
        "type category group class weight price cost count number",
    ),
    "arrival": (
        "arrival arrives eta llegada arrivée ankunft chegada 到着 delivery expected",
        "last expiry quantity qty note address",
    ),
    "unit": (
        "uom unit unidad unité einheit unidade satuan 単位",
        "price cost weight value per volume",
    ),
    "batch": ("shipment consignment flight convoy batch", "expiry date size type"),
}
_FOLDED = {key: [list(map(fold, part.split())) for part in both] for key, both in _WORDS.items()}
_CODES = {"code", "id", "no", "sku", "codigo", "ref"}
_NOTHING = re.compile(r"(?i)[-–—]+|nil|none|out of stock")
_IN_STOCK = re.compile(r"(?i)[-–—]+|now|in stock|on hand|available|arrived|received")


@dataclass(frozen=True)
class StockColumns:
    """With no `item`, everything is general supply. With no `arrival`, it is there at the start."""

    dc: str | None = None
    item: str | None = None
    quantity: str | None = None
    arrival: str | None = None
    unit: str | None = None
    batch: str | None = None


@dataclass(frozen=True, slots=True)
class StockLine:
    row: int
    warehouse: str
    item: str | None
    quantity: float
    arrival: float
    batch: str


@dataclass(frozen=True)
class Stock:
    lines: list[StockLine]
    skipped: list[Skipped]
    warnings: list[str]


def guess_stock(listing: Listing) -> StockColumns:
    found: dict[str, str] = {}
    for key, (known, others) in _FOLDED.items():
        ranked = []
        for heading in listing.headings:
            parts = {*words(heading), *words(listing.tags.get(heading, ""))}
            ranks = [rank for rank, word in enumerate(known) if word in parts]
            if key == "arrival" and fold(heading) in ("availablefrom", "readyfrom"):
                ranks = [0]
            if not ranks or heading in found.values() or parts & {*others}:
                continue
            numbers = _number_share(listing.sample(heading))
            if key != "quantity" or numbers > 0.5:
                is_code = bool(parts & _CODES) or (key in ("dc", "item") and numbers > 0.5)
                ranked.append((is_code, ranks[0], len(parts), heading))
        if ranked:
            found[key] = min(ranked)[-1]
    if "dc" not in found and SHEET in listing.headings:
        found["dc"] = SHEET
    # Of stock that is already there, a batch is a maker's lot, and no delivery.
    if "arrival" not in found:
        found.pop("batch", None)
    return StockColumns(**found)


def is_stock_sheet(listing: Listing) -> bool:
    guess = guess_stock(listing)
    if not (guess.dc and guess.quantity):
        return False
    # A list of facilities may have a description and a count too.
    if guess.item and fold(guess.item) != "description":
        return True
    return meaning(guess.dc)[0] == "dc" and bool(guess.item or guess.arrival)


def read_stock(listing: Listing, columns: StockColumns, scenario: Scenario) -> Stock:
    """Raises `InputError` with every cell that cannot be read. The scenario gives the clock."""
    if not (columns.dc and columns.quantity):
        raise refusal(
            f"No column of {'quantities' if columns.dc else 'warehouses'} was found. "
            f"The columns are: {', '.join(listing.headings[:40])}.",
            "Choose it, or add it: a stock sheet has a row for each warehouse and item.",
        )
    return _Reading(listing, columns, scenario).result()


def _number_share(cells: list[Any]) -> float:
    filled = [cell for cell in cells if cell is not None and not isinstance(cell, date)]
    numbers = sum(bool(re.fullmatch(r"[-+\d][-+\d.,'’\seE]*", as_text(cell))) for cell in filled)
    return numbers / max(1, len(filled))


class _Reading:
    def __init__(self, listing: Listing, columns: StockColumns, scenario: Scenario) -> None:
        self.listing, self.columns = listing, columns
        self.notes: list[str] = []
        self.readers = {
            column: column_reader(scenario, listing, key, column, self.notes.append)
            for key, column in (("quantity", columns.quantity), ("due", columns.arrival))
            if column
        }
        # The first spelling of a name stands for those that differ only in case or spacing.
        self.items = {_key(item): item for item in scenario.items if item}
        self.warehouses = {_key(dc.name): dc.name for dc in scenario.dcs}
        self.lines: list[tuple[StockLine, str]] = []
        self.skipped: list[Skipped] = []
        self.faults: list[Fault] = []
        self.above: tuple[str, str] = ("", "")
        self.filled_down = 0

    def result(self) -> Stock:
        for number, row in self.listing.rows:
            self._take(number, row)
        if self.faults:
            raise InputError(capped(self.faults))
        if not self.lines:
            raise refusal(
                f'No row has a quantity in "{self.columns.quantity}".', "Check the columns."
            )
        warnings = list(dict.fromkeys(self.notes))[:3]
        if self.filled_down:
            warnings.append(
                f"Rows with no warehouse, which got the one above: {self.filled_down:,}."
            )
        lines = self._by_unit(warnings)
        kinds = Counter((line.warehouse, line.item, line.arrival, line.batch) for line in lines)
        if repeats := [f"{key[1]} at {key[0]}" for key, n in kinds.items() if n > 1 and key[1]]:
            warnings.append(f"Listed more than once, and added up: {some_names(repeats)}.")
        return Stock(lines, self.skipped, warnings)

    def _take(self, number: int, row: list[Any]) -> None:
        listing, columns = self.listing, self.columns
        warehouse, item, unit, batch = (
            self._text(number, row, column)
            for column in (columns.dc, columns.item, columns.unit, columns.batch)
        )
        table = listing.locate(number)[0]

        def skip(reason: str) -> None:
            self.skipped.append(Skipped(number, item or warehouse, reason, listing.label(number)))

        def fail(column: str | None, problem: str, mend: str) -> None:
            self.faults.append(Fault(problem, mend, *listing.locate(number), item or None, column))

        if _is_sum(warehouse) or _is_sum(item) or _is_sum(as_text(row[0])):
            return skip("It is a row of totals.")
        # A warehouse is often named once, in a merged cell or a row of its own.
        if warehouse:
            self.above = table, self.warehouses.setdefault(_key(warehouse), warehouse)
        if listing.width is not None and len(row) > listing.width:
            mend = f'Quote any "{listing.delimiter}" in a cell.'
            return fail(None, "It has more cells than headings.", mend)
        values = []
        for column, blank in ((columns.quantity, _NOTHING), (columns.arrival, _IN_STOCK)):
            cell = listing.cell(row, column) if column else None
            try:
                given = column and cell is not None and not blank.fullmatch(as_text(cell))
                values.append(self.readers[column](cell) if given and column else 0.0)
            except CellError as error:
                return fail(column, error.problem, error.mend)
        quantity, arrival = values
        if quantity < 0:
            return fail(columns.quantity, f"{quantity:g} is negative.", "Correct it, or enter 0.")
        if not quantity:
            return skip("It has no stock.")
        if columns.item and not item:
            return skip("It names no item, and may be a total.")
        if self.above[0] != table:
            return fail(columns.dc, "It names no warehouse.", "Fill it in.")
        self.filled_down += not warehouse
        if arrival < 0:
            self.notes.append("What arrived before the start counts as there at the start.")
        known = self.items.setdefault(_key(item), item) if item else None
        line = StockLine(number, self.above[1], known, quantity, max(0.0, arrival), batch)
        return self.lines.append((line, unit.casefold()))

    def _text(self, number: int, row: list[Any], column: str | None) -> str:
        cell = self.listing.cell(row, column) if column else None
        if isinstance(cell, Unreadable):
            place = *self.listing.locate(number), None, column
            self.faults.append(Fault(cell.problem, cell.mend, *place))
        return tidy(as_text(cell))[:200]

    def _by_unit(self, warnings: list[str]) -> list[StockLine]:
        """Boxes and pieces of one thing cannot be added, so each becomes an item of its own."""
        units: dict[str | None, dict[str, str]] = {}
        for line, unit in self.lines:
            if unit:
                units.setdefault(line.item, {}).setdefault(_singular(unit), unit)
        mixed = {item: found for item, found in units.items() if len(found) > 1}
        if None in mixed:
            warnings.append(
                f"Different units were added up: {some_names([*mixed[None].values()])}."
            )
        elif mixed:
            names = some_names(list(map(str, mixed)))
            warnings.append(f"Counted in several units, each of which became an item: {names}.")
        return [
            replace(line, item=f"{line.item} ({mixed[line.item][_singular(unit)]})")
            if line.item and unit and line.item in mixed
            else line
            for line, unit in self.lines
        ]


def _key(name: str) -> str:
    return tidy(normal(name)).casefold().rstrip(".")


def _singular(unit: str) -> str:
    return re.sub(r"e?s?\.?$", "", unit)


def _is_sum(text: str) -> bool:
    """As in "Total", or "North depot Total" in a pivot table."""
    return is_total(text) or bool(
        re.search(r"(?i)\b(sub-?)?totals?:?$|^(sub-?)?totals? (for|of)\b", text)
    )
