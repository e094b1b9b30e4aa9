"""Everything that the library raises on purpose, and how it warns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


class ReliefError(Exception):
    """Base class. The message is plain text, written for a planner."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input, where it is, and how to mend it."""

    problem: str
    mend: str = ""
    table: str | None = None
    row: int | None = None
    name: str | None = None
    column: str | None = None

    @property
    def place(self) -> str:
        row = f"row {self.row}" if self.row is not None else ""
        name = f'"{self.name}"' if self.name else ""
        site = f"{row} ({name})" if row and name else row or name
        return ", ".join(part for part in (self.table, site, self.column) if part)

    def __str__(self) -> str:
        prefix = f"{self.place}: " if self.place else ""
        return f"{prefix}{self.problem} {self.mend}".strip()


class InputError(ReliefError):
    """The input cannot be used. `faults` holds every problem that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NotApplicableError(ReliefError):
    """The scenario breaks an assumption of the chosen method."""


class NoPlanError(ReliefError):
    """The solve ended without a plan. The subclass says why."""


class NotFoundError(NoPlanError):
    """No plan was found in time, though one may exist."""


class InfeasibleError(NoPlanError):
    """It is proven that no plan exists."""


@dataclass(frozen=True)
class Shortfall:
    """Units missing at one DC, or in the whole network when `dc` is None.

    `item` is None for the general supply.
    """

    units: float
    dc: str | None
    explanation: str
    item: str | None = None


class ShortageError(InfeasibleError):
    """Supply cannot cover demand."""

    def __init__(self, shortfalls: Iterable[Shortfall]) -> None:
        self.shortfalls = tuple(shortfalls)
        super().__init__(self.shortfalls)

    def __str__(self) -> str:
        lines = (shortfall.explanation for shortfall in self.shortfalls)
        return "\n".join(["No plan exists: there is too little supply.", *lines])


class InvalidPlanError(ReliefError):
    """A plan breaks the rules of its scenario."""


def refusal(problem: str, mend: str = "", table: str | None = None) -> InputError:
    return InputError([Fault(problem, mend, table)])


Warn = Callable[[str], None]


def ignore(warning: str) -> None:
    """The `Warn` of a caller that wants no warnings."""
