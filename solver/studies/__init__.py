"""The dissertation's studies: seeded, made of independent cases, and summed up with intervals."""

from dataclasses import fields, replace
from typing import Any

from solver.model.errors import refusal
from solver.studies.methods import Methods
from solver.studies.mobile_dc import MobileDC
from solver.studies.own_stock import OwnStock
from solver.studies.prepositioning import Prepositioning
from solver.studies.study import Study
from solver.studies.transshipment import Transshipment

STUDIES: dict[str, type[Study]] = {
    kind.name: kind for kind in (Methods, Prepositioning, MobileDC, Transshipment)
}


def make_study(name: str, **settings: Any) -> Study:
    """A setting of None keeps its default. Raises `InputError` for one that does not apply."""
    if name not in STUDIES:
        raise refusal(f'There is no study "{name}".', f"Use {', '.join(STUDIES)}.")
    given = {key: value for key, value in settings.items() if value is not None}
    kind = OwnStock if name == OwnStock.name and "scenario" in given else STUDIES[name]
    known = {field.name for field in fields(kind)}
    for key in given:
        if key not in known:
            raise refusal(f"The {name} study has no {key.replace('_', ' ')}.", "Leave it out.")
    study = kind(**{"runs": 1, **given})
    return study if "runs" in given else replace(study, runs=study.usual_runs)
