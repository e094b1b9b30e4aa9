"""Read all of a restored workspace as the pages will, before any of it is kept.

Whatever is wrong raises. The file may come from anyone.
"""

import json
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from solver.files.archives import Archive
from solver.files.plans import result_from_dict
from solver.studies import STUDIES, make_study
from solver.workspace.exercises import StoredExercise
from solver.workspace.jobs import JobGroup
from solver.workspace.operations import Operation
from solver.workspace.store import Store
from solver.workspace.versions import load_version

_SECONDS = Annotated[int, Field(ge=1, le=3600)]
_SIZE = Annotated[float, Field(ge=0, le=500)]
# The addresses of tile and road servers are left out: a file must not choose whom we call.
_SETTINGS: dict[str, Any] = {
    "method": str,
    "seed": Annotated[int, Field(ge=0, lt=2**31)],
    "study": tuple[Annotated[str, Field(pattern=f"^({'|'.join(STUDIES)})$")], bool],
    **dict.fromkeys(("time_limit", "compare_time_limit"), _SECONDS),
    **dict.fromkeys(("optimize_routes", "stress_ship_early"), bool),
    **dict.fromkeys(("compared", "compared_advanced"), list[str]),
    **dict.fromkeys(("stress_travel", "stress_service", "stress_batch", "stress_release"), _SIZE),
}


def is_safe_setting(key: str, value: str) -> bool:
    try:
        TypeAdapter(_SETTINGS[key]).validate_json(value, strict=True)
    except (KeyError, ValidationError):
        return False
    return True


def check_workspace(store: Store) -> None:
    db = store.db
    for version, *listed in db.run("SELECT id, name, hospitals, dcs, teams FROM versions"):
        scenario = load_version(db, version)
        sites = (scenario.hospitals, scenario.dcs, scenario.teams)
        require(listed == [scenario.name, *map(len, sites)])
    require(len(store.scenarios()) == db.value("SELECT count(*) FROM scenarios"))
    for (value,) in db.run("SELECT value FROM drafts"):
        json.loads(value)
    for name, scenario_id in db.run("SELECT DISTINCT lane, scenario FROM jobs"):
        _check_jobs(JobGroup(store, name, store.get(scenario_id)))
    for saved in store.scenarios():
        if operation := Operation.find(store, saved):
            operation.reports()
            require(operation.as_told is not None)
    for stored, _, _ in StoredExercise.all(store):
        stored.script(), stored.answers(), stored.room, stored.evaluation
        tables = [table.number for table in stored.tables()]
        require(tables == list(range(len(tables))))
        if game := stored.game():
            for table in (None, *tables):
                game.track(table)


def _check_jobs(group: JobGroup) -> None:
    for job in group.jobs():
        scenario, output = group.scenario(job) if job.version else None, group.output(job)
        require(job.fingerprint == (scenario and scenario.fingerprint))
        require(group.name.startswith("study-") == (job.task == "study"))
        if job.task == "study":
            study = make_study(**job.options["study"], scenario=scenario)
            columns = (study.case_columns() | study.figures()).keys()
            require(all(row.keys() == columns for row in output or ()))
            require(0 <= job.options["first"] <= job.options["last"] <= job.options["size"])
        elif scenario is None:
            require(False)
        elif job.task == "solve" and output:
            result_from_dict(output, scenario)


def check_roads(path: Path) -> None:
    """The compiled search takes these arrays on trust, and would read outside them."""
    from solver.roads.network import LONGEST_TICKS, NO_WAY, RoadNetwork

    Archive(data := path.read_bytes(), limit=len(data))
    roads = RoadNetwork.load(path)
    count, points = len(roads.ends), len(roads.points)
    shapes = {"points": (points, 2), "boxes": (count, 4)}
    for name in ("points", "boxes", "ends", "ticks", "spans"):
        array = getattr(roads, name)
        require(array.dtype == np.int32 and array.shape == shapes.get(name, (count, 2)))
    for name in ("reach", "ranks", "sealed", "bridges", "name_numbers"):
        require(getattr(roads, name).shape == (count,))
    ticks, (first, last) = roads.ticks[roads.ticks != NO_WAY], roads.spans.T
    require(roads.ends.min() >= 0 and roads.ends.max() < 2 * count)
    require(((ticks >= 1) & (ticks <= LONGEST_TICKS)).all())
    require(((first >= 0) & (first < last) & (last < points)).all())
    require(roads.name_numbers.min() >= 0 and roads.name_numbers.max() < len(roads.names))


def require(condition: object) -> None:
    if not condition:
        raise ValueError("Its parts do not agree")
