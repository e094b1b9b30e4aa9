import pytest

from solver import solve
from solver.methods.search.chain import PlanChain
from solver.methods.search.randomness import seeded
from solver.methods.search.terms import terms_of
from solver.model.generate import generate
from solver.rules.evaluate import objective_of
from solver.rules.network import Network
from solver.supply.first_come import allocate
from tests.cases import SOURCINGS, small_scenario


def test_the_same_seed_and_iterations_give_the_same_plan():
    scenario = generate(60, 2, 4, seed=2)

    def plan(seed):
        return solve(scenario, "search", seed=seed, iterations=20_000, time_limit=300).plan

    assert plan(1) == plan(1) != plan(2)
    assert plan(1).objective < solve(scenario, "greedy").objective


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_incremental_costs_match_the_evaluator(sourcing):
    checked = 0
    for seed in range(15):
        network = Network.of(
            small_scenario(seed, sourcing, hospitals=25, dcs=3, teams=4, batches=9)
        )
        if (allocation := allocate(network)) is None:
            continue
        chain = PlanChain(terms_of(network), network)
        chain.restart(network, allocation, objective_of(network, allocation))
        assert chain.best <= objective_of(network, allocation) + 1e-9
        chain.advance(seeded(seed), 2_000, temperature=3.0)
        assert chain.best == pytest.approx(objective_of(*chain.plan()), abs=1e-6), seed
        checked += 1
    assert checked >= 5
