"""A check of the injects still to come, for whoever writes them."""

from collections.abc import Sequence

from solver.exercise.play import Game, Step, follow
from solver.replanning.injects import KINDS, MESSAGE, Inject


def without_effect(game: Game, pending: Sequence[Inject]) -> dict[int, str]:
    """Why each of these, by its place in the list, would change nothing for anybody.

    They are tried on the plan that nobody changes, and on each table's. What the tables decide
    later may still give one an effect.
    """
    tables = {None, *(event.table for event in game.events if not isinstance(event, Step))}
    found = [_on_plan(game, table, pending) for table in sorted(tables, key=str)]
    return {at: why for at, why in found[-1].items() if all(at in other for other in found)}


def _on_plan(game: Game, table: int | None, pending: Sequence[Inject]) -> dict[int, str]:
    moment, found = game.track(table)[-1], {}
    for at, inject in enumerate(pending):
        if inject.type == MESSAGE:
            continue
        moment = follow(moment, Step(max(moment.situation.now, inject.time), (inject,)))
        (news,) = moment.news
        more_come = any(each.type == "hospital_added" for each in pending[at:])
        if late := [notice for notice in news.notices if notice.startswith("Too late to matter")]:
            found[at] = late[0]
        elif not news.took_effect or (KINDS[inject.type].unit == "hours" and not inject.value):
            found[at] = " ".join(news.notices) or "No effect: that is already so."
        elif len(news.before.started) == len(news.before.scenario.hospitals) and not more_come:
            found[at] = "Too late to matter: every service has started by then."
    return found
