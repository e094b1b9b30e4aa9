"""A shipped exercise, played to its report by a facilitator and two tables."""

import re
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from solver.files.exercises import shipped_exercise
from tests.browser.harness import button, chart, choose, settle


def pick(page, label, hospital):
    choose(page, label, hospital, typed=True)
    page.locator(".brand").click()
    settle(page)


def join(page, link):
    """Open a table's link, and return all that the server sends over its socket."""
    received = []
    page.on("websocket", lambda socket: socket.on("framereceived", received.append))
    page.goto(link)
    expect(page.locator(".table-score")).to_be_visible()
    return received


def decide(page, outcome):
    expect(page.locator("p", has_text="This would score")).to_contain_text(outcome)
    score = re.search(r"[\d.,]+ h", page.get_by_text("This would score").inner_text())[0]
    button(page, "Decide").click()
    expect(page.locator(".table-score h2")).to_contain_text(score)
    return score


def standing(page, name):
    return page.locator(".standings tr").filter(has_text=name)


def release(page, left):
    expect(page.get_by_text(f"Next of {left} to come")).to_be_visible()
    settle(page)
    page.locator(".st-key-release button").click()


def test_a_facilitator_and_two_tables_play_to_the_report(server, new_page):
    injects = shipped_exercise("miyagi").injects
    host, first, second = new_page(), new_page(), new_page()
    host.goto(f"{server.url}/exercise?view=Tables' links")
    host.locator(".st-key-begin-miyagi button").click()
    links = host.locator("code").filter(has_text="/table?t=")
    expect(links).to_have_count(2)
    links = links.all_inner_texts()
    received = join(first, links[0])
    join(second, links[1])
    expect(chart(first, "exercise-gantt")).to_be_visible()

    release(host, 12)
    expect(first.get_by_text(injects[0].message)).to_be_visible()
    untouched = second.locator(".table-score h2").inner_text()
    pick(first, "Move hospitals", "Kakuda")
    pick(first, "First call on stock", "Kakuda")
    score = decide(first, "better")
    expect(standing(host, "Table 1")).to_contain_text(score)
    expect(standing(host, "Table 2")).to_contain_text("0 decisions")
    assert second.locator(".table-score h2").inner_text() == untouched

    release(host, 11)
    expect(second.get_by_text("Ship 2 is delayed by 6 h")).to_be_visible()
    pick(second, "First call on stock", "Kesennuma")
    decide(second, "worse")
    expect(standing(host, "Table 2")).to_contain_text("1 decision")

    host.locator(".st-key-skip button").click()
    expect(host.get_by_text("Next of 9 to come")).to_be_visible()
    host.reload()
    first.reload()
    expect(first.get_by_text("Ship 2 is delayed by 6 h")).to_be_visible()
    expect(chart(first, "exercise-gantt")).to_be_visible()
    expect(host.get_by_text(links[0])).to_be_visible()

    sent = b"".join(frame for frame in received if isinstance(frame, bytes))
    assert injects[1].message.encode() in sent
    secrets = [parse_qs(urlsplit(host.url).query)["w"][0], links[1].partition("t=")[2]]
    secrets += [inject.message for inject in injects[2:]] + [each.expected for each in injects]
    assert [text for text in [*secrets, "Oshika"] if text.encode() in sent] == []
    assert "relief_workspace" not in [cookie["name"] for cookie in first.context.cookies()]
    first.goto(links[0][:-1])
    expect(first.get_by_text("This link leads to no table")).to_be_visible()
    first.close()

    button(host, "Step back").click()
    expect(host.get_by_text("Next of 10 to come")).to_be_visible()
    button(host, "Advance").click()
    host.get_by_label("Hours", exact=True).fill("20")
    host.keyboard.press("Enter")
    expect(host.get_by_text("This releases 10 injects")).to_be_visible()
    host.locator(".st-key-advance button").click()
    expect(host.get_by_text("No injects are left")).to_be_visible()
    host.keyboard.press("Escape")
    expect(host.get_by_text(links[0])).to_be_visible()
    host.get_by_text("Projector", exact=True).click()
    expect(host.get_by_text(links[0])).to_have_count(0)
    expect(host.get_by_text("Tables' links")).to_have_count(0)
    host.locator(".st-key-end button:visible").click()
    expect(second.get_by_text("Decisions are closed")).to_be_visible()
    with host.expect_download() as download:
        host.locator(".st-key-report button").click()
    expect(host.get_by_test_id("stException")).to_have_count(0)

    second.set_content(download.value.path().read_text(encoding="utf-8"))
    text = second.locator("body").inner_text()
    assert all(inject.message in text for inject in injects)
    assert "Kakuda to Team South, as its next stop. Stock first to Kakuda." in text
    assert "Stock first to Kesennuma." in text
    expect(standing(second, "Best found with hindsight")).to_be_visible()
    expect(second.get_by_role("heading", name="Corrective actions")).to_be_visible()
