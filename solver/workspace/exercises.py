"""Exercises under way. A facilitator reaches one by the workspace, and a table by its token."""

import json
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any, Self

from cachetools import LRUCache, cached
from pydantic import TypeAdapter

from solver.exercise.evaluation import Evaluation
from solver.exercise.play import Decision, Event, Exercise, Game, Moment, Step, follow
from solver.exercise.room import Room
from solver.exercise.solver_answers import SolverAnswers
from solver.exercise.tries import Try
from solver.files.exercises import exercise_from_dict, exercise_to_dict
from solver.files.injects import inject_row, read_rows
from solver.files.situations import from_snapshot
from solver.model.errors import InputError, ReliefError
from solver.model.situation import Situation
from solver.replanning.injects import Inject, in_order, name_faults
from solver.workspace.database import Database, SaveError
from solver.workspace.join_codes import GuessLimit, as_typed, new_code
from solver.workspace.roads import with_road_news
from solver.workspace.store import Store

OPENING = "opening"
MOST_TABLES = 20
_OWN = "WHERE exercise = ? AND number = ?"
_TRIES = TypeAdapter(list[Try])
_GUESSES = GuessLimit()


class StaleError(ReliefError):
    """The exercise has moved on since the page was drawn."""


@dataclass(frozen=True)
class Table:
    number: int
    name: str
    token: str
    code: str
    players: str
    joined: bool


@dataclass(frozen=True)
class StoredExercise:
    """One run of an exercise. `pending` injects are those not yet released or skipped."""

    db: Database
    id: str

    @classmethod
    def create(cls, store: Store, exercise: Exercise, tables: int) -> Self:
        stored = cls(store.db, secrets.token_hex(8))
        with store.db.transaction():
            store.db.insert(
                "exercises",
                id=stored.id,
                workspace=store.token,
                name=exercise.name,
                body=json.dumps(exercise_to_dict(replace(exercise, injects=()))),
                pending=json.dumps(_rows(in_order(exercise.injects))),
                created=time.time(),
                display=secrets.token_hex(16),
            )
            for _ in range(tables):
                stored.add_table()
            store.check_quota()
        return stored

    @classmethod
    def all(cls, store: Store) -> list[tuple[Self, str, float]]:
        """Each with its name and when it was made, newest first."""
        sql = "SELECT id, name, created FROM exercises WHERE workspace = ? ORDER BY created DESC"
        return [(cls(store.db, k), name, made) for k, name, made in store.db.run(sql, store.token)]

    def delete(self) -> None:
        self.db.run("DELETE FROM exercises WHERE id = ?", self.id)

    @property
    def exercise(self) -> Exercise:
        """Without its injects."""
        return self._exercise(self.db.value("SELECT edits FROM exercises WHERE id = ?", self.id))

    def describe(self, **parts: Any) -> None:
        """Change the name, the briefing or the objectives."""
        with self.db.transaction():
            exercise = replace(self.exercise, **parts)
            evaluation = self.evaluation.reworded(self.exercise.objectives, exercise.objectives)
            self._set_cell("evaluation", asdict(evaluation))
            sql = "UPDATE exercises SET name = ?, body = ?, edits = edits + 1 WHERE id = ?"
            self.db.run(sql, exercise.name, json.dumps(exercise_to_dict(exercise)), self.id)

    @property
    def room(self) -> Room:
        return Room(**self._cell("room"))

    def change_room(self, change: Callable[[Room], Room]) -> None:
        with self.db.transaction():
            self._set_cell("room", asdict(change(self.room)))

    @property
    def evaluation(self) -> Evaluation:
        return Evaluation(**self._cell("evaluation"))

    def evaluate(self, **parts: Any) -> None:
        with self.db.transaction():
            self._set_cell("evaluation", asdict(replace(self.evaluation, **parts)))

    def tables(self) -> list[Table]:
        sql = """SELECT number, name, token, players, joined FROM exercise_tables
            WHERE exercise = ? ORDER BY number"""
        return [
            Table(number, name, token, self._code(token), players, bool(joined))
            for number, name, token, players, joined in self.db.run(sql, self.id)
        ]

    def display(self) -> tuple[str, str]:
        """The token and the code of the projector's page."""
        token = self.db.value("SELECT display FROM exercises WHERE id = ?", self.id)
        return token, self._code(token)

    def add_table(self) -> None:
        with self.db.transaction():
            number, token = len(self.tables()), secrets.token_hex(16)
            row = {"token": token, "number": number, "name": f"Table {number + 1}"}
            self.db.insert("exercise_tables", exercise=self.id, **row)

    def rename_table(self, number: int, name: str) -> None:
        sql = "UPDATE exercise_tables SET name = ? WHERE exercise = ? AND number = ?"
        self.db.run(sql, name.strip() or f"Table {number + 1}", self.id, number)

    def name_players(self, number: int, players: str) -> None:
        sql = "UPDATE exercise_tables SET players = ? WHERE exercise = ? AND number = ?"
        self.db.run(sql, players.strip(), self.id, number)

    def pending(self) -> list[Inject]:
        return self._injects(self._cell("pending"))

    def script(self) -> list[Inject]:
        """Every inject, at the time that was planned for it."""
        return in_order([*self._handled(), *self.pending()])

    def set_pending(self, injects: Sequence[Inject]) -> None:
        """Raises `InputError` if one names what will not exist."""
        with self.db.transaction():
            earlier = [replace(inject, time=-1) for inject in self._handled() if inject.added]
            if faults := list(name_faults(self.exercise.scenario, [*earlier, *injects])):
                raise InputError(faults)
            self._save_pending(self._with_trips(in_order(injects)))

    def game(self) -> Game | None:
        """None until the opening plan has been made."""
        opening = self.answers(OPENING).get(OPENING)
        return Game(opening, tuple(event for _, event in self.events())) if opening else None

    def solver_answers(self) -> SolverAnswers | None:
        game = self.game()
        return SolverAnswers(game, len(self.tables()), self.answers()) if game else None

    def report(self) -> bytes:
        """In Word. Call it when the exercise has ended, and no question is open."""
        from solver.files.after_action_report import after_action_report

        answers, tables = self.solver_answers(), [(t.name, t.players) for t in self.tables()]
        assert answers is not None
        sql = "SELECT coalesce(played, created) FROM exercises WHERE id = ?"
        held = date.fromtimestamp(self.db.value(sql, self.id))
        return after_action_report(self.exercise, tables, answers, self.evaluation, held)

    def events(self) -> list[tuple[int, Event]]:
        sql = "SELECT id, body FROM exercise_events WHERE exercise = ? ORDER BY id"
        return [(key, self._event(body)) for key, body in self.db.run(sql, self.id)]

    def version(self, table: int | None = None) -> tuple[Any, ...]:
        """It changes with whatever this table, or else the facilitator, can see."""
        events = self.db.run(
            """SELECT count(*), max(id) FROM exercise_events WHERE exercise = ?1
            AND (?2 IS NULL OR seat IS NULL OR seat = ?2)""",
            *(self.id, table),
        )
        sql = "SELECT count(*) FROM exercise_answers WHERE exercise = ?1 AND (?2 OR key = ?3)"
        answers = self.db.value(sql, self.id, table is None, OPENING)
        sql = """SELECT name, joined, CASE WHEN ?2 IS NOT NULL THEN draft END FROM exercise_tables
            WHERE exercise = ?1 AND (?2 IS NULL OR number = ?2)"""
        tables = self.db.run(sql, self.id, table)
        about = self.db.run("SELECT edits, room FROM exercises WHERE id = ?", self.id)
        return answers, *map(tuple, (*events, *tables, *about))

    def take_step(self, step: Step, after: int) -> None:
        """`after` is the number of steps that the page showed, so a double click takes one."""
        with self.db.transaction():
            game, pending = self.game(), self.pending()
            if game is None or len(game.steps) != after:
                raise StaleError("The exercise had just moved on, so that was not done.")
            for inject in (*step.released, *step.skipped):
                if inject not in pending:
                    raise StaleError("The injects had just been changed, so that was not done.")
                pending.remove(inject)
            timed, count = self._with_trips([*step.released, *pending]), len(step.released)
            step, pending = replace(step, released=tuple(timed[:count])), timed[count:]
            # Tried first: a step that some table's plan cannot take must not be stored.
            for table in (None, *(table.number for table in self.tables())):
                follow(game.track(table)[-1], step)
            self._save_pending(pending)
            body = vars(step) | {"released": _rows(step.released), "skipped": _rows(step.skipped)}
            self.db.insert("exercise_events", exercise=self.id, body=json.dumps(body))
            self.db.run("UPDATE exercises SET played = ? WHERE id = ?", time.time(), self.id)
            if step.ends or step.released or step.time > game.clock:
                self.change_room(Room.stopped if step.ends else Room.restarted)

    def step_back(self, after: int) -> None:
        """Undo the last step, and the decisions that were made since."""
        with self.db.transaction():
            steps = [(key, event) for key, event in self.events() if isinstance(event, Step)]
            if not steps or len(steps) != after:
                raise StaleError("The exercise had just moved on, so that was not done.")
            key, step = steps[-1]
            self._save_pending([*step.released, *step.skipped, *self.pending()])
            self.db.run("DELETE FROM exercise_events WHERE exercise = ? AND id >= ?", self.id, key)
            self.change_room(Room.stopped)

    def answers(self, key: str | None = None) -> dict[str, Situation]:
        sql = "SELECT key FROM exercise_answers WHERE exercise = ?1 AND (?2 IS NULL OR key = ?2)"
        return {found: self._answer(found) for (found,) in self.db.run(sql, self.id, key)}

    def save_answer(self, key: str, snapshot: Any) -> None:
        self.db.run(
            "INSERT OR IGNORE INTO exercise_answers SELECT id, ?, ? FROM exercises WHERE id = ?",
            *(key, json.dumps(snapshot), self.id),
        )

    @cached(LRUCache(32), lock=threading.Lock())
    def _exercise(self, edits: int) -> Exercise:
        return exercise_from_dict(self._cell("body"))

    def _code(self, token: str) -> str:
        while not (code := self.db.value("SELECT code FROM join_codes WHERE token = ?", token)):
            sql = "INSERT OR IGNORE INTO join_codes VALUES (?, ?, ?)"
            try:
                self.db.run(sql, new_code(), token, self.id)
            except SaveError:  # Saved work must open on a full disk too. The links still work.
                return ""
        return code

    @cached(LRUCache(1024), lock=threading.Lock())
    def _answer(self, key: str) -> Situation:
        sql = "SELECT body FROM exercise_answers WHERE exercise = ? AND key = ?"
        return from_snapshot(json.loads(self.db.value(sql, self.id, key)))

    @cached(LRUCache(2048), lock=threading.Lock())
    def _event(self, body: str) -> Event:
        data = json.loads(body)
        if "table" in data:
            return Decision(**data)
        return Step(**data | {k: tuple(self._injects(data[k])) for k in ("released", "skipped")})

    def _handled(self) -> list[Inject]:
        steps = [event for _, event in self.events() if isinstance(event, Step)]
        return [inject for step in steps for inject in (*step.released, *step.skipped)]

    def _with_trips(self, coming: Sequence[Inject]) -> list[Inject]:
        """What a block does to the travel times depends on the blocks before it."""
        steps = (event for _, event in self.events() if isinstance(event, Step))
        released = [inject for step in steps for inject in step.released]
        return with_road_news(self.db, self.exercise.scenario, released, coming)

    def _injects(self, rows: Any) -> list[Inject]:
        return [replace(inject, row=None) for inject in read_rows(rows, self.exercise.scenario)]

    def _cell(self, column: str) -> Any:
        return json.loads(self.db.value(f"SELECT {column} FROM exercises WHERE id = ?", self.id))

    def _set_cell(self, column: str, value: Any) -> None:
        self.db.run(f"UPDATE exercises SET {column} = ? WHERE id = ?", json.dumps(value), self.id)

    def _save_pending(self, injects: Iterable[Inject]) -> None:
        self._set_cell("pending", _rows(in_order(injects)))


@dataclass(frozen=True)
class Seat:
    """All that a table's link gives: its own moments, and its own decisions."""

    _stored: StoredExercise
    number: int
    name: str

    @classmethod
    def find(cls, db: Database, token: str | None) -> Self | None:
        rows = db.run("SELECT exercise, number, name FROM exercise_tables WHERE token = ?", token)
        return next((cls(StoredExercise(db, key), *table) for key, *table in rows), None)

    @property
    def exercise(self) -> Exercise:
        return self._stored.exercise

    @property
    def room(self) -> Room:
        return self._stored.room

    def version(self) -> tuple[Any, ...]:
        return self._stored.version(self.number)

    def join(self) -> None:
        self._stored.db.run(f"UPDATE exercise_tables SET joined = 1 {_OWN}", *self._own)

    def draft(self, seen: Moment) -> list[Try] | None:
        """What the table has tried and not yet decided, the latest last. None if overtaken."""
        text = self._stored.db.value(f"SELECT draft FROM exercise_tables {_OWN}", *self._own)
        key, tries = json.loads(text or "[null, []]")
        return _TRIES.validate_python(tries) if key == seen.key or not tries else None

    def save_draft(self, tries: Sequence[Try], seen: Moment) -> None:
        text = json.dumps([seen.key, list(map(asdict, tries))]) if tries else None
        self._stored.db.run(f"UPDATE exercise_tables SET draft = ? {_OWN}", text, *self._own)

    def track(self) -> list[Moment]:
        game = self._stored.game()
        return game.track(self.number) if game else []

    def decide(self, decision: Decision, seen: Moment) -> None:
        db, decision = self._stored.db, replace(decision, table=self.number)
        with db.transaction():
            self._require_open(seen)
            follow(seen, decision)
            body = json.dumps(asdict(decision))
            db.insert("exercise_events", exercise=self._stored.id, seat=self.number, body=body)
            self.save_draft([], seen)

    def take_back(self, seen: Moment) -> None:
        """Undo the table's last decision, unless the facilitator has taken a step since."""
        db = self._stored.db
        with db.transaction():
            self._require_open(seen)
            if isinstance(seen.event, Decision):
                db.run(
                    """DELETE FROM exercise_events WHERE id =
                    (SELECT max(id) FROM exercise_events WHERE exercise = ? AND seat = ?)""",
                    *(self._stored.id, self.number),
                )

    @property
    def _own(self) -> tuple[str, int]:
        return self._stored.id, self.number

    def _require_open(self, seen: Moment) -> None:
        track = self.track()
        if not track or track[-1].key != seen.key:
            raise StaleError("Things had just moved on, so that was not done. Look again.")
        if isinstance(seen.event, Step) and seen.event.ends:
            raise StaleError("The exercise is over.")


def find_display(db: Database, token: str | None) -> StoredExercise | None:
    key = db.value("SELECT id FROM exercises WHERE display = ?", token)
    return StoredExercise(db, key) if key else None


def token_for(db: Database, typed: str, address: str) -> str | None:
    """Of the table or display that has this code. Raises `TooManyTriesError`."""
    sql = "SELECT token FROM join_codes WHERE code = ?"
    return _GUESSES.look_up(address, lambda: db.value(sql, as_typed(typed)))


def _rows(injects: Iterable[Inject]) -> list[dict[str, Any]]:
    return [inject_row(inject) for inject in injects]
