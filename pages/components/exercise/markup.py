"""HTML for the exercise's pages. Every function escapes the text that it is given."""

from collections.abc import Sequence

from pages.components.tags import table, tag
from pages.components.text import clock, escape_html, number
from solver import Scenario
from solver.board.effects import Effect
from solver.exercise import scores
from solver.exercise.debrief import Play, has_decided
from solver.exercise.play import Game, Turn
from solver.exercise.scores import Standing
from solver.model.situation import Situation
from solver.replanning.injects import MESSAGE, Inject
from solver.workspace.exercises import Table


def line(text: str, classes: str = "", lead: str = "") -> str:
    """A paragraph, or nothing if there is no text. `lead` comes first, in bold."""
    bold = tag("b", f"{escape_html(lead)} ") if lead else ""
    return tag("p", bold + escape_html(text), classes) if text else ""


def round_heading(turns: Sequence[Turn], above: str, ended: bool) -> str:
    situation, number_ = turns[-1].outcome, len(turns) - 1
    name = "The exercise is over" if ended else f"Round {number_}" if number_ else "Opening"
    when = tag("span", clock(situation.now, situation.scenario.settings.start), "quiet")
    return tag("div", line(above, "quiet") + tag("h2", f"{name} {when}"), "exercise-clock")


def _bar(situation: Situation) -> str:
    """The share of all priority that is served, so that a longer bar is never a worse plan."""
    whole = sum(hospital.weight for hospital in situation.scenario.hospitals)
    share = 1 - situation.rank.unserved_weight / (whole or 1)
    return tag("span", tag("i", "", style=f"width:{share:.1%}"), "share")


def standings(rows: Sequence[Standing], game: Game, tables: Sequence[Table] = ()) -> str:
    """During play, each of `tables` is marked as having decided this round or not."""

    def state(row: Standing) -> str:
        if row.table is None or game.ended or not tables:
            return ""
        if has_decided(game, row.table):
            return tag("span", "✓ Decided", "chip done")
        return tag("span", "Thinking" if tables[row.table].joined else "Not joined", "chip quiet")

    def html(row: Standing) -> str:
        plan = row.situation
        priority = f", priority {number(plan.rank.unserved_weight)} left out"
        served = scores.served(plan) + tag("span", priority * bool(plan.plan.unserved), "quiet")
        late, bracket, count = scores.lateness(plan).partition(" (")
        cells = (
            tag("td", str(row.place or ""), "place"),
            f'<th scope="row">{escape_html(row.name)}</th>',
            tag("td", served + _bar(plan), "served", title=scores.left_out(plan)),
            tag("td", late.capitalize() + tag("span", bracket + count, "quiet"), "lateness"),
            tag("td", state(row), "state"),
        )
        return tag("tr", "".join(cells), {None: "compared", 1: "best"}.get(row.place, ""))

    return table(("", "", "Who is served", "How late", ""), map(html, rows), "standings")


def inject_card(
    inject: Inject, scenario: Scenario, more: str = "", *, private: bool = False
) -> str:
    """`more` is HTML. A `private` card has what only the facilitator may see."""
    route = " to ".join(filter(None, [inject.sender, inject.recipient]))
    about = [inject.number and f"No. {inject.number}", clock(inject.time, scenario.settings.start)]
    parts = [
        line(" · ".join(filter(None, [*about, route])), "quiet"),
        line("" if inject.type == MESSAGE else inject.headline(scenario), "title"),
        line(inject.message, "message"),
        more,
    ]
    if private:
        parts.append(line(inject.expected, "quiet", "Expected:"))
        parts.append(line(" · ".join(f"{key}: {text}" for key, text in inject.extra), "quiet"))
    return tag("div", "".join(parts), "inject")


def news_cards(turn: Turn) -> str:
    """A round's news, each with whom it hits in this plan."""
    cards = []
    for news in turn.news:
        gains, losses = scores.gains_and_losses(news.before, news.after)
        more = [_effects("It hits:", losses, "loss"), _effects("It helps:", gains, "gain")]
        if news.inject.added and news.inject.target in news.after.plan.unserved:
            more.append(line(f"{news.inject.target} is not served yet.", "loss"))
        elif news.took_effect and not gains and not losses:
            more = [line("In this plan, it makes nobody later.", "gain")]
        more += [line(notice, "notice") for notice in news.notices]
        cards.append(inject_card(news.inject, news.after.scenario, "".join(more)))
    return "".join(cards)


def debrief_rows(plays: Sequence[Play]) -> str:
    heads = ("", "What it did, and why", "What came of it", "What the solver did instead")
    return table(heads, map(_play, plays), "debrief")


def _play(play: Play) -> str:
    outcome, instead = play.turn.outcome, play.instead
    did = line(play.did, "" if play.turn.decisions else "quiet") + line(
        play.why and f"“{play.why}”", "reason"
    )
    came = _result(play.faced, outcome) if play.changed_plan else line(scores.score(outcome))
    solver = line(play.solver_did) + line(play.solver_verdict, "verdict")
    if instead and scores.merit(instead) < scores.merit(outcome):
        solver += _effects("Gained:", scores.gains_and_losses(outcome, instead)[0], "gain", 2)
    elif not instead and play.turn.decisions:
        solver = line("Working it out…", "quiet")
    cells = "".join(tag("td", cell) for cell in (did, came, solver))
    return tag("tr", f'<th scope="row">{escape_html(play.table)}</th>{cells}')


def _result(before: Situation, after: Situation) -> str:
    gains, losses = scores.gains_and_losses(before, after)
    return (
        line(f"{scores.difference(after, before).capitalize()}.", "verdict")
        + _effects("Gained:", gains, "gain", 3)
        + _effects("Lost:", losses, "loss", 3)
    )


def _effects(lead: str, found: Sequence[Effect], classes: str, most: int = 4) -> str:
    return line(f"{scores.in_brief(found, most)}." * bool(found), classes, lead)
