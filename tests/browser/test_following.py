"""Following an operation, on the two clinics of tests/pages/cases.py and a second team."""

from playwright.sync_api import expect

from solver import Team
from tests.browser.board import answered, bar, drag, open_plan, press, routes, spot, track
from tests.browser.harness import alert, button, pick, settle
from tests.pages.cases import AWKWARD_NAMES, small


def test_report_tell_move_and_take_back(server, new_page):
    near, far, team, depot = "Near", *AWKWARD_NAMES[1:]
    scenario = small((near, far, team, depot))
    page = new_page(viewport={"width": 1366, "height": 1100})
    open_plan(server, page, scenario.replace(teams=[*scenario.teams, Team(name="Idle", x=3, y=0)]))
    headline, cards = page.locator(".headline"), page.locator(".instructions section")
    button(page, "Follow the operation").click()
    now = page.get_by_label("Time now (hour)")
    field = now.element_handle()
    now.fill("1.5")
    now.press("Enter")
    expect(headline).to_contain_text("1 under way")
    # A new field would stand beside the old one at first, and push the button from under a click.
    settle(page)
    assert field.evaluate("field => field.isConnected")

    button(page, "Report what happened").click()
    pick(page, "Batch", "Second")
    page.get_by_label("Hours later").fill("2")
    button(page, "Report as of hour 1.5").click()
    expect(cards).to_have_text(
        [
            f"{team} TeamStart at {far}: hour 8, 2 h later.",
            f"{depot} DCSend to {far}: hour 6, 2 h later.",
        ]
    )
    sheets = page.frame_locator("iframe").locator("body")
    expect(sheets).to_contain_text(team)
    expect(sheets).not_to_contain_text("Idle")
    now.fill("1")
    now.press("Enter")
    expect(alert(page, "cannot be before the last report")).to_be_visible()
    expect(now).to_have_value("1.5")
    settle(page)
    button(page, "They have been told").click()
    expect(page.get_by_text("Nobody needs new instructions.")).to_be_visible()

    page.reload()
    expect(headline).to_contain_text("Second is delayed by 2 h")
    expect(page.locator(".board .stop.started")).to_have_count(1)
    answered(page)
    drag(page, spot(bar(page, far)), spot(track(page, "Idle")))
    expect(page.locator(".board .preview")).to_be_visible()
    page.reload()
    for gesture in ("Keep", "Undo", "Redo"):
        press(page, gesture)
    expect(page.locator(".untold")).to_contain_text("2 teams still to be told")
    assert routes(page) == [[near], [far]]

    page.get_by_role("tab", name="Log").click()
    button(page, "Take back the last").click()
    expect(page.locator(".operation-log tbody tr")).to_have_count(2)
    expect(page.locator(".untold")).to_have_count(0)
