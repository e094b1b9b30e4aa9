"""The dynamic programme, layer by layer: the pass that found its plan, with what was pruned."""

from dataclasses import dataclass, field

from solver.methods.dissertation import dp
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.rules.network import OPEN
from solver.teaching.states import Fate, State, pruning
from solver.teaching.steps import Trace, figure, new_run, outcome, plan_of

_COSTLY = "an earlier pass already has a plan that is no worse"


@dataclass(frozen=True)
class Step:
    """The layers so far, with their pruned states. The last step has the best `path`."""

    why: str
    layers: list[list[State]]
    path: list[State] = field(default_factory=list)


def trace(scenario: Scenario) -> Trace[Step]:
    run = new_run(scenario)
    passes = [made for made in dp.passes(run) if run.objective < made[2]]
    network, plan = run.network, plan_of(run)
    programme, width, cutoff = passes[-1]

    layers = programme.layers(width, cutoff)
    before = next(layers)
    kept = [State(*_facts(programme, before, 0))]
    opening = "A state is how far each team has come, when it can start next, and the cost so far"
    if network.dc_count > 1 and (network.fixed_dc == OPEN).any():
        opening = f"Each hospital is first given a DC; then a{opening[1:]}"
    steps = [Step(f"{opening}.", [kept])]
    for layer in layers:
        states = _states(programme, before, kept, layer, cutoff)
        why = _why(list(states.values()), len(kept))
        steps.append(Step(why, [*steps[-1].layers, list(states.values())]))
        before, kept = layer, [states[move] for move in _moves(layer)]

    path = kept[int(before.cost.argmin())].path
    order = listed(state.hospital for state in path[1:])
    why = f"The path to the cheapest last state hands out stock to {order}, in that order"
    end = Step(f"{why}: {outcome(run)}.", steps[-1].layers, path)
    return Trace(network, [*steps, end], plan, run.proved)


def _moves(layer: dp.Layer) -> list[tuple[int, int]]:
    return list(zip(layer.parent.tolist(), layer.team.tolist(), strict=True))


def _facts(
    programme: dp.Programme, layer: dp.Layer, row: int
) -> tuple[tuple[int, ...], tuple[float | None, ...], float, float]:
    working = layer.served[row] < programme.lengths
    ready = [float(t) if on else None for t, on in zip(layer.ready[row], working, strict=True)]
    served = tuple(layer.served[row].tolist())
    return served, tuple(ready), float(layer.cost[row]), float(layer.promise[row])


def _states(
    programme: dp.Programme, before: dp.Layer, parents: list[State], layer: dp.Layer, cutoff: float
) -> dict[tuple[int, int], State]:
    """Every successor of `before` by its move, with the rule that kept it out of `layer`."""
    tried = programme.successors(before)
    cheap = tried.rows(tried.promise < cutoff)
    fates: dict[tuple[int, int], Fate] = dict.fromkeys(_moves(tried), "too costly")
    fates |= dict.fromkeys(_moves(cheap), "beaten")
    fates |= dict.fromkeys(_moves(dp.undominated(cheap)), "no room")
    fates |= dict.fromkeys(_moves(layer), "kept")
    states = {}
    for row, (origin, team) in enumerate(_moves(tried)):
        hospital = programme.routes[team][before.served[origin, team]]
        states[origin, team] = State(
            *_facts(programme, tried, row),
            fate=fates[origin, team],
            parent=parents[origin],
            mover=team,
            hospital=programme.network.scenario.hospitals[hospital].name,
            start=float(before.ready[origin, team]),
        )
    return states


def _why(states: list[State], parents: int) -> str:
    if len(states) == 1:
        (only,) = states
        return (
            f"The only move is to serve {only.hospital} at hour {figure(only.start)}, "
            f"which leaves the cost at {figure(only.cost)}."
        )
    source = f"each of the {parents} kept states" if parents > 1 else "the one state"
    opening = f"From {source} any team may go next, and of the {len(states)} new states"
    return f"{opening} {pruning(states, _COSTLY) or 'none beats another, so all are kept'}."
