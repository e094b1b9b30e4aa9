"""The editable tables under the map."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.components.editor.columns import GENERAL, RULES, TITLES, Column, columns_of
from pages.components.editor.sheet import Sheet
from pages.components.text import bullets, clock, counted
from pages.components.widgets import FAULTS_IN_VIEW
from pages.components.workspace import Workspace, current_workspace
from solver import Scenario
from solver.model.rule_cells import ITEM, SHIFT, common_shift

# A road matrix can have a million rows. Past this many, one site's trips are shown at a time.
MOST_TRIPS = 5_000
_ROWS_IN_VIEW = 12
_ROW_PIXELS = 32
_NOTES = {
    "hospitals": "Double-click a cell to change it, or paste from a spreadsheet.",
    "dcs": "Distribution centres, where supplies arrive. Deleting one deletes its batches.",
    "batches": "Each batch is one delivery of supplies to a DC.",
    "teams": "Routes are optional: the solver places the hospitals that are on none.",
    "travel_times": "Optional. A trip listed here replaces the estimate from distance and speed, "
    "and holds both ways unless the way back is listed too. Type closed for a trip "
    "that cannot be made.",
}
_WIDTHS = {"name": "medium", SHIFT: 120}
_TYPES = {"flag": "boolean", "list": "object"}


def editable_table(workspace: Workspace, scenario: Scenario, table: str) -> None:
    wanted = st.session_state.setdefault(f"wanted-columns-{workspace.scenario_id}", [])
    with st.container(horizontal=True, vertical_alignment="center"):
        # On the left, as the grid's own toolbar covers the right.
        if table in RULES:
            _column_menu(scenario, table, wanted)
        st.caption(_note(scenario, table), width="stretch")
    origin = None
    if table == "travel_times" and len(scenario.travel_times) > MOST_TRIPS:
        label = f"There are {counted(len(scenario.travel_times), 'trip')}. Show those from"
        origin = st.selectbox(label, list(scenario.sites), width=400)

    owner = (workspace.scenario_id, table, origin, tuple(wanted))
    last_owner, sheet = st.session_state.get("sheet", (None, None))
    # A grid that was off the page has forgotten its edits, and needs a new sheet too.
    if owner != last_owner or sheet.id not in st.session_state or not sheet.shows(scenario):
        sheet = Sheet(scenario, table, workspace.draft(_draft_key(table)), origin, wanted)
        st.session_state.sheet = owner, sheet
        # Other edits may have done all that the draft held.
        workspace.save_draft(_draft_key(table), sheet.draft)

    st.data_editor(
        _frame(sheet),
        key=sheet.id,
        on_change=_on_edit,
        args=(sheet, workspace.scenario_id),
        column_config={
            _grid_name(key): _config(column, sheet, _WIDTHS.get(key))
            for key, column in sheet.columns.items()
        },
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        row_height=_ROW_PIXELS,
        height=_ROW_PIXELS * (min(_ROWS_IN_VIEW, len(sheet.opening) + 4) + 1) + 6,
    )
    if sheet.remarks:
        st.warning(bullets(list(map(str, sheet.remarks[:FAULTS_IN_VIEW]))))
    if sheet.draft:
        _draft_notice(workspace, scenario, sheet)


def _note(scenario: Scenario, table: str) -> str:
    note, start = _NOTES[table], scenario.settings.start
    if table == "teams" and (shift := common_shift(scenario)):
        note += f" A team with no shift of its own works {shift}."
    timed = start and table in ("hospitals", "batches", "teams")
    return f"{note} Hour 0 is {clock(0, start)}." if timed else note


def _column_menu(scenario: Scenario, table: str, wanted: list[str]) -> None:
    """Rules stay out of sight until they are used, or asked for here."""

    def add_item() -> None:
        name, st.session_state.new_item = " ".join(st.session_state.new_item.split()), ""
        known = {item.casefold(): item for item in scenario.items if item}
        if name:
            wanted.append(ITEM + known.get(name.casefold(), name))

    shown = columns_of(scenario, table, wanted)
    hidden = {key: column for key, column in RULES[table].items() if key not in shown}
    if not hidden and table not in GENERAL:
        return
    # A new key closes the menu once a column is added.
    with st.popover(
        "Add a rule", icon=":material/add:", type="tertiary", key=f"rules-{table}-{len(wanted)}"
    ):
        for key, column in hidden.items():
            st.button(column.heading, on_click=wanted.append, args=(key,), width="stretch")
        if table in GENERAL:
            st.text_input(
                "A named item",
                key="new_item",
                placeholder="Such as blood, then Enter",
                on_change=add_item,
                help="Hospitals and batches each get a column for it.",
            )


def drafted_tables(workspace: Workspace) -> list[str]:
    """The titles of the tables with typed rows that are not yet part of the scenario."""
    return [title for table, title in TITLES.items() if workspace.draft(_draft_key(table))]


def _draft_key(table: str) -> str:
    return f"table-{table}"


def _grid_name(key: str) -> str:
    # The grid keeps names such as "_index" for itself, and a planner's column may have any name.
    return f" {key}" if key.startswith(("_", " ")) else key


def _frame(sheet: Sheet) -> pd.DataFrame:
    return pd.DataFrame(
        {
            _grid_name(key): pd.Series(
                [row.get(key, [] if column.kind == "list" else None) for row in sheet.opening],
                dtype=_TYPES.get(column.kind, "string"),
            )
            for key, column in sheet.columns.items()
        }
    )


def _config(column: Column, sheet: Sheet, width: Any) -> Any:
    # No limits and no required cells: the grid would hold such an edit back, and say nothing.
    kinds = st.column_config
    common: dict[str, Any] = {"label": column.heading, "help": column.help}
    options = sheet.choices.get(column.choices or "", [])
    if column.numeric:
        return kinds.TextColumn(**common, default=column.default, alignment="right")
    match column.kind:
        case "flag":
            return kinds.CheckboxColumn(**common, default=column.default)
        case "choice":
            return kinds.SelectboxColumn(**common, options=options)
        case "list":
            skills = column.choices == "skills"
            return kinds.MultiselectColumn(
                **common,
                options=options,
                accept_new_options=skills,
                width=None if skills else "large",
                color="gray",
            )
    return kinds.TextColumn(**common, width=width)


def _on_edit(sheet: Sheet, scenario_id: str) -> None:
    keys = {_grid_name(key): key for key in sheet.columns}

    def cells(row: dict[str, Any]) -> dict[str, Any]:
        return {keys[name]: value for name, value in row.items() if name in keys}

    report = st.session_state[sheet.id]
    sheet.read(
        {int(index): cells(row) for index, row in report["edited_rows"].items()},
        [cells(row) for row in report["added_rows"]],
        report["deleted_rows"],
    )
    _store(sheet, scenario_id)


def _store(sheet: Sheet, scenario_id: str) -> None:
    workspace = current_workspace()
    # Only changed cells are applied, so they can go on top of what another tab has done.
    workspace.refresh()
    if workspace.scenario and workspace.scenario_id == scenario_id:
        workspace.edit(sheet.store(workspace.scenario))
        workspace.save_draft(_draft_key(sheet.table), sheet.draft)


def _discard(sheet: Sheet) -> None:
    current_workspace().save_draft(_draft_key(sheet.table), None)
    st.session_state.pop("sheet", None)


def _draft_notice(workspace: Workspace, scenario: Scenario, sheet: Sheet) -> None:
    lines = list(map(str, sheet.faults(scenario)))
    if len(lines) > FAULTS_IN_VIEW:
        lines[FAULTS_IN_VIEW:] = [f"And {len(lines) - FAULTS_IN_VIEW:,} more."]
    state = "joins the network once this is mended" if lines else "can now join the network"
    st.warning(
        f"**What you typed is saved as a draft, and {state}.**\n\n{bullets(lines)}",
        icon=":material/edit_note:",
    )
    with st.container(horizontal=True):
        if not lines:
            args = (sheet, workspace.scenario_id)
            st.button("Apply the draft", type="primary", on_click=_store, args=args)
        st.button("Discard the draft", on_click=_discard, args=(sheet,))
