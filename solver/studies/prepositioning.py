"""Figure 5.14: lateness against the share of demand that is in stock at time zero."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.analysis.moves import preposition
from solver.model.errors import NotFoundError
from solver.model.generate import generate
from solver.model.scenario import Scenario
from solver.solve import solve
from solver.studies.study import Stop, Study, grid
from solver.studies.summary import (
    Chart,
    Estimate,
    Row,
    Summary,
    Table,
    levels,
    mean,
    percentage,
    where,
    worded,
)

HOSPITALS, TEAMS = 50, 4
TIME_LIMIT = 120.0
QUOTED_SHARE = 40
STOCK_AXIS = "In stock at time zero, % of demand"
NOTES = [
    "The dissertation quotes no figure from its chart. It reports a steep fall from 0 to 40 %, "
    "and a faster one with three DCs.",
    "Our stock comes on top of the batches, in equal parts at the DCs, and each network is solved "
    "at every level. Appendix III instead overwrites each DC's first batch with a random part. It "
    "also has smaller, more frequent batches and earlier due times than Table 5.1, which we use.",
    "Here three DCs leave little to save. By Table 5.1 each DC gets about 14 units an hour, and "
    "orders fall due at about 32. Two DCs fall behind without stock, and three keep up.",
]


@dataclass(frozen=True, kw_only=True)
class Prepositioning(Study):
    name = "prepositioning"
    title = "Pre-positioning"
    question = "How much lateness does stock held before the disaster save?"
    classroom_runs, full_runs = 15, 30

    @property
    def shares(self) -> tuple[int, ...]:
        return tuple(range(0, 61, 5 if self.full else 10))

    def cells(self) -> list[Row]:
        return grid(dcs=(2, 3), stock_percent=self.shares)

    def figures(self) -> dict[str, type]:
        return {"lateness": float, "unserved_weight": float, "proven": bool}

    def case_seconds(self) -> float:
        return 0.05

    def measure(self, case: Row, should_stop: Stop) -> Row:
        seed = self.case_seed(case["run"], case["dcs"])
        scenario = generate(HOSPITALS, case["dcs"], TEAMS, seed)
        holders = [dc.name for dc in scenario.dcs]
        return self.with_stock(scenario, holders, case["stock_percent"], TIME_LIMIT, should_stop)

    def with_stock(
        self, scenario: Scenario, holders: Sequence[str], percent: int, limit: float, stop: Stop
    ) -> Row:
        """Solve with `percent` of the demand for each item shared among the holders."""
        from solver.runtime.compiling import load_kernels
        from solver.warm import GIVEN_ROUTES

        load_kernels(*GIVEN_ROUTES)
        needs = [scenario.needs(hospital.name) for hospital in scenario.hospitals]
        totals = {item: sum(need.get(item, 0) for need in needs) for item in scenario.items}
        stock = {
            item: percent / 100 * n / len(holders) for item, n in totals.items() if percent * n
        }
        if stock:
            scenario = preposition(dict.fromkeys(holders, stock), scenario)
        try:
            result = solve(
                scenario,
                "exact",
                time_limit=limit,
                seed=self.seed,
                allow_shortfall=True,
                tidy=False,
                should_stop=stop,
            )
        except NotFoundError:
            if stop():
                return {}
            raise
        unserved = sum(h.weight for h in scenario.hospitals if h.name in result.plan.unserved)
        return {
            "lateness": round(result.objective, 4),
            "unserved_weight": float(unserved),
            "proven": result.status == "optimal",
        }

    def summarise(self, rows: list[Row]) -> Summary:
        shares = levels(rows, "stock_percent")
        groups = {f"{dcs} DCs": where(rows, dcs=dcs) for dcs in levels(rows, "dcs")}
        hours = {
            name: {s: mean([r["lateness"] for r in where(group, stock_percent=s)]) for s in shares}
            for name, group in groups.items()
        }
        saved = {name: {s: _saved(group, s) for s in shares} for name, group in groups.items()}
        header = ["In stock", *(f"{x}, {name}" for name in groups for x in ("Lateness", "Saved"))]
        lines = [
            [
                f"{s} %",
                *(x for n in groups for x in (worded(hours[n][s], "h"), worded(saved[n][s], "%"))),
            ]
            for s in shares
        ]
        share = max(s for s in shares if s <= QUOTED_SHARE or s == shares[0])
        overall = _saved(rows, share)
        each = " and ".join(f"{worded(saved[name][share], '%')} with {name}" for name in groups)
        view = "Lateness"
        return Summary(
            f"With {share} % of demand in stock, lateness falls by {overall.value:.1f} %"
            if overall
            else "Nobody is late, even with no stock",
            f"The saving is {each}, on networks of {HOSPITALS} hospitals and {TEAMS} teams.",
            [
                Chart(view, "Total lateness", STOCK_AXIS, "h", hours),
                Chart(view, "Lateness saved", STOCK_AXIS, "%", saved),
            ],
            [Table("Mean total lateness, and the share of it saved", header, lines)],
            NOTES,
            unproven(rows),
        )


def unproven(rows: list[Row]) -> list[str]:
    count = len(where(rows, proven=False))
    caveat = (
        f"In {count} of the cases the plan is not proven best. "
        "Its lateness may be too high, and may differ on another machine."
    )
    return [caveat] if count else []


def _saved(rows: list[Row], share: int) -> Estimate | None:
    bare = {(r["run"], r["dcs"]): r["lateness"] for r in where(rows, stock_percent=0)}
    pairs = [
        (bare[key], row["lateness"])
        for row in where(rows, stock_percent=share)
        if (key := (row["run"], row["dcs"])) in bare
    ]
    return percentage([before - after for before, after in pairs], [pair[0] for pair in pairs])
