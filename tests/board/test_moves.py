"""Moves on the two-clinic case of tests/pages/cases.py, and on random small networks."""

import math
import random

import pytest

from solver import Batch, ReliefError, Scenario, Skill, Team, TravelTime, solve, validate
from solver.board import supplies
from solver.board.effects import effects, lateness_of, overall
from solver.board.locks import after_unlocking, with_locks
from solver.board.moves import Move, every_move
from solver.board.rest import rest_periods
from solver.board.suggestions import best_moves
from solver.board.supplies import load_solvers, supply_proof, try_move
from solver.board.whereabouts import phases
from solver.model.adopt import adopt_routes
from solver.model.generate import generate
from tests.brute_force import brute_force
from tests.pages.cases import small
from tests.rule_cases import with_rules
from tests.shared import judge

FAR_FIRST = Move("Far", "Team A")


@pytest.fixture(scope="module", autouse=True)
def solvers_loaded():
    load_solvers().join()


def two_teams(**options):
    scenario = small(**options)
    return scenario.replace(teams=[*scenario.teams, Team(name="Team B", x=3, y=0)])


def tried(scenario, move, **options):
    plan = solve(scenario, "exact", **options).plan
    return plan, try_move(scenario, plan, move, seconds=30)


def test_a_move_changes_only_its_own_stop():
    routes = {"A": ("a", "b", "c"), "B": ("d",)}
    assert Move("a", "A", "b").applied(routes) == {"A": ("b", "a", "c"), "B": ("d",)}
    assert Move("d", "A").applied(routes) == {"A": ("d", "a", "b", "c")}
    assert Move("b", "C").applied(routes) == {"A": ("a", "c"), "B": ("d",), "C": ("b",)}
    assert Move("b", None).applied(routes) == {"A": ("a", "c"), "B": ("d",)}
    with pytest.raises(ReliefError, match="d is no longer on the route of A"):
        Move("a", "A", "d").applied(routes)


def test_supplies_follow_a_move():
    # On its old batch, Far would still wait until hour 6. It takes the first, and ends at 3.
    before, result = tried(small(), FAR_FIRST)
    assert {s.hospital: s.batch for s in result.plan.shipments} == {
        "Far": "First",
        "Near": "Second",
    }
    assert supply_proof(result) == "Supplies are proven best for these routes."
    assert overall(before, result.plan) == "2 h less weighted lateness"
    assert [(e.hospital, e.gains, e.change, e.why) for e in effects(before, result.plan)] == [
        ("Far", True, "on time, was 2 h late", "It no longer waits for Second."),
        ("Near", False, "4 h late, was on time", "It now waits for Second."),
    ]


def test_only_the_batch_that_comes_last_is_blamed():
    scenario = small()
    extra = Batch(name="Third", dc="Depot", arrival=1, quantity=4)
    first, second = scenario.batches
    scenario = scenario.replace(batches=[first, second.replace(quantity=6), extra])
    before, result = tried(scenario, FAR_FIRST)
    assert effects(before, result.plan, scenario)[0].why == "It no longer waits for Second."


def test_a_loss_that_is_the_teams_doing_names_the_stop_in_the_way():
    scenario = small()
    scenario = scenario.replace(batches=[b.replace(arrival=0) for b in scenario.batches])
    before, result = tried(scenario, FAR_FIRST)
    (near,) = effects(before, result.plan)
    assert near.why == "Team A arrives 3 h later: it now serves Far first."
    (near,) = effects(result.plan, before)
    assert near.why == "Team A arrives 3 h sooner: it no longer serves Far first."


@pytest.mark.parametrize(
    ("tables", "locks", "move", "rule"),
    [
        ({}, {"Far"}, Move("Far", "Team B"), "It is locked to Team A"),
        ({}, {"Team A"}, FAR_FIRST, "The route of Team A is locked"),
        ({}, {"Team B"}, Move("Far", "Team B"), "The route of Team B is locked"),
        (
            {"skills": [Skill(site=site, skill="surgery") for site in ("Far", "Team A")]},
            (),
            Move("Far", "Team B"),
            '"Team B" lacks "surgery", which "Far" needs',
        ),
        (
            {"travel_times": [TravelTime("Team A", "Far", math.inf)]},
            (),
            Move("Near", "Team B"),
            "Team A cannot go from its base to Far: the trip is closed",
        ),
        ({}, (), Move("Gone", "Team A"), "no longer in the scenario"),
    ],
)
def test_a_move_that_breaks_a_rule_names_it(tables, locks, move, rule):
    with pytest.raises(ReliefError, match=rule):
        tried(with_locks(two_teams().replace(**tables), locks), move)


def test_a_locked_stop_may_move_along_its_own_route():
    _, result = tried(with_locks(small(), {"Far"}), FAR_FIRST)
    assert result.plan.routes == {"Team A": ("Far", "Near")}


def test_an_unserved_hospital_that_is_brought_in_takes_the_supplies_of_another():
    scenario = small(supply=0)
    before, result = tried(scenario, Move("Near", "Team A"), allow_shortfall=True)
    assert (before.unserved, result.plan.unserved) == (("Near",), ("Far",))
    assert (result.status, result.best_for_routes) == ("feasible", True)
    assert {e.hospital: (e.change, e.why) for e in effects(before, result.plan)} == {
        "Near": ("on time, was not served", "Team A now goes there."),
        "Far": ("not served, was on time", "Its supplies make room for Near."),
    }
    validate(adopt_routes(scenario, result.plan), result.plan, allow_shortfall=True)


def test_one_that_no_supply_could_serve_is_refused():
    near, far = small(supply=0).hospitals
    scenario = small(supply=0).replace(hospitals=[near.replace(demand=11), far])
    with pytest.raises(ReliefError, match="too little supply for Near"):
        tried(scenario, Move("Near", "Team A"), allow_shortfall=True)


def test_a_move_is_answered_while_the_solvers_still_load(monkeypatch):
    class Loading:
        def join(self, seconds):
            assert seconds <= 2

        def is_alive(self):
            return True

    scenario = generate(30, 3, 4, seed=2)
    plan = solve(scenario, "greedy").plan
    monkeypatch.setattr(supplies, "load_solvers", Loading)
    result = try_move(scenario, plan, next(every_move(scenario, plan, "H1")))
    assert judge(adopt_routes(scenario, result.plan), result) == []
    assert supply_proof(result).startswith(
        "Supplies are not proven best for these routes. The fast"
    )


def test_unlocking_narrows_a_proof_over_routes():
    result = solve(with_locks(two_teams(), {"Far"}), optimize_routes=True)
    assert result.status == "optimal"
    left = after_unlocking(result)
    assert (left.status, left.lower_bound, left.best_for_routes) == ("feasible", None, True)


@pytest.mark.parametrize("seed", range(12))
def test_any_move_gives_the_best_supplies_or_has_no_plan(seed):
    scenario = with_rules(generate(5, 2, 2, seed=seed), seed)
    try:
        plan = solve(scenario, "exact").plan
    except ReliefError:
        scenario = generate(5, 2, 2, seed=seed)
        plan = solve(scenario, "exact").plan
    moves = [move for h in scenario.hospitals for move in every_move(scenario, plan, h.name)]
    for move in random.Random(seed).sample(moves, 3):
        routes = move.applied(plan.routes)
        moved = scenario.replace(
            teams=[team.replace(route=routes.get(team.name, ())) for team in scenario.teams]
        )
        try:
            result = try_move(scenario, plan, move, seconds=30)
        except ReliefError:
            assert brute_force(moved) in (None, math.inf)
            continue
        assert judge(moved, result) == []
        assert result.objective == pytest.approx(brute_force(moved))
        told = {effect.hospital for effect in effects(plan, result.plan)}
        late = {
            h.name: [lateness_of(p, h.name) for p in (plan, result.plan)] for h in moved.hospitals
        }
        assert told == {name for name, (was, now) in late.items() if abs(was - now) >= 1 / 120}


@pytest.mark.parametrize("seed", range(3))
def test_the_best_moves_are_the_best_of_all_that_help(seed):
    scenario = generate(8, 2, 2, seed=seed)
    scenario = scenario.replace(hospitals=[h.replace(due=12) for h in scenario.hospitals])
    plan = solve(scenario, "exact").plan
    late = plan.late_visits[0]
    results = [try_move(scenario, plan, m, 30) for m in every_move(scenario, plan, late.hospital)]
    helping = [
        result
        for result in results
        if lateness_of(result.plan, late.hospital) < late.tardiness - 0.01
        or result.objective < plan.objective - 0.01
    ]
    found = best_moves(scenario, plan, late.hospital, seconds=60)
    assert len(found) == 3
    best = sorted(result.objective for result in helping)[:3]
    assert best
    assert [result.objective for _, result in found][: len(best)] == pytest.approx(best)


def test_no_best_move_breaks_a_lock():
    scenario = with_locks(two_teams(), {"Far"})
    plan = solve(scenario, "exact").plan
    assert [move for move, _ in best_moves(scenario, plan, "Far")] == [FAR_FIRST]


def test_a_team_rests_in_the_middle_of_a_service():
    shifts = {"format": 2, "shifts": [{"from": "00:00", "to": "06:30"}]}
    scenario = Scenario.from_dict(small().to_dict() | shifts)
    rests = rest_periods(scenario, 25)["Team A"]
    assert rests == [(6.5, 24), (30.5, 48)]
    found = phases("Team A", solve(scenario, "greedy").plan.visits, rests)
    assert [(phase.begin, phase.doing) for phase in found] == [
        (0, "On its way to Near"),
        (1, "Working at Near"),
        (2, "On its way to Far"),
        (3, "Waiting at Far"),
        (6, "Working at Far"),
        (6.5, "Resting at Far"),
        (24, "Working at Far"),
        (24.5, "Finished at Far"),
    ]
    assert [phase.shares for phase in found[4:7]] == [(0, 0.5), (0.5, 0.5), (0.5, 1)]
