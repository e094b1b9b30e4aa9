"""Table 6.2: what one DC saves by moving to where it is needed."""

from dataclasses import dataclass

from solver.studies.policies import (
    BOTH,
    RULES,
    PolicyStudy,
    by_setting,
    lateness,
    saving,
    saving_range,
    switch,
)
from solver.studies.simulation import Policy
from solver.studies.summary import Chart, Estimate, Row, Summary, Table, worded
from solver.studies.world import World

BATCHES = {"earlier": "earlier batch", "same": "same batch time"}
PUBLISHED = "Table 6.2"
PUBLISHED_SAVINGS = (16.62, 14.28, 18.35, 17.07)
NOTES = [
    "The program in Appendix IV gives the mobile DC its batch in hours 0 to 6, and the other DCs "
    "theirs in hours 0 to 12. The text does not mention this. With the same batch time, only the "
    "moving is measured.",
    "The appendix rules with the earlier batch are the nearest to what gave Table 6.2. Ours still "
    "differ: the appendix measures a DC's distance to the wrong hospital, which we mend, and it "
    "draws demand anew for each policy, where we use the same numbers for all.",
    "Under the text's rules the mobile DC goes to the earliest due time, not the largest order. "
    "Service also takes time, a hospital may need nothing, and teams start each day from base.",
]


@dataclass(frozen=True, kw_only=True)
class MobileDC(PolicyStudy):
    name = "mobile-dc"
    title = "Mobile DC"
    question = "Does it help if one DC moves each night to where it is needed?"
    classroom_runs = 30

    mobile_batch: str = BOTH

    def __post_init__(self) -> None:
        super().__post_init__()
        self.figures()

    @property
    def _columns(self) -> dict[str, str]:
        return {f"mobile_{b}": b for b in switch("mobile batch", self.mobile_batch, BATCHES)}

    def figures(self) -> dict[str, type]:
        return dict.fromkeys(["fixed", *self._columns], float)

    def policies(self, world: World) -> dict[str, Policy]:
        return {
            column: Policy(mobile=True, earlier_batch=batch == "earlier")
            for column, batch in self._columns.items()
        }

    def summarise(self, rows: list[Row]) -> Summary:
        groups = {RULES[rules]: by_setting(rows, rules) for rules in self.rule_sets}
        cases = list(by_setting(rows, BOTH))
        saved = {
            f"{rules}, {BATCHES[batch]}": {case: saving(group[case], column) for case in cases}
            for rules, group in groups.items()
            for column, batch in self._columns.items()
        }
        quoted = dict(zip(cases, PUBLISHED_SAVINGS, strict=True))
        series = saved | {PUBLISHED: {case: Estimate(value) for case, value in quoted.items()}}
        charts = [Chart("Saving", "Lateness saved by a mobile DC", "", "%", series, signed=True)]
        names = {"fixed": "Fixed DCs"}
        names |= {column: f"Mobile, {BATCHES[batch]}" for column, batch in self._columns.items()}
        for rules, group in groups.items():
            hours = {n: {c: lateness(group[c], key) for c in cases} for key, n in names.items()}
            charts.append(Chart("Lateness", f"{rules}: a hospital's day", "", "h", hours))
        lines = [
            [case, f"{quoted[case]} %", *(worded(each[case], "%") for each in saved.values())]
            for case in cases
        ]
        ranges = {b: saving_range(rows, self.rule_sets, c) for c, b in self._columns.items()}
        said = {
            "earlier": "A mobile DC that also gets its batch earlier saves {} of lateness",
            "same": "Moving alone saves {} of lateness",
        }
        headline, *rest = (said[batch].format(span) for batch, span in reversed(ranges.items()))
        span = f"{min(PUBLISHED_SAVINGS)} to {max(PUBLISHED_SAVINGS)} %"
        story = ". ".join([*rest, f"The dissertation reports {span}."])
        table = Table("Lateness saved against fixed DCs", ["Demand", PUBLISHED, *saved], lines)
        return Summary(headline, story, charts, [table], NOTES)
