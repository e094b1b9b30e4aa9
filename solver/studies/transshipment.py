"""The end of section 6.1: chosen hospitals hold stock and pass it on. The rules are our own."""

from dataclasses import dataclass
from functools import partial
from math import dist

from solver.model.wording import counted
from solver.studies.policies import (
    RULES,
    SETTING_AXIS,
    PolicyStudy,
    by_setting,
    saving,
    saving_range,
)
from solver.studies.simulation import Policy
from solver.studies.summary import Chart, Row, Summary, Table, worded
from solver.studies.world import Point, World

DEPOT_COUNTS = (1, 2, 4)
DEPOT_UNITS = 50
MOST = max(DEPOT_COUNTS)
CONTROL = f"held_at_dcs_{MOST}"
COLUMNS = {
    **{f"depots_{count}": counted(count, "depot") for count in DEPOT_COUNTS},
    CONTROL: f"The stock of {MOST} depots, kept at DCs",
}
SAVED = "Lateness saved against DCs alone"
NOTES = [
    "The dissertation names this policy, but gives it no rules and no figures. These are ours.",
    "Depots are chosen one by one: each is the hospital that most shortens the total distance "
    "from the hospitals to their nearest DC or depot.",
    f"Once a day's orders are met, the nearest DCs with stock left fill each depot to "
    f"{DEPOT_UNITS} units. No stock is added to the network, and handling is free.",
    "Next day a depot supplies like a DC, nearest first, but from hour 0, or from when its "
    "refill arrives if that is later. A DC ships nothing before its batch of the day is in.",
    "So a depot is both nearer and earlier. To tell the two apart, the last policy keeps each "
    "depot's stock at its nearest DC, also ready from hour 0.",
]


@dataclass(frozen=True, kw_only=True)
class Transshipment(PolicyStudy):
    name = "transshipment"
    title = "Transshipment"
    question = "Does it help if some hospitals hold stock and pass it on?"
    classroom_runs = 20

    def figures(self) -> dict[str, type]:
        return dict.fromkeys(["fixed", *COLUMNS], float)

    def policies(self, world: World) -> dict[str, Policy]:
        depots = choose_depots(world, MOST)
        places = {f"depots_{count}": depots[:count] for count in DEPOT_COUNTS}
        places[CONTROL] = tuple(min(world.dcs, key=partial(dist, depot)) for depot in depots)
        return {name: Policy(depots=at, depot_units=DEPOT_UNITS) for name, at in places.items()}

    def summarise(self, rows: list[Row]) -> Summary:
        charts, lines = [], []
        for rules in self.rule_sets:
            groups = by_setting(rows, rules)
            saved = {
                name: {case: saving(group, column) for case, group in groups.items()}
                for column, name in COLUMNS.items()
            }
            charts.append(Chart(RULES[rules], SAVED, SETTING_AXIS, "%", saved, signed=True))
            lines += [
                [RULES[rules], case, *(worded(each[case], "%") for each in saved.values())]
                for case in groups
            ]
        depots, control = (
            saving_range(rows, self.rule_sets[0], column) for column in (f"depots_{MOST}", CONTROL)
        )
        header = ["Rules", "Demand", *COLUMNS.values()]
        return Summary(
            f"Using {MOST} hospitals as depots saves {depots} of lateness",
            f"A depot's stock is nearer, and ready at the start of the day. Kept at the DCs and "
            f"ready as early, the same stock saves {control}.",
            charts,
            [Table(SAVED, header, lines)],
            NOTES,
        )


def choose_depots(world: World, count: int) -> tuple[Point, ...]:
    stores = list(world.dcs)

    def total_distance(depot: Point) -> float:
        return sum(min(dist(h, store) for store in (*stores, depot)) for h in world.hospitals)

    for _ in range(count):
        stores.append(min(world.hospitals, key=total_distance))
    return tuple(stores[len(world.dcs) :])
