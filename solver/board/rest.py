"""When teams are off shift."""

from solver.model.scenario import Scenario
from solver.rules.shifts import shift_table
from solver.rules.timing import closes, opens, rests, shift_at

# Beyond this, a night is too thin to draw.
MOST_DAYS = 400


def rest_periods(scenario: Scenario, until: float) -> dict[str, list[tuple[float, float]]]:
    """Each team's rests, from hour zero to the first shift that closes after `until`."""
    periods: dict[str, list[tuple[float, float]]] = {team.name: [] for team in scenario.teams}
    shifts = shift_table(scenario)
    for team, own in enumerate(periods.values()):
        if rests(shifts, team):
            days = range(shift_at(shifts, team, 0.0), shift_at(shifts, team, until) + 2)
            for day in days[:MOST_DAYS]:
                if (end := float(opens(shifts, team, day))) > 0:
                    own.append((max(0.0, float(closes(shifts, team, day - 1))), end))
    return periods
