"""Import a facility list: check its columns, keep some rows, and add them to the network."""

from typing import Literal

import pandas as pd
import streamlit as st

from pages.components.imports.common import (
    finish,
    forget,
    read_once,
    show_outcome,
    show_warnings,
    uploader,
)
from pages.components.imports.list_columns import choose_columns, column_choice
from pages.components.imports.list_rows import choose_rows, raw_preview
from pages.components.text import counted, escape_markdown
from pages.components.widgets import show_faults
from solver import InputError, Scenario
from solver.files.decoding import ENCODINGS
from solver.files.lists.combine import best_listing
from solver.files.lists.guess import Columns, guess_column, guess_columns
from solver.files.lists.listing import Listing
from solver.files.lists.merge import Fill, add_sites
from solver.files.lists.reading import TEXT_SUFFIXES, open_list
from solver.files.lists.sites import ListedSite, SiteList, read_sites
from solver.model.entities import MAX_HOURS
from solver.model.scenario_checks import MAX_ROWS

PANEL = "list"
_SKIPPED_SHOWN = 5_000
_VALUES = {
    "demand": ("Demand", "units", 50.0),
    "service_time": ("Service time", "hours", 2.0),
    "due": ("Due time", "hour", 24.0),
    "weight": ("Priority", "", 1.0),
}


def facility_list_panel(scenario: Scenario) -> Scenario | None:
    """Draw the panel. Returns the new scenario on the run in which the planner confirms."""
    show_outcome(PANEL)
    source, reading = st.columns([2, 1], vertical_alignment="bottom")
    with source:
        label = "A list of places with coordinates: CSV, TSV, Excel, GeoJSON, KML or KMZ"
        upload = uploader(PANEL, label, (*TEXT_SUFFIXES, "xlsx", "xlsm", "kmz", "zip"))
    if upload is None:
        forget("listings", "columns", "sites")
        st.caption("You check the columns and choose the rows before anything is added.")
        return None
    try:
        with reading.container(horizontal=True):
            listing, warnings, key = _open(upload.getvalue(), upload.name, upload.file_id)
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be read as a list")
        return None

    st.markdown("**1. Check the columns**")
    columns = choose_columns(
        listing, read_once("columns", key, lambda: guess_columns(listing)), key
    )
    try:
        found = read_once("sites", (key, columns), lambda: read_sites(listing, columns))
    except InputError as error:
        show_faults(error, "No sites can be read with these columns")
        raw_preview(listing)
        return None
    _report(listing, columns, found, warnings)
    st.markdown("**2. Choose the rows**")
    kept = choose_rows(listing, found, key)
    st.markdown("**3. Add them to the network**")
    return _confirm(scenario, listing, kept, key)


def _open(data: bytes, name: str, file_id: str) -> tuple[Listing, list[str], str]:
    """The chosen sheet, the file's warnings, and a key for this reading of it."""
    encoding = None
    if not name.lower().endswith((".xlsx", ".xlsm")):
        choices = {"": "Automatic"} | ENCODINGS
        picked = st.selectbox(
            "Encoding",
            list(choices),
            format_func=choices.__getitem__,
            key=f"list-encoding-{file_id}",
        )
        encoding = picked or None

    def read() -> tuple[list[Listing], int, list[str]]:
        warnings: list[str] = []
        listings = open_list(data, name, encoding=encoding, warn=warnings.append)
        best = best_listing(listings, warnings.append)
        return listings, [listing.name for listing in listings].index(best.name), warnings

    listings, best, warnings = read_once("listings", (file_id, encoding), read)
    sheet = best
    if len(listings) > 1:
        labels = [f"{x.name} ({counted(len(x.rows), x.row_word)})" for x in listings]
        sheet = st.selectbox(
            "Sheet", range(len(labels)), best, labels.__getitem__, key=f"list-sheet-{file_id}"
        )
    return listings[sheet], warnings if sheet == best else [], f"list-{file_id}-{encoding}-{sheet}"


def _report(listing: Listing, columns: Columns, found: SiteList, warnings: list[str]) -> None:
    word = listing.row_word
    spare = "".join(
        f" Where a position is missing, {place} is used." for place in columns.places[1:2]
    )
    summary = f"{counted(len(found.sites), 'site')} read from {counted(len(listing.rows), word)}."
    st.caption(escape_markdown(summary + spare))
    show_warnings([*warnings, *found.warnings])
    if found.skipped:
        with st.expander(f"{counted(len(found.skipped), word)} skipped"):
            rows = [(s.row, s.name, s.reason) for s in found.skipped[:_SKIPPED_SHOWN]]
            st.dataframe(pd.DataFrame(rows, columns=[word.title(), "Name", "Why"]), hide_index=True)
            if len(found.skipped) > len(rows):
                st.caption(f"These are the first {len(rows):,}. `relief sites` lists them all.")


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
    fills = _fills(listing, key) if table == "hospitals" else {}
    forgiving = any(fill.column for fill in fills.values()) and st.checkbox(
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
    options = {"replacing": replacing, "forgiving": forgiving}
    try:
        edited = add_sites(scenario, listing, kept, table, fills, warn=remarks.append, **options)
    except InputError as error:
        show_faults(error, "Nothing was added")
        return None
    finish(PANEL, f"Imported {counted(len(kept), noun)}.", remarks)
    return edited


def _fills(listing: Listing, key: str) -> dict[str, Fill]:
    fills = {}
    for box, (field, (label, unit, usual)) in zip(
        st.columns(len(_VALUES)), _VALUES.items(), strict=True
    ):
        with box:
            guess = guess_column(listing, field)
            column = column_choice(f"{label} from", listing, guess, f"{key}-{field}", "The default")
            default = st.number_input(
                f"Default {label.lower()}" + (f" ({unit})" if unit else ""),
                0.0,
                MAX_HOURS,
                usual,
                step=1.0,
                format="%g",
                key=f"{key}-{field}-default",
            )
        fills[field] = Fill(default, column)
    return fills
