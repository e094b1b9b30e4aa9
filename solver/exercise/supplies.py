"""What the players need to know of the supplies: each batch, and who draws on it."""

from collections import defaultdict
from dataclasses import dataclass

from solver.model.situation import Situation


@dataclass(frozen=True)
class Draw:
    hospital: str
    units: float
    has_left: bool


@dataclass(frozen=True)
class Supply:
    """One item of one batch. `spare` units are claimed by nobody."""

    batch: str
    dc: str
    arrival: float
    item: str | None
    units: float
    draws: tuple[Draw, ...]
    spare: float


def supplies(situation: Situation) -> list[Supply]:
    """In order of arrival. A batch that is lost has no units."""
    scenario, sent, found = situation.scenario, set(situation.sent), []
    drawn = defaultdict[tuple[str, str | None], dict[tuple[str, bool], float]](dict)
    for s in (*situation.ledger.parked, *situation.plan.shipments):
        takers, taker = drawn[s.batch, s.item], (s.hospital, s in sent)
        takers[taker] = takers.get(taker, 0.0) + s.quantity
    for batch in sorted(scenario.batches, key=lambda batch: batch.arrival):
        for item, units in (scenario.holds(batch.name) or {None: 0.0}).items():
            takers = drawn[batch.name, item]
            draws = tuple(Draw(name, amount, left) for (name, left), amount in takers.items())
            spare = max(0.0, round(units - sum(takers.values()), 6))
            found.append(Supply(batch.name, batch.dc, batch.arrival, item, units, draws, spare))
    return found
