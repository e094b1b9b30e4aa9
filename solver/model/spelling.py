"""Items and skills whose names look like slips. They are not refused, as they may be meant."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from solver.model.errors import Fault
from solver.model.references import MAX_SUGGESTIONS, suggest
from solver.model.scenario import Scenario

# Where each name is first used: its table, its row, and that row's site or batch.
Uses = dict[str, tuple[str, int, str]]


def misspellings(scenario: Scenario) -> list[Fault]:
    """Names that only one side uses, where the other side has one that is nearly the same."""
    teams = {team.name for team in scenario.teams}
    orders = _uses("orders", [(row.item, row.hospital) for row in scenario.orders])
    contents = _uses("contents", [(row.item, row.batch) for row in scenario.contents])
    wanted, had = (
        _uses(
            "skills",
            [(r.skill, r.site) if (r.site in teams) is own else None for r in scenario.skills],
        )
        for own in (False, True)
    )
    return [
        *_slips("item", orders, contents, "No batch holds"),
        *_slips("skill", wanted, had, "No team has"),
    ]


def _uses(table: str, rows: Sequence[tuple[str, str] | None]) -> Uses:
    uses: Uses = {}
    for number, row in enumerate(rows, 1):
        if row:
            uses.setdefault(row[0], (table, number, row[1]))
    return uses


def _slips(column: str, needed: Uses, offered: Uses, lack: str) -> Iterator[Fault]:
    told = set()
    for uses, others, problem in ((needed, offered, lack), (offered, needed, "No hospital needs")):
        for name in islice((n for n in uses if n not in others), 5 * MAX_SUGGESTIONS):
            choices = [o for o in others if (o, name) not in told and not _are_variants(name, o)]
            if mend := suggest(name, choices, 0.75):
                told |= {(name, other) for other in choices if f'"{other}"' in mend}
                yield Fault(f'{problem} "{name}".', mend, *uses[name], column)
    first: dict[str, str] = {}
    for name in (name for name in needed if name in offered):
        if (other := first.setdefault(" ".join(name.casefold().split()), name)) != name:
            problem = f'"{name}" and "{other}" count as two {column}s.'
            yield Fault(problem, "If they are one, spell them alike.", *needed[name], column)


def _are_variants(one: str, other: str) -> bool:
    """As "blood A+" and "blood O-" are, or "kit 1" and "kit 2"."""
    labels = [re.findall(r"\d+|\b\w\w?\b|\+|-$", name.casefold()) for name in (one, other)]
    return all(labels) and labels[0] != labels[1]
