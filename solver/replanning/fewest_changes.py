"""Among equally good proposals, find one that changes fewer hospitals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np
import pulp

from solver.methods.model import Timing
from solver.model.arrays import Flags
from solver.model.ranking import Rank
from solver.replanning.changes import Place
from solver.replanning.future import Future, Proposal
from solver.rules.evaluate import starts_of, units_by_dc
from solver.rules.network import Allocation, Network
from solver.rules.stops import as_late_as_is_free, stops_of
from solver.runtime.highs import optimise
from solver.runtime.run import Budget, proof_margin

# Up to this many hospitals, the model may also move lateness from one to another.
MOST_FOR_TIMING = 12


@dataclass(frozen=True)
class ChangeReducer:
    """`old` has the places to stay close to. `movable` hospitals may take another one."""

    future: Future
    old: Mapping[str, Place]
    movable: Flags

    def best(self, proposals: list[Proposal]) -> list[Proposal]:
        """Those that none beats, fewest changes first."""
        top = min(proposal.rank for proposal in proposals)
        equal = [proposal for proposal in proposals if _no_worse(proposal.rank, top)]
        return sorted(equal, key=lambda proposal: len(self._changed(proposal)))

    def reduced(self, proposal: Proposal, budget: Budget) -> Proposal:
        while self._changed(proposal) and not budget.spent():
            moved = self._reroute(proposal, budget)
            found = self.best([proposal, moved, *self._resupply(moved, budget)])[0]
            same = found.network.routes == proposal.network.routes
            if found is proposal or (same and not self.movable.any()):
                return found
            proposal = found
        return proposal

    def _changed(self, proposal: Proposal) -> list[int]:
        new, hospitals = self._places(proposal), proposal.network.scenario.hospitals
        return [h for h, site in enumerate(hospitals) if self.old.get(site.name) != new.get(h)]

    def _places(self, proposal: Proposal) -> dict[int, Place]:
        network, scenario, places = proposal.network, proposal.network.scenario, {}
        last = {visit.team: name for name, visit in self.future.situation.started.items()}
        dcs = defaultdict(set)
        for batch, h in proposal.allocation:
            dcs[h].add(scenario.dcs[network.batch_dc[batch]].name)
        for team, route in zip(self.future.teams, network.routes, strict=True):
            after = last.get(team, team)
            for h in route:
                name = scenario.hospitals[h].name
                places[h] = Place(team, after, frozenset(dcs[h] | self.future.sent_by[name]))
                after = name
        return places

    def _reroute(self, proposal: Proposal, budget: Budget) -> Proposal:
        """Take every move that costs nothing and changes less."""
        rank, fewest, improved = proposal.rank, len(self._changed(proposal)), True
        while improved:
            improved = False
            for hospital in self._changed(proposal):
                if budget.spent():
                    return proposal
                for network in self._moves(proposal.network, hospital):
                    other = Proposal(network, proposal.allocation)
                    if (changed := len(self._changed(other))) < fewest and _no_worse(
                        other.rank, rank
                    ):
                        proposal, fewest, improved = other, changed, True
                        break
        return proposal

    def _moves(self, network: Network, hospital: int) -> Iterator[Network]:
        """A hospital, alone or with its old followers, to its old place or to a route's end."""
        sites, home = network.scenario.hospitals, network.team_of[hospital]
        if home < 0:
            return
        stops, old = network.routes[home], self.old.get(sites[hospital].name)
        at, chain = stops.index(hospital), [hospital]
        for stop in stops[at + 1 :]:
            was = self.old.get(sites[stop].name)
            if not was or was.after != sites[chain[-1]].name:
                break
            chain.append(stop)
        # If it only has a stranger before it, it is the stranger that should move.
        for block in ([hospital], list(stops[:at][-1:]), chain if len(chain) > 1 else []):
            if not block or not self.movable[block].all():
                continue
            rest = [[stop for stop in route if stop not in block] for route in network.routes]
            locked = any(sites[stop].locked for stop in block)
            for number, (team, route) in enumerate(zip(network.scenario.teams, rest, strict=True)):
                if team.locked or (locked and number != home):
                    continue
                spots, names = {len(route)}, [sites[stop].name for stop in route]
                if old and old.team == team.name:
                    first = int(network.comes_first[route].any())
                    spots.add(names.index(old.after) + 1 if old.after in names else first)
                for spot in sorted(spots):
                    longer = [*route[:spot], *block, *route[spot:]]
                    yield network.with_routes([*rest[:number], longer, *rest[number + 1 :]])

    def _resupply(self, proposal: Proposal, budget: Budget) -> Iterator[Proposal]:
        """On these routes, give as many hospitals as possible their old DCs."""
        network, new = proposal.network, self._places(proposal)
        olds = {h: self.old.get(network.scenario.hospitals[h].name) for h in new}
        stayed = {h: old for h, old in olds.items() if old and old[:2] == new[h][:2]}
        if all(old == new[h] for h, old in stayed.items()):
            return
        model, planned = _Shares(proposal), self.future.planned
        was, moved = units_by_dc(network, planned), []
        for h in (h for h in model.shares if h in stayed):
            moved.append(flag := model.variable("Integer"))
            parts, sent = model.by_dc(h), self.future.sent_by[network.scenario.hospitals[h].name]
            had = [k for k, dc in enumerate(network.scenario.dcs) if dc.name in stayed[h].dcs]
            model.problem += pulp.lpSum(parts[dc] for dc in parts if dc not in had) <= flag
            for dc in (dc for dc in had if network.scenario.dcs[dc].name not in sent):
                # A DC stays a supplier only with a real part of the order.
                least = min(0.1, was[h, dc] / network.demand[h]) or 0.1
                model.problem += parts.get(dc, 0) + least * flag >= least
        # Other things being equal, hospitals keep their batches and do not start later.
        later = network.reach > starts_of(*proposal)
        upheaval = pulp.lpSum(
            (((batch, h) not in planned) + int(later[batch, h])) * share
            for h, row in model.shares.items()
            for batch, share in row.items()
        )
        if allocation := model.minimise(pulp.lpSum(moved), upheaval, budget):
            yield Proposal(network, allocation)


class _Shares:
    """A model of the share of each order that each batch gives, with no more lateness."""

    def __init__(self, proposal: Proposal) -> None:
        self.network = network = proposal.network
        self._names = count()
        stops = stops_of(network, starts_of(*proposal))
        timing = Timing(network, "shares") if len(stops.hospital) <= MOST_FOR_TIMING else None
        self.problem = timing.problem if timing else pulp.LpProblem("shares")
        latest = as_late_as_is_free(stops, stops.earliest, network.all_supplied) + 1e-9
        self.shares: dict[int, dict[int, pulp.LpVariable]] = {}
        for h, limit in zip(stops.hospital.tolist(), latest, strict=True):
            if network.demand[h]:
                usable = np.flatnonzero(network.reach[:, h] < (np.inf if timing else limit))
                self.shares[h] = {batch: self.variable() for batch in usable.tolist()}
                self.problem += pulp.lpSum(self.shares[h].values()) == 1
                for part in self.by_dc(h).values() if network.single else ():
                    self.problem += part == self.variable("Integer")
        for batch, units in enumerate(network.quantity.tolist()):
            rows = ((h, row[batch]) for h, row in self.shares.items() if batch in row)
            if drawn := [float(network.demand[h]) * share for h, share in rows]:
                self.problem += pulp.lpSum(drawn) <= units
        if timing:
            self.problem += timing.cost <= proposal.rank.objective + 1e-7
            for h, start in timing.start.items():
                self.problem += start >= float(network.ready[h])
                for batch, share in self.shares.get(h, {}).items():
                    self.problem += share <= (used := self.variable("Integer"))
                    self.problem += start >= float(network.reach[batch, h]) * used

    def variable(self, kind: str = "Continuous") -> pulp.LpVariable:
        return self.problem.add_variable(f"v{next(self._names)}", 0, 1, kind)

    def by_dc(self, hospital: int) -> dict[int, pulp.LpAffineExpression]:
        parts = defaultdict(list)
        for batch, share in self.shares[hospital].items():
            parts[int(self.network.batch_dc[batch])].append(share)
        return {dc: pulp.lpSum(shares) for dc, shares in parts.items()}

    def minimise(
        self, first: pulp.LpAffineExpression, second: pulp.LpAffineExpression, budget: Budget
    ) -> Allocation | None:
        problem, network = self.problem, self.network
        problem.setObjective(first)
        if not (values := optimise(problem, budget.within(0.8 * budget.remaining)).values):
            return None
        for each in problem.variables():
            if each.cat == "Integer":
                problem += each == round(values(each))
        problem.setObjective(second)
        values = optimise(problem, budget, relaxed=True).values or values
        units = np.zeros(network.reach.shape)
        for h, row in self.shares.items():
            units[list(row), h] = [
                max(0, round(values(v) * network.demand[h], 9)) for v in row.values()
            ]
        allocation = {(batch, h): units[batch, h] for batch, h in np.argwhere(units).tolist()}
        # The model's tolerances are looser than the validator's.
        mixed = network.single and ((units_by_dc(network, allocation) > 0).sum(axis=1) > 1).any()
        errors = *abs(units.sum(axis=0) - network.needed), *(units.sum(axis=1) - network.quantity)
        return None if mixed or max(errors) > 1e-8 else allocation


def _no_worse(rank: Rank, other: Rank) -> bool:
    return rank <= other._replace(objective=other.objective + proof_margin(other.objective) / 10)
