"""A plan as the board's script takes it. Times are hours, and all text is plain."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from pages.components.board.stories import stories
from pages.components.colours import ink_on, team_colour
from pages.components.time_axis import wall_clock
from solver import Plan, Scenario, Team, Visit
from solver.analysis.explain import Explanation
from solver.board.effects import LEAST_HOURS, effects, lateness_of, lateness_words, overall
from solver.board.locks import locked
from solver.board.moves import Preview
from solver.board.rest import rest_periods
from solver.model.clocks import time_of_day
from solver.model.situation import Situation
from solver.model.wording import clock, hours, item_among, listed, units
from solver.rules.network import Network

Drawn = dict[str, Any]
# A due time stretches the axis only so far: one distant date must not squeeze the work flat.
DUE_REACH = 1.15


def drawing(situation: Situation, plan: Plan, explanation: Explanation | None) -> Drawn:
    """`plan` is the situation's own, or one that shares its past."""
    scenario, start = situation.scenario, situation.scenario.settings.start
    last = max((v.finish for v in (*plan.visits, *situation.plan.visits)), default=0.0)
    end = max([last, situation.now, *(v.due for v in plan.visits if v.due <= DUE_REACH * last)])
    told, rests = stories(scenario, plan, explanation), rest_periods(scenario, end)
    routes: dict[str, list[Drawn]] = {team.name: [] for team in scenario.teams}
    for visit in plan.visits:
        routes[visit.team].append(_stop(situation, visit) | told[visit.hospital])
    teams = [
        _team(situation, team, number) | {"stops": routes[team.name], "rest": rests[team.name]}
        for number, team in enumerate(scenario.teams)
    ]
    return {
        "teams": teams,
        "unserved": [told[name] for name in plan.unserved],
        "barred": _barred(scenario),
        "batches": [
            {
                "name": batch.name,
                "at": max(batch.arrival, scenario.closed_until(batch.dc)),
                "facts": _batch_facts(scenario, batch.name, batch.dc, batch.arrival),
            }
            for batch in scenario.batches
        ],
        "now": situation.now,
        "now_text": clock(situation.now, start),
        "end": end,
        "clock": wall_clock(start, end),
    }


def previewed(situation: Situation, preview: Preview) -> Drawn:
    before = situation.plan
    moved = {move.hospital for move in preview.moves}
    return {
        **_verdict(before, preview.plan),
        "moves": [str(move) for move in preview.moves],
        "moved": sorted(moved),
        "proof": preview.proof,
        "effects": [
            {"name": each.hospital, "gains": each.gains, "change": each.change, "why": each.why}
            for each in effects(before, preview.plan, situation.scenario)
        ],
        "left": [
            {"team": visit.team, "start": visit.start, "finish": visit.finish}
            for visit in before.visits
            if visit.hospital in moved
        ],
    }


def offered(before: Plan, hospital: str, previews: Sequence[Preview]) -> Drawn:
    moves, was = [], lateness_of(before, hospital)
    for preview in previews:
        move, late = preview.moves[-1], lateness_of(preview.plan, hospital)
        helps = "" if late < was - LEAST_HOURS else ", which is no better"
        moves.append(
            _verdict(before, preview.plan)
            | {
                "move": asdict(move),
                "place": f"{move.team}, {f'after {move.after}' if move.after else 'first'}",
                "own": f"It would be {lateness_words(late)}{helps}.",
            }
        )
    return {"hospital": hospital, "moves": moves}


def _barred(scenario: Scenario) -> list[tuple[str, list[int]]]:
    """Hospitals with the numbers of the teams that skills or locks rule out, if any."""
    if not (scenario.skills or locked(scenario)):
        return []
    network = Network.of(scenario)
    barred = ~network.may_take(optimize_routes=True) | network.kept(optimize_routes=True)
    return [
        (hospital.name, (teams.nonzero()[0] + 1).tolist())
        for hospital, teams in zip(scenario.hospitals, barred.T, strict=True)
        if teams.any()
    ]


def _verdict(before: Plan, after: Plan) -> Drawn:
    change = after.objective - before.objective
    same_served = set(before.unserved) == set(after.unserved)
    trend = "" if abs(change) < LEAST_HOURS or not same_served else "loss" if change > 0 else "gain"
    totals = f"From {hours(before.objective)} to {hours(after.objective)}."
    return {"overall": overall(before, after), "totals": totals, "trend": trend}


def _stop(situation: Situation, visit: Visit) -> Drawn:
    return {
        "departure": visit.departure,
        "arrival": visit.arrival,
        "start": visit.start,
        "finish": visit.finish,
        "due": visit.due if visit.due < math.inf else None,
        "late": visit.tardiness if visit.late else 0,
        "late_text": f"+{hours(visit.tardiness)}" if visit.late else "",
        "opens": situation.scenario.closed_until(visit.hospital),
        "started": visit.hospital in situation.started,
        "set_out": situation.is_past(visit.departure),
    }


def _team(situation: Situation, team: Team, number: int) -> Drawn:
    scenario, ledger = situation.scenario, situation.ledger
    held, lost = ledger.holds.get(team.name, 0.0), team.name in ledger.lost_teams
    notes = ["Lost"] if lost else []
    if held > situation.now and not lost:
        notes.append(f"Delayed until {clock(held, scenario.settings.start)}")
    if shift := scenario.shift_of(team.name):
        notes.append(f"{time_of_day(shift.opens)} to {time_of_day(shift.closes)}")
    if skills := scenario.skills_of(team.name):
        notes.append(", ".join(sorted(skills)))
    return {
        "name": team.name,
        "number": number + 1,
        "colour": team_colour(number),
        "ink": ink_on(team_colour(number)),
        "locked": team.locked,
        "lost": lost,
        "notes": notes,
        "free": max(team.release, held, situation.now),
        "detours": [
            (leg.departure, leg.arrival) for leg in ledger.detours if leg.team == team.name
        ],
    }


def _batch_facts(scenario: Scenario, name: str, dc: str, arrival: float) -> list[str]:
    start, opens = scenario.settings.start, scenario.closed_until(dc)
    holds = [units(n, item_among(item, scenario.items)) for item, n in scenario.holds(name).items()]
    facts = [listed(holds) if holds else "Empty", f"Reaches {dc} at {clock(arrival, start)}"]
    return [*facts, f"{dc} is closed until {clock(opens, start)}"] if opens > arrival else facts
