"""The ground under a pydeck map: street tiles where they load, over a map that needs no network."""

import json
import math
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pydeck as pdk

from pages.components.colours import rgb
from pages.components.maps.basemap_outlines import AREAS, Path, outlines
from pages.components.maps.basemap_tiles import Tiles, current_tiles
from pages.components.maps.basemap_towns import LABEL_PIXELS, spaced, towns_in
from pages.components.maps.basemap_view import WORLD, Bounds, View, bounds_of
from solver import Scenario

CREDIT = "Coasts and borders: GSHHG · Towns: GeoNames (CC BY 4.0)"
# How many windows across get full detail. The rest of the world is drawn coarsely.
_DETAILED = 2.5
_WORLD_PIXEL = 0.5

Position = tuple[float, float]


def palette(dark: bool) -> dict[str, str]:
    """The colours of both maps. They are quiet, so that routes stand out."""
    names = ("water", "land", "coast", "rivers", "states", "borders", "town", "grid")
    light = ("#d3e4ec", "#f7f6f1", "#adc8d5", "#c3dae5", "#d3cdc6", "#a89f9b", "#737f86", "#e2e2dc")
    night = ("#0e1a23", "#222c33", "#33495a", "#1a2f3d", "#3d4952", "#687680", "#8b9aa3", "#313d46")
    return dict(zip(names, night if dark else light, strict=True))


@dataclass(frozen=True)
class Basemap:
    """Draw with `deck(layers)`, and put every position through `place` first.

    `place` keeps a network across the antimeridian in one piece, and lays a plane near 0° N, 0° E,
    where degrees are square. `attribution` is plain text, to show under the map.
    """

    layers: tuple[pdk.Layer, ...]
    map_style: str
    view: View
    attribution: str
    plane: tuple[float, float, float] | None = None

    @property
    def view_state(self) -> pdk.ViewState:
        # deck.gl's world is twice as wide at the same zoom.
        return pdk.ViewState(self.view.lon, self.view.lat, self.view.zoom - 1)

    def place(self, position: Position) -> list[float]:
        east, north = position
        if self.plane:
            x, y, scale = self.plane
            return [(east - x) * scale, (north - y) * scale]
        return [east + 360 * round((self.view.lon - east) / 360), north]

    def deck(self, layers: Sequence[pdk.Layer], **options: Any) -> pdk.Deck:
        return pdk.Deck(
            [*self.layers, *layers],
            map_style=self.map_style,
            initial_view_state=self.view_state,
            **options,
        )


def deck_basemap(scenario: Scenario, dark: bool, width: int = 900, height: int = 500) -> Basemap:
    """The ground for a scenario, fitted to a map of about this many pixels."""
    positions = tuple(site.position for site in scenario.sites.values())
    if not scenario.geographic:
        return _grid(positions, dark, width, height)
    view = View.fitting(bounds_of(positions), width, height)
    return _earth(view, positions, dark, current_tiles())


@lru_cache(16)
def _earth(view: View, sites: tuple[Position, ...], dark: bool, tiles: Tiles | None) -> Basemap:
    colours, box = palette(dark), view.bounds(_DETAILED)
    layers = [
        _sea("ocean", WORLD, colours),
        *_outline_layers("world", coarse_world(), colours),
        _sea("sea", box, colours),
        *_outline_layers("near", outlines(box, view.pixel * 0.7), colours),
    ]
    if tiles:
        dim = {"raster-brightness-min": 0.75, "raster-brightness-max": 0.08} if dark else {}
        paint = {"raster-saturation": -0.6, "raster-hue-rotate": 180 * dark, **dim}
        layers.append({"id": "tiles", "type": "raster", "source": "tiles", "paint": paint})
    towns = spaced(towns_in(view, _DETAILED), view, sites)
    labels = [{"text": town.name, "at": [town.lon, town.lat]} for town in towns]
    credit = f"{tiles.credit} · {CREDIT}" if tiles else CREDIT
    # Land is the background, so that a map that is still loading does not look flooded.
    style = _style(colours["land"], layers, tiles)
    return Basemap((_labels(labels, view, colours),), style, view, credit)


@lru_cache(1)
def coarse_world() -> dict[str, list[Path]]:
    return outlines(WORLD, _WORLD_PIXEL)


@lru_cache(16)
def _grid(positions: tuple[Position, ...], dark: bool, width: int, height: int) -> Basemap:
    low, high = np.min(positions, axis=0), np.max(positions, axis=0)
    centre, span = (low + high) / 2, float((high - low).max()) or 1.0
    west, south, east, north = (np.concatenate([low - centre, high - centre]) / span).tolist()
    view = View.fitting((west, south, east, north), width, height)
    power = 10 ** math.floor(math.log10(span / 8))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= span / 8)
    xs, ys = (((round(c / step) + np.arange(-40, 41)) * step - c) / span for c in centre)
    lines = [[[x, ys[0]], [x, ys[-1]]] for x in xs] + [[[xs[0], y], [xs[-1], y]] for y in ys]
    colours = palette(dark)
    grid = _shape_layer("grid", lines, "line", {"line-color": colours["grid"]})
    plane = (float(centre[0]), float(centre[1]), 1 / span)
    return Basemap((), _style(colours["land"], [grid]), view, f"Grid lines every {step:g}", plane)


def _sea(name: str, box: Bounds, colours: dict[str, str]) -> dict[str, Any]:
    west, south, east, north = box
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return _shape_layer(name, [ring], "fill", {"fill-color": colours["water"]})


def _outline_layers(
    prefix: str, shapes: dict[str, list[Path]], colours: dict[str, str]
) -> list[dict[str, Any]]:
    layers = []
    for name, paths in shapes.items():
        paint: dict[str, Any] = (
            {"fill-color": colours["water" if name == "lakes" else "land"]}
            if name in AREAS
            else {"line-color": colours[name], "line-width": 1.2 if name == "borders" else 1}
        )
        layers.append(
            _shape_layer(f"{prefix}-{name}", paths, "fill" if name in AREAS else "line", paint)
        )
    return layers


def _shape_layer(name: str, paths: list[Path], kind: str, paint: dict[str, Any]) -> dict[str, Any]:
    geometry = (
        {"type": "MultiPolygon", "coordinates": [[ring] for ring in paths]}
        if kind == "fill"
        else {"type": "MultiLineString", "coordinates": paths}
    )
    feature = {"type": "Feature", "properties": {"layer": name}, "geometry": geometry}
    look = {"id": name, "type": kind, "paint": paint, "filter": ["==", "layer", name]}
    return look | {"source": "shapes", "feature": feature}


def _style(background: str, layers: list[dict[str, Any]], tiles: Tiles | None = None) -> str:
    """A whole map style in a `data:` URL. Without one, pydeck fetches its own from outside."""
    ground = {"id": "ground", "type": "background", "paint": {"background-color": background}}
    # In one source, sea and land appear together.
    features = [layer.pop("feature") for layer in layers if "feature" in layer]
    shapes = {"type": "geojson", "data": {"type": "FeatureCollection", "features": features}}
    sources: dict[str, Any] = {"shapes": shapes}
    if tiles:
        sources["tiles"] = {"type": "raster", "tiles": [tiles.url], "tileSize": 256, "maxzoom": 19}
    style = {"version": 8, "sources": sources, "layers": [ground, *layers]}
    text = json.dumps(style, separators=(",", ":"))
    return f"data:application/json;base64,{b64encode(text.encode()).decode()}"


def _labels(labels: list[dict[str, Any]], view: View, colours: dict[str, str]) -> pdk.Layer:
    # Sized on the ground up to a cap, so that names shrink and never collide on zooming out.
    return pdk.Layer(
        "TextLayer",
        labels,
        id="towns",
        get_position="at",
        get_text="text",
        get_color=rgb(colours["town"]),
        get_size=LABEL_PIXELS * view.pixel * 512 / 360,
        size_units=pdk.types.String("common"),
        size_max_pixels=LABEL_PIXELS,
        character_set=pdk.types.String("auto"),
        font_family=pdk.types.String("sans-serif"),
        font_settings={"fontSize": 2 * LABEL_PIXELS},
    )
