"""What is worth a warning in a scenario that reads well: rules that were put in the wrong place."""

from collections.abc import Iterator

from solver.files.cells import quoted
from solver.files.headings import words
from solver.model.references import NOUNS
from solver.model.scenario import Scenario

_NO_SUCH_RULE = "Plans have no such rule."
# What to do about a column of the planner's own whose heading has one of these words.
_ADVICE = {
    "item items product commodity supplies": "Named items go in the orders and contents tables.",
    "skill skills specialty speciality specialties": "Skills go in the skills table.",
    "shift shifts": "Working hours go in the shifts table.",
    "closed closure reopens opens until": "A site that opens late goes in the closures table.",
    "zone timezone": "Write the zone after the start, as in 2026-03-11 15:00 Asia/Tokyo.",
    "expiry expires expiration shelf capacity payload vehicles trucks": _NO_SUCH_RULE,
}
_BY_WORD = {word: advice for listed, advice in _ADVICE.items() for word in listed.split()}


def rule_advice(table: str, column: str) -> str | None:
    """None unless the column looks like a rule."""
    heading = [word for word in words(column) if word != "zone" or table == "settings"]
    return next((_BY_WORD[word] for word in heading if word in _BY_WORD), None)


def idle_columns(scenario: Scenario) -> Iterator[str]:
    """A warning for each column of the planner's own that looks like a rule."""
    tables = {"settings": [scenario.settings]} | {t: getattr(scenario, t) for t in NOUNS}
    for table, rows in tables.items():
        for column in dict.fromkeys(key for row in rows for key in row.extra):
            if advice := rule_advice(table, column):
                yield f"{table}: {quoted(column)} is kept, but has no effect on plans. {advice}"
