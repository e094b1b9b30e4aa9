"""The pictures of docs/tutorials/first-lecture.md."""

from playwright.sync_api import Page, expect

from docs.screenshots.camera import Camera
from tests.browser.harness import button, chart, choose, go_to, open_sample, schedule, settle


def take(camera: Camera) -> None:
    page = camera.open()
    camera.shoot(page, "open", ring=page.locator(".st-key-sample-example-dp button"))
    open_sample(page, "example-dp")

    go_to(page, "Compare")
    compare = page.locator(".st-key-compare button")
    compare.click()
    expect(chart(page, "comparison")).to_be_visible()
    expect(page.get_by_test_id("stDataFrame")).to_be_visible()
    camera.shoot(page, "compare", ring=compare)

    go_to(page, "Learn")
    lessons = page.locator(".st-key-lesson")
    lessons.get_by_text("Methods").click()
    choose(page, "Case", "Worked example: dynamic programme")
    expect(page.locator(".why")).to_contain_text("Step 1 of 7")
    last = page.locator(".st-key-step-last button")
    last.click()
    expect(page.locator(".pair")).to_be_visible()
    expect(schedule(page)).to_be_visible()
    camera.shoot(page, "greedy", ring=last)

    choose(page, "Method", "Exact")
    expect(page.locator(".gauge")).to_be_visible()
    _step_to(page, 6)
    camera.shoot(page, "exact", ring=page.locator(".gauge"))

    button(page, "Workspace").first.click()
    tab = page.get_by_role("tab", name="Share a copy")
    tab.click()
    button(page, "Make a link").click()
    expect(button(page, "Stop sharing")).to_be_visible()
    camera.shoot(page, "share", ring=tab, only=page.get_by_test_id("stPopoverBody"))
    page.keyboard.press("Escape")

    settle(page)
    lessons.get_by_text("Homework").click()
    seed = page.get_by_role("spinbutton", name="Seed")
    seed.fill("4711")
    seed.press("Enter")
    settle(page)
    button(page, "Make the homework").click()
    download = page.locator(".st-key-download-homework button").first
    expect(download).to_be_visible()
    camera.shoot(page, "homework", ring=download)


def _step_to(page: Page, last: int) -> None:
    for step in range(2, last + 1):
        settle(page)
        page.locator(".st-key-step-next button").click()
        expect(page.locator(".why small")).to_contain_text(f"Step {step} of")
