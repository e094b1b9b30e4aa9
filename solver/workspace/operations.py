"""The operation that a planner follows for a scenario: its clock, and its log of reports."""

import json
import threading
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from cachetools import LRUCache, cached

from solver.board.effects import LEAST_HOURS
from solver.board.moves import Move, NamedRoutes
from solver.board.pins import pinned, with_pins
from solver.board.supplies import LOADING_SECONDS, load_solvers, move_seconds
from solver.files.injects import inject_row, read_rows
from solver.files.situations import from_snapshot, snapshot
from solver.model.errors import refusal
from solver.model.situation import Situation
from solver.replanning.injects import MESSAGE, Inject
from solver.replanning.replan import Options, plan_ahead, prepare, replan
from solver.replanning.resupply import Resupplied, resupply
from solver.workspace.database import Database
from solver.workspace.store import Saved, Store

_UNPROVEN = "Not proven best."
_CHANGED = "The operation has changed in another tab, so nothing was done."


@dataclass(frozen=True)
class Entry:
    """One line of the log. `inject` is a report's row of an injects table, and else None.

    `proof` says how good the plan after it is. The log fills in the fields from `lateness` on.
    """

    time: float
    text: str
    proof: str
    notices: list[str] = field(default_factory=list)
    inject: dict[str, Any] | None = None
    lateness: float = 0.0
    unserved: int = 0
    id: int = 0


@dataclass(frozen=True)
class Operation:
    """As it stood when read. `log` begins with the plan that is followed.

    People hold the plan of the entry `told`, since the hour `told_at`. `fingerprint` is the
    scenario's at the start. An operation that is not `shown` is kept, out of the way.
    """

    db: Database
    scenario_id: str
    fingerprint: str
    now: float
    told: int
    told_at: float
    shown: bool
    log: tuple[Entry, ...]

    @classmethod
    def find(cls, store: Store, saved: Saved) -> Self | None:
        db = store.db
        with db.transaction():
            sql = "SELECT fingerprint, now, told, told_at, shown FROM operations WHERE scenario = ?"
            if not (found := db.run(sql, saved.id)):
                return None
            sql = "SELECT id, body FROM operation_log WHERE scenario = ? AND NOT taken_back"
            rows = [(key, json.loads(body)) for key, body in db.run(f"{sql} ORDER BY id", saved.id)]
        log = (Entry(**body | {"id": key}) for key, body in rows)
        return cls(db, saved.id, **dict(found[0]), log=tuple(log))

    @classmethod
    def start(
        cls, store: Store, saved: Saved, fingerprint: str, situation: Situation, entry: Entry
    ) -> None:
        """Nothing is done if the scenario has an operation already, or is gone."""
        db = store.db
        with db.transaction():
            if store.get(saved.id) and cls.find(store, saved) is None:
                db.insert("operations", scenario=saved.id, fingerprint=fingerprint)
                told = _insert(db, saved.id, entry, situation, None)
                db.run("UPDATE operations SET told = ? WHERE scenario = ?", told, saved.id)

    @property
    def situation(self) -> Situation:
        return _load(self.db, self.log[-1].id).at(self.now)

    @property
    def as_told(self) -> Situation:
        return _load(self.db, self.told).at(self.told_at)

    @property
    def version(self) -> tuple[int, float]:
        return self.log[-1].id, self.now

    def reports(self) -> list[Inject]:
        rows = [entry.inject for entry in self.log if entry.inject]
        return read_rows(rows, self.situation.scenario)

    def report(self, inject: Inject, optimize_routes: bool = False) -> None:
        """Replan for it. News that can have no effect raises `InputError`, which says why."""
        (step,) = replan(self.situation, [inject], optimize_routes=optimize_routes)
        if step.proved is None and inject.type != MESSAGE:
            why = " ".join(step.notices) or "It changes nothing."
            earlier = "If it happened earlier, set the time back to then."
            raise refusal(why, earlier if why.startswith("Too late") else "")
        text, notices = inject.headline(step.situation.scenario), [inject.message, *step.notices]
        if inject.type == MESSAGE:
            text, notices = inject.message, []
        scope = "of all routes" if optimize_routes else "keeping the routes"
        proof = {None: "Unchanged.", True: f"Proven best from then on, {scope}.", False: _UNPROVEN}
        entry = Entry(
            self.now, text, proof[step.proved], [*filter(None, notices)], inject_row(inject)
        )
        self._add(entry, step.situation)

    def try_moves(self, moves: Sequence[Move]) -> Resupplied:
        """What they would give. `InputError` names the rule that one of them breaks."""
        now = self.situation
        routes: NamedRoutes = now.plan.routes
        for move in moves:
            if move.hospital in now.started:
                raise refusal("Work there has begun, and the past is frozen.")
            routes = move.applied(routes)
        further = {}
        for team in (team.name for team in now.scenario.teams):
            route, done = routes.get(team, ()), [v for v in now.started.values() if v.team == team]
            if set(route[len(done) :]) & now.started.keys():
                raise refusal("That place is in the past, which is frozen.")
            if tuple(route) != now.plan.routes.get(team, ()):
                further[team] = route[len(done) :]
        seconds = move_seconds(now.scenario)
        load_solvers().join(LOADING_SECONDS)
        result = resupply(now, further, seconds, few_changes=True)
        if moves[-1].team and moves[-1].hospital in result.situation.plan.unserved:
            raise refusal("There are no supplies for it, unless a hospital is left unserved first.")
        return result

    def keep_moves(self, moves: Sequence[Move], result: Resupplied) -> None:
        text = ". ".join(map(str, moves))
        self._add(Entry(self.now, text, supplies_proof(result.proved)), result.situation)

    def pin(self, name: str, locked: bool) -> None:
        """Keep a hospital with its team, or a team's route as it is."""
        now = self.situation
        if name in now.ledger.lost_teams:
            raise refusal(f"{name} is lost.")
        pins = pinned(now.scenario) | {name} if locked else pinned(now.scenario) - {name}
        entry = Entry(self.now, f"{'Pin' if locked else 'Unpin'} {name}", "Unchanged.")
        self._add(entry, replace(now, scenario=with_pins(now.scenario, pins)))

    def improve(self) -> None:
        """Let every route that is not locked change."""
        prepare(before := self.situation)
        after, proved = plan_ahead(before, Options(optimize_routes=True))
        if not after.rank < before.rank._replace(objective=before.rank.objective - LEAST_HOURS):
            raise refusal("No better plan exists." if proved else "No better plan was found.")
        proof = "Proven best from then on, of all routes." if proved else _UNPROVEN
        self._add(Entry(self.now, "The routes are chosen again", proof), after)

    def set_clock(self, now: float) -> None:
        """It can go back as far as the last entry."""
        with self.db.transaction():
            self._check()
            self._set(now=max(now, self.log[-1].time))

    def _add(self, entry: Entry, situation: Situation) -> None:
        same_roads = situation.scenario.travel_times == self.situation.scenario.travel_times
        with self.db.transaction():
            self._check()
            sql = "SELECT coalesce(roads_of, id) FROM operation_log WHERE id = ?"
            roads_of = self.db.value(sql, self.log[-1].id) if same_roads else None
            _insert(self.db, self.scenario_id, entry, situation, roads_of)
            self._set(now=situation.now)
            sql = "SELECT workspace FROM scenarios WHERE id = ?"
            Store(self.db, self.db.value(sql, self.scenario_id)).check_quota()

    def take_back(self) -> None:
        """The last entry leaves the log. Its row stays while people hold its plan."""
        with self.db.transaction():
            self._check()
            if len(self.log) > 1:
                self.db.run("UPDATE operation_log SET taken_back = 1 WHERE id = ?", self.log[-1].id)
                self._tidy()

    def mark_told(self) -> None:
        with self.db.transaction():
            self._check()
            self._set(told=self.log[-1].id, told_at=self.now)
            self._tidy()

    def show(self, shown: bool) -> None:
        self._set(shown=shown)

    def end(self) -> None:
        self.db.run("DELETE FROM operations WHERE scenario = ?", self.scenario_id)

    def _check(self) -> None:
        sql = """SELECT (SELECT max(id) FROM operation_log WHERE scenario = o.scenario
            AND NOT taken_back), now FROM operations o WHERE scenario = ?"""
        if [*map(tuple, self.db.run(sql, self.scenario_id))] != [self.version]:
            raise refusal(_CHANGED, "Look at it as it is now, and try again.")

    def _set(self, **values: object) -> None:
        columns = ", ".join(f"{column} = ?" for column in values)
        sql = f"UPDATE operations SET {columns} WHERE scenario = ?"
        self.db.run(sql, *values.values(), self.scenario_id)

    def _tidy(self) -> None:
        self.db.run(
            """DELETE FROM operation_log WHERE scenario = ? AND taken_back AND id NOT IN (
            SELECT told FROM operations UNION SELECT roads_of FROM operation_log
            WHERE scenario = ? AND roads_of IS NOT NULL)""",
            *[self.scenario_id] * 2,
        )


def supplies_proof(proved: bool) -> str:
    return f"Supplies are {'' if proved else 'not '}proven best for these routes."


def _insert(
    db: Database, scenario_id: str, entry: Entry, situation: Situation, roads_of: int | None
) -> int:
    content = snapshot(situation)
    score = {"lateness": situation.plan.objective, "unserved": len(situation.plan.unserved)}
    roads = content["scenario"].pop("travel_times")
    return db.insert(
        "operation_log",
        scenario=scenario_id,
        body=json.dumps(asdict(entry) | score),
        snapshot=json.dumps(content),
        roads=None if roads_of else json.dumps(roads),
        roads_of=roads_of,
    )


@cached(LRUCache(16), lock=threading.Lock())
def _load(db: Database, entry: int) -> Situation:
    rows = db.run(
        """SELECT e.snapshot, r.roads FROM operation_log e
        JOIN operation_log r ON r.id = coalesce(e.roads_of, e.id) WHERE e.id = ?""",
        entry,
    )
    if not rows:
        raise refusal(_CHANGED)
    content, roads = map(json.loads, rows[0])
    content["scenario"]["travel_times"] = roads
    return from_snapshot(content)
