"""Relief Planner's library. The names in `__all__` are the public API; all else may change."""

from solver.analysis.explain import Explanation, explain
from solver.analysis.lateness import Cause, Delay
from solver.analysis.remedies import Advice, Remedy, what_would_help
from solver.analysis.stress import Replays, Uncertainty, stress_test
from solver.files.plans import read_plan, write_plan
from solver.files.scenarios import read_scenario, write_scenario
from solver.files.situations import read_situation, write_situation
from solver.model.adopt import adopt_routes
from solver.model.entities import (
    DC,
    Batch,
    Closure,
    Content,
    Hospital,
    Order,
    Settings,
    Shift,
    Skill,
    Team,
    TravelTime,
)
from solver.model.errors import (
    Fault,
    InfeasibleError,
    InputError,
    InvalidPlanError,
    NoPlanError,
    NotApplicableError,
    NotFoundError,
    ReliefError,
    ShortageError,
    Shortfall,
)
from solver.model.generate import generate
from solver.model.plan import Plan, Progress, Result, Shipment, Visit
from solver.model.scenario import Scenario
from solver.model.situation import Situation
from solver.replanning.injects import Inject
from solver.replanning.replan import Replanned, replan
from solver.solve import solve
from solver.validation.plans import validate

__all__ = [
    "DC",
    "Advice",
    "Batch",
    "Cause",
    "Closure",
    "Content",
    "Delay",
    "Explanation",
    "Fault",
    "Hospital",
    "InfeasibleError",
    "Inject",
    "InputError",
    "InvalidPlanError",
    "NoPlanError",
    "NotApplicableError",
    "NotFoundError",
    "Order",
    "Plan",
    "Progress",
    "ReliefError",
    "Remedy",
    "Replanned",
    "Replays",
    "Result",
    "Scenario",
    "Settings",
    "Shift",
    "Shipment",
    "ShortageError",
    "Shortfall",
    "Situation",
    "Skill",
    "Team",
    "TravelTime",
    "Uncertainty",
    "Visit",
    "adopt_routes",
    "explain",
    "generate",
    "read_plan",
    "read_scenario",
    "read_situation",
    "replan",
    "solve",
    "stress_test",
    "validate",
    "what_would_help",
    "write_plan",
    "write_scenario",
    "write_situation",
]
