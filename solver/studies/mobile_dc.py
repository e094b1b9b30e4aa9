"""Table 6.2: what one DC saves by moving to where it is needed."""

from dataclasses import dataclass

from solver.studies.policies import (
    BOTH,
    RULES,
    SETTING_AXIS,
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

BATCHES = ("earlier", "same")
POLICIES = {"same": "Moving alone", "earlier": "Moving, with an earlier batch"}
PUBLISHED = "Dissertation, Table 6.2"
PUBLISHED_SAVINGS = (16.62, 14.28, 18.35, 17.07)
NOTES = [
    "The program in Appendix IV gives the mobile DC its batch in hours 0 to 6, and the other DCs "
    "theirs in hours 0 to 12. The text does not mention this. Moving alone, it gets its batch "
    "when they do.",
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
        names = {f"mobile_{b}": n for b, n in POLICIES.items() if b in self._columns.values()}
        quoted = dict(zip(by_setting(rows, BOTH), PUBLISHED_SAVINGS, strict=True))
        published = {PUBLISHED: {case: Estimate(value) for case, value in quoted.items()}}
        charts, lines = [], []
        for rules in self.rule_sets:
            view, groups = RULES[rules], by_setting(rows, rules)
            saved = {n: {c: saving(g, key) for c, g in groups.items()} for key, n in names.items()}
            hours = {
                name: {case: lateness(group, key) for case, group in groups.items()}
                for key, name in (names | {"fixed": "Fixed DCs"}).items()
            }
            title = "Lateness saved against fixed DCs"
            charts += [
                Chart(view, title, SETTING_AXIS, "%", saved | published, signed=True),
                Chart(view, "Mean lateness of a hospital on a day", SETTING_AXIS, "h", hours),
            ]
            lines += [
                [view, case, f"{value} %", *(worded(each[case], "%") for each in saved.values())]
                for case, value in quoted.items()
            ]
        header = ["Rules", "Demand", PUBLISHED, *names.values()]
        table = Table("Lateness saved against fixed DCs", header, lines)
        return Summary(*self._finding(rows), charts, [table], NOTES)

    def _finding(self, rows: list[Row]) -> tuple[str, str]:
        saves = {b: saving_range(rows, self.rule_sets[0], c) for c, b in self._columns.items()}
        least, most = min(PUBLISHED_SAVINGS), max(PUBLISHED_SAVINGS)
        story = f"The dissertation reports {least:.0f} to {most:.0f} %."
        if "same" not in saves:
            return f"A mobile DC with an earlier batch saves {saves['earlier']} of lateness", story
        if "earlier" in saves:
            story = f"If that DC also gets its batch earlier, it saves {saves['earlier']}. {story}"
        return f"Moving one DC each night saves {saves['same']} of lateness", story
