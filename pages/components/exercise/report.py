"""The after-action report: one printable HTML file that asks for nothing from outside."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from pages.components.exercise import markup
from pages.components.tags import text_table
from pages.components.text import clock, counted, escape_html
from solver.exercise import review
from solver.exercise.play import Decision, Exercise
from solver.exercise.solver_answers import SolverAnswers

BLANK_ROWS = 6
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def after_action_report(exercise: Exercise, tables: Sequence[str], answers: SolverAnswers) -> str:
    """Call it when the solver has no open questions."""
    game, plans = answers.game, review.final_plans(tables, answers)
    source, best = min([("", answers.hindsight()), *plans], key=lambda pair: pair[1].rank)
    plans.append(("Best found with hindsight", best))
    notes = {n: counted(len(list(game.decisions(n))), "decision") for n in range(len(tables))}
    objectives = "".join(f"<li>{escape_html(each)}</li>" for each in exercise.objectives)
    body = [
        f'<p class="quiet">After-action report</p><h1>{escape_html(exercise.name)}</h1>',
        f'<p class="lead">{escape_html(review.verdict(plans, len(tables)))}</p>',
        _quiet(exercise.briefing),
        f"<h2>Objectives</h2><ol>{objectives}</ol>" if objectives else "",
        "<h2>Outcomes by table</h2>",
        markup.scoreboard(plans, plans[-2][1], notes),
        _quiet(
            "Each plan is carried on to its end. Less unserved priority wins first, then less "
            "weighted lateness: each hospital's hours late times its priority."
        ),
        *(_quiet(line) for line in review.write_offs(plans)),
        "<h2>Timeline of injects and decisions</h2>",
        *_timeline(tables, answers),
        "<h2>The cost of each decision</h2>",
        _costs(tables, answers),
        "<h2>Outcomes by hospital</h2>",
        _hospitals(plans),
        "<h2>The best plan found with hindsight</h2>",
        _quiet(
            "The solver was told from the start of every change to orders and to coming batches, "
            "and of every addition. It met other losses and delays when they happened. "
            "News that came too late for the unchanged plan is left out. "
            + (f"It did not beat “{source}”, so that plan stands here. " if source else "")
            + "A better plan may exist."
        ),
        text_table(("Team", "Route"), review.routes(best)),
        "<h2>Corrective actions</h2>",
        text_table(
            ("", "What we observed", "Corrective action", "Responsible", "By when"),
            ((str(row + 1), "", "", "", "") for row in range(BLANK_ROWS)),
            "blank",
        ).replace("<td>", "<td contenteditable>"),
    ]
    here = Path(__file__).parent
    style = "".join((here / name).read_text("utf-8") for name in ("report.css", "exercise.css"))
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>After-action report: {escape_html(exercise.name)}</title>"
        f"<style>{style}</style></head><body>{''.join(body)}</body></html>"
    )


def _quiet(text: str) -> str:
    return f'<p class="quiet">{escape_html(text)}</p>'


def _timeline(tables: Sequence[str], answers: SolverAnswers) -> Iterator[str]:
    game, scenario = answers.game, answers.game.opening.scenario
    steps, now = iter(game.track()[1:]), 0.0
    for event in game.events:
        if isinstance(event, Decision):
            who = f"{escape_html(tables[event.table])}, {clock(now, scenario.settings.start)}"
            yield f'<p class="decision"><b>{who}:</b> {escape_html(event.summary)}</p>'
            continue
        now = event.time
        for news in next(steps).news:
            yield markup.inject_card(news.inject, scenario, expected=True)
        for inject in event.skipped:
            yield _quiet(f"Skipped: {inject.headline(scenario)}. {inject.message}")


def _costs(tables: Sequence[str], answers: SolverAnswers) -> str:
    if not (rows := list(review.costs(tables, answers))):
        return _quiet("No table made a decision.")
    heads = ("Table", "When", "Decision", "Before", "After", "The solver's", "Against the solver")
    return text_table(heads, rows, "costs") + _quiet(
        "The solver decided from the table's own position, with the same past and the same news. "
        "Scores are the weighted lateness that the plan would have ended with."
    )


def _hospitals(plans: review.Plans) -> str:
    text = text_table(("Hospital", "Priority", *(n for n, _ in plans)), review.by_hospital(plans))
    text = text.replace("<td>not served", '<td class="missed">not served')
    return text.replace("<td>on time", '<td class="quiet">on time')
