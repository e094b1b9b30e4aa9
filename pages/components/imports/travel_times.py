"""Import travel times: from an extract's roads, from a table, or from a road-time server."""

import math
import os
from itertools import islice
from urllib.parse import urlsplit

import pandas as pd
import streamlit as st

from pages.components.imports.common import (
    finish,
    forget,
    read_once,
    show_outcome,
    show_warnings,
    uploader,
    waiting,
)
from pages.components.roads.importing import PANEL as ROADS_PANEL
from pages.components.roads.importing import extract_panel
from pages.components.text import counted, file_name, number
from pages.components.widgets import show_faults
from pages.components.workspace import current_workspace
from solver import InputError, Scenario
from solver.files.road_times import fetch_road_times
from solver.files.sheets import TABLE_SUFFIXES
from solver.files.travel_matrix import UNITS, Trips, matrix_template, read_matrix, with_trips
from solver.model.entities import CLOSED
from solver.model.travel import Travel
from solver.model.wording import some_names
from solver.runtime.hosting import OSRM_VARIABLE, is_loopback, is_shared

PANEL = "times"
_EXTRACT, _FILE, _SERVER = "An OpenStreetMap extract", "A table in a file", "An OSRM server"
_SETTING = "osrm_url"
_FETCHED = "times-fetched"
_PREVIEW_ROWS = 500
_UNITS = {"As the file says": None} | {name.title(): hours for name, hours in UNITS.items()}


def travel_times_panel(scenario: Scenario) -> Scenario | None:
    """Draw the panel. Returns the new scenario on the run in which the planner confirms."""
    show_outcome(PANEL)
    if scenario.geographic and (waiting(PANEL) or waiting(ROADS_PANEL)):
        st.session_state["times-source"] = _FILE if waiting(PANEL) else _EXTRACT
    sources = [_EXTRACT, _FILE, _SERVER] if scenario.geographic else [_FILE]
    source = st.radio("Take travel times from", sources, horizontal=True, key="times-source")
    if source == _EXTRACT:
        return extract_panel(scenario)
    if not scenario.hospitals or len(scenario.sites) < 2:
        st.info("Add hospitals, DCs and teams first. Travel times are matched to them by name.")
        return None
    # The reading stays good while the sites do, whatever else is edited.
    sites = hash(tuple((name, site.position) for name, site in scenario.sites.items()))
    trips = _from_file(scenario, sites) if source == _FILE else _from_server(scenario, sites)
    return _confirm(scenario, trips) if trips else None


def _from_file(scenario: Scenario, sites: int) -> Trips | None:
    left, right = st.columns([2, 1])
    with left:
        label = "CSV or Excel, with origins down the side and destinations along the top"
        upload = uploader(PANEL, label, TABLE_SUFFIXES)
    unit = _UNITS[right.selectbox("Its numbers are", list(_UNITS), key="times-unit")]
    right.download_button(
        "Empty matrix with this network's names",
        lambda: matrix_template(scenario),
        file_name(f"{scenario.name} travel times", ".csv"),
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    if upload is None:
        forget("matrix")
        st.caption(
            "A list with from, to and a time works too. Write closed where there is no road."
        )
        return None

    def read() -> tuple[Trips, list[str]]:
        warnings: list[str] = []
        return read_matrix(
            upload.getvalue(), upload.name, scenario, unit, warnings.append
        ), warnings

    try:
        trips, warnings = read_once("matrix", (upload.file_id, unit, sites), read)
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be read as travel times")
        return None
    show_warnings(warnings)
    return trips


def _from_server(scenario: Scenario, sites: int) -> Trips | None:
    address = os.environ.get(OSRM_VARIABLE, "")
    shared = _is_shared()
    if shared and not address:
        st.info(
            "This server is shared, so only its operator can name a road-time server, with "
            "`relief app --osrm-url`. None is set. You can still upload a matrix."
        )
        return None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if not shared:
            address = _own_address(address)
        asked = st.button("Fetch road times", icon=":material/route:")
    whose = "the road-time server that the operator has set" if shared else "that server"
    st.caption(
        f"The positions of your {len(scenario.sites):,} sites, without names, go to {whose}."
    )
    if asked:
        _fetch(scenario, address, sites)

    fetched_for, found = st.session_state.get(_FETCHED, (None, None))
    if fetched_for != sites:
        return None
    # Only now, as it loads Numba and SciPy, which would hold up every first visit to the page.
    from solver.roads.findings import far_remarks

    show_warnings(far_remarks(found.off_road))
    return found.trips


def _is_shared() -> bool:
    # A proxy in front of a local server lets others in, too.
    proxied = any(name in st.context.headers for name in ("X-Forwarded-For", "Forwarded"))
    # So does a web page whose name has been pointed at this machine.
    named = urlsplit(f"//{st.context.headers.get('Host', 'localhost')}").hostname
    return proxied or not is_loopback(named) or is_shared(st.get_option("server.address"))


def _own_address(fallback: str) -> str:
    workspace = current_workspace()
    saved = workspace.setting(_SETTING) or fallback
    return st.text_input(
        "Server address",
        saved,
        placeholder="http://localhost:5000",
        key="times-address",
        on_change=lambda: workspace.save_setting(_SETTING, st.session_state["times-address"]),
        width=480,
    )


def _fetch(scenario: Scenario, address: str, sites: int) -> None:
    st.session_state.pop(_FETCHED, None)
    progress = st.empty()
    with progress.container(horizontal=True, vertical_alignment="center"):
        bar = st.progress(0.0, "Fetching road times")
        # A click starts the page afresh, which ends this run at its next report of progress.
        st.button("Stop", key="times-stop")
    try:
        found = fetch_road_times(
            scenario, address, lambda share: bar.progress(share, "Fetching road times")
        )
    except InputError as error:
        show_faults(error, "No road times were fetched")
    else:
        st.session_state[_FETCHED] = sites, found
    progress.empty()


def _confirm(scenario: Scenario, trips: Trips) -> Scenario | None:
    pairs = list(islice(trips, _PREVIEW_ROWS))
    columns = {"New": [trips[pair] for pair in pairs], "Now": Travel(scenario).trips(pairs)}
    table = pd.DataFrame(pairs, columns=["From", "To"]).assign(
        **{title: list(map(_in_words, times)) for title, times in columns.items()}
    )
    st.dataframe(table, hide_index=True, height=min(250, 35 * len(pairs) + 38))
    if closed := [f"{a} to {b}" for (a, b), time in trips.items() if time == math.inf]:
        show_warnings([f"These trips have no road, and will be closed: {some_names(closed, 20)}."])
    st.caption("A trip that is given one way only holds both ways.")
    keep = bool(scenario.travel_times) and st.checkbox(
        "Keep the network's own times for other trips", True, key="times-keep"
    )
    what = counted(len(trips), "travel time")
    if not st.button(f"Use {what}", type="primary", key="times-confirm"):
        return None
    try:
        edited = with_trips(scenario, trips, keep=keep)
    except InputError as error:
        show_faults(error, "Nothing was changed")
        return None
    st.session_state.pop(_FETCHED, None)
    finish(PANEL, f"Imported {what}.")
    return edited


def _in_words(time: float) -> str:
    return CLOSED if time == math.inf else f"{number(time, 2)} h"
