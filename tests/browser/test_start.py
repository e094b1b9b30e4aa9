"""The start page: files, and the list of saved scenarios."""

import json
import re

from playwright.sync_api import expect

from tests.browser.harness import alert, button, go_to, seed, settle, stored
from tests.pages.cases import small


def upload(page, name, content):
    text = content if isinstance(content, str) else json.dumps(content)
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(file)


def test_upload_rename_copy_and_delete(server, page):
    page.goto(f"{server.url}/{seed(server, small())}")
    broken = small().to_dict()
    broken["hospitals"][1]["demand"] = "lots"
    upload(page, "broken.json", broken)
    expect(alert(page, 'row 2 ("Far"), demand')).to_be_visible()
    assert stored(server, page) == small()

    upload(page, "good.json", small().replace(name="Uploaded").to_dict())
    expect(page).to_have_title("Network · Relief Planner")
    go_to(page, "Start")
    names = page.locator(".saved b")
    expect(names).to_have_text(["Uploaded", "Two clinics"])

    button(page, "Rename").first.click()
    page.get_by_role("textbox", name="Name").fill("<b>Drill</b>")
    button(page, "Save").click()
    expect(names).to_have_text(["<b>Drill</b>", "Two clinics"])
    button(page, "Copy").last.click()
    expect(names).to_have_text(["Two clinics (copy)", "<b>Drill</b>", "Two clinics"])
    button(page, "Delete").last.click()
    button(page, "Delete for good").click()
    expect(names).to_have_text(["Two clinics (copy)", "<b>Drill</b>"])


def test_a_list_starts_a_network_and_a_stock_sheet_is_added_to_it(server, page):
    page.goto(server.url)
    upload(page, "valley.csv", "name,x,y\nBir,331000,3065000\nPatan,335000,3061000")
    button(page, "Continue").click()
    expect(page.get_by_text("are projected")).to_be_in_viewport()
    settle(page)
    page.get_by_role("combobox", name="Coordinate system").fill("UTM 45N")
    page.keyboard.press("Enter")
    expect(button(page, "Add 2 hospitals")).to_be_visible()
    settle(page)
    button(page, "Add 2 hospitals").click()
    expect(page.get_by_text("Imported 2 hospitals.")).to_be_visible()

    go_to(page, "Start")
    upload(page, "stock.csv", "depot,lat,lon,item,qty\nAirport,27.7,85.36,Blood,12")
    expect(page.get_by_role("combobox", name=re.compile("This file is"))).to_have_value(
        "A stock sheet"
    )
    button(page, "Continue").click()
    # The page scrolls to the import as it loads, which would move the button from under a click.
    expect(page.get_by_text("Check the warehouses")).to_be_in_viewport()
    settle(page)
    button(page, "Add 1 batch").click()
    expect(page.get_by_text("Imported 1 batch.")).to_be_visible()
    scenario = stored(server, page)
    assert (scenario.name, round(scenario.hospitals[0].lat, 3)) == ("valley", 27.699)
    assert scenario.holds("Airport stock") == {"Blood": 12}
