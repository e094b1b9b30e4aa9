"""A study's findings, in a form that both the terminal and the dashboard can show."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median_high
from typing import Any

import numpy as np

from solver.model.wording import number

Row = dict[str, Any]
NOTHING = "–"


@dataclass(frozen=True)
class Estimate:
    """A value and half the width of its 95 % confidence interval. One case gives no interval."""

    value: float
    margin: float | None = None


@dataclass(frozen=True)
class Chart:
    """`series[name][x]`, as lines over numbers or as bars over names. A view groups charts."""

    view: str
    title: str
    x_title: str
    unit: str
    series: Mapping[str, Mapping[Any, Estimate | None]]
    logarithmic: bool = False
    signed: bool = False


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Summary:
    """All text is plain. The first chart shows the finding, and the others are details.

    `caveats` say which figures are less sure than the rest.
    """

    headline: str
    story: str
    charts: list[Chart]
    tables: list[Table]
    notes: list[str]
    caveats: Sequence[str] = ()


def where(rows: list[Row], **wanted: Any) -> list[Row]:
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def levels(rows: list[Row], key: str) -> list[Any]:
    return sorted({row[key] for row in rows})


def mean(values: Sequence[float]) -> Estimate | None:
    """With Student's interval."""
    from scipy.special import stdtrit  # Slow to load, and every command imports this module.

    if (count := len(values)) < 2:
        return Estimate(values[0]) if count else None
    error = np.std(values, ddof=1) / count**0.5
    return Estimate(float(np.mean(values)), float(stdtrit(count - 1, 0.975) * error))


def percentage(
    parts: Sequence[float], wholes: Sequence[float], least: float = 0
) -> Estimate | None:
    """One total as a share of another, which a case with a whole of zero cannot upset.

    The cases are paired, and the interval is that of the delta method. There is no share
    unless half of the wholes reach `least`: it would rest on a few cases, or on next to nothing.
    """
    if (total := sum(wholes)) <= 0 or median_high(wholes) < least:
        return None
    share, scale = sum(parts) / total, 100 * len(wholes) / total
    spread = mean([scale * (p - share * w) for p, w in zip(parts, wholes, strict=True)])
    return Estimate(100 * share, spread.margin if spread else None)


def worded(estimate: Estimate | None, unit: str, decimals: int = 1) -> str:
    """As in "12.3 ± 0.4 %"."""
    if estimate is None:
        return NOTHING
    margin = f" ± {estimate.margin:,.{decimals}f}" if estimate.margin else ""
    return f"{estimate.value:z,.{decimals}f}{margin} {unit}"


def rounded(hours: float) -> str:
    """For a sentence: as in "1,252 h" and "7.6 h"."""
    return f"{number(hours, 0 if hours >= 100 else 1)} h"


def markdown(summary: Summary, extent: str) -> list[str]:
    """Lines that read well in a terminal, and can be pasted into a document."""
    lines = [f"**{_inert(summary.headline)}.** {_inert(summary.story)}", "", extent]
    for caveat in summary.caveats:
        lines += ["", _inert(caveat)]
    for table in summary.tables:
        rows = [table.header, ["---"] * len(table.header), *table.rows]
        lines += ["", f"{table.title}:", ""]
        lines += [f"| {' | '.join(map(_inert, row))} |" for row in rows]
    return [*lines, "", *(f"- {_inert(note)}" for note in summary.notes)]


def _inert(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", text)
