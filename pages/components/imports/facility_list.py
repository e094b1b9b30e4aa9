"""Import a list: check its columns, keep some rows, and add them to the network."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal
from uuid import uuid4

import streamlit as st
from streamlit.proto.Common_pb2 import FileURLs
from streamlit.runtime.uploaded_file_manager import UploadedFile, UploadedFileRec

from pages.components.editor.map_editor import IMPORT_TAB, TABS_KEY, TIMES_TAB
from pages.components.imports.common import (
    finish,
    forget,
    hand_over,
    handed_kind,
    read_once,
    show_outcome,
    show_warnings,
    uploader,
    waiting,
)
from pages.components.imports.list_columns import (
    choose_columns,
    choose_towns,
    column_choice,
    offer_towns,
)
from pages.components.imports.list_rows import choose_rows, raw_preview, show_skipped
from pages.components.imports.stock_sheet import stock_steps
from pages.components.text import counted, escape_markdown
from pages.components.widgets import show_faults
from pages.components.workspace import current_workspace
from solver import InputError, Scenario
from solver.files.decoding import ENCODINGS
from solver.files.headings import priority_remark, words
from solver.files.lists.combine import best_listing
from solver.files.lists.guess import Columns, guess_column, guess_columns
from solver.files.lists.listing import Listing
from solver.files.lists.merge import Fill, add_sites
from solver.files.lists.reading import LIST_SUFFIXES, open_list
from solver.files.lists.sites import ListedSite, SiteList, read_sites
from solver.files.lists.stock import is_stock_sheet
from solver.files.sheets import WORKBOOK_SUFFIXES
from solver.model.entities import MAX_HOURS
from solver.model.scenario_checks import MAX_ROWS

PANEL = "list"
_KINDS = {"sites": "Hospitals or DCs", "stock": "A stock sheet"}
_VALUES = {
    "demand": ("Demand", "units", 50.0),
    "service_time": ("Service time", "hours", 2.0),
    "due": ("Due time", "hour", 24.0),
    "weight": ("Priority", "", 1.0),
}


def facility_list_panel(scenario: Scenario) -> Scenario | None:
    """Draw the panel. Returns the new scenario on the run in which the planner confirms."""
    show_outcome(PANEL)
    source, reading = st.columns(2, vertical_alignment="bottom")
    with source:
        label = "A list of sites, or a stock sheet with a row for each warehouse and item"
        upload = uploader(PANEL, label, LIST_SUFFIXES)
    if upload is None:
        forget("listings", "columns", "sites", "chosen-sites", "stock")
        st.caption(
            "A spreadsheet or CSV, a map file (GeoJSON, KML, GPX, GeoPackage, zipped shapefile) or "
            "a road extract. You check what was read before anything is added."
        )
        return None
    try:
        with reading.container(horizontal=True):
            listing, warnings, key = _open(upload.getvalue(), upload.name, upload.file_id)
            stock = read_once("is-stock", key, lambda: is_stock_sheet(listing))
            first = handed_kind(upload) or ("stock" if stock else "sites")
            kind = st.selectbox(
                "Read it as",
                list(_KINDS),
                int(first == "stock"),
                _KINDS.__getitem__,
                key=f"{key}-as",
            )
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be read as a list")
        return None
    if kind == "stock":
        return stock_steps(scenario, listing, warnings, PANEL, key)

    st.markdown("**1. Check the columns**")
    columns = choose_columns(
        listing, read_once("columns", key, lambda: guess_columns(listing)), key
    )
    try:
        found = _read(listing, columns, warnings, key)
    except InputError as error:
        show_faults(error, "No sites can be read with these columns")
        raw_preview(listing)
        return None
    if not found.sites:
        return None
    st.markdown("**2. Choose the rows**")
    kept = choose_rows(listing, found, columns, key)
    st.markdown("**3. Add them to the network**")
    return _confirm(scenario, listing, kept, key)


def offer_sites(name: str, records: Sequence[Mapping[str, object]]) -> None:
    """Open this panel on these records, as if they were a file. Call it from a callback."""
    record = UploadedFileRec(uuid4().hex, name, "application/json", json.dumps(records).encode())
    hand_over(PANEL, UploadedFile(record, FileURLs()), "sites")
    st.session_state[TABS_KEY] = IMPORT_TAB


def _open(data: bytes, name: str, file_id: str) -> tuple[Listing, list[str], str]:
    """The chosen sheet, the file's warnings, and a key for this reading of it."""
    encoding = None
    if not name.lower().endswith((*WORKBOOK_SUFFIXES, "gpkg", "pbf")):
        choices = {"": "Automatic"} | ENCODINGS
        picked = st.selectbox(
            "Encoding",
            list(choices),
            format_func=choices.__getitem__,
            key=f"list-encoding-{file_id}",
        )
        encoding = picked or None

    def read() -> tuple[list[Listing], list[str], list[str]]:
        warnings: list[str] = []
        remarks: list[str] = []
        listings = open_list(data, name, encoding=encoding, warn=warnings.append)
        best = best_listing(listings, remarks.append)
        return [best, *(x for x in listings if x is not best)], warnings, remarks

    listings, warnings, remarks = read_once("listings", (file_id, encoding), read)
    sheet = 0
    if len(listings) > 1:
        labels = [f"{x.name} ({counted(len(x.rows), x.row_word)})" for x in listings]
        sheet = st.selectbox(
            "Sheet", range(len(labels)), 0, labels.__getitem__, key=f"list-sheet-{file_id}"
        )
    return listings[sheet], warnings + remarks * (not sheet), f"list-{file_id}-{encoding}-{sheet}"


def _read(listing: Listing, columns: Columns, warnings: list[str], key: str) -> SiteList:
    """Read the sites, ask about doubtful towns, and report on the reading."""
    found = read_once("sites", (key, columns), lambda: read_sites(listing, columns))
    report = st.container()
    offer_towns(listing, columns, len(found.skipped), key)
    if found.questions and (choices := choose_towns(found.questions, key)):
        chosen = replace(columns, choices=choices)
        found = read_once("chosen-sites", (key, chosen), lambda: read_sites(listing, chosen))
    spare = "".join(
        f" Where a position is missing, {place} is used." for place in columns.places[1:2]
    )
    rows = counted(len(listing.rows), listing.row_word)
    with report:
        st.caption(escape_markdown(f"{counted(len(found.sites), 'site')} read from {rows}.{spare}"))
        show_warnings([*warnings, *found.warnings])
        show_skipped(listing, found.skipped)
    return found


def _confirm(
    scenario: Scenario, listing: Listing, kept: list[ListedSite], key: str
) -> Scenario | None:
    table: Literal["hospitals", "dcs"]
    with st.container(horizontal=True, gap="large"):
        kind = st.radio("Add as", ["Hospitals", "DCs"], horizontal=True, key=f"{key}-kind")
        table, noun = ("hospitals", "hospital") if kind == "Hospitals" else ("dcs", "DC")
        replacing = False
        if present := len(getattr(scenario, table)):
            label = f"The {counted(present, noun)} already in the network"
            replacing = (
                st.radio(label, ["Keep", "Replace"], horizontal=True, key=f"{key}-old") == "Replace"
            )
    if replacing:
        loses = "its place on a route" if table == "hospitals" else "its batches"
        st.caption(f"A {noun} whose name is not in the list is deleted, with {loses}.")
    fills: dict[str, Fill] = {}
    items: list[str] = []
    skills = None
    if table == "hospitals":
        values = st.container()
        items, skills = _rule_columns(listing, key)
        with values:
            fills = _fills(listing, key, bool(items))
    forgiving = bool(items or any(fill.column for fill in fills.values())) and st.checkbox(
        "Use the default where a cell holds no usable value", key=f"{key}-forgiving"
    )

    room = MAX_ROWS[table] - (0 if replacing else present)
    if len(kept) > room:
        st.info(
            f"The network has room for {counted(room, f'more {noun}')}. "
            "Keep fewer rows, by a filter or an area."
        )
    label = f"{'Replace with' if replacing else 'Add'} {counted(len(kept), noun)}"
    if not st.button(label, type="primary", disabled=not 0 < len(kept) <= room, key="list-confirm"):
        return None
    remarks: list[str] = []
    options: dict[str, Any] = {"replacing": replacing, "forgiving": forgiving}
    options |= {"items": items, "skills": skills}
    try:
        edited = add_sites(scenario, listing, kept, table, fills, warn=remarks.append, **options)
    except InputError as error:
        show_faults(error, "Nothing was added")
        return None
    if waiting("roads"):
        remarks.append(f"The extract waits under {TIMES_TAB}, until you have DCs and teams.")
    current_workspace().notices += remarks
    finish(PANEL, f"Imported {counted(len(kept), noun)}.")
    return edited


def _rule_columns(listing: Listing, key: str) -> tuple[list[str], str | None]:
    """The columns that hold items, and the one that holds skills."""
    guess = next((h for h in listing.headings if {"skill", "skills"} & {*words(h)}), None)
    with st.expander("Items and skills", expanded=guess is not None):
        left, right = st.columns(2)
        items = left.multiselect(
            "Items from",
            listing.headings,
            placeholder="No items",
            select_all=False,
            help="Each column holds the units of one item, and its heading names that item.",
            key=f"{key}-items",
        )
        with right:
            skills = column_choice(
                "Skills needed from", listing, guess, f"{key}-skills", "No skills"
            )
    return items, skills


def _fills(listing: Listing, key: str, itemised: bool) -> dict[str, Fill]:
    fills = {}
    for box, (field, (label, unit, usual)) in zip(
        st.columns(len(_VALUES)), _VALUES.items(), strict=True
    ):
        with box:
            guess = guess_column(listing, field)
            column = column_choice(f"{label} from", listing, guess, f"{key}-{field}", "The default")
            # Hospitals that list their items need nothing else, unless the planner says so.
            unneeded = itemised and field == "demand"
            default = st.number_input(
                f"Default {label.lower()}" + (f" ({unit})" if unit else ""),
                0.0,
                MAX_HOURS,
                0.0 if unneeded else usual,
                step=1.0,
                format="%g",
                key=f"{key}-{field}-default-{unneeded}",
            )
            if field == "weight" and column and priority_remark(column):
                st.caption("The larger the number, the more it counts.")
        fills[field] = Fill(default, column)
    return fills
