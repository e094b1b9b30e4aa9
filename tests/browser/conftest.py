"""Fixtures for tests that drive the real app. Steps that they share are in harness.py."""

import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error, sync_playwright

from benchmarks.visitor import Visitor
from solver.workspace.database import Database
from solver.workspace.jobs import JobGroup
from solver.workspace.store import Store
from tests.browser.harness import Server, launch, open_socket
from tests.browser.profiles import FLAGS, Profiles
from tests.pages.cases import small, wait_for


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright, *FLAGS)
        except Error as error:
            if os.environ.get("CI"):
                raise
            reason = error.message.splitlines()[0]
            pytest.skip(f"No Chromium: put it on PATH, or set RELIEF_CHROMIUM. {reason}")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, warm_kernels, tmp_path_factory):
    """One server for all tests, without street tiles. Each new page has its own workspace."""
    shared = Server(tmp_path_factory.mktemp("server")).start()
    try:
        _warm_up(shared)
        yield shared
    finally:
        shared.close()


def _warm_up(server):
    """Loading the solvers would take from the time limit of whichever test came to solve first."""
    store = Store.create(Database(server.data))
    jobs = JobGroup(store, "plan", store.add(small()))
    jobs.submit("solve", {"optimize_routes": True, "time_limit": 600})
    with open_socket(server) as socket:
        Visitor(socket).open("")
    wait_for(lambda: not jobs.jobs()[0].active)


@pytest.fixture(scope="session")
def fresh_ports():
    """The last fresh server's. A profile has kept the scripts that it loaded from there."""
    return [0]


@pytest.fixture
def start_server(browser, tmp_path_factory, fresh_ports):
    """Start a fresh server, to `kill()` or `restart()`."""
    started = []

    def start(as_command=False, **env):
        port = 0 if started else fresh_ports[0]
        started.append(Server(tmp_path_factory.mktemp("server"), port, **env))
        fresh_ports[0] = started[0].port
        return started[-1].start(as_command)

    yield start
    for fresh in started:
        fresh.close()


@pytest.fixture
def outside():
    """The outside addresses that were asked for. A test that expects some clears the list."""
    asked = []
    yield asked
    assert asked == [], "The page made requests to other hosts"


@pytest.fixture(scope="session")
def profiles(browser):
    return Profiles(browser)


@pytest.fixture
def new_page(profiles, outside):
    """Open a tab in a clean browser profile. Takes Playwright's options, such as `color_scheme`."""
    with ExitStack() as tabs:
        yield lambda **options: tabs.enter_context(profiles.tab(outside, **options))


@pytest.fixture
def page(new_page):
    return new_page()
