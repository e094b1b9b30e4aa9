"""The methods for given routes. Each module has one `solve(run: Run) -> None`."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

import numpy as np

from solver.methods import greedy
from solver.model.errors import NotApplicableError
from solver.model.wording import listed
from solver.rules.bounds import route_bound
from solver.rules.network import Network
from solver.runtime.run import Run


@dataclass(frozen=True)
class Method:
    """A method's label, one line on when to use it, and the `RULES` that it handles."""

    module: str
    label: str
    advice: str
    advanced: bool = False
    handles: frozenset[str] = frozenset()

    @property
    def special(self) -> bool:
        """Whether it is one of the dissertation's special cases, whose module has a `check`."""
        return self.advanced and self.module.startswith("dissertation.")


# What a network may have beyond the dissertation's model, and how to tell that it does.
# Skills, closed DCs and missing due times ask nothing of a method on given routes.
RULES: dict[str, Callable[[Network], object]] = {
    "shifts": lambda network: np.isfinite(network.shifts).any(),
    "several items": lambda network: len(network.items) > 1,
    "closed hospitals": lambda network: network.ready.any(),
    "closed trips": lambda network: network.travel.any_closed,
}
EVERY_RULE = frozenset(RULES)

METHODS = {
    "auto": Method(
        "auto",
        "Automatic",
        "Best for most work: a plan at once, then better ones, then a proof.",
        handles=EVERY_RULE,
    ),
    "exact": Method(
        "exact", "Exact", "When you need the plan that is proven best.", handles=EVERY_RULE
    ),
    "rh": Method(
        "dissertation.rh",
        "Rolling horizon",
        "The dissertation's heuristic: plans two batches ahead at a time. For comparison.",
    ),
    "greedy": Method(
        "greedy",
        "Greedy",
        "An instant first answer: whoever can start first gets the stock.",
        handles=EVERY_RULE,
    ),
    "dp": Method(
        "dissertation.dp",
        "Dynamic programme",
        "For a few teams, when each hospital has its own DC or there is only one DC.",
    ),
    "search": Method(
        "search",
        "Search",
        "Improves a plan for as long as you allow, at any size, but gives no proof.",
        advanced=True,
        handles=EVERY_RULE,
    ),
    "mip": Method(
        "mip",
        "Textbook model (MIP)",
        "The dissertation's model in a general solver. A cross-check, up to about 30 hospitals.",
        advanced=True,
        handles=EVERY_RULE - {"shifts"},
    ),
    "urgency": Method(
        "dissertation.urgency",
        "Most urgent first (Algorithm 4.1)",
        "For one DC, equal orders and weights, and one hospital a team.",
        advanced=True,
    ),
    "smallest-first": Method(
        "dissertation.smallest_first",
        "Smallest order first (Algorithm 4.2)",
        "For one DC with two batches, when all is due at once and each route is in one place.",
        advanced=True,
    ),
    "transportation": Method(
        "dissertation.transportation",
        "Transportation (P5)",
        "For equal orders and one hospital a team.",
        advanced=True,
    ),
    "matching": Method(
        "dissertation.matching",
        "Matching (P6)",
        "When each team is to be supplied by a DC of its own.",
        advanced=True,
    ),
    "flow": Method(
        "dissertation.flow_model",
        "Flow model (P7, P8)",
        "For one batch a DC and at most two hospitals a team. A plan and a bound.",
        advanced=True,
    ),
}


def unhandled(name: str, network: Network) -> list[str]:
    return [rule for rule in RULES if rule not in METHODS[name].handles and RULES[rule](network)]


def refuse_unhandled(name: str, network: Network) -> None:
    method = METHODS[name]
    if rules := unhandled(name, network):
        raise NotApplicableError(
            f"{method.label} cannot plan with {listed(rules)}. "
            "The Automatic method takes any scenario."
        )


def run_method(name: str, run: Run) -> None:
    """Run a method. Its module is imported only now, as some are slow to load."""
    run.prove(route_bound(run.network))
    import_module(f"{__name__}.{METHODS[name].module}").solve(run)
    if run.allocation is None:
        greedy.solve(run)
        run.notes.append(f"{METHODS[name].label} gave no plan, so this is the greedy one.")
