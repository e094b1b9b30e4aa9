"""Plans compared in plain words. Who is served comes first, and then how late."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.board.effects import Effect, effects, lateness_words
from solver.exercise.play import News
from solver.model.situation import Situation
from solver.model.wording import counted, number, some_names

NOTHING, SOLVER = "Change nothing", "The solver"
RULE = (
    "Serving hospitals comes first, those of highest priority above all. Then the least weighted "
    "lateness wins: each hospital's hours late times its priority."
)


@dataclass(frozen=True)
class Standing:
    """`table` and `place` are None for a plan that is shown for comparison."""

    name: str
    situation: Situation
    table: int | None = None
    place: int | None = None


def merit(situation: Situation) -> tuple[float, int, float]:
    """The rank, with lateness as it is shown, so that what looks level is level."""
    weight, weightless, lateness = situation.rank
    return weight, weightless, round(lateness, 1)


def standings(
    tables: Sequence[tuple[str, Situation]], others: Mapping[str, Situation]
) -> list[Standing]:
    """The best first. Tables that are level share a place."""
    merits = [merit(situation) for _, situation in tables]
    rows = [
        Standing(name, situation, table, 1 + sum(other < merits[table] for other in merits))
        for table, (name, situation) in enumerate(tables)
    ]
    rows += [Standing(name, situation) for name, situation in others.items()]
    return sorted(rows, key=lambda row: merit(row.situation))


def counts(situation: Situation) -> tuple[int, int, int]:
    """Hospitals on time, late and not served."""
    plan = situation.plan
    return len(plan.visits) - len(plan.late_visits), len(plan.late_visits), len(plan.unserved)


def served(situation: Situation) -> str:
    reached, missed = len(situation.plan.visits), len(situation.plan.unserved)
    return f"{reached:,} of {reached + missed:,} served" if missed else f"All {reached:,} served"


def left_out(situation: Situation) -> str:
    """Who is not served, with the priorities that decide the ranking."""
    missed = [h for h in situation.scenario.hospitals if h.name in situation.plan.unserved]
    missed.sort(key=lambda hospital: -hospital.weight)
    return some_names([f"{h.name} (priority {number(h.weight)})" for h in missed], 3)


def lateness(situation: Situation) -> str:
    if not (late := len(situation.plan.late_visits)):
        return "nobody late"
    return f"{number(situation.plan.objective)} h weighted lateness ({late:,} late)"


def score(situation: Situation) -> str:
    return f"{served(situation)}; {lateness(situation)}"


def difference(situation: Situation, other: Situation) -> str:
    """As in "better: 2 more hospitals are served". Lateness counts only if that is level."""
    ours, theirs = merit(situation), merit(other)
    if ours == theirs:
        return "level"
    better = ours < theirs
    fewer_missed = len(other.plan.unserved) - len(situation.plan.unserved)
    if ours[:2] == theirs[:2]:
        gap = number(abs(ours[2] - theirs[2]))
        why = f"{gap} h {'less' if better else 'more'} weighted lateness"
    elif fewer_missed and (fewer_missed > 0) == better:
        count, word = abs(fewer_missed), "more" if better else "fewer"
        why = f"{counted(count, f'{word} hospital is', f'{word} hospitals are')} served"
    else:
        why = f"those left out have {'less' if better else 'more'} priority"
    return f"{'better' if better else 'worse'}: {why}"


def outcomes(situation: Situation) -> dict[str, str]:
    """For each hospital: "on time", "2 h late" or "not served"."""
    plan = situation.plan
    late = {visit.hospital: lateness_words(visit.tardiness) for visit in plan.visits}
    return late | dict.fromkeys(plan.unserved, "not served")


def worst_first(situation: Situation) -> list[str]:
    """The hospitals that are not served, by priority, and then the late ones by their cost."""
    weights = {hospital.name: hospital.weight for hospital in situation.scenario.hospitals}
    late = sorted(situation.plan.late_visits, key=lambda visit: -visit.weight * visit.tardiness)
    missed = sorted(situation.plan.unserved, key=lambda name: -weights[name])
    return [*missed, *(visit.hospital for visit in late)]


def gains_and_losses(before: Situation, after: Situation) -> tuple[list[Effect], list[Effect]]:
    """The most affected first. A hospital that has just asked for help is in neither."""
    known = {hospital.name for hospital in before.scenario.hospitals}
    found = [each for each in effects(before.plan, after.plan) if each.hospital in known]
    return [each for each in found if each.gains], [each for each in found if not each.gains]


def hit_by(news: News) -> list[str]:
    """Whom it makes worse off. A hospital that it adds is among them, until it is served."""
    new = [news.inject.target] if news.inject.added else []
    losses = gains_and_losses(news.before, news.after)[1]
    return [
        *(name for name in new if name in news.after.plan.unserved),
        *(e.hospital for e in losses),
    ]


def in_brief(found: Sequence[Effect], most: int = 4) -> str:
    return some_names([f"{each.hospital} ({each.change})" for each in found], most)
