"""Why each hospital is late: the main cause in one short sentence, and the rest in more."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from solver.analysis.duty import duties
from solver.analysis.lateness import Delay, delays
from solver.analysis.shares import PARTS, Part, Share
from solver.model.clocks import time_of_day
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import clock, counted, hours, item_name, listed, some_names

# A cause with this share of a delay is the whole story, and one with over half is the main one.
WHOLE_SHARE = 0.95
# A wait or a share of under half a minute is not worth a sentence.
LEAST_HOURS = 1 / 120


@dataclass(frozen=True)
class Explanation:
    """Plain text for each late hospital, by its name and in the order of `delays`.

    `sentences` give the main cause, and `reasons` are their ends, after "because". `details` are
    the rest of each story, cause by cause. All of it is for the plan's own routes.
    """

    delays: tuple[Delay, ...]
    sentences: Mapping[str, str]
    details: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)

    @property
    def supply_part(self) -> float:
        """The weighted lateness that unlimited supplies would remove."""
        return math.fsum(delay.visit.weight * delay.supply_hours for delay in self.delays)

    @property
    def other_part(self) -> float:
        """The weighted lateness that they would leave."""
        return math.fsum(delay.visit.weight * delay.other_hours for delay in self.delays)

    @property
    def parts(self) -> dict[Part, float]:
        """The weighted lateness by cause, the largest first."""
        totals = dict.fromkeys(PARTS, 0.0)
        for delay in self.delays:
            for share in delay.shares:
                totals[share.part] += delay.visit.weight * share.hours
        return {
            part: totals[part] for part in sorted(totals, key=lambda p: -totals[p]) if totals[part]
        }


def explain(scenario: Scenario, plan: Plan) -> Explanation:
    """Say why each late hospital is late. `plan` must be valid for `scenario`, as `solve`'s is."""
    found, words = delays(scenario, plan), _Words(scenario, plan)
    late = {delay.visit.hospital: delay for delay in found}
    reasons = {name: words.reason(delay, delay.shares[0]) for name, delay in late.items()}
    return Explanation(
        found,
        {name: _sentence(delay, reasons[name]) for name, delay in late.items()},
        {name: tuple(words.details(delay)) for name, delay in late.items()},
        reasons,
    )


def _sentence(delay: Delay, reason: str) -> str:
    visit, share = delay.visit, delay.shares[0].hours / delay.visit.tardiness
    how = "" if share >= WHOLE_SHARE else ", mainly" if share > 0.5 else ", partly"
    return f"{visit.hospital} is {hours(visit.tardiness)} late{how} because {reason}."


class _Words:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario, self.duties = scenario, duties(scenario, plan)
        self.arrivals = {batch.name: batch.arrival for batch in scenario.batches}

    def at(self, hour: float) -> str:
        return clock(hour, self.scenario.settings.start)

    def reason(self, delay: Delay, share: Share) -> str:
        """A clause with one fact, in which "it" is the late hospital."""
        team, origin = delay.visit.team, share.origin
        here = origin.hospital == delay.visit.hospital
        stop = "it" if here else f"{origin.hospital}, an earlier stop,"
        match share.part:
            case "supplies" if (waits := self._waits(team, origin.hospital))[-1] < sum(waits) / 2:
                # The last wait is the nearest cause, but ending it alone would gain little.
                count = sum(wait > 0 for wait in waits[:-1]) + 1
                return (
                    f"{team} waits for supplies at {count} stops, last for {self._awaited(share)}"
                )
            case "supplies" if here:
                return f"{team} waits there for {self._awaited(share)}"
            case "supplies":
                return f"{team} waits for {self._awaited(share)} at {origin.hospital}"
            case "delivery":
                return f"supplies take {hours(origin.time)} to reach {stop} from {origin.dc}"
            case "closure":
                opens = self.scenario.closed_until(origin.dc or origin.hospital)
                return f"{origin.dc or stop} is closed until {self.at(opens)}"
            case "closed_trip" if origin.dc:
                return f"the trip from {origin.dc} to {stop} is closed"
            case "closed_trip":
                return "closed trips leave only a longer way there"
            case "rest":
                return self._rest(delay)
            case "workload":
                return self._workload(delay)
            case "skill":
                return f"the teams that could come sooner lack {self._skills(delay, 'or')}"
            case "due":
                return f"no team could finish there before {self.at(origin.time)}"
        return f"the plan holds {team} back" + ("" if here else f" at {origin.hospital}")

    def details(self, delay: Delay) -> Iterator[str]:
        visit, (main, *others) = delay.visit, delay.shares
        others = [share for share in others if share.hours >= LEAST_HOURS]
        yield f"It is due at {self.at(visit.due)}, and is finished at {self.at(visit.finish)}."
        duty = self.duties[visit.team]
        since = max(visit.due, duty.visits[0].departure)
        if (rest := visit.finish - since - duty.hours(since, visit.finish)) >= LEAST_HOURS:
            yield f"Between those times, {visit.team} rests for {hours(rest)}."
        for share in (main, *others):
            cause = f"{hours(share.hours)} of the delay is because {self.reason(delay, share)}."
            if text := " ".join([*[cause] * bool(others), *self._facts(delay, share)]):
                yield text
        if delay.cause.kind == "due":
            yield "No plan could meet its due time, even with unlimited supplies."
        named = {share.origin.batch for share in delay.shares}
        tied = (
            c.batch for c in delay.ties if c.batch and c.batch not in named and c.kind != "closure"
        )
        if batches := list(dict.fromkeys(tied)):
            yield f"To gain any time, {some_names(batches, 3)} would have to come sooner too."

    def _facts(self, delay: Delay, share: Share) -> Iterator[str]:
        duty, origin = self.duties[delay.visit.team], share.origin
        if share.part == "supplies" and origin.batch:
            came = self.at(self.arrivals[origin.batch])
            yield (
                f"{origin.batch} reaches {origin.dc} at {came}, "
                f"and can be at {origin.hospital} at {self.at(origin.time)}."
            )
            *earlier, wait = self._waits(duty.team, origin.hospital)
            more = f", after {hours(sum(earlier))} of waiting at earlier stops" * any(earlier)
            if wait:
                yield f"{duty.team} waits {hours(wait)} for it{more}."
        elif share.part == "workload":
            yield f"{duty.team} leaves its base at {self.at(duty.visits[0].departure)}."

    def _waits(self, team: str, last: str) -> list[float]:
        """The hours on shift that a team waits for supplies, at each stop up to `last`."""
        duty, waits = self.duties[team], []
        for visit in duty.visits:
            ready = max(visit.arrival, self.scenario.closed_until(visit.hospital))
            wait = duty.hours(ready, visit.start)
            waits.append(wait if wait >= LEAST_HOURS else 0.0)
            if visit.hospital == last:
                break
        return waits

    def _awaited(self, share: Share) -> str:
        """The batch, and its items unless they are all that the stop needs."""
        origin = share.origin
        items = [item_name(item) for item in origin.items]
        needed = self.scenario.needs(origin.hospital)
        if not items or len(items) > 2 or (len(items) == len(needed) and origin.items[0] is None):
            return origin.batch or "supplies"
        return f"{listed(items)} from {origin.batch}"

    def _rest(self, delay: Delay) -> str:
        team, count = delay.visit.team, delay.stops_before
        shift = self.scenario.shift_of(team)
        assert shift
        rests = f"rests from {time_of_day(shift.closes)} to {time_of_day(shift.opens)}"
        return (
            f"{team} has {counted(count, 'stop')} before it and {rests}"
            if count
            else f"{team} {rests}"
        )

    def _workload(self, delay: Delay) -> str:
        team, scenario = delay.visit.team, self.scenario
        if not delay.stops_before:
            return f"{team} cannot be there as soon as another team could"
        needed = scenario.skills_of(delay.visit.hospital)
        able = sum(needed <= scenario.skills_of(each.name) for each in scenario.teams)
        if able == 1 < len(scenario.teams):
            team += f", the only team with {self._skills(delay)},"
        return f"{team} serves {counted(delay.stops_before, 'other hospital')} first"

    def _skills(self, delay: Delay, joined: str = "and") -> str:
        return f" {joined} ".join(sorted(self.scenario.skills_of(delay.visit.hospital)))
