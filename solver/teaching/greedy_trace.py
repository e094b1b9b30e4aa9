"""Greedy, turn by turn. On the worked example, the turns are the rows of Table 4.3."""

from collections.abc import Iterable
from dataclasses import dataclass

from solver.methods import greedy
from solver.model.plan import TIME_TOLERANCE, Visit
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.rules.evaluate import evaluate, supply_times, units_by_dc
from solver.rules.network import OPEN, Network
from solver.supply.first_come import Draw, StockLeft, allocate, turns
from solver.teaching.steps import Trace, figure, new_run, outcome, plan_of


@dataclass(frozen=True)
class Turn:
    """A hospital takes `draw`, which can all be there at `supplied`.

    It may draw only on `dc`, unless that is `OPEN`.
    """

    visit: Visit
    draw: Draw
    supplied: float
    dc: int


@dataclass(frozen=True)
class Step:
    """The turns so far, and the one that is new."""

    why: str
    turns: tuple[Turn, ...] = ()
    new: Turn | None = None


def trace(scenario: Scenario) -> Trace[Step]:
    run = new_run(scenario)
    greedy.solve(run)
    network, plan = run.network, plan_of(run)
    rule = "The team that can start soonest goes next, and takes the stock that gets there soonest"
    dcs = network.fixed_dc.tolist()
    if allocate(network, dcs) is None:
        dcs = units_by_dc(network, run.allocation or {}).argmax(axis=1).tolist()
        rule += ", from a DC chosen beforehand so that every order fits"
    elif OPEN not in dcs:
        rule += " from the hospital's own DC"
    elif network.single:
        rule += ", all from one DC"

    stock, steps = StockLeft(network, dcs), [Step(f"{rule}.")]
    for hospital, draw in turns(network, stock):
        turn = _turn(network, stock, hospital, draw, dcs[hospital])
        rivals = _rivals(network, stock, steps[-1].turns, hospital)
        why = _why(network, turn, rivals) + _passed_over(network, stock, turn)
        steps.append(Step(why, (*steps[-1].turns, turn), turn))
    end = Step(f"No choice is ever taken back, and that gives {outcome(run)}.", steps[-1].turns)
    return Trace(network, [*steps, end], plan, run.proved)


def turns_in_order(network: Network, order: Iterable[int]) -> list[Turn]:
    """Stock is drawn as greedy draws it, but in an order that is given. There must be enough."""
    stock, taken = StockLeft(network), []
    for hospital in order:
        offer = stock.soonest(hospital)
        assert offer is not None
        taken.append(_turn(network, stock, hospital, offer[1]))
        stock.take(hospital, offer[1])
    return taken


def _turn(network: Network, stock: StockLeft, hospital: int, draw: Draw, dc: int = OPEN) -> Turn:
    allocation = stock.allocation | {(batch, hospital): units for batch, units in draw}
    name = network.scenario.hospitals[hospital].name
    visit = next(v for v in evaluate(network, allocation).visits if v.hospital == name)
    return Turn(visit, draw, float(supply_times(network, allocation)[hospital]), dc)


def _rivals(
    network: Network, stock: StockLeft, turns: tuple[Turn, ...], chosen: int
) -> list[Visit]:
    """The visit that each other team would make if it went now."""
    done = {network.travel.index[turn.visit.hospital] for turn in turns}
    waiting = [next((h for h in route if h not in done), chosen) for route in network.routes]
    offers = {h: stock.soonest(h) for h in waiting if h != chosen}
    return [_turn(network, stock, h, offer[1]).visit for h, offer in offers.items() if offer]


def _why(network: Network, turn: Turn, rivals: list[Visit]) -> str:
    visit, place = turn.visit, "is next on the route"
    if rival := min(rivals, key=lambda other: other.start, default=None):
        if rival.start > visit.start + TIME_TOLERANCE:
            place = (
                f"goes before {rival.hospital}, which cannot start until hour {figure(rival.start)}"
            )
        else:
            tie = " and is due first" if visit.due < rival.due else ""
            place = f"can start as soon as {rival.hospital}{tie}"
    parts = [f"{figure(units)} from {network.batch_names[batch]}" for batch, units in turn.draw]
    if visit.wait > TIME_TOLERANCE:
        cause = f"after the team has waited {figure(visit.wait)} h for supplies"
    else:
        cause = "as soon as the team is there"
    return (
        f"{visit.hospital} {place}. {visit.hospital if rival else 'It'} takes "
        f"{listed(parts or ['no supplies'])}, "
        f"and starts at hour {figure(visit.start)}, {cause}."
    )


def _passed_over(network: Network, stock: StockLeft, turn: Turn) -> str:
    """Why a hospital leaves stock that could be there sooner than what it takes, if it does."""
    name, left = turn.visit.hospital, network.quantity.copy()
    for (batch, _), units in stock.allocation.items():
        left[batch] -= units
    for batch, units in turn.draw:
        left[batch] -= units
    reach = network.arrival + network.delivery[network.batch_dc, network.travel.index[name]]
    sooner = (left > network.tolerance) & (reach < turn.supplied - TIME_TOLERANCE)
    if not sooner.any():
        return ""
    batch = min(sooner.nonzero()[0], key=lambda batch: reach[batch])
    dc, dcs = network.batch_dc[batch], network.scenario.dcs
    if turn.dc != OPEN:
        reason = f"{name} may draw only on {dcs[turn.dc].name}"
    elif network.single and dc != network.batch_dc[turn.draw[0][0]]:
        reason = "the whole order must come from one DC"
    else:
        reason = "it is kept for hospitals that have no other DC"
    return f" Stock from {dcs[dc].name} could be there sooner, but {reason}."
