"""HTML for the lessons' pictures. Text takes the page's colours, so it follows the theme."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pages.components.board.component import show_schedule
from pages.components.charts.base import horizon
from pages.components.tags import tag
from pages.components.text import escape_html, shorten, svg_address
from solver import Plan, Scenario, Visit

Point = tuple[float, float]


@dataclass(frozen=True)
class Line:
    """From `start` to `end`, each a percentage across and pixels down."""

    start: Point
    end: Point
    colour: str
    width: float = 2
    dashed: bool = False


def name(text: str, length: int = 18) -> str:
    return tag("span", escape_html(shorten(text, length)), title=text)


def dot(colour: str, filled: bool = True) -> str:
    return tag("i", "", "dot" if filled else "dot hollow", f"color:{colour}")


def placed(point: Point, inner: str, classes: str, style: str = "", title: str = "") -> str:
    """A box with its middle at the point."""
    where = f"left:{point[0]:.2f}%;top:{point[1]:.0f}px;{style}"
    return tag("div", inner, f"placed {classes}", where, title)


def diagram(lines: Iterable[Line], boxes: Iterable[str], height: float) -> str:
    """Boxes over lines. The lines are an image, as `st.html` takes no inline SVG."""
    paths = "".join(
        f'<path d="M{line.start[0]:.2f} {line.start[1]:.0f}L{line.end[0]:.2f} {line.end[1]:.0f}" '
        f'stroke="{line.colour}" stroke-width="{line.width:g}" vector-effect="non-scaling-stroke" '
        f'stroke-dasharray="{"5 5" if line.dashed else "none"}"/>'
        for line in lines
    )
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 {height:.0f}" '
        f'preserveAspectRatio="none">{paths}</svg>'
    )
    inner = f'<img alt="" src="{svg_address(svg)}">{"".join(boxes)}'
    return tag("div", inner, "diagram", f"height:{height:.0f}px")


def key(*entries: tuple[str, str]) -> str:
    """A legend, from the classes of each sample and its meaning."""
    samples = (tag("span", tag("i", "", f"sample {look}") + text) for look, text in entries)
    return tag("div", "".join(samples), "map-key")


def timeline(
    scenario: Scenario, visits: Sequence[Visit], whole: Plan, *, by_hospital: bool = False
) -> None:
    """The schedule on the axis of a `whole` plan, so that it stays still as visits change."""
    plan = Plan(tuple(visits), ())
    show_schedule("timeline", scenario, plan, until=horizon(whole), by_hospital=by_hospital)
