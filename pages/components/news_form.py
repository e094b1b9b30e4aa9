"""The one form for news: a report from an operation, or an exercise's inject."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.components.roads.picker import block_picker
from pages.components.text import escape_markdown, number
from solver import Fault, InputError, Scenario
from solver.files.injects import read_rows
from solver.model.clocks import hour_of, moment_at
from solver.model.errors import refusal
from solver.model.wording import item_name
from solver.replanning.injects import ADDS, KINDS, MESSAGE, Inject, known_names
from solver.workspace.database import database
from solver.workspace.roads import router_of, with_road_news

Row = dict[str, Any]
BLOCKED = "road_blocked"
_KIND_LABELS = {
    "hospital_added": "Hospital asks for help",
    "team_added": "Team joins",
    "due_changed": "Due time changed",
    "all_shifts_changed": "Shift changed for all teams",
    "site_closed": "Site closed for a time",
    "dc_closed": "DC closed for good",
    "road_opened": "Road open again",
    BLOCKED: "Road blocked or flooded",
}
_LABELS = {
    "time": "Time",
    "message": "Message",
    "to": "To",
    "dc": "DC",
    "item": "Item",
    "items": "Items",
    "skills": "Skills",
    "shift": "Shift",
    "arrival": "Arrives",
    "quantity": "Quantity",
    "demand": "Demand",
    "service_time": "Service (hours)",
    "due": "Due",
    "weight": "Priority",
    "release": "Ready",
    "lat": "Latitude",
    "lon": "Longitude",
    "x": "x",
    "y": "y",
}
_NEW_ROW = {
    "batch_added": ("dc", "arrival", "quantity"),
    "hospital_added": ("service_time", "due", "weight", "demand"),
    "team_added": ("release",),
}
_IF_EMPTY = {"arrival": "Now", "release": "Now", "due": "Never", "weight": "1"}
_MOMENTS = ("arrival", "due", "release")
_WIDE, _NARROW = 240, 140


def kind_label(kind: str) -> str:
    return _KIND_LABELS.get(kind) or _capital(kind.replace("_", " "))


def news_fields(
    scenario: Scenario, coming: Sequence[Inject], key: str, now: float = 0.0, first: str = MESSAGE
) -> Row:
    """Draw the kind and its fields, and give them as a row for `read_news`.

    It opens on the kind `first`, and may name what the `coming` injects add. The caller adds the
    time and the message.
    """
    kinds = [kind for kind in KINDS if _fits(kind, scenario)]
    with st.container(horizontal=True):
        kind = st.selectbox(
            "Type", kinds, kinds.index(first), kind_label, key=f"{key}-type", width=_WIDE
        )
        if kind != BLOCKED:
            return {"type": kind} | _Fields(kind, scenario, coming, f"{key}-{kind}", now).draw()
    return {"type": kind, "block": block_picker(scenario, f"{key}-{kind}")}


def read_news(row: Mapping[str, Any], scenario: Scenario) -> Inject:
    """The form's inject. The faults of an `InputError` are named by the form's labels."""
    kind, row = row["type"], dict(row)
    if kind == MESSAGE and not row.get("message", "").strip():
        raise refusal("Write the message first, or choose another type.")
    if kind == "batch_added" and row.get("arrival") in (None, ""):
        row["arrival"] = 0
    if block := row.pop("block", None):
        # The rest of the row is read like a message's.
        row |= {"type": MESSAGE, "message": row.get("message", "").strip() or block.name}
    elif kind == BLOCKED:
        raise refusal("Mark the road or the area on the map first.")
    try:
        (inject,) = read_rows([row], scenario)
    except InputError as error:
        raise in_form(error, row) from None
    if block:
        note = "" if inject.message == block.name else inject.message
        inject = replace(inject, type=BLOCKED, target=block.name, blocks=(block,), message=note)
    return with_road_news(database(), scenario, (), [inject])[0]


def in_form(error: InputError, row: Mapping[str, Any]) -> InputError:
    labels = _labels(row["type"])
    return InputError(
        Fault(fault.problem, fault.mend, column=labels.get(fault.column or ""))
        for fault in error.faults
    )


def moment_field(
    label: str, scenario: Scenario, key: str, hour: float | None = None, **options: Any
) -> float | None:
    """An hour, entered as a clock time where the scenario has a start."""
    if start := scenario.settings.start:
        shown = as_entered(scenario, hour)
        first = start.replace(tzinfo=None, hour=0, minute=0, second=0, microsecond=0)
        options.pop("placeholder", None)
        looks: dict[str, Any] = {"format": "YYYY-MM-DD", "step": 300, "width": 200}
        chosen = st.datetime_input(label, shown, first, key=key, **looks, **options)
        return hour_in(scenario, chosen)
    return st.number_input(
        f"{label} (hour)", 0.0, 1e6, hour, 0.5, "%g", key=key, width=160, **options
    )


def as_entered(scenario: Scenario, hour: float | None) -> Any:
    """What a `moment_field` holds for this hour."""
    if hour is None or not (start := scenario.settings.start):
        return hour
    return moment_at(start, round(hour * 60) / 60).replace(tzinfo=None)


def hour_in(scenario: Scenario, entered: Any) -> float | None:
    """The hour that a `moment_field` holds."""
    start = scenario.settings.start
    return hour_of(start, entered) if start and entered else entered


def _fits(kind: str, scenario: Scenario) -> bool:
    """News that could mean nothing in this scenario is not offered."""
    if kind == BLOCKED:
        return router_of(database(), scenario) is not None
    return kind != "shift_changed" or bool(scenario.shifts)


def _labels(kind: str) -> dict[str, str]:
    about = KINDS[kind]
    target = "Name" if kind in ADDS else "From" if "to" in about.columns else about.target
    value = {"moment": "Until" if kind == "site_closed" else "Due"}.get(about.unit, about.value)
    return _LABELS | {"target": _capital(target), "value": _capital(value.removeprefix("the "))}


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


class _Fields:
    def __init__(
        self, kind: str, scenario: Scenario, coming: Sequence[Inject], key: str, now: float
    ) -> None:
        self.kind, self.scenario, self.key, self.now = kind, scenario, key, now
        self.labels, self.names = _labels(kind), known_names(scenario)
        self.items = dict.fromkeys([row.item for row in scenario.orders])
        self.items |= dict.fromkeys(row.item for row in scenario.contents)
        self.skills = {row.skill for row in scenario.skills}
        for inject in coming:
            if inject.added:
                self.names[KINDS[inject.type].target].add(inject.target)
                self.names["site"] |= {inject.target} - self.names["batch"]
                self.names["hospital or DC"] |= {inject.target} & self.names["hospital"]
            self.items |= dict.fromkeys(dict(inject.items))
            self.skills |= set(inject.skills)

    def draw(self) -> Row:
        about, row = KINDS[self.kind], Row()
        if self.kind in ADDS:
            row = self._new_row()
        elif about.target in self.names:
            row["target"] = self._choice("target", about.target)
        if "to" in about.columns:
            row["to"] = self._choice("to", "site")
        if "item" in about.columns and self.items:
            row["item"] = self._item(about.target, row["target"])
        if about.value:
            row["value"] = self._moment("value") if about.unit == "moment" else self._text("value")
        if "skills" in about.columns and self.skills:
            row["skills"] = "; ".join(self._skills())
        if "shift" in about.columns and (self.scenario.shifts or self.kind not in ADDS):
            row["shift"] = self._text("shift", "07:00-19:00")
        return row

    def _new_row(self) -> Row:
        row: Row = {"target": self._text("target", width=_WIDE)}
        position = ("lat", "lon") if self.scenario.geographic else ("x", "y")
        general = None in self.scenario.items or not self.items
        for column in (*position * (self.kind != "batch_added"), *_NEW_ROW[self.kind]):
            if column == "dc":
                row[column] = self._choice(column, "DC")
            elif column in _MOMENTS:
                row[column] = self._moment(column)
            elif column in ("demand", "quantity") and self.items:
                row[column] = (general and self._text(column, label="General supply")) or 0
            else:
                row[column] = self._text(column, _IF_EMPTY.get(column))
        if "items" in KINDS[self.kind].columns:
            typed = {
                i: self._text(f"item-{i}", label=_capital(escape_markdown(i))) for i in self.items
            }
            row["items"] = "; ".join(f"{item}: {units}" for item, units in typed.items() if units)
        return row

    def _choice(self, column: str, among: str) -> str | None:
        options, key = sorted(self.names[among]), f"{self.key}-{column}"
        return st.selectbox(
            self.labels[column], options, None, key=key, placeholder="Choose", width=_WIDE
        )

    def _item(self, owner: str, name: str | None) -> str:
        """Those that it has come first, with their amounts."""
        scenario = self.scenario
        amounts = scenario.holds if owner == "batch" else scenario.needs
        has = amounts(name) if name and name in known_names(scenario)[owner] else {}
        items = sorted(["", *self.items], key=lambda item: (item or None) not in has)

        def label(item: str) -> str:
            return f"{item_name(item)} ({number(has.get(item or None, 0), 2)} now)"

        key = f"{self.key}-item-{name}"
        return st.selectbox("Item", items, format_func=label, key=key, width=200)

    def _skills(self) -> list[str]:
        return st.multiselect(
            "Skills", sorted(self.skills), key=f"{self.key}-skills", placeholder="None", width=_WIDE
        )

    def _moment(self, column: str) -> float | None:
        empty, key = _IF_EMPTY.get(column), f"{self.key}-{column}"
        tip = empty and f"Leave it empty for {empty.lower()}."
        label, hour = self.labels[column], None if empty else float(self.now)
        return moment_field(label, self.scenario, key, hour, placeholder=empty, help=tip)

    def _text(
        self, column: str, example: str | None = None, label: str = "", width: int = _NARROW
    ) -> str:
        label, key = label or self.labels[column], f"{self.key}-{column}"
        return st.text_input(label, key=key, placeholder=example, width=width).strip()
