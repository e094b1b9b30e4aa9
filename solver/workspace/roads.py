"""Prepared road networks: one file each in the folder `roads`, beside the database.

A file is named by a digest of its extract, and a scenario's `roads` row holds that digest. So
copies and exercises share one file, and so does a class that imports the same extract.
"""

import hashlib
import re
import secrets
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zipfile import BadZipFile

import numpy as np
from cachetools import LRUCache

from solver.files.storage import write_files
from solver.model.entities import Block, Roads
from solver.model.errors import InputError, Warn, refusal
from solver.model.scenario import Scenario
from solver.model.wording import some_names
from solver.replanning.injects import Inject
from solver.workspace.contents import ROADS_FOLDER, check_total, total_used
from solver.workspace.database import Database

if TYPE_CHECKING:
    from solver.roads.router import Router

# The name of the task that prepares an extract, and of its group of jobs.
IMPORT = "roads"
# Change it when extracts are prepared in a new way, so that a new import makes a new file.
_PREPARATION = b"1"
# A file that no scenario names may be about to be named, by an import that is still running.
_GRACE_SECONDS = 3600
_routers: "LRUCache[tuple[Path, int], Router]" = LRUCache(3)
_loading = threading.Lock()


def network_path(db: Database, digest: str) -> Path | None:
    """None unless it is a digest. It comes from a scenario, which anyone may have written."""
    return (
        db.folder / ROADS_FOLDER / f"{digest}.npz" if re.fullmatch("[0-9a-f]{16}", digest) else None
    )


def keep_upload(db: Database, data: bytes | memoryview) -> tuple[Path, str]:
    """Store an extract until a worker has read it. Returns where, and its digest."""
    remove_unused(db)
    check_total(total_used(db) + len(data))
    digest = hashlib.sha256(_PREPARATION)
    digest.update(data)
    path = db.folder / ROADS_FOLDER / f"{secrets.token_hex(8)}.upload"
    write_files({path: bytes(data)})
    return path, digest.hexdigest()[:16]


def find_router(db: Database, digest: str) -> "Router | None":
    """None if this server does not have that network."""
    if not (path := network_path(db, digest)) or not path.exists():
        return None
    # The libraries are slow to load, and most scenarios have no roads.
    from solver.roads.network import RoadNetwork
    from solver.roads.router import Router

    with _loading:
        # An import replaces a network that came in a workspace file.
        if (key := (path, path.stat().st_mtime_ns)) not in _routers:
            try:
                _routers[key] = Router(RoadNetwork.load(path))
            except (OSError, ValueError, KeyError, EOFError, BadZipFile):
                return None
        return _routers[key]


def router_of(db: Database, scenario: Scenario) -> "Router | None":
    on_roads = scenario.roads and scenario.geographic
    return find_router(db, scenario.roads[0].digest) if on_roads else None


def with_imported_roads(db: Database, scenario: Scenario, options: Any, output: Any) -> Scenario:
    """The scenario on the roads that a job has prepared. It may have been edited meanwhile."""
    from solver.roads.times import with_road_times

    if not (router := find_router(db, options["digest"])):
        raise refusal("Its roads are no longer on this server.", "Import the extract again.")
    positions = [(lon, lat) for lon, lat in output["positions"]]
    seconds = np.reshape(output["seconds"], (len(positions), len(positions)))
    router.remember(positions, [Block(**row) for row in output["blocks"]], seconds)
    slowdown = scenario.roads[0].slowdown if scenario.roads else 1
    roads = Roads(extract=options["name"], digest=options["digest"], slowdown=slowdown)
    return with_road_times(scenario.replace(roads=[roads]), router)


def with_times_in_step(db: Database, before: Scenario, after: Scenario, warn: Warn) -> Scenario:
    """An edited scenario, with its times along roads brought up to date."""
    if not (before.roads and after.roads):
        return after
    from solver.roads import times
    from solver.roads.findings import cut_off

    if not times.needs_new_times(before, after):
        return after
    outdated = times.moved_or_new(before, after)
    why = f"To time them along the roads, import {after.roads[0].extract} again."
    if router := router_of(db, after):
        try:
            followed = times.follow_edit(before, after, router)
        except InputError as error:
            why = str(error)
        else:
            if apart := [name for name in cut_off(followed) if name in outdated]:
                warn(f"No road reaches {some_names(apart)}, so those trips are closed.")
            return followed
    if not outdated:
        return after
    warn(f"Trips to and from {some_names(sorted(outdated))} are estimated from distance. {why}")
    kept = [
        trip for trip in after.travel_times if outdated.isdisjoint((trip.origin, trip.destination))
    ]
    return after.replace(travel_times=kept)


def with_road_news(
    db: Database, scenario: Scenario, earlier: Sequence[Inject], injects: Sequence[Inject]
) -> list[Inject]:
    """The injects with the travel times that they change. Without the roads, they keep theirs."""
    if not (router := router_of(db, scenario)):
        return list(injects)
    from solver.roads.news import concerns_roads, with_their_trips

    if not any(map(concerns_roads, injects)):
        return list(injects)
    return with_their_trips(scenario, earlier, injects, router)


def remove_unused(db: Database) -> None:
    """Delete the files that no stored version, exercise, operation or job names."""
    for path in (db.folder / ROADS_FOLDER).glob("*"):
        named = db.value(
            """SELECT EXISTS (SELECT 1 FROM versions WHERE instr(body, ?))
            OR EXISTS (SELECT 1 FROM exercises WHERE instr(body, ?))
            OR EXISTS (SELECT 1 FROM operation_log WHERE instr(snapshot, ?))
            OR EXISTS (SELECT 1 FROM jobs WHERE task = 'roads' AND instr(options, ?)
                AND state IN ('queued', 'running', 'done'))""",
            *[path.stem] * 4,
        )
        with suppress(OSError):
            if not named and path.stat().st_mtime < time.time() - _GRACE_SECONDS:
                path.unlink()
