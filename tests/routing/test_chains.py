"""The kernels keep their own running costs. The evaluator must agree with them."""

import pytest

from solver import validate
from solver.methods.search.chain import PlanChain
from solver.methods.search.randomness import seeded
from solver.model.ranking import rank
from solver.routing.constructions import CONSTRUCTIONS
from solver.routing.problem import RouteProblem
from solver.routing.route_chains import IteratedDescent, RouteChain, free_terms
from solver.rules.evaluate import evaluate, objective_of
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


def started(kind, problem, network, allocation):
    terms, given = free_terms(problem), problem.skeleton(problem.kept)
    chain = PlanChain(terms, network, given) if kind is PlanChain else kind(problem, terms)
    chain.restart(network, allocation, objective_of(network, allocation))
    return chain


@pytest.mark.parametrize("kind", [RouteChain, IteratedDescent, PlanChain])
@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("seed", range(8))
def test_a_chain_gives_a_valid_plan_at_the_cost_that_it_claims(seed, sourcing, kind):
    scenario, problem, selection = prepared(seed, sourcing)
    routes = CONSTRUCTIONS["cluster"].route(problem, selection.served)
    network = problem.network.with_routes(routes)
    allocation = selection.allocate(network)
    chain, random = started(kind, problem, network, allocation), seeded(seed)
    first = chain.best
    for heat in (20.0, 2.0, 0.0):
        chain.advance(random, 3_000, heat)
    plan = evaluate(*chain.plan())
    validate(scenario, plan, free_routes=seed % 2 == 0, allow_shortfall=True)
    assert plan.objective == pytest.approx(chain.best)
    assert chain.best <= first
    assert rank(scenario, plan)[:2] == rank(scenario, evaluate(network, allocation))[:2]


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_a_cold_route_chain_never_goes_uphill(seed):
    _, problem, selection = prepared(seed, "split")
    network = problem.network.with_routes(CONSTRUCTIONS["cluster"].route(problem, selection.served))
    chain = started(RouteChain, problem, network, selection.allocate(network))
    chain.advance(seeded(seed), 20_000, 0.0)
    stops, sizes = chain._tours.stops, chain._tours.size
    reached = network.with_routes(row[:size] for row, size in zip(stops, sizes, strict=True))
    assert evaluate(reached, chain.plan()[1]).objective == pytest.approx(chain.best)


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
