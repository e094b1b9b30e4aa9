"""The Network page, driven with a mouse and a keyboard."""

import io
import json
import math

import pytest
from PIL import Image
from playwright.sync_api import expect

from solver import Scenario, Settings
from tests.browser.editing import open_network
from tests.browser.harness import alert, button, stored
from tests.editing_cases import coast

ODD_NAME = "<b>x</b> ![x](http://outside.invalid/y) =1+1"


@pytest.fixture
def network(page, server):
    errors = []
    page.on("pageerror", errors.append)
    yield open_network(page, server, coast())
    assert errors == []


def routes(scenario):
    return {team.name: list(team.route) for team in scenario.teams}


def test_a_network_is_built_on_an_empty_map_by_quick_clicks(page, server):
    network = open_network(page, server, Scenario(Settings(speed=40)))
    expect(page.locator(".readiness")).to_contain_text("Still to add")
    search = network.editor.get_by_label("Go to a town or site")
    search.fill("kathmandu")
    search.press("Enter")
    expect(search).to_have_value("")
    network.wait()
    assert "Kathmandu" in network.ask("editor.ground.near.towns.map(([name]) => name)")
    view = network.view()

    network.press("Add hospital")
    network.click(*[(100 + 40 * step, 200) for step in range(12)])
    network.press("Add team")
    # With another tool, a quick second click at one spot is no double click.
    spot = network.point(300, 300)
    page.mouse.click(*spot)
    page.keyboard.press("d")
    page.mouse.click(*spot)
    network.press("Add a batch")
    network.fill("Arrival", "2.5")
    network.press("Add team")
    network.click((500, 300))

    scenario = network.stored()
    assert [h.name for h in scenario.hospitals] == [f"Hospital {n}" for n in range(1, 13)]
    assert [h.lon for h in scenario.hospitals] == sorted({h.lon for h in scenario.hospitals})
    assert all(27 < site.lat < 28.5 and 84 < site.lon < 86 for site in scenario.sites.values())
    assert [(b.dc, b.arrival, b.quantity) for b in scenario.batches] == [("DC 1", 2.5, 600)]
    assert len(scenario.teams) == 2
    assert network.view() == view
    expect(page.locator(".readiness")).to_contain_text("Ready to plan")

    # Leaving at once must not strand the clicks that are still on their way.
    plan = page.locator(".st-key-top-bar").get_by_role("link", name="Plan").bounding_box()
    network.click((600, 300), (640, 300), (680, 300))
    page.mouse.click(plan["x"] + 10, plan["y"] + 10)
    expect(page).to_have_title("Plan · Relief Planner")
    assert len(stored(server, page).teams) == 5


def test_drag_route_lock_undo_and_refresh(network, page):
    x, y = network.marker("Bay")
    network.drag((x, y), 60, -40)
    moved = network.stored()
    assert moved.sites["Bay"].lon > coast().sites["Bay"].lon
    assert moved.sites["Bay"].lat > coast().sites["Bay"].lat
    assert network.marker("Bay") == pytest.approx((x + 60, y - 40), abs=1)

    network.click("Blue")
    network.press("Draw route")
    network.click("Dune", "Alder")
    assert routes(network.stored()) == {"Red": ["Bay"], "Blue": ["Cliff", "Dune", "Alder"]}
    network.click("Blue", "Alder", "Dune")
    network.panel.get_by_role("checkbox").check()
    scenario = network.stored()
    assert routes(scenario)["Blue"] == ["Alder", "Dune", "Cliff"]
    assert scenario.sites["Blue"].locked

    network.press("Zoom out")
    for _ in range(5):
        page.keyboard.press("Control+z")
    assert network.stored() == moved
    page.wait_for_function("root => !root.editor.zooming", arg=network.editor.element_handle())
    view = network.view()

    page.reload()
    assert network.wait().view() == [pytest.approx(view[0], abs=0.01), view[1]]
    page.keyboard.press("Control+y")
    assert routes(network.stored())["Blue"] == ["Cliff", "Dune"]


def test_the_panel_renames_refuses_and_deletes(network, page):
    network.click("Port")
    network.fill("Name", "Alder")
    expect(network.editor.get_by_role("alert")).to_contain_text("already used")
    network.fill("Name", ODD_NAME)
    network.fill("Quantity", "2,5")
    expect(network.editor.get_by_role("alert")).to_contain_text("not a number")
    network.fill("Quantity", "-4")
    expect(network.editor.get_by_role("alert")).to_contain_text("Enter 0 or more")
    expect(network.panel.get_by_label("Quantity")).to_have_value("100")

    # A field that is left by a click on the map is saved too.
    network.panel.get_by_label("Quantity").fill("5")
    network.click("Alder")
    scenario = network.stored()
    assert (scenario.batches[0].dc, scenario.batches[0].quantity) == (ODD_NAME, 5)
    expect(network.panel.get_by_label("Supplied by")).to_have_value(ODD_NAME)
    expect(page.locator(".readiness")).to_contain_text(f'"{ODD_NAME}" is 5 units short')

    page.keyboard.press("Delete")
    scenario = network.stored()
    assert routes(scenario)["Red"] == ["Bay"]
    assert scenario.travel_times == ()
    expect(network.cell(0, 0)).to_have_text("Bay")


def test_four_table_edits_in_a_row_and_a_draft_that_outlives_a_refresh(network, page):
    network.type_in_table(1, 0, "11", "12", "13", "14")
    scenario = network.until_stored(lambda s: s.hospitals[3].demand == 14)
    assert [h.demand for h in scenario.hospitals] == [11, 12, 13, 14]
    assert scenario.hospitals[0].extra == {"phone": "0123"}
    expect(network.panel).to_contain_text("need 50 units")

    network.type_in_table(2, 1, "-3", "7")
    network.until_stored(lambda s: s.hospitals[2].service_time == 7)
    page.reload()
    expect(alert(page, 'row 2 ("Bay"), Service time (h): "-3" is too small')).to_be_visible()
    expect(page.locator(".readiness")).to_contain_text("Unfinished rows")
    network.wait().type_in_table(2, 1, "3")
    network.until_stored(lambda s: s.hospitals[1].service_time == 3)
    expect(page.get_by_test_id("stAlert")).to_have_count(0)


def test_upload_download_and_settings(network, page):
    network.tab("Settings")
    speed = page.get_by_label("Travel speed (km/h)")
    speed.fill("55")
    speed.press("Enter")
    edited = network.until_stored(lambda s: s.settings.speed == 55)

    button(page, "Download").click()
    with page.expect_download() as download:
        button(page, "JSON").click()
    content = json.loads(download.value.path().read_text(encoding="utf-8"))
    assert Scenario.from_dict(content) == edited
    page.keyboard.press("Escape")

    def upload(data):
        file = {
            "name": "a.json",
            "mimeType": "application/json",
            "buffer": json.dumps(data).encode(),
        }
        page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)

    button(page, "Upload").click()
    upload(content | {"dcs": []})
    expect(alert(page, 'There is no DC named "Port"')).to_be_visible()
    assert network.stored() == edited
    upload(content | {"name": "Second", "teams": []})
    expect(page.locator(".readiness")).to_contain_text("Still to add: a team.")


def test_street_tiles_show_with_their_credit(network, page, server):
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "white").save(tile, "PNG")
    page.route(
        "**/tiles/**", lambda route: route.fulfill(body=tile.getvalue(), content_type="image/png")
    )
    credit = network.editor.locator(".leaflet-control-attribution")
    network.tab("Settings")

    def choose(template):
        page.get_by_label("Street tile server").fill(template)
        page.get_by_label("Street tile server").press("Enter")

    choose("tiles.example.org")
    expect(alert(page, "not the address of a tile server")).to_be_visible()
    choose(server.url + "/tiles/{z}/{x}/{y}.png")
    expect(network.editor.locator(".leaflet-tile-loaded").first).to_be_visible()
    expect(credit).to_contain_text("Tiles: 127.0.0.1")
    network.wait()
    choose("none")
    expect(network.editor.locator(".leaflet-tile")).to_have_count(0)
    expect(credit).to_have_text("Coasts and borders: GSHHG · Towns: GeoNames (CC BY 4.0)")


def test_a_server_killed_in_mid_edit_loses_nothing_and_repeats_nothing(page, start_server):
    server = start_server()
    network = open_network(page, server, coast(plane=True))
    network.press("Add hospital")
    network.click((100, 100))
    network.wait()
    network.click((140, 100))
    server.kill()
    network.click((180, 100), (220, 100))
    expect(network.editor.locator(".saved")).to_have_text("Not saved yet")
    page.evaluate("window.notReloaded = true")
    server.start()
    added = network.stored().hospitals[4:]
    assert page.evaluate("window.notReloaded")
    assert [h.name for h in added] == [f"Hospital {n}" for n in (5, 6, 7, 8)]
    assert [h.x for h in added] == sorted({h.x for h in added})
    expect(network.editor.get_by_role("alert")).to_have_count(0)


def test_rules_are_out_of_sight_until_asked_for_and_then_follow_their_site(network, page):
    network.click("Bay")
    expect(network.panel.get_by_label("Closed until")).to_have_count(0)
    network.press("+ Items, skills or a closure")
    network.fill("Add an item", ODD_NAME)
    network.fill(ODD_NAME, "4")
    network.fill("Add a skill", "surgery")
    network.fill("Closed until", "2.5")
    network.fill("Due", "")
    network.fill("Name", "Cove")
    network.click("Red")
    network.panel.get_by_label("surgery").check()
    network.fill("Shift", "7-19")
    network.click("Port")
    network.fill(ODD_NAME, "9")
    scenario = network.stored()
    assert scenario.needs("Cove") == {None: 10, ODD_NAME: 4}
    assert scenario.holds("Ship") == {None: 100, ODD_NAME: 9}
    assert scenario.skills_of("Cove") == scenario.skills_of("Red") == {"surgery"}
    assert (scenario.closed_until("Cove"), scenario.sites["Cove"].due) == (2.5, math.inf)
    assert scenario.shift_of("Red").hours == 12

    button(page, "Add a rule").click()
    page.get_by_role("textbox", name="A named item").fill("blood")
    page.keyboard.press("Enter")
    expect(network.grid.locator("th").nth(3)).to_have_text("blood (units)")
    network.type_in_table(3, 0, "2")
    network.until_stored(lambda stored: stored.needs("Alder") == {None: 10, "blood": 2})
