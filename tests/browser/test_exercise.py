"""The first exercise, played from joining to the report, with one table on a tablet."""

from urllib.parse import parse_qs, urlsplit

import docx
from playwright.sync_api import expect

from solver.files.exercises import shipped_exercise
from tests.browser.harness import button, settle

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}
PHONE = TABLET | {"viewport": {"width": 390, "height": 800}}


def desk(page, name):
    settle(page)
    page.get_by_role("radio", name=name, exact=True).click()


def standing(page, name):
    return page.locator(".standings tr").filter(has_text=name)


def release(host, number, *others):
    expect(host.get_by_text(f"Next of {6 - number} to come")).to_be_visible()
    settle(host)
    button(host, "Release").click()
    for page in (host, *others):
        expect(page.locator(".exercise-clock", has_text=f"Round {number}")).to_be_visible()
    # Until then its buttons are the last round's, and are refused like a double click.
    settle(host)


def decide(page, outcome, reason=""):
    expect(page.get_by_text(f"This would be {outcome}")).to_be_visible()
    # No Enter follows the typing.
    page.get_by_placeholder("Your reason").fill(reason)
    button(page, "Decide").tap()
    expect(page.get_by_text("Decided.")).to_be_visible()


def test_a_room_plays_the_first_exercise_to_its_report(server, new_page):
    injects = shipped_exercise("first").injects
    host, wall, tablet, phone = new_page(), new_page(), new_page(**TABLET), new_page(**PHONE)
    host.goto(f"{server.url}/exercise")
    host.locator(".st-key-begin-first button").click()
    links = host.get_by_role("link", name="Open its page")
    expect(links).to_have_count(2)
    link, code = links.last.get_attribute("href"), host.locator(".code").first.inner_text()
    display = host.get_by_role("link", name="Open the display").get_attribute("href")
    host.get_by_label("Name of table 1").fill("<b>Blue")
    desk(host, "Play")

    received = []
    for page in (wall, tablet):
        page.on("websocket", lambda socket: socket.on("framereceived", received.append))
    wall.goto(f"{server.url}/{display}")
    expect(wall.get_by_role("img", name="QR code for <b>Blue")).to_be_visible()
    tablet.goto(f"{server.url}/table")
    for typed, answer in (("AAAAAA", "No table has that code"), (code.lower(), "All 12 served")):
        tablet.get_by_label("Your table's code").fill(typed)
        button(tablet, "Join").tap()
        expect(tablet.get_by_text(answer)).to_be_visible()
    expect(wall.get_by_text("✓ <b>Blue")).to_be_visible()
    phone.goto(link)

    release(host, 1, wall, tablet, phone)
    expect(wall.get_by_role("timer")).to_contain_text(":")
    tablet.locator(".stop", has_text="Tewkesbury").locator(".bar").tap()
    tablet.locator(".place[title*='Team East']").first.tap()
    expect(tablet.locator(".gainers")).to_contain_text("Tewkesbury")
    tablet.reload()
    decide(tablet, "better", "Highest priority first")
    expect(standing(wall, "<b>Blue")).to_contain_text("Decided")
    expect(standing(wall, "Table 2")).to_contain_text("Thinking")
    button(phone, "Keep the plan").tap()
    expect(standing(host, "Table 2")).to_contain_text("Decided")

    release(host, 2, tablet)
    expect(tablet.locator(".inject")).to_contain_text("It hits: Upton")
    tablet.get_by_role("radio", name="Supplies").tap()
    expect(tablet.locator(".supplies tr", has_text="Morning convoy")).to_contain_text("Upton 40")
    button(tablet, "Share out the supplies again").tap()
    decide(tablet, "better")

    release(host, 3, phone)
    expect(phone.locator(".list .entry").first).to_contain_text("Kempsey care home")
    phone.locator(".list .entry").first.tap()
    phone.get_by_label("New place").select_option(index=1)
    phone.get_by_role("button", name="Move", exact=True).tap()
    decide(phone, "better: 1 more hospital is served", "Nobody is left out")
    expect(standing(wall, "Table 2")).to_contain_text("All 13 served")
    expect(standing(wall, "<b>Blue")).to_contain_text("12 of 13 served")

    sent = b"".join(frame for frame in received if isinstance(frame, bytes))
    assert injects[2].message.encode() in sent
    secrets = [parse_qs(urlsplit(host.url).query)["w"][0], "Nobody is left out"]
    secrets += [inject.message for inject in injects[3:]] + [each.expected for each in injects]
    assert [text for text in secrets if text.encode() in sent] == []
    assert "relief_workspace" not in [cookie["name"] for cookie in tablet.context.cookies()]

    phone.close()
    release(host, 4)
    release(host, 5)
    button(host, "End").click()
    expect(tablet.get_by_text("Decisions are closed")).to_be_visible()
    desk(host, "Round 1")
    expect(wall.locator(".debrief")).to_contain_text("Highest priority first")
    expect(wall.locator(".debrief tr", has_text="Table 2")).to_contain_text("It did better")
    # On a screen this low, the rows fit only if their letters shrink.
    wall.set_viewport_size({"width": 500, "height": 200})
    expect(wall.locator(".debrief")).to_be_in_viewport(ratio=1)

    desk(host, "Report")
    expect(host.locator(".st-key-report button")).to_be_enabled()
    host.get_by_label("Notes on objective 1").fill("Quick to see the priorities")
    with host.expect_download() as download:
        host.locator(".st-key-report button").click()
    settle(host)
    text = "\n".join(each.text for each in docx.Document(download.value.path()).paragraphs)
    assert all(inject.message in text for inject in injects)
    assert "Quick to see the priorities" in text
    assert "Move Tewkesbury to Team East, as its first stop. Its reason: “Highest" in text
