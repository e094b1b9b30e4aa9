"""The Learn page in a browser."""

from playwright.sync_api import expect

from tests.browser.harness import button, choose, schedule, settle


def test_step_through_the_dynamic_programme_and_read_the_model(server, page):
    page.goto(f"{server.url}/learn")
    expect(page.locator(".verdict")).to_contain_text("6 h of weighted lateness")
    lessons, why = page.locator(".st-key-lesson"), page.locator(".why")
    states, best = page.locator(".diagram .state"), page.locator(".diagram .state.best")

    lessons.get_by_text("Methods").click()
    choose(page, "Method", "Dynamic programme")
    expect(states).to_have_count(1)
    for step, count in enumerate([3, 7, 13, 16], 2):
        settle(page)
        page.locator(".st-key-step-next button").click()
        expect(why).to_contain_text(f"Step {step} of 6")
        expect(states).to_have_count(count)
    expect(page.locator(".diagram .pruned")).to_have_count(5)
    expect(best).to_have_count(0)

    settle(page)
    page.keyboard.press("ArrowRight")
    expect(why).to_contain_text("H3, H1, H2 and H4, in that order: 104.99 h")
    expect(best).to_have_count(5)
    expect(schedule(page)).to_be_attached()
    page.locator(".st-key-step-back button").click()
    expect(why).to_contain_text("Step 5 of 6")
    expect(best).to_have_count(0)

    lessons.get_by_text("The model").click()
    expect(page.locator(".st-key-formulas td:first-child .katex")).to_have_count(9)
    expect(page.locator(".katex-error")).to_have_count(0)
    with page.expect_download() as download:
        button(page, "LP file").first.click()
    assert '\\ hospital 0: "Hill"' in download.value.path().read_text(encoding="utf-8")
    settle(page)
