"""A tabletop exercise as a log of events, from which every table's position follows."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from cachetools import LRUCache, cached

from solver.exercise.keys import digest as digest
from solver.exercise.keys import stored_as
from solver.model.scenario import Scenario
from solver.model.situation import Situation
from solver.replanning.amend import amend
from solver.replanning.decisions import Draws, carry_on, decide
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
    minutes: int | None = None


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
    """A table's new further stops for some teams, and its order of first call on stock.

    Where the solver chose the supplies, `draws` has them, so that a replay needs no solver.
    With none of the three, the table keeps its plan.
    """

    table: int
    routes: Mapping[str, Sequence[str]]
    priority: Sequence[str] = ()
    summary: str = ""
    reason: str = ""
    draws: Draws | None = None

    @property
    def keeps_plan(self) -> bool:
        return not self.routes and not self.priority and self.draws is None


Event = Step | Decision


@dataclass(frozen=True)
class News:
    """An inject at the time when it was released, and what it meant for one plan."""

    inject: Inject
    notices: list[str]
    took_effect: bool
    before: Situation
    after: Situation


@dataclass(frozen=True)
class Moment:
    """Where a plan stands after `event`. `key` stands for all that led there."""

    key: str
    situation: Situation
    event: Event | None = None
    news: tuple[News, ...] = ()


@dataclass(frozen=True)
class Turn:
    """One table's part in a round: the news, the plan that it `faced`, and what it made of it."""

    news: tuple[News, ...]
    faced: Moment
    decisions: tuple[Decision, ...]
    outcome: Situation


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

    def turns(self, table: int | None = None) -> list[Turn]:
        return turns_of(self.track(table))

    def news(self) -> list[News]:
        """What was released, and what it meant for the plan that nobody changes."""
        return [news for moment in self.track() for news in moment.news]

    @cached_property
    def _first(self) -> Moment:
        return Moment(digest(self.opening.scenario.fingerprint, self.opening.plan), self.opening)


def turns_of(track: Sequence[Moment]) -> list[Turn]:
    """The opening is round 0. Each step that releases news or moves the clock begins another."""
    turns = [Turn((), track[0], (), track[0].situation)]
    for before, after in pairwise(track):
        turn, event = turns[-1], after.event
        if isinstance(event, Decision):
            faced = turn.faced if turn.decisions else before
            turns[-1] = Turn(turn.news, faced, (*turn.decisions, event), after.situation)
        elif after.news or after.situation.now > before.situation.now:
            turns.append(Turn(after.news, after, (), after.situation))
    return turns


@cached(LRUCache(2048), lambda moment, event: digest(moment.key, event), threading.Lock())
def follow(moment: Moment, event: Event) -> Moment:
    """News is met by carrying on. A decision that breaks the rules raises `InputError`."""
    situation, news = moment.situation, []
    if isinstance(event, Decision):
        if not event.keeps_plan:
            situation = decide(situation, event.routes, event.priority, event.draws)
            check_step(moment.situation, situation)
    else:
        for scripted in event.released:
            inject = replace(scripted, time=max(situation.now, min(scripted.time, event.time)))
            before = situation.at(inject.time)
            amended, notices = amend(before, inject)
            situation = before if amended == before else carry_on(amended)
            news.append(News(inject, notices, amended != before, before, situation))
        situation = situation.at(event.time)
    return Moment(digest(moment.key, event), situation, event, tuple(news))
