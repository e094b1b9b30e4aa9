"""Times along roads, on extracts small enough to work out by hand."""

import csv
import math

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.road_region import write_region
from solver import InputError, read_scenario
from solver.model.travel import Travel
from solver.roads.dijkstra import Graph, search, way_back
from solver.roads.findings import closed_remarks, cut_off, off_road_remarks
from solver.roads.network import LONGEST_TICKS, NO_WAY, RoadNetwork
from solver.roads.prepare import prepare
from solver.roads.router import Router
from solver.roads.times import with_road_times
from tests.roads.extracts import (
    VALLEY,
    at,
    minutes,
    network,
    router_of,
    there_and_back,
    valley_sites,
    way,
)
from tests.shared import SHARED, needs_shared

CLOSED = math.inf
A, B = (0, 0), (10, 0)


def near(value):
    return pytest.approx(value, rel=0.01, abs=0.01)


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        ({"highway": "primary"}, 80),
        ({"highway": "track"}, 15),
        ({"highway": "primary", "surface": "gravel"}, 35),
        ({"highway": "track", "tracktype": "grade5"}, 6),
        ({"highway": "primary", "maxspeed": "40"}, 38),
        ({"highway": "primary", "maxspeed": "30 mph"}, 45.9),
        ({"highway": "primary", "maxspeed": "signals"}, 80),
        ({"highway": "primary", "maxspeed": "0"}, 80),
        ({"highway": "residential", "maxspeed": "100"}, 43.75),
        ({"highway": "primary", "access": "destination"}, 15),
        ({"highway": "primary", "access": "no", "motor_vehicle": "yes"}, 80),
    ],
)
def test_speeds(tags, speed):
    assert there_and_back(router_of(way(A, B, **tags)), A, B) == near((600 / speed,) * 2)


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "footway"},
        {"highway": "construction"},
        {"highway": "motorway", "access": "private"},
        {"highway": "motorway", "access": "yes", "motorcar": "no"},
        {"highway": "motorway", "vehicle": "agricultural;forestry"},
        {"highway": "motorway", "smoothness": "impassable"},
        {"route": "ferry", "motor_vehicle": "no", "duration": "1"},
        {"route": "bus"},
    ],
)
def test_a_short_cut_that_is_not_for_cars(tags):
    router = router_of(way(A, B, **tags), way(A, (0, 8), (10, 8), B))
    assert there_and_back(router, A, B) == near((24, 24))


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"oneway": "yes"}, (600 / 65, 24)),
        ({"oneway": "-1"}, (24, 600 / 65)),
        ({"highway": "motorway"}, (600 / 110, 24)),
        ({"highway": "motorway", "oneway": "no"}, (600 / 110, 600 / 110)),
        ({"junction": "roundabout"}, (20, 24)),
    ],
)
def test_one_way_roads(tags, expected):
    router = router_of(way(A, B, **{"highway": "secondary"} | tags), way(A, (0, 8), (10, 8), B))
    assert there_and_back(router, A, B) == near(expected)


def test_two_sites_on_one_one_way_road():
    router = router_of(way(A, B, highway="secondary", oneway="yes"), way(A, (0, 8), (10, 8), B))
    assert there_and_back(router, (2, 0), (6, 0)) == near((4 * 60 / 65, 32 * 60 / 65))


@pytest.mark.parametrize(
    ("tags", "passes"),
    [
        ({"barrier": "bollard"}, False),
        ({"barrier": "gate"}, True),
        ({"barrier": "gate", "access": "private"}, False),
        ({"barrier": "bollard", "motorcar": "yes"}, True),
    ],
)
def test_barriers(tags, passes):
    router = router_of(way(A, (5, 0), B), nodes={(5, 0): tags})
    assert there_and_back(router, A, B)[0] == near(600 / 65 if passes else CLOSED)


def test_roads_that_cross_on_two_levels_do_not_meet():
    router = router_of(way(A, (5, 0), B), way((5, -5), (5, 0, 1), (5, 5)))
    assert there_and_back(router, A, (5, 5)) == (CLOSED, CLOSED)


@pytest.mark.parametrize(
    ("duration", "crossing"), [("01:30", 90), ("45", 45), ("PT1H5M", 65), ("soon", 20)]
)
def test_a_ferry_takes_its_timetable_and_ten_minutes_to_board(duration, crossing):
    ferry = way((2, 0), (5, 0), (8, 0), route="ferry", duration=duration)
    router = router_of(way(A, (2, 0)), ferry, way((8, 0), B))
    assert there_and_back(router, A, B)[0] == near(4 * 60 / 65 + 10 + crossing)


def test_bends_and_towns_slow_a_road():
    zigzag = [(0.02 * n, 0.02 * (n % 2)) for n in range(101)]
    metres = 100 * 20 * 2**0.5
    assert there_and_back(router_of(way(*zigzag)), A, (2, 0))[0] > 1.8 * metres / 1000 * 60 / 65
    start, end = (0.15, 0.5), (0.95, 0.5)
    streets = [way((0.15, n / 20), (0.95, n / 20), highway="residential") for n in range(1, 20)]
    del streets[9]
    assert there_and_back(router_of(way(start, end), *streets), start, end)[0] == near(48 / 45)


def test_the_way_to_the_road_is_driven_and_then_walked():
    router = router_of(way(A, B))
    scenario = with_road_times(network(A, Near=(10, 0.25), Far=(10, 3), Next=(10, 3.1)), router)
    assert minutes(scenario, "Depot", "Near") == near(600 / 65 + 1)
    assert minutes(scenario, "Far", "Depot") == near(600 / 65 + 2 + 30)
    assert minutes(scenario, "Far", "Next") == near(0.4)
    assert minutes(scenario, "Red", "Depot") == 0
    assert "Next (3.1 km), Far (3 km)" in off_road_remarks(scenario, router)[0]


def test_a_scrap_of_road_is_passed_over_unless_water_lies_between():
    roads = way(A, B), way((10, 0.2), (10.1, 0.2), highway="service")
    river = way((9, 0.1), (11, 0.1), waterway="river")
    assert there_and_back(router_of(*roads), A, (10, 0.2))[0] == near(600 / 65 + 0.8)
    assert there_and_back(router_of(*roads, river), A, (10, 0.2))[0] == CLOSED


def test_nobody_drives_across_the_sea():
    coast = way((11, -5), (11, 5), natural="coastline")
    isle = way((13, -1), (15, -1), (15, 1), (13, 1), (13, -1), natural="coastline")
    router = router_of(way(A, B), coast, isle)
    scenario = with_road_times(network(A, Port=(10.5, 0), Isle=(14, 0), Abroad=(5, 40)), router)
    assert minutes(scenario, "Depot", "Port") == near(600 / 65 + 2)
    assert cut_off(scenario) == ["Isle", "Abroad"]
    assert closed_remarks(scenario) == [
        "No road joins these to the other sites, so those trips are closed: Isle, Abroad."
    ]


def test_a_road_that_leaves_the_extract_is_not_joined_across_the_gap():
    router = router_of(way(A, (3, 0), (5, 5), (7, 0), B), missing=[(5, 5)])
    assert there_and_back(router, A, B)[0] == CLOSED
    assert there_and_back(router, (7, 0), B)[0] == near(3 * 60 / 65)


def test_an_extract_of_another_region_is_refused():
    with pytest.raises(InputError, match=r"another region: 3 of the 3 sites.*longitudes 20.00 to"):
        with_road_times(network((500, 0), Far=(510, 0)), router_of(*VALLEY))


def test_a_saved_network_gives_the_same_times(tmp_path):
    router = router_of(*VALLEY)
    with (tmp_path / "valley").open("wb") as file:
        router.network.save(file)
    loaded = Router(RoadNetwork.load(tmp_path / "valley"))
    assert with_road_times(valley_sites(), loaded) == with_road_times(valley_sites(), router)


def test_a_way_follows_the_roads_in_the_direction_of_travel():
    router = router_of(way(A, B, highway="secondary", oneway="yes"), way(A, (0, 8), (10, 8), B))
    out, back = (at(2, 0.1), at(6, 0)), (at(6, 0), at(2, 0.1))
    ways = router.ways([out, back], ())
    assert ways[out] == pytest.approx(np.array([out[0], at(2, 0), out[1]]))
    corners = [(6, 0), B, (10, 8), (0, 8), A, (2, 0), (2, 0.1)]
    assert ways[back] == pytest.approx(np.array([at(*corner) for corner in corners]))


@pytest.mark.parametrize("longest", [40, 5_000, LONGEST_TICKS])
def test_the_search_agrees_with_scipy(longest):
    random = np.random.default_rng(longest)
    pairs = np.unique(np.sort(random.integers(0, 300, (800, 2))), axis=0)
    ends = pairs[pairs[:, 0] != pairs[:, 1]].astype(np.int32)
    ticks = random.integers(1, longest, ends.shape, np.int32)
    ticks[random.random(ends.shape) < 0.3] = NO_WAY
    graph, size, open_ = Graph.of(ends), ends.max() + 1, ticks < NO_WAY
    expected = dijkstra(
        csr_array((ticks[open_], (ends[open_], ends[:, ::-1][open_])), (size, size))
    )
    out, into = ticks.ravel()[graph.sides], ticks.ravel()[graph.sides ^ 1]
    for source in range(0, size, 30):
        wanted = random.integers(0, size, 3)
        times = search(graph.starts, graph.heads, out, np.array([source]), np.array([0]), wanted)
        assert times[wanted].tolist() == np.minimum(expected[source, wanted], NO_WAY).tolist()
        for end in wanted[times[wanted] < NO_WAY]:
            assert into[way_back(graph.starts, graph.heads, into, times, end)].sum() == times[end]


def test_sites_that_are_added_later_get_the_times_of_a_fresh_start(tmp_path):
    region = write_region(tmp_path / "region.osm.pbf", 6_000, 30)
    roads, positions = prepare(region.path), [s.position for s in region.scenario.sites.values()]
    router = Router(roads)
    router.seconds(positions[3:], ())
    assert router.seconds(positions, ()) == pytest.approx(Router(roads).seconds(positions, ()))


@needs_shared
def test_against_another_router():
    folder = SHARED / "roads"
    router = Router(prepare(folder / "andorra.osm.pbf"))
    travel = Travel(with_road_times(read_scenario(folder / "andorra.json"), router))
    with (folder / "andorra-valhalla.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["seconds"]) > 300]
    ours = 3600 * np.array(travel.trips([(row["from"], row["to"]) for row in rows]))
    errors = abs(ours / [float(row["seconds"]) for row in rows] - 1)
    assert np.median(errors) <= 0.15 and np.percentile(errors, 90) <= 0.3
