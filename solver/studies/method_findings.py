"""What the rows of the methods study say."""

from statistics import fmean, median

from solver.methods import METHODS
from solver.model.wording import listed, number
from solver.studies.summary import (
    NOTHING,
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

HEURISTICS = ("rh", "greedy", "dp", "search")
# Each factor's view, and its axis.
FACTORS = {
    "hospitals": ("By hospitals", "Hospitals"),
    "dcs": ("By DCs", "DCs"),
    "teams": ("By teams", "Teams"),
    "max_demand": ("By demand spread", "Orders from 20 units to"),
}
# Rows hold four decimals.
SAME = 2e-4
NOTES = [
    "The gap is all lateness above the optimum, as a share of all optimal lateness. The "
    "dissertation divides case by case, which cannot be done where the optimum is zero. Such a "
    "case counts as within 5 % only if the method finds zero too.",
    "Our gaps can be far larger than the quoted ones. They are measured from a proven optimum, "
    "where the dissertation mostly had a solver's best plan after an hour. And many optima here "
    "are near zero, so an hour lost is a large share. Its networks are not published, and it "
    "leaves details of the rolling horizon open, so neither is exactly the same here.",
    "The dynamic programme first gives each hospital to a DC, and keeps a limited number of "
    "states, so it is a heuristic here.",
    "Times are of this machine and of today's solvers. The dissertation used a Core 2 Duo.",
]


def findings(rows: list[Row]) -> Summary:
    proven = where(rows, proven=True)
    charts = [chart for factor in FACTORS for chart in _charts(rows, factor)]
    tables = [_overall(rows, proven), _quoted(rows, proven), _gaps(proven), _times(rows)]
    headline, story = "No optimum is proven yet", ""
    if proven:
        hours = {method: fmean(_excess(proven, method)) for method in HEURISTICS}
        closest = [m for m in HEURISTICS if hours[m] <= min(hours.values()) + SAME]
        names = listed(METHODS[method].label for method in closest)
        headline = f"{names} {'comes' if len(closest) == 1 else 'come'} closest to the best plan"
        if len(closest) == len(HEURISTICS):
            headline = "All four methods do equally well"
        each = ", ".join(f"{METHODS[m].label} {number(hours[m], 2)} h" for m in HEURISTICS)
        zero = sum(row["exact_lateness"] < SAME for row in proven)
        story = (
            f"Lateness above the proven optimum, on average: {each}. "
            f"The optimum is zero in {zero:,} of {len(proven):,} networks."
        )
    caveats = [
        f"The time limit cut {METHODS[method].label} short in {count} of the cases. "
        "Its best plan by then counts, and may differ on another machine."
        for method in HEURISTICS
        if (count := sum(row[f"{method}_cut_short"] for row in rows))
    ]
    if unproven := len(rows) - len(proven):
        caveats.append(
            f"No optimum was proven in {unproven} of the cases. They count in times, not in gaps."
        )
    return Summary(headline, story, charts, tables, NOTES, caveats)


def _excess(rows: list[Row], method: str) -> list[float]:
    above = (row[f"{method}_lateness"] - row["exact_lateness"] for row in rows if row["proven"])
    return [hours if abs(hours) > SAME else 0.0 for hours in above]


def _hours(rows: list[Row], method: str) -> Estimate | None:
    return mean(_excess(rows, method))


def _gap(rows: list[Row], method: str) -> Estimate | None:
    optima = [row["exact_lateness"] for row in rows if row["proven"]]
    return percentage(_excess(rows, method), optima)


def _seconds(rows: list[Row], method: str) -> Estimate | None:
    return mean([row[f"{method}_seconds"] for row in rows])


def _within(proven: list[Row], method: str, share: float) -> str:
    pairs = zip(_excess(proven, method), proven, strict=True)
    count = sum(hours <= share * row["exact_lateness"] for hours, row in pairs)
    return f"{count:,} of {len(proven):,}"


def _charts(rows: list[Row], factor: str) -> list[Chart]:
    view, axis = FACTORS[factor]
    groups = {level: where(rows, **{factor: level}) for level in levels(rows, factor)}
    return [
        Chart(
            view,
            title,
            axis,
            unit,
            {
                METHODS[method].label: {x: figure(group, method) for x, group in groups.items()}
                for method in methods
            },
            logarithmic=figure is _seconds,
        )
        for title, unit, figure, methods in (
            ("Lateness above the optimum", "h", _hours, HEURISTICS),
            ("Gap", "%", _gap, HEURISTICS),
            ("Time to solve", "s", _seconds, (*HEURISTICS, "exact")),
        )
    ]


def _overall(rows: list[Row], proven: list[Row]) -> Table:
    header = ["Method", "Above the optimum", "Gap", "Optimal", "Within 5 %", "Time"]
    lines = [
        [
            METHODS[method].label,
            worded(_hours(proven, method), "h", 2),
            worded(_gap(proven, method), "%"),
            _within(proven, method, 0),
            _within(proven, method, 0.05),
            worded(_seconds(rows, method), "s", 3),
        ]
        for method in (*HEURISTICS, "exact")
    ]
    return Table("All networks", header, lines)


def _gaps(proven: list[Row]) -> Table:
    lines = []
    for factor, (_, axis) in FACTORS.items():
        for level in levels(proven, factor):
            group = where(proven, **{factor: level})
            optimum = f"{number(fmean(row['exact_lateness'] for row in group))} h"
            gaps = [
                worded(gap, "%") if (gap := _gap(group, m)) else worded(_hours(group, m), "h", 2)
                for m in HEURISTICS
            ]
            lines.append([f"{axis} {level}", str(len(group)), optimum, *gaps])
    header = ["Networks", "Cases", "Mean optimum", *(METHODS[m].label for m in HEURISTICS)]
    return Table("Gap by kind of network (in hours where every optimum is zero)", header, lines)


def _times(rows: list[Row]) -> Table:
    methods = (*HEURISTICS, "exact")
    lines = [
        [str(size), *(worded(_seconds(where(rows, hospitals=size), m), "s", 3) for m in methods)]
        for size in levels(rows, "hospitals")
    ]
    return Table("Time to solve", ["Hospitals", *(METHODS[m].label for m in methods)], lines)


def _quoted(rows: list[Row], proven: list[Row]) -> Table:
    def small(among: list[Row]) -> list[Row]:
        return [row for row in among if row["hospitals"] < 40]

    def typical(among: list[Row], method: str) -> str:
        times = [row[f"{method}_seconds"] for row in among]
        if not times:
            return NOTHING
        return f"median {number(median(times), 2)} s, at most {number(max(times), 2)} s"

    larger = [row for row in rows if row["hospitals"] >= 40]
    largest = [row for row in rows if row["hospitals"] > 60]
    proofs = f"{len(where(largest, proven=True))} of {len(largest)}" if largest else NOTHING
    within = _within(small(proven), "rh", 0.03)
    lines = [
        ["Rolling horizon within 5 %", "all 4,200 cases", _within(proven, "rh", 0.05)],
        ["Within 3 %, under 40 hospitals", "all cases", within],
        ["Its time, under 40 hospitals", "within 1 or 2 minutes", typical(small(rows), "rh")],
        ["Its time, 40 to 80 hospitals", "within 8 to 12 minutes", typical(larger, "rh")],
        ["Optima proven, over 60 hospitals", "none within an hour", proofs],
    ]
    return Table("Beside section 5.3", ["Finding", "Dissertation", "Ours"], lines)
