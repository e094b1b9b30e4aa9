"""Pages with no browser. Jobs run in the test, not in workers."""

from functools import cache
from importlib import import_module

import pytest
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from pages.components import frame, watch
from solver import ReliefError
from solver.workspace import exercise_jobs
from solver.workspace.database import database
from solver.workspace.jobs import Failure
from solver.workspace.queue import Queue
from solver.workspace.store import Store
from solver.workspace.tasks import Monitor
from solver.workspace.versions import load_version
from tests.pages.steps import checked
from tests.shared import ROOT


class InstantPool:
    def __init__(self):
        self.queue = Queue(database())
        self.failure, self.unsaved = None, set()

    def wake(self):
        while claim := self.queue.claim():
            output, failure, self.failure = None, self.failure, None
            scenario = claim.version and load_version(self.queue.db, claim.version)
            try:
                task = import_module(f"solver.workspace.tasks.{claim.task}")
                options = claim.options | {"method": "greedy", "time_limit": 30}
                output = None if failure else task.run(scenario, options, Monitor())
            except ReliefError as error:
                failure = Failure(type(error).__name__, str(error))
            self.queue.finish(claim.id, output, failure)


@pytest.fixture(scope="session", autouse=True)
def _scan_once():
    """Each `AppTest` would read every installed package's description, to look for components."""
    with pytest.MonkeyPatch.context() as patch:
        scan = cache(manifest_scanner.scan_component_manifests)
        patch.setattr(manifest_scanner, "scan_component_manifests", scan)
        yield


@pytest.fixture
def pool(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEF_DATA_DIR", str(tmp_path))
    instant = InstantPool()
    for module in (frame, exercise_jobs, watch):
        monkeypatch.setattr(module, "pool", lambda db: instant)
    return instant


@pytest.fixture
def visit(pool):
    def visit(scenario, page="plan"):
        store = Store.create(database())
        store.mark_open(store.add(scenario))
        app = AppTest.from_file(ROOT / "app.py", default_timeout=90)
        app.switch_page(f"pages/{page}.py").query_params["w"] = store.token
        return checked(app.run())

    return visit
