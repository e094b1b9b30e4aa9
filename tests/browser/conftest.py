"""Fixtures for tests that drive the real app. Steps that they share are in harness.py."""

import os

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.harness import Server, launch, new_context


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error as error:
            if os.environ.get("CI"):
                raise
            reason = error.message.splitlines()[0]
            pytest.skip(f"No Chromium: put it on PATH, or set RELIEF_CHROMIUM. {reason}")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """One server for all tests, without street tiles. Each new page has its own workspace."""
    shared = Server(tmp_path_factory.mktemp("server")).start()
    yield shared
    shared.kill()


@pytest.fixture
def start_server(browser, tmp_path_factory):
    """Start a fresh server, to `kill()` or `restart()`."""
    started = []

    def start():
        started.append(Server(tmp_path_factory.mktemp("server")).start())
        return started[-1]

    yield start
    for fresh in started:
        fresh.kill()


@pytest.fixture
def outside():
    """The outside addresses that were asked for. A test that expects some clears the list."""
    asked = []
    yield asked
    assert asked == [], "The page made requests to other hosts"


@pytest.fixture
def new_page(browser, outside):
    """Open a tab in a new browser profile. Takes Playwright's options, such as `color_scheme`."""
    contexts = []

    def open_page(**options):
        contexts.append(new_context(browser, outside, **options))
        return contexts[-1].new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()
