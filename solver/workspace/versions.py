"""A scenario's content at one moment. It never changes, so it is parsed only once."""

import json
import threading

from cachetools import LRUCache

from solver.model.entities import TABLES
from solver.model.scenario import Scenario
from solver.workspace.database import Database

_ROOM = 1_500_000


def _size(scenario: Scenario) -> int:
    """In trips, so that a class's small scenarios all fit but few road matrices do."""
    rows = sum(len(getattr(scenario, table)) for table in TABLES if table != "travel_times")
    return min(_ROOM, 2_000 + 10 * rows + len(scenario.travel_times))


_parsed: LRUCache[tuple[Database, int, int], Scenario] = LRUCache(_ROOM, _size)
_parsed_lock = threading.Lock()


def load_version(db: Database, version: int) -> Scenario:
    with _parsed_lock:
        scenario = _parsed.get((db, db.rollbacks, version))
    if scenario is None:
        ((body, travel_times),) = db.run(
            """SELECT v.body, t.body FROM versions v JOIN travel_times t ON t.id = v.travel_times
            WHERE v.id = ?""",
            version,
        )
        scenario = Scenario.from_dict(json.loads(body) | {"travel_times": json.loads(travel_times)})
        remember_version(db, version, scenario)
    return scenario


def remember_version(db: Database, version: int, scenario: Scenario) -> None:
    with _parsed_lock:
        _parsed[db, db.rollbacks, version] = scenario


def add_version(db: Database, scenario_id: str, scenario: Scenario, after: int | None) -> int:
    content = scenario.to_dict()
    trips = content.pop("travel_times")
    if after is not None and load_version(db, after).travel_times == scenario.travel_times:
        travel_times = db.value("SELECT travel_times FROM versions WHERE id = ?", after)
    else:
        travel_times = db.insert("travel_times", scenario=scenario_id, body=json.dumps(trips))
    return db.insert(
        "versions",
        scenario=scenario_id,
        travel_times=travel_times,
        name=scenario.name,
        hospitals=len(scenario.hospitals),
        dcs=len(scenario.dcs),
        teams=len(scenario.teams),
        body=json.dumps(content),
    )


def drop_unused_versions(db: Database, scenario_id: str) -> None:
    db.run(
        """DELETE FROM versions WHERE scenario = ?
        AND id NOT IN (SELECT version FROM history WHERE scenario = ?)
        AND id NOT IN (SELECT version FROM jobs WHERE scenario = ?)
        AND id NOT IN (SELECT version FROM shares WHERE scenario = ?)""",
        *[scenario_id] * 4,
    )
    db.run(
        """DELETE FROM travel_times WHERE scenario = ?
        AND id NOT IN (SELECT travel_times FROM versions WHERE scenario = ?)""",
        *[scenario_id] * 2,
    )
