"""Hours on duty and on the road, and trucks."""

import pytest

from solver import Plan, Shift, Shipment, TravelTime
from solver.analysis.duty import duties, overworked, with_rest
from solver.analysis.trucks import truck_hours, truck_trips, trucks_at_once
from solver.files.summary import long_duty_warning
from tests.analysis.cases import every_rule, planned, road, with_blood


def test_rest_is_neither_driving_nor_waiting():
    # North sets out for Mill at hour 2, and the trip of 5 h is longer than its shift.
    trips = [{"from": "Ford", "to": "Mill", "hours": 5}]
    shifts, closures = [{"from": "00:00", "to": "04:00"}], [{"site": "Mill", "until": 49}]
    (duty,) = duties(*planned(road(travel_times=trips, shifts=shifts, closures=closures))).values()
    assert duty.shifts == ((0, 4), (24, 28), (48, 52))
    assert (duty.driving, duty.waiting, duty.longest) == (6, 2, 4)


@pytest.mark.parametrize(("opens", "warning"), [(15, ""), (15.5, "North is on duty for 16.5 h")])
def test_over_16_hours_on_duty_is_told(opens, warning):
    text = long_duty_warning(*planned(road(closures=[{"site": "Mill", "until": opens}])))
    assert text.removesuffix(" without rest.") == warning


def test_giving_rest_keeps_the_shifts_that_are_short_enough():
    scenario = every_rule(0, hospitals=30)
    night = Shift(team="Team 1", opens=20, closes=6)
    scenario = scenario.replace(shifts=[night, Shift(team="Team 2", opens=5, closes=23)])
    assert {duty.team for duty in overworked(*planned(scenario))} == {"Team 2", "Team 3"}
    rested = with_rest(scenario)
    shifts = [rested.shift_of(team.name) for team in rested.teams]
    assert [(shift.opens, shift.closes) for shift in shifts] == [(20, 6), (5, 17), (7, 19)]
    assert overworked(*planned(rested)) == []


def test_batches_and_items_that_leave_together_are_one_trip():
    (trip,) = truck_trips(*planned(with_blood()))
    assert (trip.departure, trip.arrival, trip.back, truck_hours([trip])) == (6, 9, 12, 3)
    assert {shipment.item for shipment in trip.shipments} == {None, "blood"}


@pytest.mark.parametrize(("second", "back", "trucks"), [(6, 3, 1), (5.9, 3, 2), (99, "closed", 2)])
def test_a_truck_is_free_once_it_is_back(second, back, trucks):
    roads = [TravelTime("Port", "Mill", 3), TravelTime("Mill", "Port", back)]
    loads = tuple(Shipment("Ship", "Port", "Mill", 1, t, t + 3) for t in (0, second))
    trips = truck_trips(road().replace(travel_times=roads), Plan((), loads))
    assert trucks_at_once(trips) == {"Port": trucks}


def test_the_trucks_at_once_are_the_most_on_the_road():
    trips = truck_trips(*planned(every_rule(2, hospitals=40)))
    for dc, trucks in trucks_at_once(trips).items():
        own = [trip for trip in trips if trip.dc == dc]
        out = (sum(t.departure <= at.departure + 1e-6 < t.back for t in own) for at in own)
        assert trucks == max(out)
