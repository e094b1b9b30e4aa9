"""What holds for any sequence of news."""

import json
import os
import random
from collections import Counter

import pytest

from solver import Scenario
from solver.files.situations import from_snapshot, snapshot
from solver.replanning.amend import amend
from solver.replanning.decisions import carry_on, decide
from solver.replanning.future import Future
from solver.replanning.replan import Options, prepare, respond
from solver.validation.replans import check_step
from tests.cases import small_scenario
from tests.exercise.cases import opening, random_injects

SEEDS = range(int(os.environ.get("RELIEF_SEEDS", "24")))


def left_by(situation, time):
    ledger, units = situation.ledger, Counter()
    for s in (*situation.plan.shipments, *ledger.parked, *ledger.written_off):
        if s.departure < time - 1e-9:
            units[s.batch, s.hospital, s.departure] += s.quantity
    return dict(units)


def brought(situation):
    units = Counter({batch.name: batch.quantity for batch in situation.scenario.batches})
    for shipment in situation.ledger.written_off:
        units[shipment.batch] += shipment.quantity
    return units


@pytest.mark.parametrize("seed", SEEDS)
def test_the_past_stands_stock_is_conserved_and_replanning_beats_carrying_on(seed):
    scenario: Scenario = small_scenario(seed, ("split", "mixed", "single")[seed % 3])
    before, options = opening(scenario), Options(optimize_routes=seed % 2 == 1, time_limit=0.5)
    prepare(before, patience=300)
    for inject in random_injects(scenario, seed):
        after, time = respond(before, inject, options).situation, inject.time

        begun = [[v for v in s.plan.visits if v.start < time - 1e-9] for s in (before, after)]
        assert begun[0] == begun[1]
        assert left_by(after, time) == pytest.approx(left_by(before, time))

        shipped = Counter()
        for (batch, _, _), units in left_by(after, float("inf")).items():
            shipped[batch] += units
        assert all(shipped[batch] <= brought(after)[batch] + 1e-6 for batch in shipped)
        if inject.type not in ("batch_cut", "batch_lost", "batch_added", "dc_closed"):
            assert brought(after) == pytest.approx(brought(before))

        amended = amend(before, inject)[0]
        carried = carry_on(amended)
        check_step(amended, carried)
        if amended != before.at(time):
            assert after.rank <= carried.rank._replace(objective=carried.rank.objective + 1e-5)
        assert from_snapshot(json.loads(json.dumps(snapshot(after)))) == after
        before = after


@pytest.mark.parametrize("seed", SEEDS)
def test_whatever_players_decide_the_plan_can_be_carried_out(seed):
    scenario, rng = (
        small_scenario(seed, ("split", "mixed", "single")[seed % 3]),
        random.Random(seed),
    )
    situation = opening(scenario)
    for inject in random_injects(scenario, seed, count=8):
        situation = carry_on(amend(situation, inject)[0])
        future = Future(situation)
        assert decide(situation, {}).rank <= situation.rank._replace(objective=float("inf"))
        routes = {t: [future.bound_for[t]] if t in future.bound_for else [] for t in future.teams}
        names = rng.sample(list(future.hospitals), len(future.hospitals))
        for name in names if routes else ():
            if name not in future.bound_for.values() and rng.random() < 0.9:
                rng.choice(list(routes.values())).append(name)
        after = decide(situation, routes, names[::2])
        check_step(situation, after)
        assert left_by(after, inject.time) == pytest.approx(left_by(situation, inject.time))
        situation = after
