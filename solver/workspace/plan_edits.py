"""A scenario's plan, edited by hand. The preview, and each step to undo, are stored.

A kept move changes the scenario's routes, and its plan is stored as the newest. So the two always
match, and a later solve starts from the routes that were made by hand.
"""

from dataclasses import astuple
from typing import Any

from solver.board.locks import after_unlocking, locked, with_locks
from solver.board.moves import Move
from solver.board.supplies import try_move
from solver.files.plans import result_from_dict, result_to_dict
from solver.model.adopt import adopt_routes
from solver.model.errors import refusal
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.solve import tidied
from solver.workspace.jobs import Job, JobGroup
from solver.workspace.store import Saved, Store

MOST_STEPS = 50
MOST_PREVIEWS = 10
_PREVIEW, _HISTORY, _STEP = "plan-preview", "plan-history", "plan-step-{}"
_OTHER = {"undo": "redo", "redo": "undo"}


class PlanEdits:
    """For the plan `result` of `job`, which must match `scenario`. Use it for one change only.

    A change raises `ConflictError` if another tab has changed the scenario since `saved`.
    """

    def __init__(
        self, store: Store, saved: Saved, scenario: Scenario, job: Job, result: Result
    ) -> None:
        self._store, self._saved = store, saved
        self._scenario, self._job, self._result = scenario, job, result

    def preview(self) -> tuple[tuple[Move, ...], Result] | None:
        """The moves that are not kept yet, and their plan."""
        for last in self._previews()[-1:]:
            moves = tuple(Move(*move) for move in last["moves"])
            return moves, result_from_dict(last["plan"], self._scenario)
        return None

    def move(self, move: Move) -> None:
        """Add a move to the preview."""
        moves, shown = self.preview() or ((), self._result)
        routes = move.applied(shown.plan.routes)
        if routes == self._result.plan.routes:
            self.discard()
        elif routes != shown.plan.routes:
            plan = result_to_dict(try_move(self._scenario, shown.plan, move))
            moves = (*(each for each in moves if each.hospital != move.hospital), move)
            self._save_previews(
                [*self._previews(), {"moves": [*map(astuple, moves)], "plan": plan}]
            )

    def discard(self) -> None:
        self._save(_PREVIEW, None)

    def keep(self) -> None:
        if preview := self.preview():
            moves, result = preview
            label = str(moves[0]) if len(moves) == 1 else f"{len(moves)} moves"
            scenario = adopt_routes(self._scenario, result.plan)
            # A preview is only about lateness. A plan to carry out also saves driving.
            self._change(label, scenario, tidied(scenario, result), by_hand=True)

    def lock(self, name: str, wanted: bool) -> None:
        self._require_no_preview()
        scenario, locks = adopt_routes(self._scenario, self._result.plan), locked(self._scenario)
        if name in scenario.sites and (name in locks) != wanted:
            result = self._result if wanted else after_unlocking(self._result)
            label = f"{'Lock' if wanted else 'Unlock'} {name}"
            self._change(label, with_locks(scenario, locks ^ {name}), result)

    def improve(self, options: dict[str, Any]) -> None:
        """Queue a solve that may move all but the locks, and never ends worse than this plan."""
        self._require_no_preview()
        plan = self._result.plan
        free = {"optimize_routes": True, "allow_shortfall": bool(plan.unserved)}
        with self._store.db.transaction():
            self._note("Improve the rest", self._scenario)
            start = {"start": result_to_dict(self._result)}
            JobGroup(self._store, "plan", self._saved).submit("solve", options | free | start)

    def next_step(self, direction: str) -> str:
        """What "undo" or "redo" would do, as plain text. Empty if nothing."""
        steps = self._history()[direction]
        return steps[-1][0] if steps else ""

    def step(self, direction: str) -> None:
        """Take a step of "undo" or "redo". The moves of a preview are the first to be undone."""
        if direction == "undo" and (previews := self._previews()):
            return self._save_previews(previews[:-1])
        self._require_no_preview()
        with self._store.db.transaction():
            history = self._history()
            if not history[direction]:
                return None
            label, slot = history[direction].pop()
            step = self._store.draft(self._saved, _STEP.format(slot))
            teams = [team.replace(route=step["routes"][team.name]) for team in self._scenario.teams]
            scenario = with_locks(self._scenario.replace(teams=teams), step["pins"])
            self._save(_STEP.format(slot), self._snapshot())
            history[_OTHER[direction]].append((label, slot))
            self._save(_HISTORY, history | {"fingerprint": scenario.fingerprint})
            self._show(scenario, step["options"], step["plan"])
        return None

    def _previews(self) -> list[dict[str, Any]]:
        """The preview after each of its moves."""
        stored = self._store.draft(self._saved, _PREVIEW)
        return stored["previews"] if stored and stored["job"] == self._job.id else []

    def _save_previews(self, previews: list[dict[str, Any]]) -> None:
        self._save(_PREVIEW, {"job": self._job.id, "previews": previews[-MOST_PREVIEWS:]})

    def _require_no_preview(self) -> None:
        if self._previews():
            raise refusal("Keep or discard the move first.")

    def _change(
        self, label: str, scenario: Scenario, result: Result, by_hand: bool = False
    ) -> None:
        options = self._options()
        if by_hand:
            options |= {"method": result.method, "optimize_routes": False}
        with self._store.db.transaction():
            self._note(label, scenario)
            self._show(scenario, options, result_to_dict(result))

    def _note(self, label: str, following: Scenario) -> None:
        """Make what is shown now the step to undo."""
        undo = self._history()["undo"][1 - MOST_STEPS :]
        slot = min(set(range(MOST_STEPS)) - {slot for _, slot in undo})
        self._save(_STEP.format(slot), self._snapshot())
        steps = {"undo": [*undo, (label, slot)], "redo": []}
        self._save(_HISTORY, steps | {"fingerprint": following.fingerprint})

    def _history(self) -> dict[str, Any]:
        """It ends when the network is changed in any other way."""
        history = self._store.draft(self._saved, _HISTORY)
        valid = history and history["fingerprint"] == self._scenario.fingerprint
        return history if valid else {"undo": [], "redo": []}

    def _snapshot(self) -> dict[str, Any]:
        return {
            "routes": {team.name: team.route for team in self._scenario.teams},
            # The locks, under the name with which steps have been stored.
            "pins": sorted(locked(self._scenario)),
            "options": self._options(),
            "plan": result_to_dict(self._result),
        }

    def _options(self) -> dict[str, Any]:
        return {k: v for k, v in self._job.options.items() if k not in ("start", "adopted")}

    def _show(self, scenario: Scenario, options: dict[str, Any], plan: Any) -> None:
        saved = self._saved
        if scenario != self._scenario:
            saved = self._store.edit(saved, scenario)
        JobGroup(self._store, "plan", saved).record("solve", options, plan)
        self.discard()

    def _save(self, key: str, value: Any) -> None:
        self._store.save_draft(self._saved, key, value)
