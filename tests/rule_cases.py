"""Small scenarios with the rules of format 2. Whole hours make trips end just as shifts do."""

import random
from itertools import pairwise

from solver import Scenario

RULES = ("shifts", "skills", "items", "closures", "closed trips", "no due", "clock change")
SHIFTS = [(7, 19), (19, 7), (22, 1), (6, 9), (0, 12), (5, 23), (8, 8), (1, 4)]
CLOCK_CHANGES = ["2026-10-31T20:00[America/New_York]", "2026-03-28T17:00[Europe/Berlin]"]


def with_rules(scenario, seed, rules=RULES, broken=0.0):
    """The scenario with these rules added. Skills and trips fit the given routes, but for a
    `broken` share of the stops. Closed deliveries may still leave it with no plan.
    """
    rng, data = random.Random(seed), scenario.to_dict() | {"format": 2}
    hospitals, teams = data["hospitals"], data["teams"]
    if "shifts" in rules or "clock change" in rules:
        data["shifts"] = [
            {"team": team, "from": f"{opens:02}:00", "to": f"{closes:02}:00"}
            for team in [None, *(t["name"] for t in teams if rng.random() < 0.6)]
            for opens, closes in [rng.choice(SHIFTS)]
        ]
        for hospital in hospitals:
            hospital["due"] = hospital["due"] * rng.choice([1, 2, 4])
    if "clock change" in rules:
        data["settings"]["start"] = rng.choice(CLOCK_CHANGES)
    if "skills" in rules:
        data["skills"] = _skills(rng, data, broken)
    if "items" in rules:
        data["orders"], data["contents"] = _items(rng, data)
    if "closures" in rules:
        sites = [site["name"] for site in hospitals + data["dcs"] if rng.random() < 0.35]
        data["closures"] = [{"site": site, "until": rng.randint(1, 30)} for site in sites]
    if "closed trips" in rules:
        data["travel_times"] = _closed_trips(rng, data, broken)
    if "no due" in rules:
        for hospital in hospitals:
            if rng.random() < 0.35:
                del hospital["due"]
    return Scenario.from_dict(data)


def _skills(rng, data, broken):
    team_of = {stop: team["name"] for team in data["teams"] for stop in team["route"]}
    names = ["surgery", "dialysis"]
    has = {team["name"]: rng.sample(names, rng.randint(0, 2)) for team in data["teams"]}
    for hospital in (h["name"] for h in data["hospitals"]):
        able = has[team_of.get(hospital) or rng.choice(data["teams"])["name"]]
        has[hospital] = [
            s for s in (names if rng.random() < broken else able) if rng.random() < 0.5
        ]
    return [{"site": site, "skill": skill} for site, own in has.items() for skill in own]


def _items(rng, data):
    orders, contents = [], []
    for hospital in data["hospitals"]:
        home = hospital.get("dc") or rng.choice(data["batches"])["dc"]
        near = [b["name"] for b in data["batches"] if b["dc"] == home or rng.random() < 0.2]
        for item, unit in (("blood", 1), ("water", 250.5)):
            if count := rng.choice([0, 0, 1, 2, 3]):
                orders.append(
                    {"hospital": hospital["name"], "item": item, "quantity": count * unit}
                )
            for _ in range(count and count + (rng.random() < 0.3)):
                contents.append({"batch": rng.choice(near), "item": item, "quantity": unit})
    return orders, contents


def _closed_trips(rng, data, broken):
    trips = {(trip["from"], trip["to"]): trip["hours"] for trip in data["travel_times"]}
    stops = [(team["name"], *team["route"]) for team in data["teams"]]
    legs = {frozenset(pair) for route in stops for pair in pairwise(route)}
    for origin in (site["name"] for site in data["dcs"] + data["teams"] + data["hospitals"]):
        for end in (h["name"] for h in data["hospitals"] if h["name"] != origin):
            if rng.random() < (broken / 2 if {origin, end} in legs else 0.15):
                trips[origin, end] = "closed"
    return [{"from": origin, "to": end, "hours": hours} for (origin, end), hours in trips.items()]
