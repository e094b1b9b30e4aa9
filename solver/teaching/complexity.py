"""Tables 4.6 and 4.7, where a scenario falls in them, and the special cases that it fits."""

from dataclasses import dataclass
from importlib import import_module

from solver.methods import METHODS
from solver.model.scenario import Scenario
from solver.rules.network import Network

# The theorems speak of a fixed or a variable number. One scenario is neither, so this is a guide.
FEW = 4


@dataclass(frozen=True)
class Cell:
    verdict: str
    source: str


_LINEAR = Cell("Linear time", "Greedy, Theorem 4.3")
_TEAMS = Cell("Strongly NP-hard", "Theorem 4.2")
_DCS = Cell("Strongly NP-hard", "Theorem 4.6")
_PARTITION = Cell("NP-hard", "Theorem 4.5")
_ONE_DC = (_LINEAR, Cell("Polynomial", "DP, Theorem 4.4"), _TEAMS)

# Rows are one, a few and many DCs, and columns are one, a few and many teams.
FIXED_DCS = (
    _ONE_DC,
    (_LINEAR, Cell("Claimed polynomial", "Theorem 4.4: see errata"), _TEAMS),
    (_LINEAR, Cell("Open question", "No result"), _TEAMS),
)
OPEN_DCS = (_ONE_DC, (_PARTITION, _PARTITION, _TEAMS), (_DCS, _DCS, _DCS))

ERRATA = {
    "Lemma 4.2: Algorithm 4.2 is optimal": (
        "Not once service takes time: the smallest order is then not always the best one to feed."
    ),
    "Theorem 4.4: the dynamic programme is optimal": (
        "Only with one DC or one team. Otherwise it misses plans whose allocations cross: "
        "step through the case Crossed allocations."
    ),
    "Theorem 4.7: P5 is optimal": (
        "Only under single sourcing. A split order can use what two DCs have left over."
    ),
    "Theorem 4.8: P6 is optimal": (
        "Only among plans with one DC a team. Its pseudo-code also omits each team's first trip."
    ),
    "Lemmas 5.1 and 5.2: the flows are optimal": (
        "A flow pays by the unit, yet one late unit delays the whole hospital. It gives a bound."
    ),
    "Table 4.3: the total is 712.65": (
        "That adds up rounded terms; unrounded, they make 712.75. Also, supplies can reach H4 at "
        "hour 7.12, not 4.12, which changes no start."
    ),
}


@dataclass(frozen=True)
class Place:
    """Only DCs with stock count, and only teams with work to do."""

    fixed: bool
    dcs: int
    teams: int

    @property
    def row(self) -> int:
        return (self.dcs > 1) + (self.dcs > FEW)

    @property
    def column(self) -> int:
        return (self.teams > 1) + (self.teams > FEW)

    @property
    def cell(self) -> Cell:
        return (FIXED_DCS if self.fixed else OPEN_DCS)[self.row][self.column]


def place(scenario: Scenario) -> Place:
    dcs = len({batch.dc for batch in scenario.batches if batch.quantity})
    fixed = dcs == 1 or all(hospital.dc for hospital in scenario.hospitals if hospital.demand)
    working = [team for team in scenario.teams if team.route]
    return Place(fixed, dcs, len(scenario.teams if scenario.unrouted else working))


def special_cases(scenario: Scenario) -> dict[str, list[str]]:
    """By method name: the assumptions that a routed and supplied scenario breaks."""
    network = Network.of(scenario)
    return {
        name: list(filter(None, import_module(f"solver.methods.{method.module}").check(network)))
        for name, method in METHODS.items()
        if method.special
    }
