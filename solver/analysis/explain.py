"""Why each hospital is late, in one plain sentence, and how much of it supplies could mend."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from solver.analysis.lateness import Delay, delays
from solver.model.entities import Batch
from solver.model.plan import TIME_TOLERANCE, Plan, Visit
from solver.model.scenario import Scenario
from solver.model.wording import clock, hours

# Where a team has waited for less than this share of a delay, the sentence leads with workload.
MINOR_SHARE = 0.25


@dataclass(frozen=True)
class Explanation:
    """`sentences` are plain text, by hospital, in the order of `delays`.

    The two parts add up to the plan's objective. Both are for the plan's own routes.
    """

    delays: tuple[Delay, ...]
    sentences: Mapping[str, str]

    @property
    def supply_part(self) -> float:
        """The weighted lateness that unlimited supplies would remove."""
        return math.fsum(delay.visit.weight * delay.supply_hours for delay in self.delays)

    @property
    def other_part(self) -> float:
        """The weighted lateness that they would leave."""
        return math.fsum(delay.visit.weight * delay.other_hours for delay in self.delays)


def explain(scenario: Scenario, plan: Plan) -> Explanation:
    """Say why each late hospital is late. `plan` must be valid for `scenario`, as `solve`'s is."""
    found = delays(scenario, plan)
    visits = {visit.hospital: visit for visit in plan.visits}
    batches = {batch.name: batch for batch in scenario.batches}
    return Explanation(
        found,
        {delay.visit.hospital: _sentence(scenario, delay, visits, batches) for delay in found},
    )


def _sentence(
    scenario: Scenario, delay: Delay, visits: Mapping[str, Visit], batches: Mapping[str, Batch]
) -> str:
    visit, cause, origin = delay.visit, delay.cause, visits[delay.cause.hospital]
    because, rest = "because", ""

    def at(hour: float) -> str:
        return clock(hour, scenario.settings.start)

    def waited_until(hour: float) -> float:
        return math.fsum(v.wait for v in visits.values() if v.team == visit.team and v.start < hour)

    if cause.kind == "due":
        reason = (
            f"no plan could meet its due time, {at(visit.due)}: even with unlimited supplies, "
            f"the soonest that a team could finish is {at(delay.soonest_finish)}"
        )
        if (beyond := visit.finish - delay.soonest_finish) > TIME_TOLERANCE:
            what = "supplies" if delay.supply_hours > beyond / 2 else f"the route of {visit.team}"
            rest = f", and the other {hours(beyond)} are mainly down to {what}"
    elif cause.kind == "workload":
        reason = _workload(scenario, delay, at(visit.start))
    elif cause.kind == "held":
        reason = f"the plan holds {visit.team} back until {at(origin.start)} at {origin.hospital}"
    elif (
        delay.stops_before
        and waited_until(visit.start) + visit.wait < MINOR_SHARE * visit.tardiness
    ):
        # A short wait is the nearest cause, but blaming it would send the planner the wrong way.
        because = "mostly because"
        reason = _workload(scenario, delay, at(visit.start))
        wait = "a wait" if origin.wait <= TIME_TOLERANCE else f"a wait of {hours(origin.wait)}"
        rest = f"; that includes {wait} for {cause.batch} at {origin.hospital}"
    else:
        batch = batches[cause.batch or ""]
        waits = f"{visit.team} waits"
        waits += f" {hours(origin.wait)}" if origin.wait > TIME_TOLERANCE else ""
        supplies = f"for {batch.name}, which reaches {batch.dc} at {at(batch.arrival)}"
        if cause.kind == "batch":
            reason = f"{waits} there {supplies} and the hospital at {at(visit.start)}"
        else:
            because = "because, earlier on its route,"
            reason = f"{waits} at {origin.hospital} {supplies}"
        if (waited := waited_until(origin.start)) > TIME_TOLERANCE:
            rest = f", on top of {hours(waited)} of waiting at stops before that"
        if delay.other_hours > TIME_TOLERANCE:
            rest += f"; even with unlimited supplies it would be {hours(delay.other_hours)} late"
    if others := list(dict.fromkeys(t.batch for t in delay.ties if t.batch != cause.batch)):
        names = " and ".join(map(str, others[:3])) + (" and others" if len(others) > 3 else "")
        rest += f" ({names} would have to come sooner too)"
    return f"{visit.hospital} is {hours(visit.tardiness)} late {because} {reason}{rest}."


def _workload(scenario: Scenario, delay: Delay, start: str) -> str:
    team, count = next(t for t in scenario.teams if t.name == delay.visit.team), delay.stops_before
    leaves = f"{team.name} leaves its base at {clock(team.release, scenario.settings.start)}"
    if not count:
        return f"{leaves} and, going straight there, cannot start until {start}"
    stops = "1 other hospital" if count == 1 else f"{count} other hospitals"
    return f"{leaves} and serves {stops} first, so it cannot start until {start}"
