"""How long work on roads reports, and is stopped."""

from collections.abc import Callable

from solver.model.errors import ReliefError

# Called often, with a stage and the share of it that is done. It may raise `StoppedError`.
Report = Callable[[str, float], None]


class StoppedError(ReliefError):
    """The planner stopped the work. Nothing has changed."""


def unreported(stage: str, share: float) -> None:
    """The `Report` of a caller that wants none."""


def part_of(report: Report, start: float, end: float) -> Report:
    """A report for one stretch of a longer task."""
    return lambda stage, share: report(stage, start + share * (end - start))
