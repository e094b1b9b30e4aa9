"""Small situations and random news."""

import math
import random
from dataclasses import replace

from solver import Batch, Hospital, Scenario, Team, TravelTime, solve
from solver.model.situation import Situation
from solver.replanning.injects import KINDS, Inject

RULE_KINDS = ("shift_changed", "all_shifts_changed", "site_closed")
ROAD_KINDS = ("road_closed", "road_opened", "road_blocked")
FIRST_KINDS = [kind for kind in KINDS if kind not in (*RULE_KINDS, *ROAD_KINDS)]


def line(**changes):
    """On a line, at a mile an hour: T serves A from hour 2 to 3, and B from 5 to 6.

    Near's stock leaves for A at hour 0, and for B at hour 1.
    """
    data = {
        "settings": {"speed": 1},
        "hospitals": [
            {"name": "A", "x": 2, "y": 0, "demand": 10, "service_time": 1, "due": 3},
            {"name": "B", "x": 4, "y": 0, "demand": 10, "service_time": 1, "due": 6},
            {"name": "C", "x": 6, "y": 0, "demand": 10, "service_time": 1, "due": 9, "weight": 3},
        ],
        "dcs": [{"name": "Near", "x": 0, "y": 0}, {"name": "Far", "x": 7, "y": 0}],
        "batches": [
            {"name": "First", "dc": "Near", "arrival": 0, "quantity": 20},
            {"name": "Second", "dc": "Far", "arrival": 7, "quantity": 10},
        ],
        "teams": [{"name": "T", "x": 0, "y": 0, "route": ["A", "B", "C"]}],
    }
    return opening(Scenario.from_dict(data | changes))


def opening(scenario):
    return Situation.of(scenario, solve(scenario, "exact", allow_shortfall=True).plan)


def random_injects(scenario, seed, count=6, kinds=FIRST_KINDS):
    rng, injects, time = random.Random(seed), [], 0.0
    names = {
        "batch": [batch.name for batch in scenario.batches],
        "hospital": [hospital.name for hospital in scenario.hospitals],
        "team": [team.name for team in scenario.teams],
        "DC": [dc.name for dc in scenario.dcs],
        "site": list(scenario.sites),
        "hospital or DC": [site.name for site in (*scenario.hospitals, *scenario.dcs)],
        "block": ["Flood"],
        "": [""],
    }
    for number in range(count):
        time += rng.choice([0, 1, 2, rng.uniform(0, 7)])
        kind, name = rng.choice(kinds), f"New {number}"
        place = {"name": name, "x": rng.randint(0, 12), "y": rng.randint(0, 12)}
        added = {
            "batch_added": Batch(name=name, dc=rng.choice(names["DC"]), arrival=9, quantity=4),
            "hospital_added": Hospital(**place, demand=rng.randint(0, 3), service_time=1, due=15),
            "team_added": Team(**place),
        }.get(kind)
        columns = KINDS[kind].columns
        pool = names[KINDS[kind].target]
        target = name if added else rng.choice(pool)
        to = rng.choice([s for s in pool if s != target]) if "to" in columns else ""
        value = float(rng.choice([0, 0.5, 1, 3, 6])) if KINDS[kind].value else 0.0
        team = rng.choice(["", *names["team"]]) if kind == "hospital_added" else ""
        stop = rng.choice([None, 1, 2, 3]) if team else None
        value += time * (kind == "site_closed")
        rules = {} if kinds == FIRST_KINDS else _rules(rng, scenario, columns)
        inject = Inject(time, kind, target, value, to=to, added=added, team=team, stop=stop)
        injects.append(replace(inject, **rules))
        pool += [name] if added else []
    return injects


def _rules(rng, scenario, columns):
    named = [item for item in scenario.items if item]
    skills = sorted({row.skill for row in scenario.skills})
    ends = [rng.sample(list(scenario.sites), 2) for _ in range(4)]
    rules = {
        "item": rng.choice(scenario.items) or "",
        "items": tuple((item, rng.randint(1, 30)) for item in named if rng.random() < 0.6),
        "skills": tuple(skill for skill in skills if rng.random() < 0.4),
        "shift": rng.choice(["07:00-19:00", "22:00-04:00", "03:00-05:00", "round the clock"]),
        "trips": tuple(TravelTime(*pair, rng.choice([math.inf, 0.5, 4])) for pair in ends),
    }
    return {column: rules[column] for column in columns if column in rules}
