"""From a sample to a downloaded plan, and what is kept on the way."""

import json
import re
from urllib.parse import urlsplit

import openpyxl
import psutil
import pytest
from playwright.sync_api import expect

from pages.components.frame import PAGES
from pages.components.maps.basemap_tiles import OPENSTREETMAP
from solver import validate
from solver.files.plans import result_from_dict
from solver.methods import METHODS
from solver.model.edits import change
from solver.model.samples import SAMPLES
from solver.workspace.database import Database
from solver.workspace.store import Store
from tests.browser.harness import button, chart, go_to, open_sample, schedule, seed, settle, stored
from tests.pages.cases import AWKWARD_NAMES, LONG_SEARCH, is_alive, slow, small, wait_for


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def download(page, name, folder):
    with page.expect_download() as caught:
        button(page, name).click()
    path = folder / caught.value.suggested_filename
    caught.value.save_as(path)
    return path


def solve_greedily(page):
    page.locator(".st-key-method").get_by_text("Greedy").click()
    expect(page.get_by_text(METHODS["greedy"].advice)).to_have_count(2)
    button(page, "Solve").click()
    expect(schedule(page)).to_be_attached()


def test_two_clicks_from_start_to_a_gantt_chart_then_charts_and_downloads(server, page, tmp_path):
    page.goto(server.url)
    open_sample(page, "miyagi")
    button(page, "Solve").click()
    expect(page.locator(".headline")).to_contain_text("of 30 hospitals are late")
    expect(button(page, "Solve")).to_be_enabled()
    expect(schedule(page)).to_be_in_viewport()
    for later in ("Undo", "Improve the rest", "h late"):
        expect(page.locator(".board").get_by_role("button", name=later)).to_have_count(0)
    tab(page, "Lateness")
    story = page.locator(".reason").first
    expect(story.get_by_text("It is due at")).to_be_hidden()
    story.locator("summary").press("Enter")
    expect(story.get_by_text("It is due at")).to_be_visible()
    tab(page, "Supplies")
    for key in ("allocation", "stock"):
        expect(chart(page, key)).to_be_attached()

    scenario = SAMPLES["miyagi"].load()
    button(page, "Download").click()
    plan = json.loads(download(page, "JSON", tmp_path).read_text(encoding="utf-8"))
    validate(scenario, result_from_dict(plan, scenario).plan)
    expect(page.locator(".headline")).to_contain_text(
        f"{plan['objective']:,.1f}".removesuffix(".0")
    )
    sheets = openpyxl.load_workbook(download(page, "Excel workbook", tmp_path))
    assert "Kesennuma" in {cell for sheet in sheets for row in sheet.values for cell in row}
    settle(page)


@pytest.mark.parametrize("title", PAGES)
def test_each_page_as_the_first_visit_to_a_fresh_server(start_server, page, title):
    path = "" if title == "Start" else title.lower()
    page.goto(f"{start_server().url}/{path}")
    expect(page).to_have_title(f"{title} · Relief Planner")
    expect(page.locator(".st-key-top-bar")).to_contain_text("Workspace")
    settle(page)
    expect(page.get_by_text("Page not found")).to_have_count(0)


def test_work_is_private_and_found_again(server, new_page):
    mine, other = new_page(), new_page()
    mine.goto(server.url)
    open_sample(mine, "example-greedy")
    solve_greedily(mine)
    link = mine.url
    mine.goto(f"{server.url}/plan")
    expect(mine.locator(".headline")).to_contain_text("712.8 h")

    scenario_only = urlsplit(link).query.partition("&")[2]
    assert scenario_only.startswith("s=")
    other.goto(f"{server.url}/plan?w=guess&{scenario_only}")
    expect(other.get_by_text("That link leads to no workspace")).to_be_visible()
    expect(other.get_by_text("No scenario is open yet")).to_be_visible()
    open_sample(other, "example-dp")
    other.goto(link)
    expect(other.locator(".headline")).to_contain_text("712.8 h")
    other.goto(f"{server.url}/plan")
    expect(other.get_by_role("heading", name="Worked example: dynamic")).to_be_visible()


def test_names_stay_text(server, page):
    page.goto(f"{server.url}/plan{seed(server, small(AWKWARD_NAMES).replace(name='<i>www.a.org'))}")
    expect(page.get_by_role("heading", name="<i>www")).to_be_visible()
    assert page.locator("a[href*='a.org']").count() == 0
    solve_greedily(page)
    first, second, team, depot = AWKWARD_NAMES
    for name in (second, team):
        expect(page.locator(".headline")).to_contain_text(name)
    expect(page.locator(".board .label .name")).to_have_text([first, second])
    tab(page, "Supplies")
    expect(page.locator(".st-key-stock .annotation-text")).to_have_text(depot)
    tab(page, "Map")
    expect(page.locator(".situation")).to_contain_text(team)
    settle(page)


def test_queue_refresh_restart_and_stop(start_server, new_page):
    server = start_server()
    page, second = new_page(), new_page()
    # In one workspace, since a long solve gives way to another's after a few seconds.
    query = seed(server, slow(), **LONG_SEARCH)
    waiting = Store.find(Database(server.data), query.removeprefix("?w=")).add(small())
    page.goto(f"{server.url}/plan{query}")
    expect(page.get_by_role("heading", name=slow().name)).to_be_visible()
    second.goto(f"{server.url}/plan{query}&s={waiting.id}")
    expect(second.get_by_role("heading", name=small().name)).to_be_visible()
    button(page, "Solve").click()
    expect(button(page, "Stop")).to_be_visible()
    expect(page.locator(".headline")).to_contain_text("Best so far")
    button(second, "Solve").click()
    expect(second.get_by_text("You are next in the queue")).to_be_visible()
    second.goto("about:blank")

    children = psutil.Process(server.process.pid).children(recursive=True)
    assert children
    server.kill()
    wait_for(lambda: not any(map(is_alive, children)))
    server.start()
    page.reload()
    expect(page.get_by_text("started again after a server restart")).to_be_visible()
    button(page, "Stop").click()
    expect(page.get_by_text("This is the best plan it had found")).to_be_visible()
    expect(page.locator(".headline")).to_contain_text("of 80 hospitals")
    second.goto(f"{server.url}/plan{query}&s={waiting.id}")
    expect(second.locator(".headline")).to_contain_text("1 of 2 hospitals is late")


def test_the_map_works_when_street_tiles_cannot_be_reached(server, page, outside):
    scenario = SAMPLES["miyagi"].load()
    scenario = change(scenario, "teams", scenario.teams[0].name, {"name": AWKWARD_NAMES[2]})
    page.goto(f"{server.url}/plan{seed(server, scenario, tiles=OPENSTREETMAP)}")
    solve_greedily(page)
    assert outside == []
    tab(page, "Map")
    expect(page.get_by_text("Coasts and borders: GSHHG")).to_be_visible()
    expect(page.locator(".plan-map canvas").first).to_be_visible()
    expect(page.locator(".situation")).to_contain_text(f"{AWKWARD_NAMES[2]}Finished at")
    page.get_by_role("slider").press("Home")
    expect(page.locator(".situation")).not_to_contain_text("Finished at")
    first = page.locator(".plan-map .time").inner_text()
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".plan-map .time")).not_to_have_text(first)
    page.get_by_role("button", name="Pause").click()
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    wait_for(lambda: page.wait_for_timeout(50) or outside)
    settle(page)
    page.close()
    assert {urlsplit(url).hostname for url in outside} == {"tile.openstreetmap.org"}
    outside.clear()


def test_compare_then_open_a_plan(server, page):
    page.goto(f"{server.url}/compare{seed(server, SAMPLES['example-dp'].load())}")
    button(page, "Compare").click()
    expect(chart(page, "comparison")).to_be_attached()
    row = page.locator(".scoreboard tr", has_text="Dynamic programme")
    expect(row).to_contain_text("105 h")
    expect(row).to_contain_text("Best")
    page.locator("[class*=st-key-open-]", has_text="Dynamic programme").locator("button").click()
    expect(page.locator(".headline")).to_contain_text("of 4 hospitals")
    go_to(page, "Compare")
    expect(row).to_be_visible()


def test_free_routes_why_what_would_help_copy_compare_and_handouts(server, page, tmp_path):
    headline = page.locator(".headline")
    page.goto(f"{server.url}/plan{seed(server, small())}")
    page.get_by_text("Free the routes").click()
    expect(button(page, "Locks")).to_be_visible()
    button(page, "Solve").click()
    # Far first leaves Near 4 h late at priority 1. That beats Far 2 h late at priority 3.
    expect(headline).to_contain_text("Proven bestof all routes")
    expect(headline).to_contain_text("Worst off: Near is 4 h late")
    button(page, "Adopt these routes").click()
    expect(button(page, "Undo")).to_be_visible()
    assert stored(server, page).teams[0].route == ("Far", "Near")
    expect(page.get_by_text("out of date")).to_have_count(0)

    tab(page, "Lateness and why")
    expect(page.locator(".reasons")).to_contain_text("Near is 4 h late, mainly because")
    expect(page.locator(".split")).to_contain_text("Unlimited supplies would remove 1 h")

    tab(page, "What would help")
    button(page, "Find what would help").click()
    expect(page.get_by_text("Gains do not add up")).to_be_visible()
    move = page.locator("[class*=st-key-remedy-]", has_text="Pre-position 10 units at Depot")
    expect(move).to_contain_text("Saves 1 h")
    move.get_by_role("button", name="Open as a copy").click()
    expect(headline).to_contain_text("Worst off: Near is 3 h late")
    expect(schedule(page)).to_be_attached()
    assert len(stored(server, page).batches) == 3

    button(page, "Compare with the original").click()
    expect(headline).to_contain_text("B has 1 h less weighted lateness")
    expect(page.get_by_text("is added: 10 units at Depot")).to_be_visible()

    go_to(page, "Plan")
    tab(page, "Handouts")
    expect(page.frame_locator("iframe").get_by_text("Assignment list: Team A")).to_be_visible()
    page.goto(download(page, "Download to print", tmp_path).as_uri())
    expect(page.locator(".stamp")).to_have_text("DRAFT")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter"))) == 1
