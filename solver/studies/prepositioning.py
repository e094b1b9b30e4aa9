"""Figure 5.14: lateness against the share of demand that is in stock at time zero."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from solver.analysis.moves import preposition
from solver.model.errors import NotFoundError
from solver.model.generate import generate
from solver.model.scenario import Scenario
from solver.solve import solve
from solver.studies.networks import LEAST_BASE, SHARE_NOTE, NetworkStudy
from solver.studies.study import Stop, grid
from solver.studies.summary import (
    Chart,
    Estimate,
    Row,
    Summary,
    Table,
    levels,
    mean,
    percentage,
    rounded,
    where,
    worded,
)

HOSPITALS, TEAMS = 50, 4
TIME_LIMIT = 120.0
QUOTED_SHARE = 40
# Each network's lateness, by the share of demand in stock.
Lateness = dict[int, list[float]]
STOCK_AXIS = "In stock at time zero, % of demand"
# The last part of the greatest saving, which counts as "little more".
LITTLE = 0.05
NOTES = [
    "The dissertation quotes no figure from its chart. It reports a steep fall from 0 to 40 %, "
    "and a faster one with three DCs.",
    "Our stock comes on top of the batches, in equal parts at the DCs, and each network is solved "
    "at every level. Appendix III instead overwrites each DC's first batch with a random part, "
    "and has smaller, more frequent batches than Table 5.1, which we use.",
    "Each DC gets about 14 units an hour, so three DCs bring more supply than two. With the due "
    "times of Table 5.1, orders fall due at about 32 units an hour: three DCs keep up, and leave "
    "little to save. Tight networks take their due times from Appendix III, and both fall behind.",
    f'"Little more" is at most {100 * LITTLE:.0f} % of the greatest saving. {SHARE_NOTE}',
]


@dataclass(frozen=True, kw_only=True)
class Prepositioning(NetworkStudy):
    name = "prepositioning"
    title = "Pre-positioning"
    question = "How much lateness does stock held before the disaster save?"
    classroom_runs, full_runs = 15, 30
    tight_due = 50

    @property
    def scope(self) -> str:
        return (
            f"Random networks of {HOSPITALS} hospitals and {TEAMS} teams, "
            f"with orders due within {self.latest_due} h."
        )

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
        scenario = generate(HOSPITALS, case["dcs"], TEAMS, seed, latest_due=self.latest_due)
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
        groups = {f"{dcs} DCs": _by_share(where(rows, dcs=dcs)) for dcs in levels(rows, "dcs")}
        hours = {n: {s: mean(group.get(s, ())) for s in shares} for n, group in groups.items()}
        saved = {n: {s: _saved(group, s) for s in shares} for n, group in groups.items()}
        header = ["In stock", *(f"{x}, {name}" for name in groups for x in ("Lateness", "Saved"))]
        lines = [
            [
                f"{s} %",
                *(x for n in groups for x in (worded(hours[n][s], "h"), worded(saved[n][s], "%"))),
            ]
            for s in shares
        ]
        view = "Lateness"
        return Summary(
            *_finding(groups),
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


def _by_share(rows: list[Row]) -> Lateness:
    """A network counts once it is solved at every share, so that all shares have the same ones."""
    shares = levels(rows, "stock_percent")
    found = {(row["run"], row["stock_percent"]): row["lateness"] for row in rows}
    runs = [run for run in levels(rows, "run") if all((run, s) in found for s in shares)]
    return {share: [found[run, share] for run in runs] for share in shares if runs}


def _saved(group: Lateness, share: int) -> Estimate | None:
    if not {0, share} <= group.keys():
        return None
    savings = [before - after for before, after in zip(group[0], group[share], strict=True)]
    return percentage(savings, group[0], LEAST_BASE)


def _finding(groups: dict[str, Lateness]) -> tuple[str, str]:
    """Each number of DCs has its own figure: one may have far more lateness to save."""
    ready = {name: group for name, group in groups.items() if {0, QUOTED_SHARE} <= group.keys()}
    if not ready:
        return f"No network is solved with {QUOTED_SHARE} % of demand in stock yet", ""
    savings, story = [], []
    for name, group in ready.items():
        hours = {share: fmean(values) for share, values in group.items()}
        before, after, least = hours[0], hours[QUOTED_SHARE], min(hours.values())
        share = _saved(group, QUOTED_SHARE)
        saving = rounded(before - after) if before - after >= 1 else "less than 1 h"
        savings.append(f"{f'{share.value:z.0f} %' if share else saving} with {name}")
        if before - least < 1:
            story.append(f"With {name} it stays near {rounded(before)}.")
            continue
        enough = min(s for s in hours if hours[s] - least <= LITTLE * (before - least))
        more = f", and stock beyond {enough} % saves little more" if enough < max(hours) else ""
        story.append(f"With {name} it falls from {rounded(before)} to {rounded(after)}{more}.")
    headline = f"{QUOTED_SHARE} % of demand in stock cuts lateness by {' and '.join(savings)}"
    return headline, " ".join(story)
