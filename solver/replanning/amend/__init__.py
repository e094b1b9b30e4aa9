"""What each kind of inject does to the scenario. Planning the rest comes afterwards."""

from collections.abc import Callable

from solver.model.situation import Situation
from solver.replanning.amend import hospitals, roads, stock, teams
from solver.replanning.amend.common import Amended, TooLateError
from solver.replanning.injects import MESSAGE, Inject, name_faults

_EFFECTS: dict[str, Callable[[Situation, Inject], Amended]] = {
    "batch_delayed": stock.batch_delayed,
    "batch_cut": stock.batch_cut,
    "batch_lost": stock.batch_lost,
    "batch_added": stock.batch_added,
    "demand_changed": stock.demand_changed,
    "dc_closed": stock.dc_closed,
    "due_changed": hospitals.due_changed,
    "order_cancelled": hospitals.order_cancelled,
    "hospital_added": hospitals.hospital_added,
    "site_closed": hospitals.site_closed,
    "team_delayed": teams.team_delayed,
    "team_lost": teams.team_lost,
    "team_added": teams.team_added,
    "shift_changed": teams.shift_changed,
    "all_shifts_changed": teams.shift_changed,
    "road_slowed": roads.road_slowed,
    "road_closed": roads.road_closed,
    "road_opened": roads.road_opened,
    "road_blocked": roads.road_blocked,
}


def amend(situation: Situation, inject: Inject) -> Amended:
    """Move to the inject's time and apply it. If it has no effect, only the time moves."""
    situation = situation.at(inject.time)
    if inject.type == MESSAGE:
        return situation, []
    # The inject that would have added the target may have been skipped.
    if fault := next(name_faults(situation.world, [inject]), None):
        return situation, [f"No effect. {fault.problem}"]
    ledger = situation.ledger
    gone = dict.fromkeys((site.name for site in ledger.cancelled), "has cancelled its order")
    gone |= dict.fromkeys(ledger.lost_teams, "is lost")
    gone |= dict.fromkeys(ledger.closed_dcs, "is closed")
    try:
        if inject.target in gone and not inject.type.startswith(("batch", "road")):
            raise TooLateError(f"{inject.target} {gone[inject.target]}")
        return _EFFECTS[inject.type](situation, inject)
    except TooLateError as reason:
        return situation, [f"Too late, so it has no effect: {reason}."]
