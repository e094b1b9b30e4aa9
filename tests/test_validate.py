import math
import random
from dataclasses import replace

import pytest

from solver import (
    DC,
    Batch,
    Closure,
    Content,
    Hospital,
    InvalidPlanError,
    Order,
    Plan,
    Scenario,
    Settings,
    Shift,
    Shipment,
    Skill,
    Team,
    TravelTime,
    Visit,
    solve,
    validate,
)
from solver.model.samples import SAMPLES
from solver.validation.calendars import Calendar
from solver.validation.plans import validate_replanned
from tests.reference import check_plan

SCENARIO = SAMPLES["example-dp"].load()
PLAN = solve(SCENARIO, "greedy").plan


def first_changed(table, **fields):
    first, *rest = getattr(PLAN, table)
    return replace(PLAN, **{table: (replace(first, **fields), *rest)})


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (replace(PLAN, visits=PLAN.visits[1:]), "0 times"),
        (replace(PLAN, visits=PLAN.visits[::-1]), "does not follow its route"),
        (replace(PLAN, visits=PLAN.visits[1:], unserved=("H1",)), "are unserved"),
        (first_changed("visits", team="Nobody"), "no team named"),
        (first_changed("visits", start=1.0), 'before "Team 1" can be there'),
        (first_changed("visits", start=float("nan")), "starts before"),
        (first_changed("visits", departure=-1.0), "before it is free"),
        (first_changed("visits", due=99.0), "is not the scenario's"),
        (first_changed("visits", finish=float("nan")), "is not the scenario's"),
        (first_changed("shipments", arrival=0.0), "sooner than it can"),
        (first_changed("shipments", arrival=99.0), "starts before batch"),
        (first_changed("shipments", quantity=1.0), "receives"),
        (first_changed("shipments", quantity=99.0), "ships"),
        (first_changed("shipments", quantity=0.0), "not positive"),
        (first_changed("shipments", departure=0.0), "leaves before"),
        (first_changed("shipments", departure=50.0), "starts before batch"),
        (first_changed("shipments", batch="Ghost"), "no batch named"),
        (first_changed("shipments", batch="DC1-1", dc="DC1"), "may be supplied only by"),
    ],
)
def test_each_broken_rule_is_named(plan, message):
    with pytest.raises(InvalidPlanError, match=message):
        validate(SCENARIO, plan)


def test_shipments_leave_as_late_as_they_can():
    shipment = next(s for s in PLAN.shipments if s.hospital == "H2")
    visit = next(v for v in PLAN.visits if v.hospital == "H2")
    assert shipment.departure == pytest.approx(visit.start - 4)


# An hour from the depots and the base to Mill, and two more to Quay. Hour 0 is 06:00.
FIELD = Scenario(
    Settings(speed=1, start="2026-05-04T06:00"),
    hospitals=[
        Hospital(name="Mill", x=1, y=0, demand=4, service_time=8, due=12),
        Hospital(name="Quay", x=3, y=0, service_time=11),
    ],
    dcs=[DC(name="Port", x=0, y=0), DC(name="Yard", x=0, y=0)],
    batches=[
        Batch(name="Ship", dc="Port", arrival=0, quantity=4),
        Batch(name="Lorry", dc="Yard", arrival=0, quantity=4),
    ],
    teams=[Team(name="Red", x=0, y=0, route=["Mill", "Quay"]), Team(name="Blue", x=0, y=0)],
    shifts=[Shift(opens="07:00", closes="19:00")],
    skills=[Skill(site="Red", skill="surgery"), Skill(site="Quay", skill="surgery")],
    orders=[Order(hospital="Mill", item="blood", quantity=2)],
    contents=[Content(batch="Lorry", item="blood", quantity=2)],
    closures=[Closure(site="Mill", until=4), Closure(site="Yard", until=2)],
)
MILL = Visit("Red", "Mill", 1, 2, 4, 12, 12, 1)
# The trip does not fit in the first day's last hour, and the service pauses for a night.
QUAY = Visit("Red", "Quay", 25, 27, 27, 50, math.inf, 1)
GENERAL = Shipment("Ship", "Port", "Mill", 4, 3, 4)
BLOOD = Shipment("Lorry", "Yard", "Mill", 2, 3, 4, "blood")
FIELD_PLAN = Plan((MILL, QUAY), (GENERAL, BLOOD))


def broken_rules(scenario=FIELD, plan=FIELD_PLAN, **options):
    with pytest.raises(InvalidPlanError) as caught:
        validate(scenario, plan, **options)
    return str(caught.value).splitlines()[1:]


def test_a_plan_that_keeps_every_rule_passes():
    validate(FIELD, FIELD_PLAN)


def test_a_trip_may_end_exactly_as_the_shift_does():
    scenario = FIELD.replace(shifts=[Shift(opens=7, closes=20)])
    validate(
        scenario, Plan((MILL, Visit("Red", "Quay", 12, 14, 25, 36, math.inf, 1)), (GENERAL, BLOOD))
    )


@pytest.mark.parametrize(
    ("row", "changes", "message"),
    [
        (MILL, {"departure": 0}, 'The trip of "Red" to "Mill" does not keep to its shift.'),
        (QUAY, {"departure": 12}, 'The trip of "Red" to "Quay" does not keep to its shift.'),
        (QUAY, {"start": 40, "finish": 60}, '"Quay" starts while "Red" rests.'),
        (QUAY, {"finish": 38}, 'The service time, due time or weight of "Quay" is not the scen'),
        (QUAY, {"due": 99}, 'The service time, due time or weight of "Quay" is not the scen'),
        (BLOOD, {"departure": 1}, 'A shipment leaves "Yard" while it is closed.'),
        (BLOOD, {"quantity": 1}, '"Mill" receives 1 of 2 units of blood.'),
        (BLOOD, {"batch": "Ship", "dc": "Port"}, 'Batch "Ship" ships 2 of 0 units of blood.'),
        (BLOOD, {"dc": "Port"}, 'Batch "Lorry" is not at "Port".'),
    ],
)
def test_one_change_to_the_plan_breaks_one_rule(row, changes, message):
    rows = [replace(r, **changes) if r is row else r for r in (MILL, QUAY, GENERAL, BLOOD)]
    (found,) = broken_rules(plan=Plan(tuple(rows[:2]), tuple(rows[2:])))
    assert found.startswith(message)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"skills": FIELD.skills[1:]}, '"Red" lacks the skill "surgery", which "Quay" needs.'),
        ({"closures": [Closure(site="Mill", until=5)]}, '"Mill" starts while it is closed.'),
        ({"orders": []}, '"Mill" receives 2 of 0 units of blood.'),
        (
            {"travel_times": [TravelTime("Quay", "Mill", "closed")]},
            '"Red" takes the closed trip from "Mill" to "Quay".',
        ),
        (
            {"travel_times": [TravelTime("Port", "Mill", "closed")]},
            'A shipment takes the closed trip from "Port" to "Mill".',
        ),
        (
            {"settings": FIELD.settings.replace(sourcing="single")},
            '"Mill" is supplied by more than one DC.',
        ),
    ],
)
def test_one_change_to_the_scenario_breaks_one_rule(changes, message):
    assert broken_rules(FIELD.replace(**changes)) == [message]


def test_locks_hold_when_routes_are_free():
    red, blue = FIELD.teams
    swapped = FIELD.replace(teams=[red.replace(route=["Quay"]), blue.replace(route=["Mill"])])
    validate(swapped, FIELD_PLAN, free_routes=True)
    locked_site = swapped.replace(hospitals=[h.replace(locked=True) for h in FIELD.hospitals])
    assert broken_rules(locked_site, free_routes=True) == ['"Mill" is locked to "Blue".']
    locked_team = FIELD.replace(teams=[red.replace(route=["Quay"], locked=True), blue])
    assert broken_rules(locked_team, free_routes=True) == ['The locked route of "Red" is changed.']


def test_an_unserved_hospital_gets_no_supplies():
    plan = Plan((), (GENERAL,), ("Mill", "Quay"))
    assert broken_rules(plan=plan, allow_shortfall=True) == ['"Mill" gets supplies but no visit.']


@pytest.mark.parametrize(
    "start",
    [
        None,
        "2026-05-04T06:10+05:45",
        "2026-03-27T20:00[Europe/Berlin]",
        "2026-10-30T20:00[America/New_York]",
    ],
)
def test_the_calendar_agrees_with_the_independent_judge(start):
    rng = random.Random(1)
    for _ in range(300):
        shift = Shift(opens=rng.randrange(48) / 2, closes=rng.randrange(48) / 2)
        if shift.hours < 2:
            continue
        scenario = Scenario(Settings(speed=1, start=start), shifts=[shift])
        ours, theirs = Calendar(scenario, "Red"), check_plan.Calendar(scenario.to_dict(), "Red")
        time, hours = rng.randrange(160) / 2, rng.randrange(60) / 2
        assert ours.on_shift(time) == theirs.on_shift(time)
        assert ours.after(time, hours) == pytest.approx(theirs.finish(time, hours))
        if 0 < hours <= shift.hours:
            at_once = theirs.arrival(time, hours) == pytest.approx(time + hours)
            assert ours.may_leave(time, hours) == at_once


def test_a_replans_past_was_made_under_other_shifts_and_closures():
    later = FIELD.replace(
        shifts=[Shift(opens=9, closes=22)], closures=[Closure(site="Yard", until=9)]
    )
    validate_replanned(later, FIELD_PLAN, now=28)
    with pytest.raises(InvalidPlanError, match=r'^[^\n]*\nThe service time.* of "Quay"[^\n]*$'):
        validate_replanned(later, FIELD_PLAN, now=27)
    with pytest.raises(InvalidPlanError, match='leaves "Yard" while it is closed'):
        validate_replanned(later, FIELD_PLAN, now=3)
