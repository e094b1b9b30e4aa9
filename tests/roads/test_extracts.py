"""Reading extracts, good and broken, and drawing them."""

import gzip

import numpy as np
import pytest
import shapely

from benchmarks.road_region import write_region
from solver import InputError
from solver.roads import pieces
from solver.roads.extract import read_facilities
from solver.roads.prepare import prepare
from solver.roads.progress import StoppedError
from solver.roads.sheet import cut_sheet
from solver.roads.water import LAKE, SEA
from tests.roads.extracts import VALLEY, at, extract, opl, way, written

WHOLE = extract(*VALLEY)


def square(west, south, side):
    east, north = west + side, south + side
    return (west, south), (east, south), (east, north), (west, north), (west, south)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "not an OpenStreetMap extract"),
        (b"<html>Too many downloads</html>", "not an OpenStreetMap extract"),
        (gzip.compress(WHOLE), "not an OpenStreetMap extract"),
        (WHOLE[:-20], "damaged or incomplete"),
        (WHOLE[:-40] + bytes(40), "damaged or incomplete"),
        (WHOLE + bytes(100), "damaged or incomplete"),
        (written(opl(VALLEY), "osm")[:-30], "damaged or incomplete"),
        (extract(way((0, 0), (1, 0), highway="footway")), "holds no roads"),
    ],
    ids=range(8),
)
def test_files_that_cannot_be_used(data, words):
    with pytest.raises(InputError, match=words):
        prepare(data)


def test_the_size_limit(monkeypatch):
    monkeypatch.setattr(pieces, "MAX_EXTRACT_BYTES", len(WHOLE) - 1)
    with pytest.raises(InputError, match="larger than the limit"):
        prepare(WHOLE)


@pytest.mark.parametrize(
    "data", [written(opl(VALLEY), "osm"), written(opl(VALLEY)[::-1])], ids="xr"
)
def test_xml_and_an_unsorted_file_give_the_same_roads(data):
    assert np.sort(prepare(data).ticks, 0).tolist() == np.sort(prepare(WHOLE).ticks, 0).tolist()


def test_small_pieces_give_the_same_roads_with_progress_and_stop(tmp_path, monkeypatch):
    path, shares = write_region(tmp_path / "region.osm.pbf", 20_000, 10).path, []
    expected = prepare(path)
    monkeypatch.setattr(pieces, "_PIECE_BYTES", 1)
    monkeypatch.setattr("solver.roads.extract._POINTS_IN_BATCH", 3_000)
    found = prepare(path, lambda stage, share: shares.append(share))
    assert (found.ticks == expected.ticks).all() and (found.boxes == expected.boxes).all()
    assert shares == sorted(shares) and len(set(shares)) > 10

    def stop(stage, share):
        if share > 0.3:
            raise StoppedError

    with pytest.raises(StoppedError):
        prepare(path, stop)


def test_hospitals_and_clinics_as_points_buildings_and_grounds():
    data = extract(
        way(*square(2, 2, 0.2), amenity="hospital", name="Hôpital Nord", beds="40"),
        way(*square(4, 4, 0.2), building="yes"),
        nodes={(1, 1): {"healthcare": "clinic"}, (1, 2): {"amenity": "school"}},
        relations=[([2], {"type": "multipolygon", "amenity": "clinic", "name": "East"})],
    )
    found = read_facilities(data)
    assert [(f["name"], f["amenity"], f.get("beds")) for f in found] == [
        ("Unnamed clinic", "clinic", None),
        ("Hôpital Nord", "hospital", "40"),
        ("East", "clinic", None),
    ]
    positions = np.array([at(1, 1), at(2.1, 2.1), at(4.1, 4.1)])
    assert np.array([(f["lon"], f["lat"]) for f in found]) == pytest.approx(positions, abs=1e-6)


def test_the_sea_lies_right_of_a_cut_coast_and_a_lake_keeps_its_island():
    shore = square(1, 1, 3)
    water = prepare(
        extract(
            way((0, 0), (10, 0)),
            way((10.2, -3), (10.2, 0), natural="coastline"),
            way((10.2, 0), (10.2, 3), natural="coastline"),
            way(*shore[:3], source="survey"),
            way(*shore[2:], source="survey"),
            way(*square(2, 2, 1), place="islet"),
            way((3, 0), (3, 0), natural="coastline"),
            relations=[([4, 5, 6], {"type": "multipolygon", "natural": "water"})],
        )
    ).water

    def wet(kind, *point):
        return shapely.contains_xy(water.shapes[water.kinds == kind], *at(*point)).any()

    assert wet(SEA, 10.4, 1) and not wet(SEA, 10, 1) and not wet(SEA, 5, 0)
    assert wet(LAKE, 1.5, 1.5) and not wet(LAKE, 2.5, 2.5)


def test_a_map_shows_smaller_roads_only_from_nearer(tmp_path):
    network = prepare(write_region(tmp_path / "region.osm.pbf", 20_000, 10).path)
    box = (30.05, 10.05, 30.15, 10.15)
    far, close = cut_sheet(network, box, 1e-3), cut_sheet(network, box, 1e-4)
    assert 0 < len(far.roads) < len(close.roads) == 7
    assert shapely.total_bounds(np.concatenate(close.roads)) == pytest.approx(box)
    assert not any(map(len, cut_sheet(network, (0, 0, 1, 1), 1e-3).roads))
