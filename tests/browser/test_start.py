"""The start page: files, and the list of saved scenarios."""

import json

from playwright.sync_api import expect

from tests.browser.harness import button, go_to, seed, stored
from tests.pages.cases import small


def upload(page, name, content):
    file = {"name": name, "mimeType": "application/json", "buffer": json.dumps(content).encode()}
    page.locator("input[type=file]").set_input_files(file)


def test_upload_rename_copy_and_delete(server, page):
    page.goto(f"{server.url}/{seed(server, small())}")
    broken = small().to_dict()
    broken["hospitals"][1]["demand"] = "lots"
    upload(page, "broken.json", broken)
    expect(page.get_by_role("alert")).to_contain_text('row 2 ("Far"), demand')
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
