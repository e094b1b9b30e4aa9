"""Blocks and new sites as news, and what the blocks cost."""

import math

import pytest

from solver import Hospital, solve
from solver.model import edits
from solver.model.entities import Roads
from solver.model.situation import Situation
from solver.replanning.amend import amend
from solver.replanning.injects import Inject
from solver.roads.blocks import road_block
from solver.roads.effects import (
    cost_sentences,
    news_sentences,
    own_time_sentences,
    trip_sentences,
    without_blocks,
)
from solver.roads.news import with_their_trips
from solver.roads.times import follow_edit, with_road_times
from tests.roads.extracts import VALLEY, at, minutes, place, router_of, valley_sites

ROUTER = router_of(*VALLEY)
BRIDGE, HILL, LANE = (road_block(ROUTER.network, at(*p)) for p in ((5, 0), (5, 6), (12, 0)))


@pytest.fixture(scope="module")
def valley():
    return with_road_times(valley_sites().replace(roads=[Roads(extract="valley")]), ROUTER)


def blocked(block):
    return Inject(0, "road_blocked", block.name, blocks=(block,))


def after_news(scenario, injects):
    situation = Situation.of(scenario, solve(scenario, "greedy").plan)
    for inject in injects:
        situation, _ = amend(situation, inject)
    return situation.scenario


def test_news_leaves_the_times_that_an_edit_would(valley):
    school = Hospital(**place("School", (10, 6)), service_time=1)
    injects = [blocked(BRIDGE), Inject(0, "hospital_added", "School", added=school), blocked(HILL)]
    injects = with_their_trips(valley, (), injects, ROUTER)
    for count in (1, 2, 3):
        told = after_news(valley, injects[:count])
        assert set(told.travel_times) == set(with_road_times(told, ROUTER).travel_times)
    assert minutes(told, "Depot", "School") == math.inf
    assert with_their_trips(valley, injects[:2], [blocked(HILL)], ROUTER) == injects[2:]


def test_a_delay_from_earlier_news_stays(valley):
    slowed = after_news(valley, [Inject(0, "road_slowed", "Depot", 1, to="Market")])
    told = after_news(slowed, with_their_trips(slowed, (), [blocked(BRIDGE)], ROUTER))
    assert minutes(told, "Depot", "Market") == pytest.approx(minutes(told, "Red", "Market") + 60)


def test_two_blocks_of_one_name_both_stand(valley):
    injects = with_their_trips(
        valley, (), [blocked(LANE), blocked(LANE.replace(lon=20.02))], ROUTER
    )
    names = [block.name for block in after_news(valley, injects).blocks]
    assert names == ["Valley Road", "Valley Road (2)"]


def test_what_news_would_do(valley):
    (news,) = with_their_trips(valley, (), [blocked(LANE)], ROUTER)
    assert news_sentences(valley, news.trips) == [
        "It cuts off Farm.",
        "6 trips to hospitals are closed.",
    ]


def test_times_that_blocks_leave_alone_are_counted(valley):
    by_air = edits.change(valley, "travel_times", repr(("Depot", "Farm")), {"hours": 0.1})
    assert own_time_sentences(valley, ROUTER) == []
    assert own_time_sentences(by_air, ROUTER)[0].startswith("1 time was typed in")


def test_what_blocks_cost(valley):
    def told(block):
        after = follow_edit(valley, valley.replace(blocks=[block]), ROUTER)
        unblocked = without_blocks(after, ROUTER)
        return cost_sentences(after, unblocked) + trip_sentences(after, unblocked)

    # Mill to Market is 3 km back and 22 km round the hill, where it was 7 km: 20 minutes more.
    assert told(BRIDGE) == [
        "Weighted lateness goes from 2.4 h to 3 h.",
        "8 trips take longer. Mill to Market loses the most: 20 min.",
    ]
    assert told(LANE) == [
        "1 hospital is no longer served: Farm.",
        "6 trips to hospitals are closed.",
    ]
