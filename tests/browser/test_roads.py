"""From an extract to a blocked bridge: on the Network page, and as news for a running plan."""

import math

from playwright.sync_api import expect

from tests.browser.editing import open_network
from tests.browser.harness import button, go_to, pick, settle
from tests.roads.extracts import VALLEY, at, extract, minutes, valley_sites


def click_at(view, *points):
    """Click a map at points of the valley."""
    script = """(root, [lon, lat]) =>
        ({...(root.editor ?? root.owner).map.latLngToContainerPoint([lat, lon])})"""
    for point in points:
        view.locator(".map").click(position=view.evaluate(script, at(*point)))


def upload(page, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator("input[accept*=pbf]").set_input_files(file)


def test_roads_are_imported_blocked_and_reported(page, server):
    network = open_network(page, server, valley_sites())
    network.press("Use real roads")
    upload(page, "cut.osm.pbf", extract(*VALLEY)[:-20])
    expect(page.get_by_text("The extract is damaged or incomplete.")).to_be_visible()
    assert network.stored() == valley_sites()
    upload(page, "valley.osm.pbf", extract(*VALLEY))
    expect(page.get_by_text("Trips follow the 36 km of roads")).to_be_visible()
    credit = network.editor.get_by_role("link", name="OpenStreetMap")
    expect(credit).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    whole = network.stored()

    network.press("Roads")
    click_at(network.editor, (5, 0.05))
    expect(network.panel).to_contain_text("Weighted lateness goes from 2.4 h to 3 h.")
    assert [block.name for block in network.stored().blocks] == ["Bridge on Valley Road"]
    network.press("Flood an area")
    click_at(network.editor, (11.5, -1), (12.5, -1), (12, 1))
    network.press("Flood it")
    expect(network.panel.locator(".apart")).to_have_text("Farm")
    assert minutes(network.stored(), "Depot", "Farm") == math.inf
    network.press("Undo (Ctrl+Z)")
    network.press("Lift Bridge on Valley Road")
    assert network.stored() == whole

    go_to(page, "Plan")
    button(page, "Solve").click()
    button(page, "Follow the operation").click()
    button(page, "Report what happened").click()
    pick(page, "Type", "Road blocked or flooded", typed=True)
    picker = page.locator(".picker")
    expect(picker.get_by_role("link", name="OpenStreetMap")).to_be_visible()
    click_at(picker, (12, 0))
    expect(page.get_by_text("It cuts off Farm.")).to_be_visible()
    button(page, "Report as of hour 0").click()
    expect(page.get_by_text("Valley Road is blocked").first).to_be_visible()
    settle(page)
