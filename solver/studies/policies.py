"""What the two simulation studies share: each sets policies against fixed DCs in the same world."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from solver.model.errors import refusal
from solver.studies.simulation import Policy, mean_lateness
from solver.studies.study import Stop, Study, grid
from solver.studies.summary import Estimate, Row, mean, percentage, where
from solver.studies.world import DAYS, SIZES, World, draw_world

BOTH = "both"
RULES = {"appendix": "Appendix rules", "text": "Text rules"}
SETTING_AXIS = "Curve of demand over the days, and size of network"
SETTINGS = grid(demand=("poisson", "triangle"), hospitals=tuple(SIZES))


@dataclass(frozen=True, kw_only=True)
class PolicyStudy(Study):
    full_runs = 100

    rules: str = BOTH

    def __post_init__(self) -> None:
        super().__post_init__()
        self.cells()

    @abstractmethod
    def policies(self, world: World) -> dict[str, Policy]:
        """The policies on trial, by the name of their column."""

    @property
    def rule_sets(self) -> list[str]:
        return switch("rules", self.rules, RULES)

    @property
    def scope(self) -> str:
        first, *others = self.rule_sets
        source = "program in Appendix IV" if first == "appendix" else "text"
        scope = f"{DAYS} simulated days a run, by the rules of the dissertation's {source}."
        return scope + (" The tables also have those of its text." if others else "")

    def settings(self) -> dict[str, Any]:
        # Here the full study differs only in its number of runs.
        return {key: value for key, value in super().settings().items() if key != "full"}

    def cells(self) -> list[Row]:
        return [{**setting, "rules": rules} for setting in SETTINGS for rules in self.rule_sets]

    def case_seconds(self) -> float:
        return 0.02 * len(self.figures())

    def measure(self, case: Row, should_stop: Stop) -> Row:
        seed = self.case_seed(case["run"], case["hospitals"])
        world = draw_world(seed, case["hospitals"], case["demand"], case["rules"] == "appendix")
        policies = {"fixed": Policy(), **self.policies(world)}
        return {name: round(mean_lateness(world, policy), 6) for name, policy in policies.items()}


def switch(what: str, choice: str, options: Collection[str]) -> list[str]:
    if choice != BOTH and choice not in options:
        raise refusal(f'The {what} cannot be "{choice}".', f"Use {', '.join(options)} or {BOTH}.")
    return [option for option in options if choice in (option, BOTH)]


def by_setting(rows: list[Row], rules: str) -> dict[str, list[Row]]:
    """The four cases of Table 6.2, by name."""
    return {
        f"{setting['demand'].title()}, {setting['hospitals']} hospitals": where(
            rows, rules=rules, **setting
        )
        for setting in SETTINGS
    }


def lateness(rows: list[Row], column: str) -> Estimate | None:
    return mean([row[column] for row in rows])


def saving(rows: list[Row], column: str) -> Estimate | None:
    return percentage([row["fixed"] - row[column] for row in rows], [row["fixed"] for row in rows])


def saving_range(rows: list[Row], rules: str, column: str) -> str:
    """From the least to the greatest saving under one set of rules, to follow "saves"."""
    savings = (saving(group, column) for group in by_setting(rows, rules).values())
    values = [round(found.value) for found in savings if found] or [0]
    least, most = min(values), max(values)
    if most < 1:
        return "less than 1 %"
    if least < 1:
        return f"at most {most} %"
    return f"{least} to {most} %" if least < most else f"{most} %"
