"""Among equally good proposals, find one that changes fewer hospitals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pulp

from solver.model.arrays import Flags
from solver.model.ranking import Rank
from solver.replanning.changes import Place
from solver.replanning.future import Future, Proposal
from solver.replanning.shares import Shares
from solver.rules.evaluate import starts_of, units_by_dc
from solver.rules.network import Network
from solver.runtime.run import Budget, proof_margin

# What a new trip is taken to cost besides its driving.
TRIP_HOURS = 0.25


@dataclass(frozen=True)
class ChangeReducer:
    """`old` has the places to stay close to. `movable` hospitals may take another one."""

    future: Future
    old: Mapping[str, Place]
    movable: Flags

    def best(self, proposals: list[Proposal]) -> list[Proposal]:
        """Those that none beats, fewest changes first, and then the least driving."""
        top = min(proposal.rank for proposal in proposals)
        equal = [proposal for proposal in proposals if _no_worse(proposal.rank, top)]
        return sorted(equal, key=self._upheaval)

    def reduced(self, proposal: Proposal, budget: Budget) -> Proposal:
        while self._changed(proposal) and not budget.spent():
            moved = self._reroute(proposal, budget)
            found = self.best([proposal, moved, *self._resupply(moved, budget)])[0]
            same = found.network.routes == proposal.network.routes
            if found is proposal or (same and not self.movable.any()):
                return found
            proposal = found
        return proposal

    def _upheaval(self, proposal: Proposal) -> tuple[int, float, float]:
        network = proposal.network
        trucks = network.delivery.T[units_by_dc(*proposal) > 0].sum()
        teams = network.leg[network.team_of >= 0].sum()
        return len(self._changed(proposal)), round(teams, 6), round(trucks, 6)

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
        """Take every move that costs nothing and changes less, or as much with less driving."""
        rank, fewest, improved = proposal.rank, self._upheaval(proposal)[:2], True
        while improved:
            improved = False
            for hospital in self._changed(proposal):
                if budget.spent():
                    return proposal
                for network in self._moves(proposal.network, hospital):
                    other = Proposal(network, proposal.allocation)
                    if (changed := self._upheaval(other)[:2]) < fewest and _no_worse(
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
                able = network.may_serve[number, block].all()
                if team.locked or (locked and number != home) or not able:
                    continue
                spots, names = {len(route)}, [sites[stop].name for stop in route]
                if old and old.team == team.name:
                    first = int(network.comes_first[route].any())
                    spots.add(names.index(old.after) + 1 if old.after in names else first)
                for spot in sorted(spots):
                    longer = [*route[:spot], *block, *route[spot:]]
                    yield network.with_routes([*rest[:number], longer, *rest[number + 1 :]])

    def _resupply(self, proposal: Proposal, budget: Budget) -> Iterator[Proposal]:
        """On these routes, give the most hospitals their old DCs, and the others near ones."""
        network, new = proposal.network, self._places(proposal)
        olds = {h: self.old.get(network.scenario.hospitals[h].name) for h in new}
        stayed = {h: old for h, old in olds.items() if old and old[:2] == new[h][:2]}
        if budget.spent() or all(old and old.dcs == new[h].dcs for h, old in olds.items()):
            return
        model, planned = Shares(proposal), self.future.planned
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
        new_trips = []
        for h in model.shares:
            had_dcs = old.dcs if (old := olds[h]) else frozenset()
            for dc, part in model.by_dc(h).items():
                if network.scenario.dcs[dc].name not in had_dcs:
                    new_trips.append((TRIP_HOURS + float(network.delivery[dc, h])) * part)
        # Other things being equal, new trips are short, batches are kept and no start is later.
        later = network.reach > starts_of(*proposal)
        upheaval = pulp.lpSum(
            (((batch, h) not in planned) + int(later[batch, h])) * share
            for h, row in model.shares.items()
            for batch, share in row.items()
        )
        if allocation := model.minimise(
            pulp.lpSum(moved), pulp.lpSum(new_trips) + upheaval, budget
        ):
            yield Proposal(network, allocation)


def _no_worse(rank: Rank, other: Rank) -> bool:
    return rank <= other._replace(objective=other.objective + proof_margin(other.objective) / 10)
