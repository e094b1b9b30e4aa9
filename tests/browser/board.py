"""Steps on the board. The benchmark uses them too."""

from playwright.sync_api import expect

from solver import solve
from solver.files.plans import result_to_dict
from solver.workspace.database import Database
from solver.workspace.jobs import JobGroup
from solver.workspace.store import Store
from tests.browser.harness import schedule, settle


def open_plan(server, page, scenario, method="exact", **options):
    """Open the Plan page on a plan that is already made."""
    store = Store.create(Database(server.data))
    saved = store.add(scenario)
    store.mark_open(saved)
    plan = result_to_dict(solve(scenario, method, **options))
    JobGroup(store, "plan", saved).record("solve", {"method": method, **options}, plan)
    page.goto(f"{server.url}/plan?w={store.token}")
    expect(schedule(page).or_(page.locator(".board .list"))).to_be_attached()
    answered(page)
    page.locator(".board").scroll_into_view_if_needed()


def answered(page):
    """Wait until every gesture has been answered."""
    expect(page.locator(".board")).to_have_attribute("aria-busy", "false")
    settle(page)


def stop(page, name):
    return page.locator(".board .stop").filter(has=page.get_by_text(name, exact=True))


def bar(page, name):
    return stop(page, name).locator(".bar").first


def track(page, team):
    row = page.locator(".board .row.team").filter(has=page.get_by_text(team, exact=True))
    return row.locator(".track")


def routes(page):
    """Each team's stops, as they are drawn."""
    rows = page.locator(".board .row.team").all()
    return [row.locator(".label .name").all_text_contents() for row in rows]


def press(page, name):
    """It waits for the redraw, which follows the headline's and may make a bar another stop's."""
    page.locator(".board").get_by_role("button", name=name, exact=True).click()
    answered(page)


def spot(locator, across=0.5):
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + box["height"] / 2


def drag(page, origin, end):
    page.mouse.move(*origin)
    page.mouse.down()
    page.mouse.move(*end, steps=2)
    page.mouse.up()


def drag_by_touch(page, origin, end):
    session = page.context.new_cdp_session(page)
    middle = [(a + b) / 2 for a, b in zip(origin, end, strict=True)]
    for kind, (x, y) in (("touchStart", origin), ("touchMove", middle), ("touchMove", end)):
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
