import pytest

from solver import InputError, ShortageError, solve
from tests.cases import one_place


def missing(scenario):
    with pytest.raises(ShortageError) as caught:
        solve(scenario)
    return [(shortfall.dc, shortfall.units) for shortfall in caught.value.shortfalls]


def test_too_little_supply_is_given_in_units():
    assert missing(one_place([10, 5], [[4], [8]])) == [(None, 3)]


def test_a_dc_is_named_when_its_own_hospitals_go_short():
    scenario = one_place([10, 9], [[4], [8]])
    first, second = scenario.hospitals
    fixed = scenario.replace(hospitals=[first.replace(dc="DC0"), second])
    assert missing(fixed) == [("DC0", 6), (None, 1)]


def test_an_order_larger_than_any_single_dc():
    assert missing(one_place([10], [[4], [8]], sourcing="single")) == [("DC1", 2)]


def test_a_network_without_teams_is_valid_but_cannot_be_solved():
    with pytest.raises(InputError, match="no teams"):
        solve(one_place([1], [[1]]).replace(teams=[]))
