"""Cases with round numbers. Every site is on one road, so each trip takes whole hours."""

from collections.abc import Mapping, Sequence

from solver.model.scenario import Scenario


def four_hospitals() -> Scenario:
    """Greedy feeds whoever is ready first. It is better to keep that stock for the other team."""
    return on_a_road(
        "Four hospitals",
        [
            ("Hill", 1, 20, 2, 8, 1),
            ("Lake", 2, 10, 2, 12, 1),
            ("Port", 4, 30, 2, 6, 3),
            ("Mill", 3, 20, 2, 9, 2),
        ],
        {"West": (0, [(0, 30), (7, 30)]), "East": (5, [(3, 20)])},
        {"Team A": (0, ["Hill", "Lake"]), "Team B": (5, ["Port", "Mill"])},
    )


def five_hospitals() -> Scenario:
    """The search both keeps and drops worse plans here, and each kind of bound adds something."""
    return on_a_road(
        "Five hospitals",
        [
            ("Hill", 3, 20, 2, 7, 3),
            ("Lake", 1, 30, 2, 10, 3),
            ("Wood", 5, 20, 3, 12, 3),
            ("Port", 4, 20, 1, 5, 2),
            ("Mill", 2, 30, 1, 13, 4),
        ],
        {"West": (0, [(1, 50), (10, 40)]), "East": (6, [(5, 30)])},
        {"Team A": (0, ["Hill", "Lake", "Wood"]), "Team B": (6, ["Port", "Mill"])},
    )


def eight_hospitals() -> Scenario:
    """Four small batches a DC, so that the horizon has to roll."""
    return on_a_road(
        "Eight hospitals, eight batches",
        [
            ("Hill", 1, 20, 2, 6, 1),
            ("Lake", 2, 30, 2, 10, 2),
            ("Wood", 3, 20, 2, 15, 1),
            ("Glen", 2, 30, 2, 20, 1),
            ("Port", 5, 30, 2, 6, 3),
            ("Mill", 4, 20, 2, 9, 1),
            ("Ford", 3, 30, 2, 14, 2),
            ("Cove", 4, 20, 2, 22, 1),
        ],
        {
            "West": (0, [(0, 30), (6, 20), (12, 30), (18, 20)]),
            "East": (6, [(1, 20), (7, 30), (13, 20), (19, 30)]),
        },
        {
            "Team A": (0, ["Hill", "Lake", "Wood", "Glen"]),
            "Team B": (6, ["Port", "Mill", "Ford", "Cove"]),
        },
    )


def crossed_allocations() -> Scenario:
    """Nobody need be late, if each first batch goes to a second stop. Theorem 4.4 misses that."""
    scenario = on_a_road(
        "Crossed allocations",
        [
            ("A", 0, 1, 1, 99, 1),
            ("B", 0, 1, 1, 12, 1),
            ("C", 10, 1, 1, 99, 1),
            ("D", 10, 1, 1, 12, 1),
        ],
        {"West": (0, [(0, 1), (10, 1)]), "East": (10, [(0, 1), (10, 1)])},
        {"Team 1": (0, ["A", "B"]), "Team 2": (10, ["C", "D"])},
    )
    fixed = zip(scenario.hospitals, ("West", "East", "East", "West"), strict=True)
    return scenario.replace(hospitals=[hospital.replace(dc=dc) for hospital, dc in fixed])


def on_a_road(
    name: str,
    hospitals: Sequence[tuple[str, int, int, int, int, int]],
    dcs: Mapping[str, tuple[int, list[tuple[int, int]]]],
    teams: Mapping[str, tuple[int, list[str]]],
) -> Scenario:
    """A DC has a place and batches of (arrival, quantity). A team has a place and a route."""
    columns = "name", "x", "demand", "service_time", "due", "weight"
    return Scenario.from_dict(
        {
            "name": name,
            "settings": {"speed": 1},
            "hospitals": [{"y": 0, **dict(zip(columns, row, strict=True))} for row in hospitals],
            "dcs": [{"name": dc, "x": x, "y": 0} for dc, (x, _) in dcs.items()],
            "batches": [
                {"name": f"{dc} {number}", "dc": dc, "arrival": arrival, "quantity": quantity}
                for dc, (_, batches) in dcs.items()
                for number, (arrival, quantity) in enumerate(batches, 1)
            ],
            "teams": [{"name": t, "x": x, "y": 0, "route": r} for t, (x, r) in teams.items()],
        }
    )
