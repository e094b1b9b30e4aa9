from playwright.sync_api import expect

from solver import generate
from tests.browser.harness import button, chart, seed, settle


def test_run_stop_reload_and_download(server, page):
    page.goto(f"{server.url}/studies{seed(server, generate(4, 1, 1), study=['mobile-dc', False])}")
    settle(page)
    button(page, "Settings").click()
    page.get_by_role("spinbutton", name="Runs", exact=True).fill("1000")
    page.keyboard.press("Enter")
    expect(page.get_by_text("8,000 cases")).to_be_visible()
    page.keyboard.press("Escape")
    button(page, "Run study").click()
    expect(chart(page, "study-0")).to_be_attached()
    button(page, "Stop").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()

    page.reload()
    page.locator("summary").get_by_text("Tables").click()
    expect(page.get_by_role("cell", name="16.62 %").first).to_be_visible()
    done = int(page.get_by_text("Stopped after").inner_text().split()[2].replace(",", ""))
    with page.expect_download() as download:
        button(page, "Download CSV").click()
    header, *rows = download.value.path().read_text().splitlines()
    assert header == "run,demand,hospitals,rules,fixed,mobile_earlier,mobile_same,settings"
    assert 0 < len(rows) == done < 8000
