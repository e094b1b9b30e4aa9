"""The kernels keep their own running costs. The evaluator must agree with them."""

import numpy as np
import pytest

from solver import validate
from solver.model.ranking import rank
from solver.routing.constructions import CONSTRUCTIONS
from solver.routing.dice import new_dice
from solver.routing.problem import RouteProblem
from solver.routing.walks import JointWalk, KickWalk, RouteWalk
from solver.rules.evaluate import evaluate
from solver.rules.network import Network
from solver.runtime.run import Budget
from solver.supply.selection import select
from tests.cases import SOURCINGS, small_scenario
from tests.routing.oracle import loosened, starved

ENDLESS = Budget(1e18)


def prepared(seed, sourcing):
    scenario = loosened(small_scenario(seed, sourcing, 20, dcs=3, teams=3, batches=9), seed)
    scenario = starved(scenario) if seed % 3 == 0 else scenario
    problem = RouteProblem.of(Network.of(scenario), optimize_routes=seed % 2 == 0)
    return scenario, problem, select(problem.network, ENDLESS)


@pytest.mark.parametrize("kind", [RouteWalk, KickWalk, JointWalk])
@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("seed", range(8))
def test_a_walk_gives_a_valid_plan_at_the_cost_that_it_claims(seed, sourcing, kind):
    scenario, problem, selection = prepared(seed, sourcing)
    routes = CONSTRUCTIONS["cluster"].route(problem, selection.served)
    network = problem.network.with_routes(routes)
    allocation = selection.allocate(network)
    walk, dice = kind(problem, network, allocation), new_dice(np.random.default_rng(seed))
    first = walk.best
    for heat in (20.0, 2.0, 0.0):
        walk.step(dice, 3_000, heat)
    plan = evaluate(*walk.plan())
    validate(scenario, plan, free_routes=seed % 2 == 0, allow_shortfall=True)
    assert plan.objective == pytest.approx(walk.best)
    assert walk.best <= first
    assert rank(scenario, plan)[:2] == rank(scenario, evaluate(network, allocation))[:2]


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_a_cold_route_walk_never_goes_uphill(seed):
    _, problem, selection = prepared(seed, "split")
    network = problem.network.with_routes(CONSTRUCTIONS["cluster"].route(problem, selection.served))
    walk = RouteWalk(problem, network, selection.allocate(network))
    walk.step(new_dice(np.random.default_rng(seed)), 20_000, 0.0)
    stops, sizes = walk._tours.stops, walk._tours.size
    reached = network.with_routes(row[:size] for row, size in zip(stops, sizes, strict=True))
    assert evaluate(reached, walk.plan()[1]).objective == pytest.approx(walk.best)


@pytest.mark.parametrize("name", CONSTRUCTIONS)
@pytest.mark.parametrize("sourcing", ["split", "fixed"])
@pytest.mark.parametrize("seed", range(4))
def test_constructions_give_valid_plans(seed, sourcing, name):
    scenario, problem, selection = prepared(seed, sourcing)
    construction = CONSTRUCTIONS[name]
    network = problem.network.with_routes(construction.route(problem, selection.served))
    plan = evaluate(network, construction.supply(network, ENDLESS))
    validate(scenario, plan, free_routes=seed % 2 == 0, allow_shortfall=True)
    assert len(plan.visits) == selection.served.sum()
