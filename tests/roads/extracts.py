"""Small extracts of our own. Positions are kilometres east and north of a point on the equator."""

import tempfile
from pathlib import Path

import osmium

from solver import DC, Batch, Hospital, Scenario, Settings, Team
from solver.model.travel import Travel
from solver.roads.lines import METRES_IN_DEGREE
from solver.roads.prepare import prepare
from solver.roads.router import Router
from solver.roads.times import with_road_times


def at(east, north):
    """(lon, lat)"""
    return round(20 + 1000 * east / METRES_IN_DEGREE, 7), round(1000 * north / METRES_IN_DEGREE, 7)


def way(*points, **tags):
    """Ways meet at equal points. A third number makes a node of its own at the same place."""
    return points, tags or {"highway": "secondary"}


def opl(ways, nodes=None, relations=(), missing=()):
    """`nodes` has tags by point. A relation is (numbers of ways, from 1, and tags)."""
    nodes = nodes or {}
    points = dict.fromkeys([*(point for points, _ in ways for point in points), *nodes])
    numbers = {point: number for number, point in enumerate(points, 1)}

    def text(tags):
        escaped = {k: "".join(f"%{ord(c):x}%" for c in v) for k, v in tags.items()}
        return "T" + ",".join(f"{key}={value}" for key, value in escaped.items())

    lines = [
        "n{} {} x{:.7f} y{:.7f}".format(number, text(nodes.get(point, {})), *at(*point[:2]))
        for point, number in numbers.items()
        if point not in missing
    ]
    for number, (points, tags) in enumerate(ways, 1):
        lines.append(f"w{number} {text(tags)} N{','.join(f'n{numbers[p]}' for p in points)}")
    for number, (members, tags) in enumerate(relations, 1):
        lines.append(f"r{number} {text(tags)} M{','.join(f'w{n}@' for n in members)}")
    return lines


def written(lines, suffix="osm.pbf"):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"extract.{suffix}")
        with osmium.SimpleWriter(str(path)) as writer:
            osmium.apply(osmium.io.FileBuffer("\n".join([*lines, ""]).encode(), "opl"), writer)
        return path.read_bytes()


def extract(*ways, **more):
    return written(opl(ways, **more))


def router_of(*ways, **more):
    return Router(prepare(extract(*ways, **more)))


def place(name, point):
    lon, lat = at(*point)
    return {"name": name, "lat": lat, "lon": lon}


def network(depot, **hospitals):
    """A DC named Depot, with a team named Red at it, and hospitals by name."""
    return Scenario(
        Settings(speed=40),
        hospitals=[
            Hospital(**place(name, point), demand=1, service_time=1, due=1.5)
            for name, point in hospitals.items()
        ],
        dcs=[DC(**place("Depot", depot))],
        batches=[Batch(name="One", dc="Depot", arrival=0, quantity=100)],
        teams=[Team(**place("Red", depot), route=tuple(hospitals))],
    )


def minutes(scenario, origin, end):
    return 60 * Travel(scenario).trips([(origin, end)])[0]


def there_and_back(router, origin, end, blocks=()):
    """The minutes of a trip between two points, and of the way back."""
    timed = with_road_times(network(origin, End=end).replace(blocks=blocks), router)
    return minutes(timed, "Depot", "End"), minutes(timed, "End", "Depot")


# A river runs north at 5 km, with a bridge on the main road and another 6 km upstream.
VALLEY = (
    way((0, 0), (4.9, 0), highway="secondary", name="Valley Road"),
    way((4.9, 0), (5.1, 0), highway="secondary", name="Valley Road", bridge="yes"),
    way((5.1, 0), (10, 0), (14, 0), highway="secondary", name="Valley Road"),
    way((0, 0), (0, 6), (10, 6), (10, 0), highway="tertiary", name="Hill Road"),
    way((5, -3), (5, 9), waterway="river"),
)


def valley_sites():
    return network((0, 0), Mill=(3, 0), Market=(10, 0), Farm=(14, 0))
