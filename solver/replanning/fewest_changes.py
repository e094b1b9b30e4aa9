"""Among equally good drafts, find one that changes fewer hospitals."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

import pulp

from solver.replanning.changes import Place
from solver.replanning.future import Draft, Draw, Future
from solver.runtime.highs import optimise
from solver.runtime.run import Budget, proof_margin

# Up to this many hospitals, the model may also move lateness from one to another.
MOST_FOR_TIMING = 12


@dataclass(frozen=True)
class ChangeReducer:
    """`old` has the places to stay close to. `movable` hospitals may take another one."""

    future: Future
    old: Mapping[str, Place]
    movable: frozenset[str]

    def best(self, drafts: list[Draft]) -> list[Draft]:
        """Those that none beats, fewest changes first."""
        top = min(map(self.future.cost, drafts))
        equal = [draft for draft in drafts if _no_worse(self.future.cost(draft), top)]
        return sorted(equal, key=lambda draft: len(self.changed(draft)))

    def steady(self, draft: Draft, budget: Budget) -> Draft:
        while self.changed(draft) and not budget.spent():
            moved = self._reroute(draft, budget)
            found = self.best([draft, moved, *self._resupply(moved, budget)])[0]
            if found is draft or (found.routes == draft.routes and not self.movable):
                return found
            draft = found
        return draft

    def changed(self, draft: Draft) -> list[str]:
        new = self._places(draft)
        return [name for name in self.future.hospitals if self.old.get(name) != new.get(name)]

    def _places(self, draft: Draft) -> dict[str, Place]:
        future, places = self.future, {}
        last = {visit.team: name for name, visit in future.situation.started.items()}
        for team, route in draft.routes.items():
            for after, name in zip((last.get(team, team), *route), route, strict=False):
                dcs = {future.batches[batch].dc for batch in draft.draws.get(name, ())}
                places[name] = Place(team, after, frozenset(dcs | future.sent_by[name]))
        return places

    def _reroute(self, draft: Draft, budget: Budget) -> Draft:
        """Take every move that costs nothing and changes less."""
        cost, fewest, improved = self.future.cost(draft), len(self.changed(draft)), True
        while improved:
            improved = False
            for name in self.changed(draft):
                if budget.spent():
                    return draft
                for other in self._moves(draft, name):
                    if _no_worse(self.future.cost(other), cost) and (
                        (changed := len(self.changed(other))) < fewest
                    ):
                        draft, fewest, improved = other, changed, True
                        break
        return draft

    def _moves(self, draft: Draft, name: str) -> Iterator[Draft]:
        """A hospital, alone or with its old followers, to its old place or to a route's end."""
        future, old = self.future, self.old.get(name)
        home = next((team for team, route in draft.routes.items() if name in route), None)
        if home is None:
            return
        stops = list(draft.routes[home])
        at = stops.index(name)
        # If it only has a stranger before it, it is the stranger that should move.
        blocks = [[name], stops[at - 1 : at] if at else []]
        chain = [name]
        for stop in stops[at + 1 :]:
            if stop not in self.old or self.old[stop].after != chain[-1]:
                break
            chain.append(stop)
        for block in (*blocks, chain if len(chain) > 1 else []):
            if not block or not self.movable.issuperset(block):
                continue
            rest = {t: [s for s in route if s not in block] for t, route in draft.routes.items()}
            locked = any(future.hospitals[stop].locked for stop in block)
            for team, route in rest.items():
                if future.teams[team].locked or (locked and team != home):
                    continue
                spots = {len(route)}
                if old and old.team == team:
                    first = int(future.bound_for.get(team) in route)
                    spots.add(route.index(old.after) + 1 if old.after in route else first)
                for spot in sorted(spots):
                    yield Draft(rest | {team: [*route[:spot], *block, *route[spot:]]}, draft.draws)

    def _resupply(self, draft: Draft, budget: Budget) -> Iterator[Draft]:
        """On these routes, give as many hospitals as possible their old DCs."""
        future, new, planned = self.future, self._places(draft), self.future.planned_draws()
        stayed = [name for name in new if name in self.old and self.old[name][:2] == new[name][:2]]
        if all(self.old[name] == new[name] for name in stayed):
            return
        model, names = pulp.LpProblem("steady"), count()

        def variable(most: float | None = None, kind: str = "Continuous") -> pulp.LpVariable:
            return model.add_variable(f"v{next(names)}", 0, most, kind)

        timed, latest = len(new) <= MOST_FOR_TIMING, self._latest_starts(draft)
        shares = {
            name: {
                batch: variable(1)
                for batch in future.stock
                if future.reach(batch, name) < (math.inf if timed else latest[name] + 1e-9)
            }
            for name in new
            if future.need[name]
        }
        for batch, units in future.stock.items():
            if drawn := [future.need[n] * row[batch] for n, row in shares.items() if batch in row]:
                model += pulp.lpSum(drawn) <= units
        moved = []
        for name, row in shares.items():
            model += pulp.lpSum(row.values()) == 1
            dcs = dict.fromkeys(future.batches[batch].dc for batch in row)
            parts = {
                dc: pulp.lpSum(row[b] for b in row if future.batches[b].dc == dc) for dc in dcs
            }
            for part in parts.values() if future.single else ():
                model += part == variable(1, "Integer")
            if name in stayed:
                moved.append(flag := variable(1, "Integer"))
                had = self.old[name].dcs
                model += pulp.lpSum(part for dc, part in parts.items() if dc not in had) <= flag
                for dc in sorted(had - future.sent_by[name]):
                    # A DC stays a supplier only with a real part of the order.
                    was = sum(
                        u for b, u in planned.get(name, {}).items() if future.batches[b].dc == dc
                    )
                    least = min(0.1, was / future.need[name]) or 0.1
                    model += parts.get(dc, 0) + least * flag >= least
        if timed:
            lateness = []
            for team, route in draft.routes.items():
                site, free = future.situation.stands[team].site, future.situation.stands[team].free
                for name in route:
                    ward, start, late = future.hospitals[name], variable(), variable()
                    model += start >= free + future.hours(site, name)
                    model += start >= future.ready[name]
                    for batch, share in shares.get(name, {}).items():
                        used = variable(1, "Integer")
                        model += share <= used
                        model += start >= future.reach(batch, name) * used
                    site, free = name, start + ward.service_time
                    model += late >= free - ward.due
                    lateness.append(ward.weight * late)
            model += pulp.lpSum(lateness) <= future.cost(draft)[2] + 1e-7

        starts = future.starts(draft)
        # Other things being equal, hospitals keep their batches and do not start later.
        upheaval = pulp.lpSum(
            ((batch not in planned.get(name, ())) + (future.reach(batch, name) > starts[name])) * v
            for name, row in shares.items()
            for batch, v in row.items()
        )
        model.setObjective(pulp.lpSum(moved))
        if not (values := optimise(model, budget.within(0.8 * budget.remaining)).values):
            return
        for each in model.variables():
            if each.cat == "Integer":
                model += each == round(values(each))
        model.setObjective(upheaval)
        values = optimise(model, budget, relaxed=True).values or values
        draws = {
            name: {
                b: u for b, v in row.items() if (u := round(values(v) * future.need[name], 9)) > 0
            }
            for name, row in shares.items()
        }
        if self._adds_up(draws):
            yield Draft(draft.routes, draws)

    def _latest_starts(self, draft: Draft) -> dict[str, float]:
        """How late each may start without any hospital being later than it is."""
        future, starts, latest = self.future, self.future.starts(draft), {}
        for route in draft.routes.values():
            limit, after = math.inf, None
            for name in reversed(route):
                ward = future.hospitals[name]
                if after:
                    limit -= future.hours(name, after) + ward.service_time
                if ward.weight:
                    limit = min(limit, ward.due - ward.service_time)
                latest[name] = limit = max(limit, starts[name])
                after = name
        return latest

    def _adds_up(self, draws: Mapping[str, Draw]) -> bool:
        """The model's tolerances are looser than the validator's."""
        future = self.future
        left = dict(future.stock)
        for name, draw in draws.items():
            dcs = {future.batches[batch].dc for batch in draw}
            if abs(sum(draw.values()) - future.need[name]) > 1e-8 or (
                future.single and len(dcs) > 1
            ):
                return False
            for batch, units in draw.items():
                left[batch] -= units
        return min(left.values(), default=0) > -1e-8


def _no_worse(cost: tuple[float, int, float], other: tuple[float, int, float]) -> bool:
    return cost <= (other[0], other[1], other[2] + proof_margin(other[2]) / 10)
