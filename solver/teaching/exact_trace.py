"""The exact method: a plan from above and a bound from below, until the two meet."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from solver.methods import greedy
from solver.methods.exact.cutting import Priced, Searched, progress
from solver.methods.exact.label_kernels import Labels
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.rules.bounds import earliest_starts
from solver.rules.evaluate import evaluate
from solver.rules.stops import Stops
from solver.runtime.run import Run
from solver.runtime.uncompiled import uncompiled
from solver.teaching.states import Fate, State, pruning
from solver.teaching.steps import Trace, figure, hospital_names, new_run, plan_of


@dataclass(frozen=True)
class Shortage:
    """A priced cut. At their best start times, these hospitals `need` more than can be `there`."""

    hospitals: str
    need: float
    there: float
    price: float


@dataclass(frozen=True)
class Step:
    """No plan is below `bound`, and one costs `best`. The rest is what the step has to show."""

    why: str
    bound: float
    best: float
    schedule: Plan | None = None
    shortages: list[Shortage] = field(default_factory=list)
    layers: list[list[State]] = field(default_factory=list)
    path: list[State] = field(default_factory=list)


def trace(scenario: Scenario) -> Trace[Step]:
    run = new_run(scenario)
    greedy.solve(run)
    network, first = run.network, plan_of(run)
    steps = [
        Step(
            f"Greedy's plan has {figure(run.objective)} h of weighted lateness. To prove a plan "
            "best, we need a bound: a figure that no plan can get below.",
            0.0,
            run.objective,
            first,
        ),
        Step(
            "Suppose that each team had all the stock to itself, as below. Even that costs "
            f"{figure(run.bound)} h, and sharing can only add to it. This is the first bound.",
            run.bound,
            run.objective,
            evaluate(network, {}, earliest_starts(network)),
        ),
    ]
    # A case this small is quicker in plain Python than the wait for a compiler.
    with uncompiled():
        steps += _stages(run)
    if run.proved:
        why = f"The bound has met the plan at {figure(run.objective)} h, so no plan on these "
        why += "routes can do better."
    else:
        why = f"Time ran out with the best plan between {figure(run.bound)} and "
        why += f"{figure(run.objective)} h."
    plan = plan_of(run)
    end = Step(why, run.objective if run.proved else run.bound, run.objective, plan)
    return Trace(network, [*steps, end], plan, run.proved)


def _stages(run: Run) -> Iterator[Step]:
    """Only the first pass is taken a layer at a time. The others are much like it."""
    bound, best, passes = run.bound, run.objective, 0
    for event in progress(run, with_layers=True):
        if isinstance(event, Priced):
            stops = event.stops
            if (step := _pricing(run, event, bound)).shortages or not passes:
                yield step
        elif isinstance(event, Searched):
            *earlier, step = _pass(run, stops, event, bound)
            passes += 1
            if passes == 1:
                yield from (*earlier, step)
            else:
                opening = f"Pass {passes} starts again, with up to {event.width} states a column."
                yield replace(step, why=f"{opening} {_result(step, best)}")
        elif event.new_cuts:
            why = (
                "The real batches cannot supply those start times. That reveals "
                f"{counted(event.new_cuts, 'more shortage')}, so the method goes round again."
            )
            if run.objective < best:
                why += f" Mending the times gives a plan of {figure(run.objective)} h."
            yield Step(why, run.bound, run.objective, plan_of(run))
        elif run.objective < best:
            why = (
                "The real batches can supply those start times, so there is now a plan of "
                f"{figure(run.objective)} h."
            )
            yield Step(why, run.bound, run.objective, layers=step.layers, path=step.path)
        bound, best = run.bound, run.objective


def _pricing(run: Run, event: Priced, before: float) -> Step:
    stops, cuts, shortages = event.stops, event.cuts, []
    for cut in (event.prices > 0).nonzero()[0]:
        early = stops.earliest < cuts.escape[:, cut]
        names = hospital_names(run.network, stops.hospital[early]) if early.any() else "None"
        need, there = stops.demand[early].sum(), cuts.capacity[cut]
        shortages.append(Shortage(names, float(need), float(there), float(event.prices[cut])))
    if figure(run.bound) == figure(before):
        why = "A price on scarce stock often raises the bound, but here it does not."
        return Step(why, run.bound, run.objective)
    why = (
        "But early stock is short, so it is given a price. Each team, still alone, now pays for "
        f"it or waits. That raises the bound to {figure(run.bound)} h."
    )
    return Step(why, run.bound, run.objective, shortages=shortages)


def _pass(run: Run, stops: Stops, event: Searched, bound: float) -> Iterator[Step]:
    """A step for each layer, up to the last or to one of which nothing is kept."""
    best, before, left_out = run.objective, event.search.root(), run.objective
    parents = [State(*_progress(stops, before, 0), 0.0, bound)]
    layers, kept_layers = [parents], event.layers or []
    for depth in range(min(len(kept_layers) + 1, len(stops.demand))):
        kept = kept_layers[depth] if depth < len(kept_layers) else None
        states = _states(run, stops, event, before, parents, kept)
        layers = [*layers, list(states.values())]
        if kept:
            before, parents = kept, [states[move] for move in _moves(kept)]
        left_out = min([left_out, *(s.promise for s in layers[-1] if s.fate == "no room")])
        bound = max(bound, min([left_out, *(s.promise for s in parents if kept)]))
        step = Step(_why(layers[-1], depth, best), bound, best, layers=layers)
        if kept and depth + 1 == len(stops.demand):
            step = replace(step, path=min(parents, key=lambda state: state.cost).path)
        if step.path or not kept:
            step = replace(step, why=f"{step.why} {_result(step, best)}")
        yield step


def _result(end: Step, best: float) -> str:
    if not end.path:
        return f"No state is left that could beat {figure(best)} h."
    return f"The best path serves every hospital, and costs {figure(end.path[-1].cost)} h."


def _moves(labels: Labels) -> list[tuple[int, int, float, int]]:
    columns = labels.parent, labels.served, labels.start, labels.source
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _progress(
    stops: Stops, labels: Labels, row: int
) -> tuple[tuple[int, ...], tuple[float | None, ...]]:
    working = labels.stop[row] < stops.first[1:]
    ready = [float(t) if on else None for t, on in zip(labels.ready[row], working, strict=True)]
    return tuple((labels.stop[row] - stops.first[:-1]).tolist()), tuple(ready)


def _states(
    run: Run,
    stops: Stops,
    event: Searched,
    before: Labels,
    parents: list[State],
    kept: Labels | None,
) -> dict[tuple[int, int, float, int], State]:
    """Every child of `before` by its move, with the reason why it is not among the `kept`."""
    tried, survivors, states = event.search.children(before), _moves(kept) if kept else [], {}
    for row, move in enumerate(_moves(tried)):
        (parent, stop, start, _), promise = move, float(tried.bound[row])
        fate: Fate = "beaten"
        if move in survivors:
            fate = "kept"
        elif promise >= event.search.cutoff:
            fate = "too costly"
        elif kept and len(survivors) == event.width and promise >= kept.bound.max():
            fate = "no room"
        cost = float(tried.cost[row])
        states[move] = State(
            *_progress(stops, tried, row),
            cost,
            max(promise, parents[parent].promise),
            fate,
            parents[parent],
            mover=int(stops.team[stop]),
            hospital=run.network.scenario.hospitals[stops.hospital[stop]].name,
            start=start,
        )
    return states


def _why(states: list[State], depth: int, best: float) -> str:
    if depth:
        why = f"Serving one more hospital gives {counted(len(states), 'state')}"
    else:
        why = (
            "Now try who gets stock first. Each choice is a state with a bound of its own, "
            f"which gives {counted(len(states), 'state')}"
        )
    pruned = pruning(states, f"the bound is no lower than the plan's {figure(best)} h")
    return f"{why}: {pruned}." if pruned else f"{why}. None is pruned."
