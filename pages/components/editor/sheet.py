"""A table being edited: which row is which, what can be stored, and what must stay a draft."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

from pages.components.editor.columns import Cells, columns_of, in_headings, rows_of
from solver import Fault, InputError, Scenario
from solver.files.cells import CellError
from solver.model import edits
from solver.model.edits import Changes, row_key
from solver.model.rule_cells import is_rule


@dataclass(eq=False)
class Line:
    """A row on the screen. `key` is its row in the scenario, and `stored` its cells there."""

    cells: Cells
    key: str | None = None
    stored: Cells = field(default_factory=dict)

    @property
    def changes(self) -> Cells:
        columns = self.cells | self.stored
        return {c: self.cells.get(c) for c in columns if self.cells.get(c) != self.stored.get(c)}

    @property
    def typed(self) -> Cells:
        """What has to be applied: the changed cells, or all of a new row."""
        return self.changes if self.key else dict(self.cells)


class Sheet:
    """The grid reports every edit since it was opened, against the rows that it was opened with.

    So those rows, `opening`, never change. A change from elsewhere needs a new sheet.
    """

    def __init__(
        self,
        scenario: Scenario,
        table: str,
        draft: Any,
        origin: str | None = None,
        wanted: Collection[str] = (),
    ) -> None:
        self.id, self.table, self.origin = uuid4().hex, table, origin
        changes = Changes(**draft or {})
        typed = (key for cells in (*changes.changed.values(), *changes.added) for key in cells)
        self.columns = columns_of(scenario, table, [*wanted, *filter(is_rule, typed)])
        # Doubts about the cells that were last stored.
        self.remarks: list[Fault] = []
        self.choices = self._choices(scenario)
        self._known = rows_of(scenario, table, origin)
        self._blank = {key: c.default for key, c in self.columns.items() if c.default is not None}
        rows = self._known
        if origin and draft:
            drafted = {*changes.changed, *changes.deleted}
            rows = rows | {k: row for k, row in rows_of(scenario, table).items() if k in drafted}
        rows = {key: self._shown(row) for key, row in rows.items()}
        self._deleted = [key for key in changes.deleted if key in rows]
        self._opened = [
            Line(row | dict(changes.changed.get(key, {})), key, row)
            for key, row in rows.items()
            if key not in changes.deleted
        ]
        # Where the row has gone since, what was typed in it comes back as a new row.
        orphans = [
            ({"name": key} if "name" in self.columns else {}) | dict(cells)
            for key, cells in changes.changed.items()
            if key not in rows
        ]
        self._opened += [Line(dict(c), None, self._blank) for c in (*orphans, *changes.added)]
        self._added: list[Line] = []
        self.opening = [line.cells for line in self._opened]
        self.lines = list(self._opened)

    def shows(self, scenario: Scenario) -> bool:
        """Whether the scenario still holds what this sheet was last in step with."""
        same_rows = rows_of(scenario, self.table, self.origin) == self._known
        same_columns = columns_of(scenario, self.table).keys() <= self.columns.keys()
        return same_rows and same_columns and self._choices(scenario) == self.choices

    def read(
        self, edited: Mapping[int, Cells], added: Sequence[Cells], deleted: Sequence[int]
    ) -> None:
        """Take the grid's report."""
        for index, line in enumerate(self._opened):
            line.cells = self.opening[index] | edited.get(index, {})
        if len(added) < len(self._added):
            # The grid closes up its added rows when one is deleted, so they are found by content.
            left = iter(self._added)
            kept = [next((line for line in left if line.cells == cells), None) for cells in added]
            self._added = [line or Line({}, None, self._blank) for line in kept]
        self._added += [Line({}, None, self._blank) for _ in added[len(self._added) :]]
        for line, cells in zip(self._added, added, strict=True):
            line.cells = dict(cells)
        gone = set(deleted)
        lines = [line for index, line in enumerate(self._opened) if index not in gone] + self._added
        shown = set(lines)
        self._deleted += [line.key for line in self.lines if line.key and line not in shown]
        self.lines = lines

    def store(self, scenario: Scenario) -> Scenario:
        """Apply the rows that have no problem. The others stay in `draft`."""
        in_step, lines = self.shows(scenario), self._unsaved()
        edited, faults = self._try(scenario, lines)
        if faults:
            bad = {self.lines[fault.row - 1] for fault in faults if fault.row}
            lines = [line for line in lines if line not in bad]
            edited, faults = self._try(scenario, lines)
        if faults:
            return scenario
        self.remarks = [in_headings(remark) for remark in self._read(scenario, lines)[2]]
        for line in lines:
            line.key, line.stored = row_key(self.table, line.cells), line.cells
        self._deleted = []
        if in_step:
            self._known = rows_of(edited, self.table, self.origin)
        return edited

    @property
    def draft(self) -> dict[str, Any] | None:
        """What is typed but not in the scenario, as JSON."""
        lines = self._unsaved()
        return (
            vars(self._changes({line: line.typed for line in lines}))
            if lines or self._deleted
            else None
        )

    def faults(self, scenario: Scenario) -> list[Fault]:
        """Why the draft cannot be stored, by the rows and headings on the screen."""
        return self._try(scenario, self._unsaved())[1]

    def _shown(self, row: Cells) -> Cells:
        return {key: self.columns[key].show(row[key]) for key in row if key in self.columns}

    def _choices(self, scenario: Scenario) -> dict[str, list[str]]:
        tables = {column.choices for column in self.columns.values() if column.choices}
        special = {
            "sites": list(scenario.sites),
            "skills": sorted({row.skill for row in scenario.skills}),
        }
        return {
            t: special[t] if t in special else [row.name for row in getattr(scenario, t)]
            for t in tables
        }

    def _unsaved(self) -> list[Line]:
        # A row that was added and left empty is not an edit.
        return [
            line
            for line in self.lines
            if any(line.key or value not in (None, "", []) for value in line.changes.values())
        ]

    def _changes(self, cells: Mapping[Line, Cells]) -> Changes:
        changed = {line.key: row for line, row in cells.items() if line.key}
        return Changes(changed, [row for line, row in cells.items() if not line.key], self._deleted)

    def _read(
        self, scenario: Scenario, lines: list[Line]
    ) -> tuple[dict[Line, Cells], list[Fault], list[Fault]]:
        """The typed cells' values, the cells that have none, and those that are in doubt."""
        numbers = {line: number for number, line in enumerate(self.lines, 1)}
        values, faults, doubts = {line: line.typed for line in lines}, [], []
        for line, row in values.items():
            for key in row.keys() & self.columns.keys():
                place = self.table, numbers[line], line.cells.get("name"), key
                notes: list[str] = []
                try:
                    row[key] = self.columns[key].read(
                        key, row[key], scenario.settings.start, notes.append
                    )
                except CellError as error:
                    faults.append(Fault(error.problem, error.mend, *place))
                doubts += [Fault(note, "", *place) for note in notes]
        return values, faults, doubts

    def _try(self, scenario: Scenario, lines: list[Line]) -> tuple[Scenario, list[Fault]]:
        if not lines and not self._deleted:
            return scenario, []
        numbers = {line: number for number, line in enumerate(self.lines, 1)}
        values, faults, _ = self._read(scenario, lines)
        unread = {(fault.row, fault.column) for fault in faults}
        try:
            scenario = edits.edit_table(scenario, self.table, self._changes(values))
        except InputError as error:
            # The scenario counts its kept rows and then the added ones; the screen may not.
            by_key, deleted = {line.key: n for line, n in numbers.items()}, set(self._deleted)
            kept = (key for key in rows_of(scenario, self.table) if key not in deleted)
            rows = [*map(by_key.get, kept), *(numbers[line] for line in lines if not line.key)]
            for fault in error.faults:
                number = rows[fault.row - 1] if fault.row and fault.table == self.table else None
                if (number, fault.column) not in unread:
                    faults.append(replace(fault, row=number))
        return scenario, [in_headings(f) for f in sorted(faults, key=lambda f: f.row or 0)]
