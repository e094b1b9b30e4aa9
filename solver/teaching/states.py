"""Partial plans, as the dynamic programme and the exact method grow and prune them."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

Fate = Literal["kept", "beaten", "too costly", "no room"]


@dataclass(frozen=True, eq=False)
class State:
    """By working team: the stops `served`, and when it is `ready` to start the next, if any.

    No plan that grows from it costs less than its `promise`. It came from `parent` by the team at
    place `mover` serving `hospital` at hour `start`.
    """

    served: tuple[int, ...]
    ready: tuple[float | None, ...]
    cost: float
    promise: float
    fate: Fate = "kept"
    parent: "State | None" = None
    mover: int = 0
    hospital: str = ""
    start: float = 0.0

    @property
    def path(self) -> list["State"]:
        """From the first state to this one."""
        return [*(self.parent.path if self.parent else ()), self]


def pruning(states: list[State], too_costly: str) -> str:
    """How many are pruned for each reason. Empty if all are kept."""
    reasons: dict[Fate, str] = {
        "too costly": too_costly,
        "beaten": "another state has come as far at no more cost, with no team later",
        "no room": "this pass keeps only the most promising",
    }
    counts = Counter(state.fate for state in states)
    return "; ".join(
        f"{counts[fate]} {'is' if counts[fate] == 1 else 'are'} pruned because {reason}"
        for fate, reason in reasons.items()
        if counts[fate]
    )
