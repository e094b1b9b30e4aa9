"""Seeded small scenarios, rich in the awkward cases: ties, zeros, fractions, odd travel times."""

import csv
import json
import random

from solver import Scenario
from tests.shared import REFERENCE

SOURCINGS = ("split", "single", "fixed", "mixed")


def reference(name):
    (path,) = REFERENCE.glob(f"*/{name}.json")
    return Scenario.from_dict(json.loads(path.read_text(encoding="utf-8")))


def small_scenario(seed, sourcing="split", hospitals=5, dcs=2, teams=2, batches=4, shortcuts=None):
    """Supply covers demand, though under single sourcing the orders may not pack.

    `mixed` fixes some hospitals' DCs, under split or single sourcing. `shortcuts` adds travel
    times that break the triangle inequality; by default a third of the seeds have them.
    """
    rng = random.Random(seed)
    side = rng.choice([0, 3, 12, 12])
    unit = rng.choice([1, 1, 0.1, 0.37])

    def site(name, **fields):
        return {"name": name, "x": rng.randint(0, side), "y": rng.randint(0, side), **fields}

    centres = [site(f"DC{k}") for k in range(dcs)]
    wards = [
        site(
            f"H{h}",
            demand=rng.choice([0, 1, 2, 2, 3, 4, 5, 7]) * unit,
            service_time=rng.choice([0, 1, 1, 2, 3.5]),
            due=rng.randint(0, 25),
            weight=rng.choice([0, 1, 1, 1, 2, 5]),
        )
        for h in range(hospitals)
    ]
    lots = [
        {"name": f"B{b}", "dc": f"DC{b % dcs}", "arrival": rng.randint(0, 20), "quantity": 0}
        for b in range(batches)
    ]
    for ward in wards:
        home = rng.choice(lots)["dc"]
        if sourcing == "fixed" or (sourcing == "mixed" and rng.random() < 0.5):
            ward["dc"] = home
        at_home = "dc" in ward or (sourcing != "split" and rng.random() < 0.85)
        for _ in range(round(ward["demand"] / unit)):
            rng.choice([b for b in lots if b["dc"] == home or not at_home])["quantity"] += unit
    for lot in lots:
        lot["quantity"] += rng.choice([0, 0, 0, 1, 3]) * unit

    crews = [site(f"T{t}", release=rng.choice([0, 0, 2]), route=[]) for t in range(teams)]
    for ward in wards:
        rng.choice(crews)["route"].append(ward["name"])

    trips = []
    if rng.random() < 1 / 3 if shortcuts is None else shortcuts:
        trips = [
            {"from": a["name"], "to": b["name"], "hours": rng.choice([0, 0.5, 4, 15])}
            for a in centres + wards
            for b in wards
            if a is not b and rng.random() < 0.6
        ]
    single = sourcing == "single" or (sourcing == "mixed" and rng.random() < 0.4)
    return Scenario.from_dict(
        {
            "name": f"{sourcing} {seed}",
            "settings": {"speed": 1, "sourcing": "single" if single else "split"},
            "hospitals": wards,
            "dcs": centres,
            "batches": lots,
            "teams": crews,
            "travel_times": trips,
        }
    )


def reference_values(folder):
    with (REFERENCE / folder / "values.csv").open(encoding="utf-8") as file:
        return {
            row["file"].removesuffix(".json"): float(row["best"]) for row in csv.DictReader(file)
        }


def one_place(demands, stock, sourcing="split", routes=None):
    """No travel; an hour of service each, all due at once; each DC's batches come 10 hours apart.

    `routes` lists each team's hospitals by number. By default one team visits them all.
    """
    here = {"x": 0, "y": 0}
    return Scenario.from_dict(
        {
            "settings": {"speed": 1, "sourcing": sourcing},
            "hospitals": [
                {"name": f"H{h}", **here, "demand": demand, "service_time": 1, "due": 0}
                for h, demand in enumerate(demands)
            ],
            "dcs": [{"name": f"DC{k}", **here} for k in range(len(stock))],
            "batches": [
                {"name": f"DC{k}-{b}", "dc": f"DC{k}", "arrival": 10 * b, "quantity": units}
                for k, batches in enumerate(stock)
                for b, units in enumerate(batches)
            ],
            "teams": [
                {"name": f"T{t}", **here, "route": [f"H{h}" for h in route]}
                for t, route in enumerate(routes or [range(len(demands))])
            ],
        }
    )
