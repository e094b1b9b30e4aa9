"""A tabletop exercise as a log of events, from which every table's position follows."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from cachetools import LRUCache, cached

from solver.exercise.keys import digest as digest
from solver.exercise.keys import stored_as
from solver.model.scenario import Scenario
from solver.model.situation import Situation
from solver.replanning.amend import amend
from solver.replanning.decisions import carry_on, decide
from solver.replanning.injects import Inject
from solver.validation.replans import check_step


@dataclass(frozen=True)
class Exercise:
    """What a facilitator prepares. Players may read the briefing and the objectives."""

    name: str
    scenario: Scenario
    injects: tuple[Inject, ...] = ()
    briefing: str = ""
    objectives: tuple[str, ...] = ()


@stored_as("Step time released skipped ends")
@dataclass(frozen=True)
class Step:
    """The facilitator moves the clock to `time`. The injects keep the times of the script."""

    time: float
    released: tuple[Inject, ...] = ()
    skipped: tuple[Inject, ...] = ()
    ends: bool = False


@stored_as("Decision table routes priority summary")
@dataclass(frozen=True)
class Decision:
    """A table's new further stops for some teams, and its order of first call on stock."""

    table: int
    routes: Mapping[str, Sequence[str]]
    priority: Sequence[str] = ()
    summary: str = ""


Event = Step | Decision


@dataclass(frozen=True)
class News:
    """An inject at the time when it was released, and what it meant for one plan."""

    inject: Inject
    notices: list[str]
    took_effect: bool


@dataclass(frozen=True)
class Moment:
    """Where a plan stands after `event`. `key` stands for all that led there."""

    key: str
    situation: Situation
    event: Event | None = None
    news: tuple[News, ...] = ()


@dataclass(frozen=True)
class Game:
    opening: Situation
    events: tuple[Event, ...] = ()

    @cached_property
    def steps(self) -> list[Step]:
        return [event for event in self.events if isinstance(event, Step)]

    @property
    def clock(self) -> float:
        return self.steps[-1].time if self.steps else 0.0

    @property
    def ended(self) -> bool:
        return any(step.ends for step in self.steps)

    def track(self, table: int | None = None) -> list[Moment]:
        """One table's moments, from the opening on. With no table, nothing is ever decided."""
        moments = [self._first]
        for event in self.events:
            if isinstance(event, Step) or event.table == table:
                moments.append(follow(moments[-1], event))
        return moments

    def news(self) -> list[News]:
        """What was released, and what it meant for the plan that nobody changes."""
        return [news for moment in self.track() for news in moment.news]

    def decisions(self, table: int) -> Iterator[tuple[Moment, Moment]]:
        """The moments before and after each of a table's decisions."""
        for before, after in pairwise(self.track(table)):
            if isinstance(after.event, Decision):
                yield before, after

    @cached_property
    def _first(self) -> Moment:
        return Moment(digest(self.opening.scenario.fingerprint, self.opening.plan), self.opening)


@cached(LRUCache(2048), lambda moment, event: digest(moment.key, event), threading.Lock())
def follow(moment: Moment, event: Event) -> Moment:
    """News is met by carrying on. A decision that breaks the rules raises `InputError`."""
    situation, news = moment.situation, []
    if isinstance(event, Decision):
        situation = decide(situation, event.routes, event.priority)
        check_step(moment.situation, situation)
    else:
        for scripted in event.released:
            inject = replace(scripted, time=max(situation.now, min(scripted.time, event.time)))
            before = situation.at(inject.time)
            amended, notices = amend(before, inject)
            situation = before if amended == before else carry_on(amended)
            news.append(News(inject, notices, amended != before))
        situation = situation.at(event.time)
    return Moment(digest(moment.key, event), situation, event, tuple(news))
