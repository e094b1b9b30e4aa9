"""Small scenarios for the dashboard's tests."""

import time

import psutil

from solver import Scenario
from solver.model.generate import generate

AWKWARD_NAMES = ["=1+1", "<b>x</b>", "![x](http://example.invalid/y.png)", "@@=x :smile: $a$ %{y}"]


def small(names=("Near", "Far", "Team A", "Depot"), start=None, supply=10, sourcing="split"):
    """One team and two hospitals on a line, to work out by hand.

    The team reaches the first at 1 and works 1-2, on time. It reaches the second at 3, waits
    until the second batch can be there at 4 + 2 = 6, and works 6-7: 2 h late, at priority 3.
    """
    near, far, team, depot = names
    visit = {"y": 0, "demand": 10, "service_time": 1}
    return Scenario.from_dict(
        {
            "name": "Two clinics",
            "settings": {"speed": 1, "start": start, "sourcing": sourcing},
            "hospitals": [
                {"name": near, "x": 1, "due": 2, **visit},
                {"name": far, "x": 2, "due": 5, "weight": 3, **visit},
            ],
            "dcs": [{"name": depot, "x": 0, "y": 0}],
            "batches": [
                {"name": "First", "dc": depot, "arrival": 0, "quantity": 10},
                {"name": "Second", "dc": depot, "arrival": 4, "quantity": supply},
            ],
            "teams": [{"name": team, "x": 0, "y": 0, "route": [near, far]}],
        }
    )


def with_due(scenario, due):
    """The same scenario, with another due time for its last hospital."""
    *others, last = scenario.hospitals
    return scenario.replace(hospitals=[*others, last.replace(due=due)])


def slow():
    """With either of the options below, this has a plan soon and no proof for many minutes."""
    return generate(80, 3, 5, seed=1)


# The first works in a process of its own, and the second has a plan at once.
SLOW_OPTIONS = {"method": "mip", "time_limit": 600}
LONG_SEARCH = {"method": "search", "time_limit": 600}


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(condition, seconds=180):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It did not happen in time"
        time.sleep(0.05)
    return value
