"""The scenarios that come with the product."""

import json
from dataclasses import dataclass
from pathlib import Path

from solver.model.scenario import Scenario

_PACKAGE = Path(__file__).resolve().parents[1]
# Where app.py, pages/ and data/ are: inside the package in a wheel, beside it in a checkout.
APP_ROOT = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent


@dataclass(frozen=True)
class Sample:
    key: str

    @property
    def path(self) -> Path:
        return APP_ROOT / "data" / f"{self.key}.json"

    def load(self) -> Scenario:
        return Scenario.from_dict(json.loads(self.path.read_text(encoding="utf-8")))


SAMPLES = {
    key: Sample(key) for key in ("miyagi", "new-jersey", "nepal", "example-greedy", "example-dp")
}
