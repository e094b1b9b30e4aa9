"""The README's picture: a sample's plan, with a late hospital selected."""

from playwright.sync_api import expect

from docs.screenshots.camera import DOCS, Camera
from tests.browser.board import answered, bar
from tests.browser.harness import button, open_sample


def take(camera: Camera) -> None:
    page = camera.open()
    open_sample(page, "miyagi")
    button(page, "Solve").click()
    expect(page.get_by_text("Proven best", exact=True)).to_be_visible()
    answered(page)
    bar(page, "Kami").click()
    answered(page)
    camera.shoot(page, DOCS / "plan.png")
