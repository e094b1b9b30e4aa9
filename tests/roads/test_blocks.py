"""Blocks, floods, the slowdown, and edits of a scenario that has roads."""

import math

import pytest

from solver import InputError
from solver.model import edits
from solver.model.entities import Roads
from solver.roads.blocks import flooded_area, road_block
from solver.roads.findings import cut_off
from solver.roads.times import follow_edit, needs_new_times, with_road_times
from tests.roads.extracts import (
    VALLEY,
    at,
    minutes,
    place,
    router_of,
    there_and_back,
    valley_sites,
    way,
)

ROUND_THE_HILL = 22 * 60 / 55


@pytest.fixture(scope="module")
def router():
    return router_of(*VALLEY)


@pytest.fixture
def valley(router):
    return with_road_times(valley_sites().replace(roads=[Roads(extract="valley.osm.pbf")]), router)


def blocked(scenario, router, *points):
    blocks = [road_block(router.network, at(*point)) for point in points]
    return follow_edit(scenario, scenario.replace(blocks=blocks), router)


def flood(west, south, east, north):
    return flooded_area([at(west, south), at(east, south), at(east, north), at(west, north)])


def test_a_blocked_bridge_sends_trips_round_and_lifting_it_brings_them_back(valley, router):
    after = blocked(valley, router, (5, 0.03))
    assert after.blocks[0].name == "Bridge on Valley Road"
    assert after.blocks[0].corners[0] == pytest.approx(at(5, 0))
    assert minutes(after, "Market", "Depot") == pytest.approx(ROUND_THE_HILL, rel=0.01)
    assert minutes(after, "Depot", "Mill") == minutes(valley, "Depot", "Mill")
    assert blocked(after, router) == valley


def test_a_block_parts_the_sites_of_one_road(valley, router):
    before, behind = blocked(valley, router, (2, 0)), blocked(valley, router, (4, 0))
    assert minutes(before, "Depot", "Mill") > ROUND_THE_HILL
    assert minutes(behind, "Depot", "Mill") == minutes(valley, "Depot", "Mill")
    assert cut_off(blocked(valley, router, (2, 0), (4, 0))) == ["Mill"]
    assert cut_off(blocked(valley, router, (12, 0))) == ["Farm"]


def test_a_divided_road_is_blocked_both_ways():
    lanes = [(1, 0), (2, 0.01), (8, 0.01), (9, 0)], [(9, 0), (8, -0.01), (2, -0.01), (1, 0)]
    divided = (way(*lane, highway="trunk", oneway="yes") for lane in lanes)
    router = router_of(way((0, 0), (1, 0)), *divided, way((9, 0), (10, 0)))
    block = road_block(router.network, at(5, 0.01))
    assert there_and_back(router, (0, 0), (10, 0), [block]) == (math.inf, math.inf)


@pytest.mark.parametrize(
    ("area", "apart"),
    [((4, -1, 6, 1), []), ((4, -1, 6, 7), ["Market", "Farm"]), ((2.5, -1, 3.5, 1), ["Mill"])],
)
def test_a_flood_closes_every_road_that_crosses_it(valley, router, area, apart):
    after = follow_edit(valley, valley.replace(blocks=[flood(*area)]), router)
    assert cut_off(after) == apart
    assert minutes(after, "Depot", "Market") > 0.99 * ROUND_THE_HILL


def test_an_outline_that_crosses_itself_still_floods(valley, router):
    bow = flooded_area([at(4, -1), at(6, 7), at(4, 7), at(6, -1)])
    assert cut_off(follow_edit(valley, valley.replace(blocks=[bow]), router)) == ["Market", "Farm"]


def test_a_block_far_from_any_road_is_refused(router):
    with pytest.raises(InputError, match="no road within 250 m"):
        road_block(router.network, at(5, 3))


def test_the_slowdown_stretches_every_trip(valley, router):
    slow = follow_edit(valley, valley.replace(roads=[valley.roads[0].replace(slowdown=2)]), router)
    doubled = [2 * trip.hours for trip in valley.travel_times]
    assert [trip.hours for trip in slow.travel_times] == pytest.approx(doubled, abs=2e-5)


def test_a_site_that_is_added_or_moved_gets_its_times(valley, router):
    school = place("School", (0, 6)) | {"service_time": 1}
    for edited, name, expected in (
        (edits.add(valley, "hospitals", school), "School", 6 * 60 / 55),
        (edits.change(valley, "hospitals", "Mill", place("Mill", (1, 0))), "Mill", 60 / 65),
        (edits.change(valley, "hospitals", "Mill", place("Inn", (1, 0))), "Inn", 60 / 65),
    ):
        assert needs_new_times(valley, edited)
        followed = follow_edit(valley, edited, router)
        assert minutes(followed, name, "Depot") == pytest.approx(expected, rel=0.02)
        assert followed == with_road_times(edited, router)
    assert not needs_new_times(valley, edits.change(valley, "hospitals", "Mill", {"name": "Inn"}))
    assert not needs_new_times(valley, edits.delete(valley, "hospitals", "Mill"))


def test_a_typed_time_stays_until_its_site_moves(valley, router):
    by_air = edits.change(valley, "travel_times", repr(("Depot", "Farm")), {"hours": 0.1})
    after = blocked(by_air, router, (12, 0))
    assert (minutes(after, "Depot", "Farm"), minutes(after, "Red", "Farm")) == (6, math.inf)
    moved = edits.change(after, "hospitals", "Farm", place("Farm", (13, 0)))
    assert minutes(follow_edit(after, moved, router), "Depot", "Farm") == math.inf
