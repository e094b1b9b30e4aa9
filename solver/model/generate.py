"""Random scenarios after Table 5.1 of the dissertation."""

import math
from typing import Any

import numpy as np

from solver.model.entities import MAX_HOURS
from solver.model.errors import Fault, InputError
from solver.model.random_rules import Rules
from solver.model.scenario import Scenario
from solver.model.scenario_checks import MAX_ROWS

SIDE_MILES = 50
MILES_AN_HOUR = 25
UNITS_AN_HOUR = 20
BATCH_UNITS = (100, 150)
EARLIEST_DUE, LATEST_DUE = 5, 100


def generate(
    hospitals: int,
    dcs: int,
    teams: int,
    seed: int = 0,
    route_order: str = "due",
    *,
    max_demand: int = 100,
    latest_due: float = LATEST_DUE,
    shifts: str | None = None,
    skills: int = 0,
    items: int = 0,
    closures: float = 0.0,
    closed_trips: float = 0.0,
    no_due: float = 0.0,
) -> Scenario:
    """A scenario with that many `hospitals`, `dcs` and `teams`, given routes and enough supply.

    The same `seed` gives the same one. Hospitals are dealt to teams at random, and `route_order`
    is "due" or "random". Demands run from 20 to `max_demand`: the table uses 30, 70 and 100.
    Due times run from hour 5 to `latest_due`.

    The rest add rules to the same network, and its given routes still have a plan. `shifts` is
    such as "07:00-19:00", or several with commas, which teams take in turn. `skills` and `items`
    say how many kinds there are. `closures` is the share of hospitals and DCs that open late,
    `closed_trips` the share of hospitals with closed trips, and `no_due` the share never late.
    """
    rules = Rules(shifts, skills, items, closures, closed_trips, no_due)
    counts = {"hospitals": hospitals, "dcs": dcs, "teams": teams}
    if faults := [*_faults(counts, seed, route_order, max_demand, latest_due), *rules.faults()]:
        raise InputError(faults)
    random = np.random.default_rng(seed)

    def uniform(low: float, high: float) -> float:
        return round(float(random.uniform(low, high)), 2)

    def site(name: str, **fields: Any) -> dict[str, Any]:
        return {"name": name, "x": uniform(0, SIDE_MILES), "y": uniform(0, SIDE_MILES), **fields}

    wards = [
        site(
            f"H{number}",
            demand=demand,
            service_time=demand / UNITS_AN_HOUR,
            due=uniform(EARLIEST_DUE, latest_due),
        )
        for number, demand in enumerate(random.integers(20, max_demand + 1, hospitals).tolist(), 1)
    ]
    centres = [site(f"DC{number}") for number in range(1, dcs + 1)]
    batches = []
    for centre in centres:
        arrival = uniform(0, 2)
        for number in range(1, math.ceil(hospitals / dcs) + 1):
            quantity = int(random.integers(*BATCH_UNITS, endpoint=True))
            name, dc = f"{centre['name']}-{number}", centre["name"]
            batches.append({"name": name, "dc": dc, "arrival": arrival, "quantity": quantity})
            arrival = round(arrival + uniform(6, 12), 2)

    dealt, crews = random.permutation(hospitals).tolist(), []
    for team in range(teams):
        stops = [wards[number] for number in dealt[team::teams]]
        if route_order == "due":
            stops.sort(key=lambda ward: ward["due"])
        route = [ward["name"] for ward in stops]
        crews.append(site(f"Team {team + 1}", release=uniform(0, 2), route=route))

    plain = Scenario.from_dict(
        {
            "name": f"Random network: {hospitals} hospitals, {dcs} DCs, {teams} teams, seed {seed}",
            "settings": {"speed": MILES_AN_HOUR},
            "hospitals": wards,
            "dcs": centres,
            "batches": batches,
            "teams": crews,
        }
    )
    return rules.added_to(plain, seed)


def _faults(
    counts: dict[str, int], seed: int, route_order: str, max_demand: int, latest_due: float
) -> list[Fault]:
    faults = [
        Fault(f"The number of {table} is {count}.", f"Give 1 to {MAX_ROWS[table]:,}.")
        for table, count in counts.items()
        if not 1 <= count <= MAX_ROWS[table]
    ]
    if seed < 0:
        faults.append(Fault(f"The seed is {seed}.", "Give a whole number, 0 or more."))
    if route_order not in ("due", "random"):
        faults.append(Fault(f'There is no route order "{route_order}".', "Use due or random."))
    # No order exceeds a batch and there is a batch for each hospital, so supply always suffices.
    if not 20 <= max_demand <= BATCH_UNITS[0]:
        faults.append(Fault(f"The largest demand is {max_demand}.", "Give 20 to 100."))
    if not EARLIEST_DUE <= latest_due <= MAX_HOURS:
        mend = f"Give {EARLIEST_DUE} to {MAX_HOURS:,.0f} hours."
        faults.append(Fault(f"The latest due time is {latest_due}.", mend))
    return faults
