"""Several people and several servers: cookies, shared links, backups and a full disk."""

import sys
from urllib.parse import parse_qsl, urlsplit

import psutil
import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.visitor import Visitor
from solver import solve
from solver.files.plans import result_to_dict
from solver.workspace.database import Database
from solver.workspace.jobs import JobGroup
from solver.workspace.store import Store
from tests.browser.harness import PATIENCE, alert, button, go_to, open_socket, seed, settle
from tests.pages.cases import small, wait_for


def open_menu(page, tab):
    settle(page)
    button(page, "Workspace").click()
    page.get_by_role("tab", name=tab).click()


def names(page):
    return page.locator(".saved b")


def test_two_servers_keep_apart_and_a_workspace_moves_between_them(server, start_server, page):
    other, token = start_server(), seed(server, small()).removeprefix("?w=")
    page.context.add_cookies([{"name": "relief_workspace", "value": token, "url": server.url}])
    for count, each in enumerate((server, other), 1):
        page.goto(each.url)
        page.wait_for_function(f"document.cookie.split('relief_workspace_').length > {count}")
    expect(names(page)).to_have_count(0)
    page.context.clear_cookies(name="relief_workspace")
    page.goto(server.url)
    expect(names(page)).to_have_text(["Two clinics"])

    open_menu(page, "Download and space")
    with page.expect_download() as download:
        button(page, "Download the workspace").click()
    page.goto(other.url)
    settle(page)
    page.locator("input[type=file]").set_input_files(download.value.path())
    button(page, "Restore").click()
    expect(page.get_by_text("Restored 1 scenario and 0 exercises.")).to_be_visible()
    expect(names(page)).to_have_text(["Two clinics"])

    if sys.platform == "linux":
        # No file of the server's can grow, which is what a full disk does.
        process = psutil.Process(other.process.pid)
        usual = process.rlimit(psutil.RLIMIT_FSIZE)
        settle(page)
        process.rlimit(psutil.RLIMIT_FSIZE, (1, usual[1]))
        button(page, "Copy").click()
        expect(alert(page, "disk is full")).to_be_visible()
        page.get_by_role("link", name="Back to your work").click()
        button(page, "Open").click()
        expect(button(page, "Solve")).to_be_visible()
        process.rlimit(psutil.RLIMIT_FSIZE, usual)
        go_to(page, "Start")
        button(page, "Copy").click()
        expect(names(page)).to_have_text(["Two clinics (copy)", "Two clinics"])


def test_a_shared_link_gives_a_copy_and_no_way_in(server, new_page):
    owner, visitor, query = new_page(), new_page(), seed(server, small())
    owner.goto(f"{server.url}/{query}")
    open_menu(owner, "Share a copy")
    button(owner, "Make a link").click()
    link = owner.locator(".st-key-shared-link code").inner_text()
    for _ in range(2):
        visitor.goto(link)
        expect(button(visitor, "Solve")).to_be_visible()
    go_to(visitor, "Start")
    expect(names(visitor)).to_have_text(["Two clinics"])
    own = dict(parse_qsl(urlsplit(visitor.url).query))["w"]
    assert query.removeprefix("?w=") not in link + own + visitor.content()


@pytest.mark.parametrize("pause", [0, 0.003, 0.02])
def test_two_quick_clicks_both_count(server, pause):
    with open_socket(server) as socket:
        store = Store.create(Database(server.data))
        scenarios = [store.add(small().replace(name=name)) for name in "ABCD"]
        visitor = Visitor(socket)
        visitor.query = f"w={store.token}"
        visitor.open("")
        visitor.press(*(f"copy-{saved.id}" for saved in scenarios), pause=pause)
        wait_for(lambda: len(store.scenarios()) == 8)


class Downloader(Visitor):
    """It keeps what a browser needs to ask for the first download that it was shown."""

    session = file = ""

    def _take(self, kind, message):
        super()._take(kind, message)
        self.session = self.session or message.new_session.initialize.session_id
        self.file = self.file or message.delta.new_element.download_button.deferred_file_id


def test_a_download_that_is_clicked_as_the_page_runs_again_comes_after_that_run(server):
    store = Store.create(Database(server.data))
    plan = result_to_dict(solve(small(), "greedy"))
    store.mark_open(saved := store.add(small()))
    JobGroup(store, "plan", saved).record("solve", {"method": "greedy"}, plan)
    with open_socket(server) as socket:
        visitor, click = Downloader(socket), BackMsg()
        visitor.query = f"w={store.token}"
        visitor.open("plan")
        click.backend_operation_request.session_id = visitor.session
        click.backend_operation_request.deferred_file.file_id = visitor.file
        visitor._send(BackMsg())
        socket.send(click.SerializeToString())
        kinds = []
        while "backend_operation_response" not in kinds:
            answer = ForwardMsg.FromString(socket.recv(PATIENCE))
            kinds.append(answer.WhichOneof("type"))
    assert answer.backend_operation_response.deferred_file.url
    assert "delta" in kinds
