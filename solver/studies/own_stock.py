"""Pre-positioning on the planner's own network: how much stock, and which DC should hold it."""

from dataclasses import dataclass
from typing import Any

from solver.files.cells import tidy
from solver.model.errors import InputError, refusal
from solver.model.scenario import Scenario
from solver.model.wording import number
from solver.rules.readiness import missing_parts
from solver.studies.prepositioning import STOCK_AXIS, Prepositioning, unproven
from solver.studies.study import Stop, grid
from solver.studies.summary import NOTHING, Chart, Estimate, Row, Summary, Table, levels, where

# DCs are numbered from 1.
EVERY_DC = 0
CHARTED = 5
NOTES = [
    "The stock comes on top of the batches. Teams keep their routes, and a hospital that is tied "
    "to a DC can use only that DC's stock.",
    "Places are ranked over all the levels of stock: first by the total priority of the hospitals "
    "left unserved, then by lateness.",
    "Nothing is drawn at random, so there are no confidence intervals.",
]


@dataclass(frozen=True, kw_only=True)
class OwnStock(Prepositioning):
    classroom_runs = full_runs = 1

    scenario: Scenario

    def __post_init__(self) -> None:
        super().__post_init__()
        if faults := missing_parts(self.scenario):
            raise InputError(faults)
        if not self.scenario.dcs:
            raise refusal("There is no DC to hold stock.", "Add at least one.", "dcs")
        if self.runs != 1:
            raise refusal("Every run on your own network is the same.", "Leave out the runs.")
        if self.tight:
            raise refusal("Your own network keeps its due times.", "Leave out the networks.")

    @property
    def scope(self) -> str:
        return "Your own network, with its routes as they are."

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"scenario": self.scenario.fingerprint[:16]}

    def cells(self) -> list[Row]:
        count = len(self.scenario.dcs)
        holders = (*range(1, count + 1), *([EVERY_DC] if count > 1 else []))
        return [
            {"stock_percent": 0, "holder": EVERY_DC},
            *grid(stock_percent=self.shares[1:], holder=holders),
        ]

    def figures(self) -> dict[str, type]:
        return {"holder_name": str, **super().figures()}

    def case_seconds(self) -> float:
        # Any of them may take its whole time limit.
        return self._time_limit / 4

    @property
    def _time_limit(self) -> float:
        return 30 if self.full else 5

    def measure(self, case: Row, should_stop: Stop) -> Row:
        names, holder = [dc.name for dc in self.scenario.dcs], case["holder"]
        holders = names if holder == EVERY_DC else [names[holder - 1]]
        share, limit = case["stock_percent"], self._time_limit
        row = self.with_stock(self.scenario, holders, share, limit, should_stop)
        return {"holder_name": self._name(holder), **row}

    def extent(self, rows: list[Row]) -> str:
        return f"{len(rows)} of {self.size} ways to hold stock were solved."

    def summarise(self, rows: list[Row]) -> Summary:
        bare = where(rows, stock_percent=0)
        stocked = [row for row in rows if row["stock_percent"]]
        shares, holders = levels(stocked, "stock_percent"), levels(stocked, "holder")
        found = {h: {r["stock_percent"]: r for r in bare + where(rows, holder=h)} for h in holders}
        shared = [share for share in shares if all(share in found[h] for h in holders)]
        score = {h: _score([found[h][share] for share in shared]) for h in holders}
        ranked = sorted(holders, key=lambda holder: (score[holder], holder == EVERY_DC))
        best = [holder for holder in ranked if score[holder] == score[ranked[0]]]

        story = f"With no extra stock: {_outcome(bare[0])}." if bare else ""
        if not shared:
            headline = "No stock has been tried yet"
        elif bare and score[best[0]] == _score(bare * len(shared)):
            headline = "Extra stock does not help this network"
        else:
            places = " or ".join(self._name(h) for h in best[:3] if h != EVERY_DC)
            headline = f"Hold the stock at {places}" if places else "Share the stock among the DCs"
            if len(best) == len(holders) > 1:
                headline = "Stock helps as much at any DC"
            enough = min((found[best[0]][s] for s in shared), key=lambda row: _score([row]))
            story += f" With {enough['stock_percent']} % of demand in stock: {_outcome(enough)}."
            if not places:
                story += f" If one DC must hold it all, choose {self._name(ranked[1])}."

        measures = {"lateness": ("Weighted lateness", "h")}
        caveats = unproven(rows)
        if any(row["unserved_weight"] for row in rows):
            measures = {"unserved_weight": ("Total priority of unserved hospitals", ""), **measures}
            caveats.append("Supply is short. Lateness can rise as stock lets more be served.")
        charts = [
            Chart(
                "Lateness",
                title,
                STOCK_AXIS,
                unit,
                {
                    self._name(h): {share: Estimate(row[key]) for share, row in found[h].items()}
                    for h in ranked[:CHARTED]
                },
            )
            for key, (title, unit) in measures.items()
        ]
        lines = [
            [self._name(h), *(_outcome(found[h][s]) if s in found[h] else NOTHING for s in shares)]
            for h in ranked
        ]
        header = ["Held at", *(f"{share} % in stock" for share in shares)]
        table = Table("Weighted lateness, with the best place first", header, lines)
        return Summary(headline, story.strip(), charts, [table], NOTES, caveats)

    def _name(self, holder: int) -> str:
        if holder == EVERY_DC:
            return "All DCs, in equal parts"
        return tidy(self.scenario.dcs[holder - 1].name)


def _score(rows: list[Row]) -> tuple[float, ...]:
    return tuple(round(sum(row[key] for row in rows), 3) for key in ("unserved_weight", "lateness"))


def _outcome(row: Row) -> str:
    weight = row["unserved_weight"]
    unserved = f", and hospitals of total priority {number(weight)} unserved" if weight else ""
    return f"{number(row['lateness'])} h late{unserved}{'' if row['proven'] else ' (not proven)'}"
