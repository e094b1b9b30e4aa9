"""An exercise's report in Word, laid out as an HSEEP after-action report and improvement plan.

It holds what was recorded, what the facilitator wrote, and drafts that are marked as such.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from solver.exercise import debrief, scores
from solver.exercise.evaluation import (
    ACTION,
    OVERVIEW,
    RATINGS,
    Evaluation,
    drafted_improvements,
    drafted_strengths,
    lines,
)
from solver.exercise.play import Exercise
from solver.exercise.scores import Standing
from solver.exercise.solver_answers import SolverAnswers
from solver.files.word import Document
from solver.model.wording import counted, listed, number
from solver.replanning.injects import MESSAGE

DRAFT, BLANK = "Draft:", "To write:"
ACTION_ROWS = 4
PLANS_ACROSS = 6
_OUTCOMES = (("On time", "0F6B78"), ("Late", "A86F00"), ("Not served", "8F2600"))


def after_action_report(
    exercise: Exercise,
    tables: Sequence[tuple[str, str]],
    answers: SolverAnswers,
    evaluation: Evaluation,
    held: date,
) -> bytes:
    """`tables` has each one's name and its players. Call it when no question is open."""
    names = [name for name, _ in tables]
    rounds, standings = debrief.rounds(names, answers), debrief.standings(names, answers)
    best = min([answers.hindsight(), *(row.situation for row in standings)], key=scores.merit)
    standings.insert(0, Standing(debrief.HINDSIGHT, best))

    report = Document(f"After-action report: {exercise.name}")
    report.paragraph(exercise.name, "Title")
    report.paragraph("After-action report and improvement plan", "Subtitle")
    report.paragraph(_verdict(standings))
    _overview(
        report, exercise, evaluation, held, f"{counted(len(names), 'table')} of players", rounds
    )
    report.heading("Participants")
    decided = [sum(bool(r.plays[n].turn.decisions) for r in rounds) for n in range(len(names))]
    rows = [(*table, f"{n} of {len(rounds)}") for table, n in zip(tables, decided, strict=True)]
    report.table(("Table", "Players and organisations", "Rounds decided"), rows, (3, 7, 2))
    _results(report, standings)
    _objectives(report, exercise, evaluation)
    _findings(report, "Strengths", evaluation.strengths, drafted_strengths(rounds), evaluation)
    drafts = drafted_improvements(rounds)
    _findings(report, "Areas for improvement", evaluation.improvements, drafts, evaluation)
    report.heading("Improvement plan: corrective actions")
    actions: list[Mapping[str, str]] = [*evaluation.actions]
    actions += [{}] * max(1, ACTION_ROWS - len(actions))
    cells = [[action.get(heading, "") for heading in ACTION] for action in actions]
    report.table(ACTION, cells, (4, 5, 3, 2, 2))
    _record(report, rounds, answers)
    _hospitals(report, standings)
    return report.to_bytes()


def _verdict(standings: Sequence[Standing]) -> str:
    first = [row for row in standings if row.place == 1]
    plan = first[0].situation
    others = {row.name: row.situation for row in standings if row.table is None}
    nothing, solver = (scores.difference(plan, others[n]) for n in (scores.NOTHING, scores.SOLVER))
    return (
        f"The best plan was that of {listed(row.name for row in first)}. {scores.score(plan)}. "
        f"Against changing nothing, it was {nothing}. Against the solver, it was {solver}."
    )


def _overview(
    report: Document,
    exercise: Exercise,
    evaluation: Evaluation,
    held: date,
    players: str,
    rounds: Sequence[debrief.Round],
) -> None:
    scenario, injects = exercise.scenario, sum(len(each.injects) for each in rounds)
    scope = (
        f"A tabletop exercise for {players}, with {counted(injects, 'inject')}. It began with "
        f"{counted(len(scenario.hospitals), 'hospital')}, {counted(len(scenario.teams), 'team')} "
        f"and {counted(len(scenario.dcs), 'distribution centre')}."
    )
    rows = [
        ("Exercise name", exercise.name),
        ("Date", f"{held.day} {held:%B %Y}"),
        ("Scope", scope),
        ("Objectives", "\n".join(f"{n}. {text}" for n, text in enumerate(exercise.objectives, 1))),
        ("Scenario", exercise.briefing or scenario.description),
        *((heading, evaluation.overview.get(heading, "")) for heading in OVERVIEW),
    ]
    report.heading("Exercise overview")
    report.table((), rows, (1, 4))


def _results(report: Document, standings: Sequence[Standing]) -> None:
    report.heading("Results", new_page=True)
    report.paragraph(scores.RULE)
    rows = [
        (
            str(row.place or ""),
            row.name,
            scores.served(row.situation),
            scores.left_out(row.situation),
            scores.lateness(row.situation),
        )
        for row in standings
    ]
    report.table(("Place", "Plan", "Served", "Left out", "Lateness"), rows, (1.3, 3, 2.7, 4.6, 5.6))
    report.paragraph(
        "The solver heard each piece of news when the tables did, and had a few seconds to answer. "
        "With hindsight, it knew from the start of all changes to orders and coming batches, and "
        "of all additions. The best plan of all stands in that row, and a better one may exist.",
        "Caption",
    )
    columns = zip(*(scores.counts(row.situation) for row in standings), strict=True)
    series = [(*outcome, values) for outcome, values in zip(_OUTCOMES, columns, strict=True)]
    report.bar_chart("Who is served", [row.name for row in standings], series)
    labels = [f"{row.name} ({scores.served(row.situation).lower()})" for row in standings]
    hours = [round(row.situation.plan.objective, 1) for row in standings]
    report.bar_chart("How late: hours of weighted lateness", labels, [("Hours", "5D8791", hours)])
    report.paragraph("Shorter is better, but only between plans that serve as much.", "Caption")


def _objectives(report: Document, exercise: Exercise, evaluation: Evaluation) -> None:
    report.heading("Analysis of the objectives")
    if not exercise.objectives:
        report.marked(BLANK, "This exercise had no objectives written down.")
    for place, objective in enumerate(exercise.objectives, 1):
        report.heading(f"Objective {place}: {objective}", 3)
        if rating := evaluation.ratings.get(objective):
            report.paragraph(f"{RATINGS[rating]} ({rating})", lead="Rating:")
        else:
            report.marked(BLANK, "The facilitator has not rated it.")
        if notes := evaluation.notes.get(objective):
            report.paragraph(notes, lead="Facilitator's notes:")
    scale = "; ".join(f"{letter}, {words.lower()}" for letter, words in RATINGS.items())
    report.paragraph(f"The ratings are the facilitator's: {scale}.", "Caption")


def _findings(
    report: Document, heading: str, written: str, drafts: Iterable[str], evaluation: Evaluation
) -> None:
    report.heading(heading)
    own = lines(written)
    kept = [text for text in drafts if text not in evaluation.dropped]
    for line in own:
        report.paragraph(line, "List Bullet")
    for text in kept:
        report.marked(DRAFT, text, "List Bullet")
    if kept:
        remark = "Drafts restate the recorded decisions. Confirm, rewrite or remove each of them."
        report.paragraph(remark, "Caption")
    elif not own:
        report.marked(BLANK, "None has been written, and none is drafted.")


def _record(report: Document, rounds: Sequence[debrief.Round], answers: SolverAnswers) -> None:
    report.heading("Appendix A: the exercise round by round", new_page=True)
    for each in rounds:
        report.heading(each.title, 2)
        scenario = each.plays[0].faced.scenario
        for inject in each.injects:
            headline = "" if inject.type == MESSAGE else f"{inject.headline(scenario)}."
            report.paragraph(inject.message, lead=headline, keep=True)
            if inject.expected:
                report.paragraph(f"Expected: {inject.expected}", "Caption", keep=True)
        rows = [
            (play.table, play.did + (f"\nReason: {play.why}" if play.why else ""), *_outcomes(play))
            for play in each.distinct
        ]
        report.table(("Table", "Decision", "Result", "The solver instead"), rows, (2, 4, 5, 6))
    scenario = answers.game.opening.scenario
    if skipped := [inject for step in answers.game.steps for inject in step.skipped]:
        report.heading("Injects that were skipped", 2)
        for inject in skipped:
            report.paragraph(f"{inject.headline(scenario)}. {inject.message}", "List Bullet")


def _outcomes(play: debrief.Play) -> tuple[str, str]:
    outcome = play.turn.outcome
    gains, losses = scores.gains_and_losses(play.faced, outcome)
    said = [f"{scores.score(outcome)}."]
    said += [f"Gained: {scores.in_brief(gains, 3)}."] * bool(gains)
    said += [f"Lost: {scores.in_brief(losses, 3)}."] * bool(losses)
    return "\n".join(said), f"{play.solver_did}\n{play.solver_verdict}".strip()


def _hospitals(report: Document, standings: Sequence[Standing]) -> None:
    report.heading("Appendix B: outcomes by hospital")
    sites = {h.name: h for row in standings for h in row.situation.world.hospitals}
    outcomes = [scores.outcomes(row.situation) for row in standings]
    missed = [s for s in sites.values() if any(o.get(s.name) != "on time" for o in outcomes)]
    missed.sort(key=lambda site: (-site.weight, site.name))
    if rest := len(sites) - len(missed):
        report.paragraph(f"On time in every plan, and not listed: {counted(rest, 'hospital')}.")
    for first in range(0, len(standings) * bool(missed), PLANS_ACROSS):
        part = slice(first, first + PLANS_ACROSS)
        rows = [
            (s.name, number(s.weight), *(o.get(s.name, "no order") for o in outcomes[part]))
            for s in missed
        ]
        names = [row.name for row in standings[part]]
        report.table(("Hospital", "Priority", *names), rows, (3.5, 1.6, *[2] * len(names)))
    for row in standings:
        if lost := row.situation.ledger.written_off:
            total = counted(sum(shipment.quantity for shipment in lost), "unit")
            report.paragraph(f"{row.name} wrote off {total} that had left for orders later cut.")
