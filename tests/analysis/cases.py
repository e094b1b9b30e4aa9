"""Small cases with the rules of format 2, to work out by hand."""

from solver import Scenario, generate, solve


def road(**tables):
    """At 1 km an hour, North works at Ford from hour 1 to 2, and at Mill from 4 to 5.

    Both are on time. Only Mill needs supplies, and they can be there at hour 3.
    """
    data = {
        "format": 2,
        "settings": {"speed": 1},
        "hospitals": [
            {"name": "Ford", "x": 1, "y": 0, "service_time": 1},
            {"name": "Mill", "x": 3, "y": 0, "service_time": 1, "due": 5, "demand": 5},
        ],
        "dcs": [{"name": "Port", "x": 0, "y": 0}],
        "batches": [{"name": "Ship", "dc": "Port", "arrival": 0, "quantity": 5}],
        "teams": [{"name": "North", "x": 0, "y": 0, "route": ["Ford", "Mill"]}],
    }
    return Scenario.from_dict(data | tables)


def with_blood(**tables):
    """Mill needs blood too, which is there at hour 9."""
    return road(
        batches=[
            {"name": "Ship", "dc": "Port", "arrival": 0, "quantity": 5},
            {"name": "Flight", "dc": "Port", "arrival": 6},
        ],
        orders=[{"hospital": "Mill", "item": "blood", "quantity": 2}],
        contents=[{"batch": "Flight", "item": "blood", "quantity": 2}],
        **tables,
    )


def every_rule(seed, hospitals=14):
    shifts = ("07:00-19:00,20:00-06:00", "06:00-09:00", "05:00-23:00")[seed % 3]
    rules = {"skills": 2, "items": 3, "closures": 0.3, "closed_trips": 0.2, "no_due": 0.1}
    scenario = generate(hospitals, 3, 3, seed, shifts=shifts, **rules)
    return scenario.replace(hospitals=[h.replace(due=h.due / 3) for h in scenario.hospitals])


def planned(scenario, **options):
    return scenario, solve(scenario, "greedy", **options).plan
