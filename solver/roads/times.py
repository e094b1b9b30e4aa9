"""Keep a scenario's travel times in step with its roads, its blocks and its sites."""

import math
from collections.abc import Sequence

from solver.model.arrays import Floats
from solver.model.entities import Block, TravelTime
from solver.model.errors import refusal
from solver.model.scenario import Scenario
from solver.model.scenario_checks import MAX_ROWS
from solver.roads.lines import DEGREE, Position
from solver.roads.progress import Report, unreported
from solver.roads.router import Router
from solver.roads.snapping import FARTHEST_METRES

# Every pair of sites has a row.
MAX_SITES = math.isqrt(MAX_ROWS["travel_times"])
DECIMALS = 5
# Two seconds: a listed time that is this near the road's own came from the road.
SAME_HOURS = 2 / 3600


def check_sites(scenario: Scenario) -> None:
    """Raise `InputError` if no extract could give this scenario its times."""
    if not scenario.geographic:
        raise refusal("This scenario is on a plane, which has no roads.", "Give a matrix.")
    if len(scenario.sites) > MAX_SITES:
        problem = f"It has {len(scenario.sites):,} sites, and roads can time {MAX_SITES:,}."
        raise refusal(problem, "Split the network, or use the speed and detour settings.")


def check_region(scenario: Scenario, router: Router) -> None:
    """Raise `InputError` if the extract is of another place than the scenario."""
    sites = scenario.sites.values()
    outside = sum(router.spot(site.position) is None for site in sites)
    if outside > len(sites) / 2:
        west, south, east, north = router.network.box / DEGREE
        raise refusal(
            f"The extract is of another region: {outside:,} of the {len(sites):,} sites have no "
            f"road of it within {FARTHEST_METRES / 1000:g} km. It covers latitudes {south:.2f} to "
            f"{north:.2f} and longitudes {west:.2f} to {east:.2f}.",
            "Download the extract that holds your sites.",
        )


def road_hours(scenario: Scenario, router: Router, report: Report = unreported) -> Floats:
    """Hours between the sites, under the scenario's blocks and slowdown."""
    check_sites(scenario)
    positions = [site.position for site in scenario.sites.values()]
    slowdown = scenario.roads[0].slowdown if scenario.roads else 1
    return hours_between(positions, scenario.blocks, slowdown, router, report)


def hours_between(
    positions: Sequence[Position],
    blocks: Sequence[Block],
    slowdown: float,
    router: Router,
    report: Report = unreported,
) -> Floats:
    return (router.seconds(positions, blocks, report) * slowdown / 3600).round(DECIMALS)


def with_road_times(scenario: Scenario, router: Router, report: Report = unreported) -> Scenario:
    """The scenario with the roads' time for every trip. Raises `InputError` for a wrong region."""
    check_sites(scenario)
    check_region(scenario, router)
    return _listed(scenario, road_hours(scenario, router, report), {})


def needs_new_times(before: Scenario, after: Scenario) -> bool:
    """Whether an edit has changed something that the times along roads depend on."""
    return bool(
        after.roads
        and before.roads
        and after.roads[0].digest == before.roads[0].digest
        and (
            (after.roads, after.blocks) != (before.roads, before.blocks)
            or moved_or_new(before, after)
        )
    )


def moved_or_new(before: Scenario, after: Scenario) -> set[str]:
    """The names of the sites whose listed times an edit has outdated, or that have none."""
    listed = {trip.origin for trip in after.travel_times}
    old_places = {site.position for site in before.sites.values()}

    def outdated(name: str) -> bool:
        position = after.sites[name].position
        if name in before.sites:
            return before.sites[name].position != position
        # A site that was only renamed has taken its times along.
        return name not in listed or position not in old_places

    return set(filter(outdated, after.sites))


def follow_edit(before: Scenario, after: Scenario, router: Router) -> Scenario:
    """`after` with its times worked out again. A time that the planner typed stays.

    That is any that differs from the road's time before the edit, unless its site has moved.
    """
    check_sites(after)
    was, outdated = road_hours(before, router).tolist(), moved_or_new(before, after)
    numbers = {site.position: number for number, site in enumerate(before.sites.values())}
    old = {name: numbers[s.position] for name, s in after.sites.items() if name not in outdated}
    typed = {
        (trip.origin, trip.destination): trip.hours
        for trip in after.travel_times
        if trip.origin in old
        and trip.destination in old
        and abs(trip.hours - was[old[trip.origin]][old[trip.destination]]) > SAME_HOURS
    }
    return _listed(after, road_hours(after, router), typed)


def _listed(scenario: Scenario, hours: Floats, typed: dict[tuple[str, str], float]) -> Scenario:
    # Most rows are as they were, and making a row costs more than finding its time.
    rows = {(trip.origin, trip.destination, trip.hours): trip for trip in scenario.travel_times}
    trips = (
        (origin, end, typed.get((origin, end), time))
        for origin, times in zip(scenario.sites, hours.tolist(), strict=True)
        for end, time in zip(scenario.sites, times, strict=True)
        if origin != end
    )
    return scenario.replace(travel_times=[rows.get(trip) or TravelTime(*trip) for trip in trips])
