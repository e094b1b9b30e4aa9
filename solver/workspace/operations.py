"""The operation that a planner follows for a scenario: its clock, and its log of reports."""

import json
import threading
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, field, replace
from enum import IntEnum
from typing import Any, Self

from cachetools import LRUCache, cached

from solver.board.effects import LEAST_HOURS
from solver.board.locks import locked, with_locks
from solver.board.moves import Move, NamedRoutes, Preview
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

MOST_PREVIEWS = 10


class _State(IntEnum):
    """What a row of the log is, in its column `taken_back`."""

    LOGGED = 0
    DROPPED = 1
    UNDONE = 2
    PREVIEW = 3


@dataclass(frozen=True)
class Entry:
    """One line of the log. `inject` is a report's row of an injects table, and else None.

    `moves` are those made by hand. `proof` says how good the plan after it is.
    The log fills in the fields from `lateness` on.
    """

    time: float
    text: str
    proof: str
    notices: list[str] = field(default_factory=list)
    inject: dict[str, Any] | None = None
    moves: Sequence[Sequence[Any]] = ()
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
            log = _entries(db, saved.id, _State.LOGGED)
        return cls(db, saved.id, **dict(found[0]), log=log)

    @classmethod
    def start(
        cls, store: Store, saved: Saved, fingerprint: str, situation: Situation, entry: Entry
    ) -> None:
        """Nothing is done if the scenario has an operation already, or is gone."""
        db = store.db
        with db.transaction():
            if store.get(saved.id) and cls.find(store, saved) is None:
                db.insert("operations", scenario=saved.id, fingerprint=fingerprint)
                told = _insert(db, saved.id, entry, situation, None, _State.LOGGED)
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

    def preview(self) -> Preview | None:
        """The moves that are not kept yet. They lapse when the clock or the log changes."""
        for entry in self._rows(_State.PREVIEW)[-1:]:
            moves = tuple(Move(*move) for move in entry.moves)
            return Preview(moves, _load(self.db, entry.id).plan, entry.proof)
        return None

    def move(self, move: Move) -> None:
        """Add a move to the preview. `InputError` names the rule that it breaks."""
        preview = self.preview()
        moves = [*(preview.moves if preview else ()), move]
        situation, proved = self._try_moves(moves)
        if situation.plan.routes == self.situation.plan.routes:
            return self.discard()
        proof = f"Supplies are {'' if proved else 'not '}proven best for these routes."
        entry = Entry(self.now, ". ".join(map(str, moves)), proof, moves=[*map(astuple, moves)])
        with self.db.transaction():
            self._write(entry, situation, _State.PREVIEW)
            for old in self._rows(_State.PREVIEW)[:-MOST_PREVIEWS]:
                self._mark(old, _State.DROPPED)
        return None

    def keep(self) -> None:
        with self.db.transaction():
            self._check()
            for entry in self._rows(_State.PREVIEW)[-1:]:
                self._mark(entry, _State.LOGGED)
                self._drop(_State.PREVIEW, _State.UNDONE)

    def discard(self) -> None:
        self._drop(_State.PREVIEW)

    def _try_moves(self, moves: Sequence[Move]) -> Resupplied:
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

    def lock(self, name: str, wanted: bool) -> None:
        """Keep a hospital with its team, or a team's route as it is."""
        now = self.situation
        if name in now.ledger.lost_teams:
            raise refusal(f"{name} is lost.")
        locks = locked(now.scenario) | {name} if wanted else locked(now.scenario) - {name}
        entry = Entry(self.now, f"{'Lock' if wanted else 'Unlock'} {name}", "Unchanged.")
        self._add(entry, replace(now, scenario=with_locks(now.scenario, locks)))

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
            self.discard()

    def _add(self, entry: Entry, situation: Situation) -> None:
        with self.db.transaction():
            self._write(entry, situation, _State.LOGGED)
            self._set(now=situation.now)
            self._drop(_State.PREVIEW, _State.UNDONE)

    def _write(self, entry: Entry, situation: Situation, state: _State) -> None:
        same_roads = situation.scenario.travel_times == self.situation.scenario.travel_times
        with self.db.transaction():
            self._check()
            sql = "SELECT coalesce(roads_of, id) FROM operation_log WHERE id = ?"
            roads_of = self.db.value(sql, self.log[-1].id) if same_roads else None
            _insert(self.db, self.scenario_id, entry, situation, roads_of, state)
            sql = "SELECT workspace FROM scenarios WHERE id = ?"
            Store(self.db, self.db.value(sql, self.scenario_id)).check_quota()

    def take_back(self) -> None:
        """The last entry leaves the log, and can be put back until another is added."""
        with self.db.transaction():
            self._check()
            if len(self.log) > 1:
                self._mark(self.log[-1], _State.UNDONE)
                self.discard()

    def undo(self) -> None:
        """The moves of a preview are the first to be undone."""
        with self.db.transaction():
            if previews := self._rows(_State.PREVIEW):
                self._mark(previews[-1], _State.DROPPED)
            else:
                self.take_back()

    def undone(self) -> Entry | None:
        """What `put_back` would bring back."""
        return next(iter(self._rows(_State.UNDONE)), None)

    def put_back(self) -> None:
        with self.db.transaction():
            self._check()
            if entry := self.undone():
                self._mark(entry, _State.LOGGED)
                self._set(now=max(self.now, entry.time))
                self.discard()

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

    def _rows(self, state: _State) -> tuple[Entry, ...]:
        return _entries(self.db, self.scenario_id, state)

    def _mark(self, entry: Entry, state: _State) -> None:
        self.db.run("UPDATE operation_log SET taken_back = ? WHERE id = ?", state, entry.id)
        self._tidy()

    def _drop(self, *states: _State) -> None:
        with self.db.transaction():
            for entry in (entry for state in states for entry in self._rows(state)):
                self._mark(entry, _State.DROPPED)

    def _tidy(self) -> None:
        """A dropped row stays while people hold its plan, or another row uses its roads."""
        self.db.run(
            """DELETE FROM operation_log WHERE scenario = ?1 AND taken_back = ?2 AND id NOT IN (
            SELECT told FROM operations UNION SELECT roads_of FROM operation_log
            WHERE scenario = ?1 AND roads_of IS NOT NULL)""",
            *(self.scenario_id, _State.DROPPED),
        )


def _entries(db: Database, scenario_id: str, state: _State) -> tuple[Entry, ...]:
    sql = "SELECT id, body FROM operation_log WHERE scenario = ? AND taken_back = ? ORDER BY id"
    rows = db.run(sql, scenario_id, state)
    return tuple(Entry(**json.loads(body) | {"id": key}) for key, body in rows)


def _insert(
    db: Database,
    scenario_id: str,
    entry: Entry,
    situation: Situation,
    roads_of: int | None,
    state: _State,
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
        taken_back=state,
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
