"""A result as lines for the terminal, with the answer first."""

from collections.abc import Iterator

from solver.analysis.duty import LONG_DUTY
from solver.analysis.explain import explain
from solver.analysis.trucks import truck_trips, trucks_at_once
from solver.cli.console import contents
from solver.files.summary import cover, driving, long_duty_warning, proof
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.model.wording import clock, hours, some_names
from solver.rules.obstacles import unserved_reasons

WORST_SHOWN = 10


def report(scenario: Scenario, result: Result) -> Iterator[str]:
    plan, late = result.plan, result.plan.late_visits
    start = scenario.settings.start
    if plan.unserved:
        yield f"Unserved: {len(plan.unserved):,} of {len(scenario.hospitals):,} hospitals"
        for name, reason in unserved_reasons(scenario, plan).items():
            yield from (f"  {name}", f"    {reason}")
        yield cover(scenario)
    yield from (f"Note: {note}" for note in result.notes)
    yield f"{scenario.name} ({contents(scenario)})"
    total = sum(visit.tardiness for visit in late)
    yield f"Late: {len(late):,} of {len(plan.visits):,} served, by {total:,.2f} h in all"
    for visit in late[:WORST_SHOWN]:
        times = f"due {clock(visit.due, start)}, finished {clock(visit.finish, start)}"
        yield f"{visit.tardiness:9,.2f} h  {visit.hospital} ({visit.team}; {times})"
    if len(late) > WORST_SHOWN:
        yield f"{'':13}and {len(late) - WORST_SHOWN:,} more"
    if late:
        yield f"Worst off: {explain(scenario, plan).sentences[late[0].hospital]}"
    if plan.visits:
        teams, trucks = driving(scenario, plan)
        yield f"Driving: teams {hours(teams)}, trucks {hours(trucks)} one way"
    if fleets := trucks_at_once(truck_trips(scenario, plan)):
        yield f"Trucks at once: {some_names([f'{n:,} at {dc}' for dc, n in fleets.items()])}"
    if warning := long_duty_warning(scenario, plan):
        yield f"{warning} To plan rest, give the teams shifts of {LONG_DUTY:.0f} h or less."
    served_only = ", for the served hospitals only" if plan.unserved else ""
    yield f"Weighted lateness (objective): {result.objective:.4f}{served_only}"
    yield f"{proof(result)}."
    bound = "none" if result.lower_bound is None else f"{result.lower_bound:.4f}"
    yield f"Method {result.method}, status {result.status}, bound {bound}, {result.seconds:.2f} s"
