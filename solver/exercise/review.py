"""How an exercise went, in plain text."""

from collections.abc import Iterator, Sequence

from solver.exercise.play import Decision
from solver.exercise.solver_answers import Question, SolverAnswers
from solver.model.ranking import Rank
from solver.model.situation import Situation
from solver.model.wording import clock, counted, hours, listed, number

NOTHING, SOLVER = "Change nothing", "Solver, same knowledge"
Plans = list[tuple[str, Situation]]


def score(rank: Rank) -> str:
    lateness = f"{number(rank.objective)} h"
    weight = rank.unserved_weight
    return f"{lateness}, priority {number(weight)} unserved" if weight else lateness


def difference(rank: Rank, other: Rank) -> str:
    """Lateness is compared only where as much priority is served."""
    if weight := rank.unserved_weight - other.unserved_weight:
        return f"{number(abs(weight))} {'more' if weight > 0 else 'less'} priority unserved"
    if more := rank.unserved_weightless - other.unserved_weightless:
        return f"{counted(abs(more), 'hospital')} {'more' if more > 0 else 'fewer'} unserved"
    late = round(rank.objective - other.objective, 1)
    return f"{number(abs(late))} h {'worse' if late > 0 else 'better'}" if late else "level"


def outcome(situation: Situation, hospital: str) -> str:
    if visit := next((v for v in situation.plan.visits if v.hospital == hospital), None):
        return f"{hours(visit.tardiness)} late" if visit.late else "on time"
    return "not served" if hospital in situation.plan.unserved else "cancelled"


def verdict(plans: Plans, tables: int) -> str:
    best = min(plan.rank for _, plan in plans[:tables])
    names = [n for n, plan in plans[:tables] if difference(plan.rank, best) == "level"]
    nothing, solver = (difference(best, plan.rank) for _, plan in plans[tables : tables + 2])
    return (
        f"Best result: {listed(names)} ({score(best)}). Against changing nothing: "
        f"{nothing}. Against the solver with the same knowledge: {solver}."
    )


def write_offs(plans: Plans) -> Iterator[str]:
    totals = [(n, sum(s.quantity for s in plan.ledger.written_off)) for n, plan in plans]
    if any(total for _, total in totals):
        yield f"Units written off: {'; '.join(f'{n} {number(total)}' for n, total in totals)}."


def final_plans(tables: Sequence[str], answers: SolverAnswers) -> Plans:
    game, track = answers.game, answers.solver()
    assert not isinstance(track, Question)
    plans = [(name, game.track(table)[-1].situation) for table, name in enumerate(tables)]
    return [*plans, (NOTHING, game.track()[-1].situation), (SOLVER, track[-1].situation)]


def costs(tables: Sequence[str], answers: SolverAnswers) -> Iterator[tuple[str, ...]]:
    for table, name in enumerate(tables):
        for before, after in answers.game.decisions(table):
            assert isinstance(after.event, Decision)
            ranks = before.situation.rank, after.situation.rank, answers.in_place_of(before).rank
            when = clock(after.situation.now, after.situation.scenario.settings.start)
            yield name, when, after.event.summary, *map(score, ranks), difference(*ranks[1:])


def by_hospital(plans: Plans) -> Iterator[tuple[str, ...]]:
    sites = {h.name: h for _, plan in plans for h in plan.world.hospitals}
    for site in sorted(sites.values(), key=lambda site: (-site.weight, site.name)):
        yield site.name, number(site.weight), *(outcome(plan, site.name) for _, plan in plans)


def routes(best: Situation) -> list[tuple[str, str]]:
    stop = {v.hospital: f"{v.hospital} ({hours(v.tardiness)} late)" for v in best.plan.late_visits}
    rows = [(team, " → ".join(map(stop.get, r, r))) for team, r in best.plan.routes.items()]
    return rows + ([("Not served", ", ".join(best.plan.unserved))] if best.plan.unserved else [])
