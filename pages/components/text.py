"""Words and numbers for the screen. Whatever a user typed passes through one of the escapes."""

import html
import re
from base64 import b64encode

from solver import Scenario
from solver.model.wording import clock as clock
from solver.model.wording import counted as counted
from solver.model.wording import hours as hours
from solver.model.wording import number as number

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows after it has removed backslashes.
_STILL_ACTIVE = re.compile(
    r":(?=//|[\w+/-]+:|material)|www(?=\.)|@(?=\w)|<(?=[-=])|-(?=[->])|[>~](?==)", re.IGNORECASE
)
_WORD_JOINER = "\u2060"


def escape_markdown(text: str) -> str:
    """For labels, captions, alerts, toasts and `st.markdown`. The result is one line."""
    inert = _STILL_ACTIVE.sub(rf"\g<0>{_WORD_JOINER}", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\g<0>", inert)


def escape_html(text: str) -> str:
    """For `st.html`, in elements and in quoted attributes."""
    return html.escape(text)


def escape_plotly(text: str) -> str:
    """For a chart's labels and hovers, which take some HTML, `%{...}` templates and `$` TeX."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def shorten(text: str, length: int) -> str:
    """Cut from the middle, as names often differ only at their ends. Escape afterwards."""
    if len(text) <= length:
        return text
    tail = length // 3
    return f"{text[: length - tail - 1].rstrip()}…{text[len(text) - tail :].lstrip()}"


def units(amount: float) -> str:
    """Rounded for reading. A shortfall must not be: it takes `solver.model.wording.units`."""
    return counted(amount, "unit")


def network_size(scenario: Scenario) -> str:
    return site_counts(len(scenario.hospitals), len(scenario.dcs), len(scenario.teams))


def site_counts(hospitals: int, dcs: int, teams: int) -> str:
    return f"{counted(hospitals, 'hospital')}, {counted(dcs, 'DC')}, {counted(teams, 'team')}"


def seconds(duration: float) -> str:
    return "under 0.01 s" if duration < 0.01 else f"{number(duration, 2 if duration < 1 else 1)} s"


def file_name(name: str, suffix: str) -> str:
    """A download's name that is safe on every system."""
    stem = re.sub(r"\W+", "-", name).strip("-").lower()[:60]
    return f"{stem or 'scenario'}{suffix}"


def svg_address(svg: str) -> str:
    """A picture as an address that needs no request."""
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def bullets(lines: list[str]) -> str:
    """A Markdown list of plain sentences."""
    return "\n".join(f"- {escape_markdown(line)}" for line in lines)
