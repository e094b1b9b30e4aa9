import random

import pytest
import shapely

from pages.components.maps.basemap_outlines import outlines
from pages.components.maps.basemap_tiles import parse_tiles, server_template
from pages.components.maps.basemap_towns import towns_in
from pages.components.maps.basemap_view import View, bounds_of
from solver import InputError
from solver.files.gazetteer import find_towns


def is_land(lon, lat, view):
    found = outlines(view.bounds(), view.pixel)

    def inside(layer):
        return any(shapely.Polygon(ring).contains(shapely.Point(lon, lat)) for ring in found[layer])

    return inside("land") and not inside("lakes")


@pytest.mark.parametrize("zoom", [2, 5, 9, 16])
@pytest.mark.parametrize(
    ("lon", "lat", "land"),
    [
        (85.3, 27.7, True),  # Kathmandu
        (-30, 30, False),  # The Atlantic
        (33, -1, False),  # Lake Victoria
        (182, 67.5, True),  # Chukotka, past the antimeridian
        (-182, 67.5, True),
        (20, -80, True),  # Antarctica
    ],
)
def test_land_and_water_are_where_they_should_be(lon, lat, land, zoom):
    assert is_land(lon, lat, View(lon, lat, zoom, 400, 300)) == land


def test_any_view_is_cut_to_its_box():
    rng = random.Random(1)
    for _ in range(25):
        view = View(rng.uniform(-400, 400), rng.uniform(-80, 80), rng.uniform(3, 10), 500, 300)
        box = shapely.box(*view.bounds()).buffer(view.pixel)
        paths = [path for layer in outlines(view.bounds(), view.pixel).values() for path in layer]
        assert all(box.covers(shapely.LineString(path)) for path in paths)


def test_a_network_across_the_antimeridian_gets_the_narrow_box():
    assert bounds_of([(178, -18), (-179, -16), (179, -17)]) == (178, -18, 181, -16)
    assert bounds_of([(5, 1), (-5, 2)]) == (-5, 1, 5, 2)
    names = {town.name for town in towns_in(View(182, -18, 5, 900, 500))}
    assert {"Apia", "Port-Vila"} <= {name.replace("Port Vila", "Port-Vila") for name in names}


def test_the_largest_town_comes_first():
    assert towns_in(View(-46.6, -23.5, 7, 900, 500))[0].name == "São Paulo"


@pytest.mark.parametrize(
    ("query", "name", "region"),
    [
        ("sao paulo", "São Paulo", "Brazil"),
        ("仙台", "Sendai", "Japan"),
        ("Kathm", "Kathmandu", "Nepal"),
        ("paris, tx", "Paris", "TX, United States"),
    ],
)
def test_towns_are_found_in_any_spelling(query, name, region):
    town = find_towns(query)[0]
    assert (town.name, town.region) == (name, region)


@pytest.mark.parametrize("template", ["tiles/{z}/{x}/{y}", "https://a.example/{z}/{x}/{q}", ""])
def test_a_bad_tile_address_is_refused(template):
    with pytest.raises(InputError, match="not the address"):
        parse_tiles(template)


def test_street_tiles_are_openstreetmaps_unless_set(monkeypatch):
    monkeypatch.delenv("RELIEF_TILES", raising=False)
    assert server_template() == "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
