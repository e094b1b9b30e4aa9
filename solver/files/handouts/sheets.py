"""A team's work, cut into one sheet for each shift."""

import math
from dataclasses import dataclass, field

from solver.analysis.duty import Duty
from solver.model.entities import Team
from solver.model.plan import TIME_TOLERANCE, Visit


@dataclass(frozen=True)
class Sheet:
    """A team's work from `begin` to `end`, by stop number. `shift` is None if it never rests."""

    team: Team
    begin: float
    end: float
    stops: dict[int, Visit] = field(default_factory=dict)
    shift: int | None = None
    shifts: int = 1
    # Where the team is before and after, and when it next drives or works.
    before: str = ""
    after: str = ""
    resumes: float | None = None


def team_sheets(team: Team, duty: Duty, since: float) -> list[Sheet]:
    """One for each shift in which the team drives or works, from `since` on."""
    stops = {
        n: visit for n, visit in enumerate(duty.visits, 1) if visit.finish >= since - TIME_TOLERANCE
    }
    if duty.shifts[0][1] == math.inf:
        begin = max(since, team.release)
        return [Sheet(team, begin, duty.visits[-1].finish, stops)] if stops else []
    busy = [
        (opens, closes, work)
        for opens, closes in duty.shifts
        if (work := {n: v for n, v in enumerate(duty.visits, 1) if _busy(v, opens, closes)})
    ]
    sheets = [
        Sheet(
            team,
            max(opens, since, team.release),
            closes,
            {number: visit for number, visit in work.items() if number in stops},
            place,
            len(busy),
            _place(duty, opens),
            _place(duty, closes),
            busy[place][0] if place < len(busy) else None,
        )
        for place, (opens, closes, work) in enumerate(busy, 1)
    ]
    return [sheet for sheet in sheets if sheet.stops and sheet.end >= since]


def _busy(visit: Visit, opens: float, closes: float) -> bool:
    """Whether some of the visit's trip or work falls in a shift. Work may take no time."""
    periods = (visit.departure, visit.arrival), (visit.start, visit.finish)
    instant = (
        visit.start == visit.finish
        and opens - TIME_TOLERANCE <= visit.start <= closes + TIME_TOLERANCE
    )
    return instant or any(
        min(closes, last) - max(opens, first) > TIME_TOLERANCE for first, last in periods
    )


def _place(duty: Duty, hour: float) -> str:
    """Where a team is while it rests, at the beginning or end of a shift."""
    left = [visit for visit in duty.visits if visit.departure < hour - TIME_TOLERANCE]
    if not left:
        return "at the staging area"
    there = left[-1].arrival <= hour + TIME_TOLERANCE
    return f"{'at' if there else 'on the way to'} {left[-1].hospital}"
