import pytest

from solver import DC, Scenario, Settings, TravelTime
from solver.model.travel import Travel


def test_a_degree_of_the_equator_across_the_date_line():
    dcs = DC(name="A", lat=0, lon=179.5), DC(name="B", lat=0, lon=-179.5)
    travel = Travel(Scenario(Settings(speed=50, detour=2), dcs=dcs))
    assert travel.trips([("A", "B")]) == pytest.approx([111.19508 * 2 / 50])


def test_a_listed_trip_holds_both_ways_unless_both_are_listed():
    dcs = [DC(name=name, x=x, y=0) for x, name in enumerate("ABC")]
    listed = [TravelTime("A", "B", 7), TravelTime("B", "C", 8), TravelTime("C", "B", 9)]
    travel = Travel(Scenario(Settings(speed=1), dcs=dcs, travel_times=listed))
    assert travel.trips([tuple(pair) for pair in ("AB", "BA", "BC", "CB", "AC")]) == [7, 7, 8, 9, 2]
