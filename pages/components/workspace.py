"""One browser tab's view of its workspace: the open scenario, and every way to change it."""

import threading
from itertools import count
from typing import Any

import streamlit as st

from pages.components.identity import find_store
from solver import Scenario
from solver.workspace.roads import remove_unused, with_times_in_step
from solver.workspace.store import ConflictError, Saved, Store


class Workspace:
    """Every change is stored at once.

    `scenario` is the one that this tab last showed. If another tab has changed it since, an edit
    made here is kept as a copy, so neither tab overwrites the other. `notices` holds plain
    sentences about such events until the user dismisses them.
    """

    def __init__(self, store: Store, scenario_id: str | None = None) -> None:
        self.store = store
        # A page's superseded run can still be going when the next one starts.
        self._lock = threading.RLock()
        self.notices: list[str] = []
        self.saved: Saved | None = None
        self.scenario: Scenario | None = None
        self._show(store.get(scenario_id) or store.last_open())

    @property
    def scenario_id(self) -> str | None:
        return self.saved.id if self.saved else None

    @property
    def can_undo(self) -> bool:
        return bool(self.saved and self.saved.undo_to)

    @property
    def can_redo(self) -> bool:
        return bool(self.saved and self.saved.redo_to)

    def refresh(self) -> None:
        """Catch up with other tabs. The frame does this at the top of every page."""
        with self._lock:
            self._show(self.store.get(self.scenario_id) or self.store.last_open())

    def open(self, scenario_id: str) -> None:
        with self._lock:
            if saved := self.store.get(scenario_id):
                self.store.mark_open(saved)
                self._show(saved)

    def open_new(self, scenario: Scenario) -> None:
        """Save it beside the others and open it. A name that is taken gets a number."""
        self.open(self.store.add(self._named_apart(scenario, scenario.name)).id)

    def edit(self, scenario: Scenario) -> None:
        """Store the open scenario's next version, which can be undone. Road times follow it."""
        if self.saved is None:
            self.open_new(scenario)
        elif scenario != self.scenario:
            if self.scenario:
                db, warn = self.store.db, self.notices.append
                scenario = with_times_in_step(db, self.scenario, scenario, warn)
            try:
                with self._lock:
                    self._show(self.store.edit(self.saved, scenario))
            except ConflictError:
                self._keep_as_copy(scenario)

    def undo(self) -> None:
        self._step(self.saved.undo_to if self.saved else None)

    def redo(self) -> None:
        self._step(self.saved.redo_to if self.saved else None)

    def rename(self, scenario_id: str, name: str) -> None:
        saved, name = self.store.get(scenario_id), name.strip()
        if saved and name and name != saved.name:
            self.store.edit(saved, self._named_apart(self.store.load(saved), name))
            self.refresh()

    def copy(self, scenario_id: str) -> None:
        if saved := self.store.get(scenario_id):
            self.store.add(self._named_apart(self.store.load(saved), f"{saved.name} (copy)"))

    def delete(self, scenario_id: str) -> None:
        self.store.delete(scenario_id)
        remove_unused(self.store.db)
        if scenario_id == self.scenario_id and (others := self.store.scenarios()):
            self.open(others[0].id)
        self.refresh()

    def make_room(self) -> None:
        self.store.make_room()
        remove_unused(self.store.db)

    def draft(self, key: str) -> Any:
        """Unfinished input that belongs to the open scenario, or None."""
        return self.store.draft(self.saved, key) if self.saved else None

    def save_draft(self, key: str, value: Any) -> None:
        """Keep anything that JSON can hold. None removes the draft."""
        if self.saved is None or self.scenario is None:
            return
        try:
            self.store.save_draft(self.saved, key, value)
        except ConflictError:
            if value is not None:
                self._keep_as_copy(self.scenario)
                self.save_draft(key, value)

    def setting(self, key: str, default: Any = None) -> Any:
        """A choice that holds for the whole workspace."""
        value = self.store.setting(key)
        return default if value is None else value

    def save_setting(self, key: str, value: Any) -> None:
        self.store.save_setting(key, value)

    def _show(self, saved: Saved | None) -> None:
        if saved is None or self.saved is None or saved.version != self.saved.version:
            self.scenario = self.store.load(saved) if saved else None
        self.saved = saved

    def _step(self, version: int | None) -> None:
        if self.saved is None or version is None:
            return
        try:
            with self._lock:
                self._show(self.store.step(self.saved, version))
        except ConflictError:
            self.refresh()
            self.notices.append("Another tab changed this scenario. Here is its latest version.")

    def _keep_as_copy(self, scenario: Scenario) -> None:
        self.open_new(scenario.replace(name=f"{scenario.name} (this tab's edit)"))
        self.notices.append(
            "Another tab changed or deleted this scenario. So that nothing is lost, your edit "
            "is saved as a copy, which is now open."
        )

    def _named_apart(self, scenario: Scenario, name: str) -> Scenario:
        taken = {saved.name for saved in self.store.scenarios()}
        names = (name if number == 1 else f"{name} ({number})" for number in count(1))
        free = next(name for name in names if name not in taken)
        return scenario if free == scenario.name else scenario.replace(name=free)


def current_workspace() -> Workspace:
    """This tab's workspace. Works in pages, fragments and widget callbacks."""
    if "workspace" not in st.session_state:
        store, notice = find_store()
        workspace = Workspace(store, st.query_params.get("s"))
        workspace.notices += [notice] if notice else []
        st.session_state.workspace = workspace
    return st.session_state.workspace


def visited_workspace() -> Workspace:
    """The same at the top of a page. The host may have removed it while the tab lay open."""
    if not current_workspace().store.visit():
        del st.session_state.workspace
    return current_workspace()
