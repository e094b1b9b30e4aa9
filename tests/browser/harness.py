"""A real server and a real browser, both kept to this machine. Benchmarks use them too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qsl

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect
from websockets.sync.client import connect

from solver.workspace.database import Database
from solver.workspace.store import Store

ROOT = Path(__file__).resolve().parents[2]
# In seconds. Only a failure waits this long, and a busy machine may need most of it.
PATIENCE = 120
LAPTOP = {"width": 1366, "height": 768}
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--enable-unsafe-swiftshader",
    "--disable-gpu",
    "--js-flags=--min-semi-space-size=32",
    # No other host or address can be reached. Intercepting requests would turn the cache off.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1:\d+/)")
# The shell comes first: a whole browser spends more on each new window than the page does.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
expect.set_options(timeout=PATIENCE * 1000)


class Server:
    """The dashboard on `port`, or else a free one. `env` adds variables."""

    def __init__(self, folder, port=0, **env):
        self.folder = Path(folder)
        self.data = self.folder / "data"
        self.log = self.folder / "server.log"
        ours = {"RELIEF_DATA_DIR": str(self.data), "RELIEF_TILES": "none", "RELIEF_WORKERS": "1"}
        self.env = os.environ | ours | env
        self.port = _free_port(port)
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None

    def start(self, as_command=False):
        """Start it, or start it again with the same port and data. `as_command` is `relief app`."""
        command = [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
        command += ["--server.address=127.0.0.1", f"--server.port={self.port}"]
        command += ["--server.headless=true"]
        if as_command:
            command = [sys.executable, "-m", "solver", "app", f"--port={self.port}"]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=self.env, stdout=log, stderr=log
            )
        deadline = time.monotonic() + PATIENCE
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("127.0.0.1", self.port), 1).close()
                return self
            except OSError:
                time.sleep(0.05)
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self):
        """End it with no chance to tidy up."""
        self.process.kill()
        self.process.wait()

    def close(self):
        """End it after a test. If coverage is measured, it needs the time to save that."""
        if "COVERAGE_PROCESS_START" in self.env:
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(PATIENCE)
        self.kill()

    def restart(self):
        self.kill()
        self.start()


def _free_port(wanted):
    try:
        with socket.create_server(("127.0.0.1", wanted)) as probe:
            return probe.getsockname()[1]
    except OSError:
        if not wanted:
            raise
        return _free_port(0)


def open_socket(server):
    """What a page talks to the server through, for a `Visitor`."""
    address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    return connect(address, proxy=None, open_timeout=PATIENCE, ping_interval=None)


def launch(playwright, *flags):
    """Chromium from RELIEF_CHROMIUM, from PATH, or else Playwright's own."""
    found = map(shutil.which, BROWSERS)
    path = os.environ.get("RELIEF_CHROMIUM") or next(filter(None, found), None)
    return playwright.chromium.launch(executable_path=path, args=[*FLAGS, *flags])


def new_context(browser, outside, **options):
    """A browser profile of its own. Outside requests, which FLAGS block, are added to `outside`."""
    usual = {"viewport": LAPTOP, "reduced_motion": "reduce"}
    context = browser.new_context(**usual | options)
    context.set_default_timeout(PATIENCE * 1000)
    context.on("request", lambda asked: OUTSIDE.match(asked.url) and outside.append(asked.url))
    return context


def settle(page):
    """Wait until the page's script has run to its end, and check that it raised nothing."""
    expect(page.locator(".brand")).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    assert page.get_by_test_id("stException").all_inner_texts() == []


def go_to(page, label):
    """Change page by the top bar."""
    page.locator(".st-key-top-bar").get_by_role("link", name=label, exact=True).click()
    expect(page).to_have_title(f"{label} · Relief Planner")
    settle(page)


def seed(server, scenario, **settings):
    """Save a scenario in a new workspace, and return the query string that opens it."""
    store = Store.create(Database(server.data))
    store.mark_open(store.add(scenario))
    for setting, value in settings.items():
        store.save_setting(setting, value)
    return f"?w={store.token}"


def stored(server, page):
    """The scenario that the page has open, as it now stands in the database."""
    # A change of page clears the address until the new page has run.
    address = page.wait_for_function("/[?&]w=/.test(location.search) && location.search.slice(1)")
    query = dict(parse_qsl(address.json_value()))
    store = Store.find(Database(server.data), query["w"])
    return store.load(store.get(query.get("s")) or store.last_open())


def button(page, name):
    """A button by its words, whatever its icon."""
    return page.get_by_role("button").filter(has=page.get_by_text(name, exact=True))


def alert(page, words):
    """By its words, as the last run's alerts stay on the page until this run ends."""
    return page.get_by_role("alert").filter(has_text=words)


def pick(page, label, option, typed=False):
    """Pick from a list. One that has just opened closes again if the page scrolls or runs."""
    field = page.get_by_role("combobox", name=re.compile(re.escape(label)))
    entry = page.get_by_role("option", name=option, exact=True)
    for seconds in (5, 10, 20, 40, PATIENCE):
        settle(page)
        field.click()
        try:
            if typed:
                field.fill(option, timeout=seconds * 1000)
            entry.click(timeout=seconds * 1000)
            return
        except PlaywrightTimeout:
            if seconds == PATIENCE:
                raise
            page.keyboard.press("Escape")


def choose(page, label, option, typed=False):
    """`pick`, and close the list. That would empty a field that may be left empty."""
    pick(page, label, option, typed)
    page.keyboard.press("Escape")


def open_sample(page, key):
    page.locator(f".st-key-sample-{key} button").click()
    expect(button(page, "Solve")).to_be_visible()
    settle(page)


def schedule(page):
    """The first service that the board has drawn."""
    return page.locator(".board .track .bar").first


def chart(page, key):
    """The drawn marks of a plotly chart."""
    return page.locator(f".st-key-{key} .cartesianlayer .trace").first
