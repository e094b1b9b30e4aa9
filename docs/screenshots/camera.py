"""Open tabs on a server of its own, and save what they show."""

from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw
from playwright.sync_api import Browser, Locator, Page

from tests.browser.harness import Server, new_context, settle

DOCS = Path(__file__).resolve().parents[1]
TUTORIALS = DOCS / "tutorials"
RING_COLOUR = "#d6197f"
MARGIN = 12


@dataclass
class Camera:
    name: str
    server: Server
    browser: Browser
    outside: list[str] = field(default_factory=list)

    def open(self, address: str = "", **options: Any) -> Page:
        """A tab in a new browser profile. `address` is a path, or a whole link to the server."""
        context = new_context(self.browser, self.outside, color_scheme="light", **options)
        page = context.new_page()
        page.goto(self.server.url + address.removeprefix(self.server.url))
        return page

    def shoot(
        self,
        page: Page,
        name: str | Path,
        *,
        ring: Locator | None = None,
        only: Locator | None = None,
    ) -> None:
        """Save the window as tutorials/pictures/TUTORIAL-NAME.png, or at a `Path`.

        `ring` marks the control to press. `only` crops the picture to a part of the window.
        """
        # A table's page and the display have no top bar to wait for.
        if not page.locator(".exercise-clock").count():
            settle(page)
        if only:
            only.scroll_into_view_if_needed()
        page.mouse.move(0, 0)
        page.evaluate("document.fonts.ready")
        page.wait_for_timeout(700)  # Tooltips fade, and maps draw after the page has run.
        picture = Image.open(BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
        if ring:
            ImageDraw.Draw(picture).rounded_rectangle(
                _box(ring, 5, picture), radius=10, outline=RING_COLOUR, width=3
            )
        if only:
            picture = picture.crop(_box(only, MARGIN, picture))
        path = name if isinstance(name, Path) else TUTORIALS / f"pictures/{self.name}-{name}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        # This method keeps rare colours, such as a team's, and `kmeans` keeps large areas true.
        palette = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=100)
        palette.save(path, optimize=True)
        print(f"{path.relative_to(DOCS.parent)}: {path.stat().st_size / 1000:.0f} kB")


def _box(part: Locator, margin: int, picture: Image.Image) -> tuple[int, int, int, int]:
    box = part.bounding_box()
    if box is None or not -box["height"] < box["y"] < picture.height:
        raise RuntimeError(f"{part} is not in the window.")
    left, top = round(box["x"]) - margin, round(box["y"]) - margin
    right = round(box["x"] + box["width"]) + margin
    bottom = round(box["y"] + box["height"]) + margin
    return max(left, 0), max(top, 0), min(right, picture.width), min(bottom, picture.height)
