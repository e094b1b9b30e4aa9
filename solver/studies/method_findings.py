"""What the rows of the methods study say."""

from collections.abc import Mapping
from statistics import fmean, median

from solver.methods import METHODS
from solver.model.wording import listed, number
from solver.studies.networks import LEAST_BASE, SHARE_NOTE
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
    rounded,
    where,
    worded,
)

HEURISTICS = ("rh", "greedy", "dp", "search")
# Each factor's view, its axis, and the name of one level.
FACTORS = {
    "hospitals": ("By hospitals", "Hospitals", "{} hospitals"),
    "dcs": ("By DCs", "DCs", "{} DCs"),
    "teams": ("By teams", "Teams", "{} teams"),
    "max_demand": ("By size of orders", "Largest order, in units", "Orders of 20 to {} units"),
}
# Rows hold four decimals.
SAME = 2e-4
# Methods that differ by less than this share of the best lateness are named together.
TIED = 0.01
ABOVE = "Lateness above the best plan"
NOTES = [
    "The exact method proves each network's best plan. The gap is all lateness above the best "
    f"plans, as a share of all their lateness. {SHARE_NOTE}",
    "The dynamic programme first gives each hospital to a DC, and keeps a limited number of "
    "states, so it is a heuristic here.",
    "Times are of this machine.",
]
TIGHT_NOTE = (
    "The networks follow Table 5.1 of the dissertation, but for their size and earlier due times. "
    "With its own settings, the best plan often has nobody late."
)
DISSERTATION_NOTES = [
    "The dissertation takes the gap case by case, which cannot be done where the best plan has no "
    "lateness. Such a case counts as within 5 % only if the method has none either.",
    "Our gaps can be far larger than the quoted ones. They are measured from a proven best plan, "
    "where the dissertation mostly had a solver's plan after an hour on a Core 2 Duo. Its "
    "networks are not published, and it leaves details of the rolling horizon open.",
]


def findings(rows: list[Row], tight: bool) -> Summary:
    proven = where(rows, proven=True)
    # Hours are averaged over all networks only if these are of one kind.
    factors = [factor for factor in FACTORS if len(levels(rows, factor)) > 1]
    if not proven:
        headline, story = "No plan is proven best yet", ""
    else:
        headline, story = _most_often(proven) if factors else _closest(proven)
    charts = [chart for factor in factors for chart in _charts(rows, factor)] or [_bars(proven)]
    tables = [_overall(rows, proven, alike=not factors)]
    tables += [] if tight else [_quoted(rows, proven)]
    tables += [_by_kind(proven, factors), _times(rows)] if factors else []
    caveats = [
        f"The time limit cut {METHODS[method].label} short in {count} of the cases. "
        "Its best plan by then counts, and may differ on another machine."
        for method in HEURISTICS
        if (count := sum(row[f"{method}_cut_short"] for row in rows))
    ]
    if unproven := len(rows) - len(proven):
        caveats.append(
            f"No plan was proven best in {unproven} of the cases. They count only in the times."
        )
    notes = [*NOTES, *([TIGHT_NOTE] if tight else DISSERTATION_NOTES)]
    return Summary(headline, story, charts, tables, notes, caveats)


def _closest(proven: list[Row]) -> tuple[str, str]:
    hours = {method: fmean(_excess(proven, method)) for method in HEURISTICS}
    first, *others = (
        (METHODS[method].label, rounded(hours[method]))
        for method in sorted(hours, key=hours.__getitem__)
    )
    best = fmean(row["exact_lateness"] for row in proven)
    added = listed([" adds ".join(first), *map(" ".join, others)])
    story = f"The best plan has {rounded(best)} of lateness on average. {added}."
    return _winners(hours, "come", "closest to the best plan", TIED * best), story


def _most_often(proven: list[Row]) -> tuple[str, str]:
    """Counts, since the largest networks would swamp a mean. Easy networks are told apart."""
    late = [row for row in proven if row["exact_lateness"] > SAME]
    judged = late or proven
    found = {method: _excess(judged, method).count(0) for method in HEURISTICS}
    first, *others = (
        f"{METHODS[method].label} in {found[method]:,}"
        for method in sorted(found, key=lambda method: -found[method])
    )
    counts = listed([first.replace(" in ", " finds the best plan in "), *others])
    story = f"Of {len(judged):,} networks, {counts}."
    if easy := len(proven) - len(late):
        share = f"In {easy:,} of {len(proven):,} networks nobody need be late."
        story = f"{share} Of the other {len(late):,}, {counts}." if late else f"{share} {counts}."
    missed = {method: -count for method, count in found.items()}
    return _winners(missed, "find", "the best plan most often"), story


def _winners(loss: Mapping[str, float], verb: str, rest: str, tie: float = 0) -> str:
    names = [METHODS[m].label for m in HEURISTICS if loss[m] <= min(loss.values()) + tie + SAME]
    if len(names) == len(HEURISTICS):
        return "These networks do not tell the methods apart"
    return f"{listed(names)} {verb}{'s' * (len(names) == 1)} {rest}"


def _excess(rows: list[Row], method: str) -> list[float]:
    above = (row[f"{method}_lateness"] - row["exact_lateness"] for row in rows if row["proven"])
    return [hours if abs(hours) > SAME else 0.0 for hours in above]


def _hours(rows: list[Row], method: str) -> Estimate | None:
    return mean(_excess(rows, method))


def _gap(rows: list[Row], method: str) -> Estimate | None:
    optima = [row["exact_lateness"] for row in rows if row["proven"]]
    return percentage(_excess(rows, method), optima, LEAST_BASE)


def _seconds(rows: list[Row], method: str) -> Estimate | None:
    return mean([row[f"{method}_seconds"] for row in rows])


def _within(proven: list[Row], method: str, share: float) -> str:
    pairs = zip(_excess(proven, method), proven, strict=True)
    count = sum(hours <= share * row["exact_lateness"] for hours, row in pairs)
    return f"{count:,} of {len(proven):,}" if proven else NOTHING


def _bars(proven: list[Row]) -> Chart:
    hours = {METHODS[method].label: _hours(proven, method) for method in HEURISTICS}
    ranked = sorted(hours.items(), key=lambda pair: pair[1].value if pair[1] else 0)
    return Chart("Lateness", ABOVE, "", "h", {ABOVE: dict(ranked)})


def _charts(rows: list[Row], factor: str) -> list[Chart]:
    view, axis, _ = FACTORS[factor]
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
            (ABOVE, "h", _hours, HEURISTICS),
            ("Gap", "%", _gap, HEURISTICS),
            ("Time to solve", "s", _seconds, (*HEURISTICS, "exact")),
        )
    ]


def _overall(rows: list[Row], proven: list[Row], alike: bool) -> Table:
    methods = (*HEURISTICS, "exact")
    columns = {"Method": [METHODS[m].label for m in methods]}
    if alike:
        columns["Above the best plan"] = [worded(_hours(proven, m), "h") for m in methods]
        columns["Gap"] = [worded(_gap(proven, m), "%") for m in methods]
    columns["Finds the best plan"] = [_within(proven, m, 0) for m in methods]
    columns["Within 5 %"] = [_within(proven, m, 0.05) for m in methods]
    columns["Median time"] = [
        f"{number(median(row[f'{m}_seconds'] for row in rows), 2)} s" for m in methods
    ]
    lines = [list(line) for line in zip(*columns.values(), strict=True)]
    return Table("All networks", list(columns), lines)


def _by_kind(proven: list[Row], factors: list[str]) -> Table:
    def above(group: list[Row], method: str) -> str:
        gap = _gap(group, method)
        return worded(_hours(group, method), "h") + (f" ({gap.value:z,.1f} %)" if gap else "")

    lines = []
    for factor in factors:
        for level in levels(proven, factor):
            group = where(proven, **{factor: level})
            best = rounded(fmean(row["exact_lateness"] for row in group))
            kind = FACTORS[factor][2].format(level)
            lines.append([kind, str(len(group)), best, *(above(group, m) for m in HEURISTICS)])
    header = ["Networks", "Cases", "Best plan", *(METHODS[m].label for m in HEURISTICS)]
    return Table(f"{ABOVE}, and the gap, by kind of network", header, lines)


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
        ["Plans proven best, over 60 hospitals", "none within an hour", proofs],
    ]
    return Table("Beside section 5.3", ["Finding", "Dissertation", "Ours"], lines)
