"""Facility lists and travel times, brought in on the Network page."""

from playwright.sync_api import expect

from solver import Scenario, Settings
from tests.browser.harness import button, choose, seed, settle, stored
from tests.files.osrm import stand_in
from tests.files.samples import coast

ODD_NAME = "![x](http://example.org/x.png)"
LIST = f"""Hospitals of the coast

Nom;Type;Latitude;Longitude;Beds
Hôpital Ouest;Clinic;38,40;140,20;10
{ODD_NAME};Clinic;38,45;140,25;20
Pharmacy;Shop;38,42;140,22;
Far east;Clinic;38,40;141,30;30
Nowhere;Clinic;;;40
""".encode("cp1252")


def open_tab(page, server, scenario, tab):
    page.goto(f"{server.url}/network{seed(server, scenario)}")
    page.get_by_role("tab", name=tab, exact=True).click()
    panel = page.get_by_role("tabpanel", name=tab, exact=True)
    expect(panel.get_by_test_id("stFileUploader")).to_be_visible()
    settle(page)
    return panel


def upload(panel, name, data):
    file = {"name": name, "mimeType": "text/csv", "buffer": data}
    panel.locator("input[type=file]").set_input_files(file)


def test_a_list_is_filtered_cut_to_an_area_and_added(page, server):
    panel = open_tab(page, server, Scenario(Settings(speed=40)), "Import sites or stock")
    upload(panel, "list.csv", LIST)
    expect(panel.get_by_text("4 sites read from 5 rows.")).to_be_visible()
    expect(panel.get_by_text("1 row skipped")).to_be_visible()
    expect(panel.get_by_text("Western European")).to_be_visible()

    choose(page, "Keep rows by", "Type")
    choose(page, "That have", "Clinic (3)")
    expect(button(page, "Add 3 hospitals")).to_be_visible()

    panel.get_by_role("button", name="Select an area").click()
    panel.locator(".area").scroll_into_view_if_needed()
    box = panel.locator(".area").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 90)
    page.mouse.down()
    page.mouse.move(box["x"] + 5, box["y"] + box["height"] - 60, steps=3)
    page.mouse.up()
    expect(button(page, "Add 2 hospitals")).to_be_visible()

    choose(page, "Demand from", "Beds")
    expect(panel.get_by_text("Use the default where")).to_be_visible()
    assert stored(server, page).hospitals == ()
    button(page, "Add 2 hospitals").click()
    expect(panel.get_by_text("Imported 2 hospitals.")).to_be_visible()
    expect(page.get_by_text("Still to add:")).to_be_in_viewport()
    assert [(h.name, h.lat, h.demand) for h in stored(server, page).hospitals] == [
        ("Hôpital Ouest", 38.4, 10),
        (ODD_NAME, 38.45, 20),
    ]


def test_a_failed_import_changes_nothing_and_a_guess_can_be_corrected(page, server):
    panel = open_tab(page, server, coast(), "Import sites or stock")
    upload(
        panel, "grid.csv", f"name,x,y,a,b,demand\n{ODD_NAME},532000,4250000,38,141,lots".encode()
    )
    expect(panel.get_by_text("are projected")).to_be_visible()
    choose(page, "Latitude", "a")
    choose(page, "Longitude", "b")
    button(page, "Add 1 hospital").click()
    expect(panel.get_by_text('"lots" is not a number')).to_be_visible()
    assert stored(server, page) == coast()

    panel.get_by_text("DCs", exact=True).click()
    button(page, "Add 1 DC").click()
    expect(panel.get_by_text("Imported 1 DC.")).to_be_visible()
    assert [dc.name for dc in stored(server, page).dcs] == ["Airport", ODD_NAME]


def test_travel_times_from_a_matrix_and_from_roads(page, server):
    panel = open_tab(page, server, coast(), "Import travel times")
    panel.get_by_text("A table in a file").click()
    expect(panel.get_by_text("Its numbers are")).to_be_visible()
    upload(panel, "times.csv", b"minutes,Airport\nTeam A,90")
    button(page, "Use 1 travel time").click()
    expect(panel.get_by_text("Imported 1 travel time.")).to_be_visible()
    assert [row.hours for row in stored(server, page).travel_times] == [1.5]

    panel.get_by_text("An OSRM server").click()
    with stand_in(island=[(141.3, 38.43)], remote={(140.92, 38.14): 4200}) as osrm:
        panel.get_by_label("Server address").fill(osrm.url)
        page.keyboard.press("Enter")
        settle(page)
        button(page, "Fetch road times").click()
        expect(panel.get_by_text("Airport (4.2 km)")).to_be_visible()
    expect(panel.get_by_text("will be closed: Harbour Clinic to")).to_be_visible()
    button(page, "Use 6 travel times").click()
    expect(panel.get_by_text("Imported 6 travel times.")).to_be_visible()
    assert len(stored(server, page).travel_times) == 7
