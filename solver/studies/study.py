"""What every study is: cells, a number of runs in each, and one row of figures for each case."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from itertools import product
from typing import Any, ClassVar

import numpy as np

from solver.model.errors import refusal
from solver.model.wording import counted
from solver.studies.summary import Row, Summary

# Goes up when a study's rules change, so that old rows are never continued with new ones.
EDITION = 1
MAX_RUNS = 10_000
Stop = Callable[[], bool]


@dataclass(frozen=True, kw_only=True)
class Study(ABC):
    """A case is a cell and a run's number. Its figures depend on nothing else but the settings."""

    name: ClassVar[str]
    title: ClassVar[str]
    question: ClassVar[str]
    classroom_runs: ClassVar[int]
    full_runs: ClassVar[int]

    runs: int
    seed: int = 0
    full: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.runs <= MAX_RUNS:
            raise refusal(f"The number of runs is {self.runs}.", f"Give 1 to {MAX_RUNS:,}.")
        if self.seed < 0:
            raise refusal(f"The seed is {self.seed}.", "Give a whole number, 0 or more.")

    @abstractmethod
    def cells(self) -> list[Row]:
        """The combinations that are tried."""

    @abstractmethod
    def figures(self) -> dict[str, type]:
        """The names and types of what `measure` returns."""

    @abstractmethod
    def measure(self, case: Row, should_stop: Stop) -> Row:
        """Work out one case. The answer is void if `should_stop` has become true."""

    @abstractmethod
    def summarise(self, rows: list[Row]) -> Summary:
        """What one row or more say. The study may have been stopped part-way."""

    @abstractmethod
    def case_seconds(self) -> float:
        """A rough guess at one case's time, for sharing a machine."""

    @property
    @abstractmethod
    def scope(self) -> str:
        """What the finding is measured on, in a sentence."""

    @property
    def usual_runs(self) -> int:
        return self.full_runs if self.full else self.classroom_runs

    def cases(self) -> Iterator[Row]:
        """Every cell gets a run before any gets its next, so a study cut short is still even."""
        cells = self.cells()
        return ({"run": run, **cell} for run in range(1, self.runs + 1) for cell in cells)

    @property
    def size(self) -> int:
        return self.runs * len(self.cells())

    def case_columns(self) -> dict[str, type]:
        return {name: type(value) for name, value in next(self.cases()).items()}

    def settings(self) -> dict[str, Any]:
        """All that the rows depend on. More runs only add rows."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "runs"}

    @property
    def signature(self) -> str:
        settings = (f"{key}={value}".lower() for key, value in self.settings().items())
        return " ".join([f"{self.name}/{EDITION}", *settings])

    def case_seed(self, *numbers: int) -> int:
        return int(np.random.SeedSequence([*numbers, self.seed]).generate_state(1)[0])

    def extent(self, rows: list[Row]) -> str:
        """How many cases there are, and how they are spread."""
        cells = self.cells()
        counts = Counter(tuple(row[key] for key in cells[0]) for row in rows)
        spread = sorted({counts[tuple(cell.values())] for cell in cells})
        each = str(spread[0]) if len(spread) == 1 else f"{spread[0]} to {spread[-1]}"
        among = f": {each} in each of {len(cells)} cells" if len(cells) > 1 else ""
        return f"{counted(len(rows), 'case')}{among}, with seed {self.seed}."


def grid(**levels: tuple[Any, ...]) -> list[Row]:
    """Every combination. The last name changes fastest."""
    return [dict(zip(levels, values, strict=True)) for values in product(*levels.values())]
