"""What holds for any news, under any mix of the optional rules."""

import json
import os
import random
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from solver import InputError, Situation, generate, solve
from solver.files.situations import from_snapshot, snapshot
from solver.replanning.amend import amend
from solver.replanning.decisions import carry_on, decide
from solver.replanning.future import Future
from solver.replanning.injects import KINDS
from solver.replanning.replan import Options, prepare, respond
from solver.replanning.resupply import resupply
from solver.validation.replans import check_step
from tests.exercise.cases import random_injects

SEEDS = range(int(os.environ.get("RELIEF_SEEDS", "12")))
RULES = {
    "shifts": "07:00-19:00,20:00-02:00",
    "skills": 2,
    "items": 3,
    "closures": 0.3,
    "closed_trips": 0.2,
    "no_due": 0.3,
}
# The clocks go back 8 hours in.
START = datetime(2026, 10, 31, 18, tzinfo=ZoneInfo("America/New_York"))


def opening(seed):
    rng = random.Random(seed)
    rules = {rule: value for rule, value in RULES.items() if rng.random() < 0.7}
    scenario = generate(rng.choice([5, 7, 14]), 2, 2, seed, **rules)
    settings = {"sourcing": rng.choice(["split", "single"]), "start": rng.choice([None, START])}
    scenario = scenario.replace(settings=scenario.settings.replace(**settings))
    situation = Situation.of(scenario, solve(scenario, "greedy", allow_shortfall=True).plan)
    prepare(situation, patience=300)
    return situation, random_injects(scenario, seed, 7, list(KINDS))


def no_worse(one, other):
    return one.rank <= other.rank._replace(objective=other.rank.objective + 1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_keeps_the_rules_and_beats_carrying_on(seed):
    before, injects = opening(seed)
    for inject in injects:
        after = respond(before, inject, Options(seed % 2 == 1, time_limit=0.2)).situation
        amended = amend(before, inject)[0]
        check_step(amended, after)
        check_step(amended, carried := carry_on(amended))
        assert amended == before.at(inject.time) or no_worse(after, carried)
        assert from_snapshot(json.loads(json.dumps(snapshot(after), allow_nan=False))) == after
        before = after


@pytest.mark.parametrize("seed", SEEDS)
def test_a_move_is_refused_or_gets_supplies_that_can_be_stored(seed):
    (situation, injects), rng = opening(seed), random.Random(seed)
    for inject in injects:
        situation = carry_on(amend(situation, inject)[0])
        future = Future(situation)
        if not (future.hospitals and future.teams):
            break
        name = rng.choice(list(future.hospitals))
        routes = {t: [s for s in route if s != name] for t, route in future.given_routes().items()}
        route = rng.choice(list(routes.values()))
        route.insert(rng.randint(0, len(route)), name)
        try:
            plain = decide(situation, routes)
        except InputError as error:
            assert any(rule in str(error) for rule in ("lacks", "is closed", "on its way"))
            continue
        check_step(situation, plain)
        found = resupply(situation, routes, 2, few_changes=seed % 2 == 1)
        assert no_worse(found.situation, plain)
        assert decide(situation, routes, draws=found.draws).rank == pytest.approx(
            found.situation.rank
        )
        situation = found.situation
