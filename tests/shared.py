"""Where test data lives, and the independent judge of plans."""

import json
from pathlib import Path

import pytest

from solver.files.plans import result_to_dict
from tests.reference.check_plan import check

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "tests" / "reference"
# Published instances and real lists live beside the checkout. A plain clone does not have them.
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def judge(scenario, result, *, free_routes=False, allow_shortfall=False):
    """The rules that check_plan.py finds broken in the two files. Empty for a valid plan."""
    files = json.loads(json.dumps([scenario.to_dict(), result_to_dict(result)], allow_nan=False))
    return check(*files, free_routes, allow_shortfall)[1]
