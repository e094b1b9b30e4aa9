"""What the two studies of random networks share: the choice of networks."""

from dataclasses import dataclass
from typing import Any, ClassVar

from solver.model.errors import refusal
from solver.model.generate import LATEST_DUE
from solver.studies.study import Study

TIGHT, DISSERTATION = "tight", "dissertation"
# A share of less lateness than this, in hours for a whole network, is mostly noise.
LEAST_BASE = 10
SHARE_NOTE = (
    f"A percentage is given only where at least half of the networks have {LEAST_BASE} h or more "
    "of lateness to take a share of."
)


@dataclass(frozen=True, kw_only=True)
class NetworkStudy(Study):
    """Tight networks have their orders due by hour `tight_due`, so that supply falls behind."""

    tight_due: ClassVar[int]

    # Stored jobs and files that name no networks are of the dissertation's.
    networks: str = DISSERTATION

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.networks not in (TIGHT, DISSERTATION):
            mend = f"Use {TIGHT} or {DISSERTATION}."
            raise refusal(f'The networks cannot be "{self.networks}".', mend)

    @property
    def tight(self) -> bool:
        return self.networks == TIGHT

    @property
    def latest_due(self) -> int:
        return self.tight_due if self.tight else LATEST_DUE

    def settings(self) -> dict[str, Any]:
        return {
            k: value for k, value in super().settings().items() if k != "networks" or self.tight
        }
