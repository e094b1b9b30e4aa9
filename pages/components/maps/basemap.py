"""The colours and the credit of the map that needs no network, and the whole world on it."""

from functools import lru_cache

from pages.components.maps.basemap_outlines import Path, outlines
from pages.components.maps.basemap_view import WORLD

CREDIT = "Coasts and borders: GSHHG · Towns: GeoNames (CC BY 4.0)"
_WORLD_PIXEL = 0.5


def palette(dark: bool) -> dict[str, str]:
    """The colours of both maps. They are quiet, so that routes stand out."""
    names = ("water", "land", "coast", "rivers", "states", "borders", "town", "grid")
    light = ("#d3e4ec", "#f7f6f1", "#adc8d5", "#c3dae5", "#d3cdc6", "#a89f9b", "#737f86", "#e2e2dc")
    night = ("#0e1a23", "#222c33", "#33495a", "#1a2f3d", "#3d4952", "#687680", "#8b9aa3", "#313d46")
    roads = {
        "highway": "#7f8a8f" if dark else "#978e7e",
        "road": "#5d6b75" if dark else "#b0aba0",
        "street": "#44525c" if dark else "#c8c4ba",
    }
    return dict(zip(names, night if dark else light, strict=True)) | roads


@lru_cache(1)
def coarse_world() -> dict[str, list[Path]]:
    return outlines(WORLD, _WORLD_PIXEL)
