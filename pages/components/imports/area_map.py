"""A map of a list's sites, on which the planner drags a box round those to keep."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from pages.components.colours import current_theme
from pages.components.maps import leaflet
from pages.components.maps.basemap import CREDIT, palette
from pages.components.maps.basemap_tiles import current_tiles
from pages.components.maps.basemap_view import bounds_of
from pages.components.maps.ground import ground_answers
from solver.files.lists.sites import ListedSite, SiteList

# More dots than this hide each other. The area still applies to every site.
MOST_DOTS = 10_000
_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Area:
    """A box that may run on past the 180th meridian."""

    west: float
    south: float
    east: float
    north: float

    def holds(self, lon: float, lat: float) -> bool:
        return self.south <= lat <= self.north and (lon - self.west) % 360 <= self.east - self.west


def chosen_area(key: str) -> Area | None:
    box = _message(key).get("area")
    return Area(*map(float, box)) if box else None


def area_map(found: SiteList, kept: list[ListedSite], key: str) -> None:
    theme, tiles = current_theme(), current_tiles()
    rows = {site.row for site in kept}
    left_out = [site for site in found.sites if site.row not in rows]
    usual = [site for site in _thinned(found.sites) if site.row not in found.doubtful]
    data = {
        "kept": [(round(site.lat, 5), round(site.lon, 5)) for site in _thinned(kept)],
        "others": [(round(site.lat, 5), round(site.lon, 5)) for site in _thinned(left_out)],
        "bounds": bounds_of((site.lon, site.lat) for site in usual),
        "area": _message(key).get("area"),
        "answers": ground_answers(_message(key).get("questions", {})),
        "look": asdict(theme) | palette(theme.dark),
        "tiles": asdict(tiles) if tiles else None,
        "credit": CREDIT,
    }
    script, styles = leaflet.script(_HERE / "area_map.js"), leaflet.styles(_HERE / "area_map.css")
    component = st.components.v2.component("relief_area", js=script, css=styles)
    component(key=key, data=data, on_message_change=lambda: None)


def _message(key: str) -> dict[str, Any]:
    return st.session_state.get(key, {}).get("message") or {}


def _thinned(sites: list[ListedSite]) -> list[ListedSite]:
    return sites[:: len(sites) // MOST_DOTS + 1]
