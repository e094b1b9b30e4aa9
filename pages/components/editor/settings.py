"""The scenario's settings, and the workspace's street tiles."""

from collections.abc import Callable
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import streamlit as st

from pages.components.maps import basemap_tiles as tiles
from pages.components.widgets import show_faults
from pages.components.workspace import Workspace, current_workspace
from solver import InputError, Scenario
from solver.model.clocks import zone_name, zone_names
from solver.model.edits import change_settings
from solver.model.rule_cells import SHIFT, common_shift

_SOURCING = {"split": "Several DCs", "single": "One DC only"}


def settings_form(workspace: Workspace, scenario: Scenario) -> None:
    settings = scenario.settings
    start = settings.start and settings.start.replace(tzinfo=None)

    def saved(field: str, value: object, save: Callable[..., None] = _save) -> dict[str, Any]:
        key = f"setting-{field}-{workspace.scenario_id}"
        # After an undo, a refusal or another tab's change, the widget goes to what is stored.
        if st.session_state.get(key, value) != value:
            st.session_state[key] = value
        # A widget that loads late starts from its default, and would save an empty one.
        return {"value": value, "key": key, "on_change": save, "args": (field, key)}

    def optional(field: str, value: object) -> dict[str, Any]:
        """Only a widget with no default can be emptied again."""
        widget = saved(field, value)
        st.session_state.setdefault(widget["key"], widget.pop("value"))
        return widget

    about, travel, ground = st.columns(3, gap="large")
    with about:
        st.text_input("Scenario name", **saved("name", scenario.name))
        st.text_area("Description", height=150, **saved("description", scenario.description))
    with travel:
        left, right = st.columns(2)
        left.number_input(
            "Travel speed (km/h)" if scenario.geographic else "Speed (grid units/h)",
            step=5.0,
            format="%g",
            **saved("speed", settings.speed),
        )
        right.number_input(
            "Detour (× straight line)",
            step=0.1,
            format="%g",
            help="How much longer the road is than the straight line. 1.3 is usual.",
            **saved("detour", settings.detour),
        )
        st.datetime_input(
            "Clock time of hour 0 (optional)",
            None,
            min(datetime(1900, 1, 1), start or datetime.max),
            max(datetime(2200, 1, 1), start or datetime.min),
            format="YYYY-MM-DD",
            **optional("start", start),
        )
        left, right = st.columns(2) if start else [st.container()] * 2
        if start:
            zone = zone_name(settings.start)
            right.selectbox(
                "Time zone (optional)",
                [name for name in zone_names() if "/" in name or name == zone],
                None,
                placeholder="None",
                help="Needed only if the clocks change during the operation.",
                **optional("zone", zone),
            )
        left.text_input(
            "Team shift (optional)",
            placeholder="Such as 07:00-19:00",
            help="Teams rest outside these hours, and work round the clock if it is empty. "
            "Under Teams, one can be given a shift of its own.",
            **saved(SHIFT, common_shift(scenario) or ""),
        )
        sourcing = saved("sourcing", settings.sourcing)
        st.radio(
            "A hospital may be supplied by",
            list(_SOURCING),
            list(_SOURCING).index(sourcing.pop("value")),
            format_func=_SOURCING.__getitem__,
            horizontal=True,
            **sourcing,
        )
    with ground:
        template = workspace.setting(tiles.SETTING, "")
        st.text_input(
            "Street tile server, for every map in this workspace",
            placeholder=tiles.server_template(),
            **saved("tiles", template, _save_tiles),
        )
        st.caption(
            "An address with {z}, {x} and {y} in it, or **none** for no street tiles. Leave it "
            "empty for the default. Coasts, borders and towns show with no connection at all."
        )
        try:
            tiles.parse_tiles(template or tiles.server_template())
        except InputError as error:
            show_faults(error, "RELIEF_TILES cannot be used")
    if refused := st.session_state.pop("setting_error", None):
        show_faults(refused, "That was not saved")


def _save(field: str, key: str) -> None:
    workspace, value = current_workspace(), st.session_state[key]
    shown = workspace.scenario_id
    workspace.refresh()
    if workspace.scenario is None or shown is None or workspace.scenario_id != shown:
        return
    if field == "name":
        workspace.rename(shown, value)
        return
    before = workspace.scenario.settings.start
    if field == "start" and value and before:
        value = value.replace(tzinfo=before.tzinfo)
    elif field == "zone":
        field, value = "start", before and before.replace(tzinfo=value and ZoneInfo(value))
    try:
        workspace.edit(change_settings(workspace.scenario, {field: value}))
    except InputError as error:
        st.session_state.setting_error = error


def _save_tiles(_: str, key: str) -> None:
    template = st.session_state[key].strip()
    try:
        tiles.parse_tiles(template or tiles.NO_TILES)
    except InputError as error:
        st.session_state.setting_error = error
    else:
        current_workspace().save_setting(tiles.SETTING, template or None)
