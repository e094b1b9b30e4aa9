"""A small network in which every kind of reference occurs, for the tests of editing."""

from solver import Scenario


def coast(plane=False):
    def site(name, east, north, **fields):
        at = {"x": east, "y": north} if plane else {"lon": 140 + east / 10, "lat": 38 + north / 10}
        return {"name": name, **at, **fields}

    def hospital(name, east, north, **fields):
        return site(name, east, north, demand=10, service_time=1, due=8, **fields)

    return Scenario.from_dict(
        {
            "name": "Coast",
            "settings": {"speed": 40},
            "hospitals": [
                hospital("Alder", 2, 4, dc="Port", locked=True, phone="0123"),
                hospital("Bay", 5, 3),
                hospital("Cliff", 8, 4),
                hospital("Dune", 9, 1),
            ],
            "dcs": [site("Port", 5, 0)],
            "batches": [{"name": "Ship", "dc": "Port", "arrival": 1, "quantity": 100}],
            "teams": [
                site("Red", 0, 1, route=["Alder", "Bay"]),
                site("Blue", 7, 1, route=["Cliff"]),
            ],
            "travel_times": [{"from": "Port", "to": "Alder", "hours": 2}],
        }
    )
