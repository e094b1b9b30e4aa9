"""The board, on the two clinics of tests/pages/cases.py and a second team."""

import json

from playwright.sync_api import expect

from solver import Skill, Team
from tests.browser.board import (
    answered,
    bar,
    drag,
    drag_by_touch,
    open_plan,
    press,
    routes,
    spot,
    stop,
    track,
)
from tests.browser.harness import button, stored
from tests.pages.cases import AWKWARD_NAMES, small

TALL = {"width": 1366, "height": 1000}


def two_teams(*names, **options):
    scenario = small(*names, **options)
    return scenario.replace(teams=[*scenario.teams, Team(name="Team B", x=3, y=0)])


def test_drag_see_keep_refresh_undo_lock_and_improve(server, new_page):
    page = new_page(viewport=TALL)
    open_plan(server, page, two_teams())
    headline, preview = page.locator(".headline"), page.locator(".board .preview")
    drag(page, spot(bar(page, "Far")), spot(bar(page, "Near"), 0.1))
    expect(preview).to_contain_text("2 h less weighted lateness")
    expect(preview.locator(".gainers")).to_contain_text("Far on time, was 2 h late")
    expect(preview.locator(".losers")).to_contain_text("It now waits for Second.")
    assert routes(page) == [["Far", "Near"], []]
    assert stored(server, page).teams[0].route == ("Near", "Far")

    page.reload()
    press(page, "Keep")
    expect(headline).to_contain_text("Near is 4 h late")
    expect(page.get_by_text("out of date")).to_have_count(0)
    button(page, "Download").click()
    with page.expect_download() as caught:
        button(page, "JSON").click()
    assert json.loads(caught.value.path().read_bytes())["objective"] == 4

    page.reload()
    press(page, "Undo")
    expect(headline).to_contain_text("Far is 2 h late")
    bar(page, "Far").click()
    press(page, "Lock to its team")
    expect(page.get_by_role("button", name="Unlock", exact=True)).to_be_visible()
    assert stored(server, page).sites["Far"].locked
    drag(page, spot(bar(page, "Far")), spot(track(page, "Team B")))
    expect(page.locator(".refusal")).to_contain_text("Far was not moved. It is locked to Team A")
    press(page, "Best moves")
    expect(page.locator(".offer")).to_contain_text(["Team A, firstIt would be on time."])
    press(page, "Improve the rest")
    expect(page.locator(".board .note")).to_have_text("Improved. 2 h less weighted lateness.")

    page.get_by_role("tab", name="Map").click()
    expect(page.locator(".plan-map .story h3")).to_have_text("Far")


def test_touch_on_a_tablet_and_the_list_on_a_phone(server, new_page):
    page = new_page(viewport={"width": 820, "height": 1180}, has_touch=True, is_mobile=True)
    skills = [Skill(site=site, skill="surgery") for site in ("Far", "Team A")]
    scenario = two_teams(supply=0).replace(skills=skills)
    open_plan(server, page, scenario, allow_shortfall=True)
    moving = page.locator(".board .moving")
    drag_by_touch(page, spot(bar(page, "Far")), spot(track(page, "Team B")))
    expect(page.locator(".refusal")).to_contain_text('"Team B" lacks "surgery"')

    page.locator(".chip", has_text="Near").tap()
    track(page, "Team B").locator(".place").tap()
    expect(moving).to_have_text("Move Near to Team B, as its first stop")
    expect(page.locator(".losers")).to_contain_text("Its supplies make room for Near.")
    drag_by_touch(page, spot(page.locator(".chip", has_text="Far")), spot(track(page, "Team A")))
    expect(page.locator(".chip")).to_have_text("Near")

    page.set_viewport_size({"width": 390, "height": 800})
    entries = page.locator(".board .list .entry")
    expect(entries).to_contain_text(["NearNot served", "Far"])
    entries.first.tap()
    page.get_by_label("New place").select_option(label="Team B, first")
    press(page, "Move")
    press(page, "Keep")
    expect(page.locator(".headline")).to_contain_text("Not served: Far")
    assert stored(server, page).teams[1].route == ("Near",)


def test_quick_keys_are_each_applied_once_and_names_stay_text(start_server, new_page):
    server, page = start_server(), new_page(viewport=TALL)
    near, far, team, depot = AWKWARD_NAMES
    open_plan(server, page, two_teams(AWKWARD_NAMES))
    page.locator(".board .chart").focus()
    # Far goes to Team B, and is locked. Then back two steps and on one, all without waiting.
    keys = "ArrowRight ArrowRight Space ArrowDown Space Enter l Control+z Control+z Control+y"
    for key in keys.split():
        page.keyboard.press(key)
    answered(page)
    assert routes(page) == [[near], [far]]
    scenario = stored(server, page)
    assert [team.route for team in scenario.teams] == [(near,), (far,)]
    assert not scenario.hospitals[1].locked

    # One step is made just before a refresh, and one while the server is down.
    page.locator(".board .chart").press("Control+z")
    page.reload()
    expect(track(page, team).locator(".bar")).to_have_count(2)
    answered(page)
    server.kill()
    page.locator(".board .chart").press("Control+y")
    server.start()
    page.reload()
    expect(track(page, "Team B").locator(".bar")).to_have_count(1)
    answered(page)
    assert stored(server, page) == scenario

    drag(page, spot(bar(page, far)), spot(bar(page, near), 0.1))
    expect(page.locator(".moving")).to_have_text(f"Move {far} to {team}, as its first stop")
    expect(page.locator(".story")).to_contain_text(f"from First, at {depot}")
    stop(page, near).locator(".label").hover()
    expect(page.locator(".board .tip b")).to_have_text(near)
    assert page.locator(".board :is(img, a)").count() == 0
    with page.expect_download() as caught:
        press(page, "Picture")
    assert caught.value.path().read_bytes().startswith(b"\x89PNG")
