"""A rehearsal on one computer: an events list, two tables, the display and the report."""

from playwright.sync_api import Page, expect

from docs.screenshots.camera import TUTORIALS, Camera
from tests.browser.board import bar
from tests.browser.harness import button, choose, settle


def take(camera: Camera) -> None:
    host = camera.open("/exercise")
    start = host.locator(".st-key-begin-first button")
    expect(start).to_be_visible()
    camera.shoot(host, "start", ring=start)
    start.click()

    _desk(host, "Injects")
    host.get_by_role("tab", name="Upload an events list").click()
    host.locator("input[type=file]").set_input_files(TUTORIALS / "flood-events.csv")
    expect(button(host, "Add 2 injects")).to_be_visible()
    _shoot_top(camera, host, "events", 540, "Add 2 injects")
    button(host, "Add 2 injects").click()
    expect(host.locator(".script .inject")).to_have_count(7)

    _desk(host, "Room")
    links = host.get_by_role("link", name="Open its page")
    expect(links).to_have_count(2)
    display = host.get_by_role("link", name="Open the display")
    camera.shoot(host, "room", ring=display)
    first, second = (camera.open(link.get_attribute("href") or "") for link in links.all())
    wall = camera.open(f"/{display.get_attribute('href')}")
    expect(host.get_by_text("✓ Joined")).to_have_count(2)

    _desk(host, "Play")
    expect(host.locator(".standings")).to_contain_text("The solver")
    _shoot_top(camera, host, "release", 500, "Release")
    button(host, "Release").click()
    for table in (first, second):
        expect(table.locator(".exercise-clock")).to_contain_text("Round 1")
    bar(first, "Tewkesbury").click()
    first.locator(".place[title*='Team East']").first.click()
    expect(first.get_by_text("This would be better")).to_be_visible()
    first.get_by_placeholder("Your reason").fill("Highest priority first")
    camera.shoot(first, "move", ring=button(first, "Decide"))
    button(first, "Decide").click()
    button(second, "Keep the plan").click()
    expect(wall.get_by_text("✓ Decided")).to_have_count(2)
    camera.shoot(wall, "display")

    button(host, "End").click()
    _desk(host, "Round 1")
    expect(host.locator(".debrief")).to_contain_text("It did better")
    _shoot_top(camera, host, "debrief", 560)

    _desk(host, "Report")
    choose(host, "Keep the hospitals", "Performed with some challenges")
    host.get_by_label("Notes on objective 1").fill("Table 1 saw the priority at once.")
    host.get_by_label("Notes on objective 1").blur()
    expect(button(host, "Download the report (Word)")).to_be_enabled()
    _shoot_top(camera, host, "report", 560, "Download the report (Word)")


def _desk(host: Page, name: str) -> None:
    desk = host.get_by_role("radio", name=name, exact=True)
    expect(desk).to_be_visible()
    settle(host)
    desk.click()


def _shoot_top(camera: Camera, page: Page, name: str, height: int, press: str = "") -> None:
    """For a page whose lower part is empty."""
    page.set_viewport_size({"width": 1366, "height": height})
    camera.shoot(page, name, ring=button(page, press) if press else None)
    page.set_viewport_size({"width": 1366, "height": 768})
