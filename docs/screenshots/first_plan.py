"""The pictures of docs/tutorials/first-plan.md, by the steps that it gives."""

from playwright.sync_api import Page, expect

from docs.screenshots.camera import TUTORIALS, Camera
from tests.browser.board import answered, bar, drag, press, routes, spot, track
from tests.browser.editing import NetworkPage
from tests.browser.harness import button, settle

TACLOBAN_AIRPORT, ORMOC, PALO, JARO = (
    (11.22, 125.02),
    (11.06, 124.6),
    (11.16, 124.93),
    (11.19, 124.72),
)


def take(camera: Camera) -> None:
    page = camera.open()
    _import_list(camera, page)
    _complete_network(camera, page)
    _plan(camera, page)
    _report(camera, page)


def _import_list(camera: Camera, page: Page) -> None:
    page.locator("input[type=file]").set_input_files(TUTORIALS / "island_hospitals.csv")
    expect(button(page, "Continue")).to_be_in_viewport()
    camera.shoot(page, "upload", ring=button(page, "Continue"))
    button(page, "Continue").click()
    expect(page.get_by_text("Check the columns")).to_be_in_viewport()
    add = button(page, "Add 10 hospitals")
    expect(add).to_be_visible()
    settle(page)
    page.mouse.move(10, 400)
    page.mouse.wheel(0, 2000)
    expect(add).to_be_in_viewport()
    camera.shoot(page, "list", ring=add)
    add.click()
    expect(page.get_by_text("Still to add:")).to_be_in_viewport()


def _complete_network(camera: Camera, page: Page) -> None:
    network = NetworkPage(page, camera.server).wait()

    def place(position: tuple[float, float]) -> None:
        point = network.ask("({...editor.map.latLngToContainerPoint(argument)})", position)
        network.click((point["x"], point["y"]))
        network.wait()

    network.press("Add DC")
    place(TACLOBAN_AIRPORT)
    network.fill("Name", "Airport")
    for fields in ({"Batch name": "Stock", "Quantity": "350"}, {"Batch name": "Flight"}):
        network.press("Add a batch")
        for label, text in fields.items():
            network.wait().fill(label, text)
        network.wait()
    expect(page.get_by_text("Still to add: a team.")).to_be_visible()
    camera.shoot(page, "supplies", ring=network.editor.get_by_role("button", name="Add DC"))

    network.press("Add team")
    for position in (PALO, JARO, ORMOC):
        place(position)
    expect(page.get_by_text("Ready to plan.")).to_be_visible()
    camera.shoot(page, "teams", ring=network.editor.get_by_role("button", name="Add team"))

    network.tab("Settings")
    _type_time(page, "year, Clock time of hour 0", "202703080700")
    network.until_stored(lambda scenario: scenario.settings.start)
    button(page, "Go to Plan").click()


def _plan(camera: Camera, page: Page) -> None:
    button(page, "Solve").click()
    expect(button(page, "Follow the operation")).to_be_visible()
    expect(page.get_by_text("Proven best", exact=True)).to_be_visible()
    answered(page)
    camera.shoot(page, "solve", ring=button(page, "Solve"))

    drag(page, spot(bar(page, routes(page)[0][-1])), spot(track(page, "Team 3"), 0.95))
    expect(page.locator(".board .preview")).to_be_visible()
    answered(page)
    camera.shoot(page, "move", ring=page.locator(".board .preview .buttons"))
    press(page, "Discard")


def _report(camera: Camera, page: Page) -> None:
    button(page, "Follow the operation").click()
    _type_time(page, "hour, Time now", "1000")
    expect(page.locator(".headline")).not_to_contain_text("0 under way")
    button(page, "Report what happened").click()
    expect(page.get_by_label("Hours later")).to_be_visible()
    settle(page)
    page.get_by_role("combobox", name="Batch").click()
    page.get_by_role("option", name="Flight").click()
    page.get_by_label("Hours later").fill("3")
    button(page, "Report as of Mon 8 Mar 10:00").click()
    expect(page.locator(".instructions")).to_be_visible()
    camera.shoot(page, "report", ring=button(page, "Report what happened"))

    sheets = page.locator("iframe").last
    sheets.evaluate("frame => frame.scrollIntoView({block: 'end'})")
    printing = sheets.content_frame.get_by_role("button", name="Print")
    expect(printing).to_be_visible()
    camera.shoot(page, "print", ring=printing)


def _type_time(page: Page, field: str, digits: str) -> None:
    page.get_by_role("spinbutton", name=field).click()
    page.keyboard.type(digits)
    page.keyboard.press("Enter")
