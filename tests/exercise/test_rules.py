"""Each rule of replanning, on a network small enough to work out by hand."""

import pytest

from solver import Batch, Hospital, InputError, Scenario, Team
from solver.model.situation import Leg
from solver.replanning.amend import amend
from solver.replanning.decisions import carry_on, decide
from solver.replanning.injects import Inject
from solver.replanning.replan import prepare, replan
from tests.exercise.cases import line, opening

SPARE = Batch(name="Spare", dc="Far", arrival=0, quantity=30)


def run(*injects, start=None, **options):
    start = start or line()
    prepare(start, patience=300)
    return replan(start, injects, **options)[-1]


def starts(situation):
    return {visit.hospital: visit.start for visit in situation.plan.visits}


def test_a_delayed_batch_delays_only_who_needs_it():
    step = run(Inject(4, "batch_delayed", "Second", 3))
    assert starts(step.situation) == {"A": 2, "B": 5, "C": 11}
    assert (step.situation.plan.objective, step.changes, step.proved) == (9, [], True)


@pytest.mark.parametrize(
    "inject",
    [
        Inject(2.5, "demand_changed", "A", 99),
        Inject(2.5, "due_changed", "A", 0),
        Inject(2.5, "order_cancelled", "A"),
        Inject(2.5, "batch_delayed", "First", 5),
        Inject(2.5, "batch_lost", "First"),
        Inject(2.5, "dc_closed", "Near"),
        Inject(2.5, "road_slowed", "Near", 9, to="A"),
    ],
    ids=lambda inject: inject.type,
)
def test_news_that_comes_too_late_says_so(inject):
    step = run(inject)
    assert step.notices[0].startswith("Too late")
    assert step.situation.plan.visits == line().plan.visits


def test_a_service_due_to_start_at_that_very_moment_has_not_started():
    assert run(Inject(2, "due_changed", "A", 1)).situation.plan.objective == 2


def test_stock_that_left_for_a_cut_order_is_written_off():
    step = run(Inject(2, "demand_changed", "B", 4), Inject(2, "demand_changed", "C", 11))
    assert [(s.hospital, s.quantity) for s in step.situation.ledger.written_off] == [("B", 6)]
    assert step.situation.plan.unserved == ("C",)


def test_a_team_reaches_a_cancelled_site_and_goes_on_from_there():
    scenario = line().scenario
    a, b, c = scenario.hospitals
    start = opening(scenario.replace(hospitals=(a, b.replace(x=-4), c)))
    step = run(Inject(4, "order_cancelled", "B"), start=start)
    assert step.situation.ledger.detours == (Leg("T", "B", 3, 9),)
    assert starts(step.situation) == {"A": 2, "C": 19}


def test_a_lost_team_finishes_its_service_and_others_take_the_rest():
    joins = Inject(1, "team_added", "U", added=Team(name="U", x=4, y=0))
    step = run(joins, Inject(2.5, "team_lost", "T"))
    assert step.situation.plan.routes == {"T": ("A",), "U": ("B", "C")}
    assert str(step.changes[0]) == "B: U instead of T, as first stop"


def test_with_no_team_left_the_rest_is_unserved_until_one_joins():
    lost = Inject(2.5, "team_lost", "T")
    assert run(lost).situation.plan.unserved == ("B", "C")
    step = run(lost, Inject(3, "team_added", "U", added=Team(name="U", x=4, y=0)))
    # B's stock was on the road all along, and is waited for.
    assert starts(step.situation) == {"A": 2, "B": 5, "C": 8}


def test_a_delayed_team_ends_its_leg_and_then_waits():
    assert starts(run(Inject(1, "team_delayed", "T", 2)).situation) == {"A": 4, "B": 7, "C": 10}


def test_nothing_more_leaves_a_closed_dc():
    closed = Inject(0.5, "dc_closed", "Near")
    after = run(closed, Inject(1, "batch_added", "Spare", added=SPARE.replace(dc="Near"))).situation
    assert after.plan.unserved == ("B",)
    assert [(s.dc, s.hospital) for s in after.plan.shipments] == [("Near", "A"), ("Far", "C")]


def test_an_unserved_hospital_returns_with_new_stock():
    lost = Inject(1, "batch_cut", "Second", 5)
    assert len(run(lost).situation.plan.unserved) == 1
    after = run(lost, Inject(1, "batch_added", "Spare", added=SPARE)).situation
    assert after.plan.routes == {"T": ("A", "B", "C")}


def test_a_slowed_road_spares_the_leg_under_way():
    assert starts(run(Inject(2, "road_slowed", "B", 3, to="A")).situation)["B"] == 8
    assert starts(run(Inject(3.5, "road_slowed", "B", 3, to="A")).situation)["B"] == 5


def test_a_travelling_team_serves_its_goal_first():
    urgent = Hospital(name="D", x=2, y=0, demand=0, service_time=1, due=0, weight=100)
    after = run(Inject(1, "hospital_added", "D", added=urgent), optimize_routes=True).situation
    assert after.plan.routes["T"][:2] == ("A", "D")


@pytest.mark.parametrize("size", [6, 20])
@pytest.mark.parametrize("optimize_routes", [False, True])
def test_of_equally_good_plans_it_takes_the_one_that_changes_least(size, optimize_routes):
    wards = [
        {"name": f"H{n}", "x": n, "y": 0, "demand": 1, "service_time": 1, "due": 2 * n + 9}
        for n in range(size)
    ]
    scenario = Scenario.from_dict(
        {
            "settings": {"speed": 1},
            "hospitals": wards,
            "dcs": [{"name": "Old", "x": 0, "y": 0}, {"name": "Other", "x": 0, "y": 0}],
            "batches": [{"name": "Only", "dc": "Old", "arrival": 1, "quantity": size}],
            "teams": [{"name": "T", "x": 0, "y": 0, "route": [ward["name"] for ward in wards]}],
        }
    )
    news = [
        Inject(0, "batch_added", "Spare", added=SPARE.replace(dc="Other")),
        Inject(0, "due_changed", "H0", 1),
    ]
    # Only H0 gains by the earlier stock, though it would do for all.
    step = run(*news, start=opening(scenario), optimize_routes=optimize_routes, time_limit=20)
    assert step.situation.plan.objective == 0
    assert list(map(str, step.changes)) == ["H0: supplied by Other instead of Old"]


def test_later_injects_are_not_seen():
    first = Inject(0.5, "batch_delayed", "Second", 1)
    both = replan(line(), [Inject(4, "batch_lost", "Second"), first])
    assert both[0].situation == run(first).situation


def test_bad_injects_are_refused_before_any_is_applied():
    with pytest.raises(
        InputError, match=r'no batch named "Secnod" by then\. Did you mean "Second"'
    ):
        run(Inject(1), Inject(2, "batch_lost", "Secnod"))
    with pytest.raises(InputError, match="already replanned at hour 3"):
        run(Inject(2), start=line().at(3))


def test_each_hospital_of_a_stock_priority_takes_what_lets_it_start_soonest():
    after = decide(line(), {}, ["C", "A"])
    assert {s.hospital: s.batch for s in after.plan.shipments} == {
        "C": "First",
        "A": "First",
        "B": "Second",
    }
    assert starts(after) == {"A": 2, "B": 10, "C": 13}


def test_a_hospital_that_is_given_a_team_takes_its_turn_for_stock():
    new = Hospital(name="D", x=1, y=0, demand=10, service_time=0, due=1)
    late = SPARE.replace(arrival=50)
    news = (
        Inject(0, "hospital_added", "D", added=new),
        Inject(0, "batch_added", "Spare", added=late),
    )
    situation = line()
    for inject in news:
        situation = carry_on(amend(situation, inject)[0])
    assert situation.plan.unserved == ("D",)
    after = decide(situation, {"T": ["D", "A", "B", "C"]})
    batches = {s.hospital: s.batch for s in after.plan.shipments}
    assert batches == {"D": "First", "A": "First", "B": "Second", "C": "Spare"}


@pytest.mark.parametrize(
    ("route", "problem"),
    [(["C", "B"], "on its way"), (["B", "C", "A"], "not waiting"), (["B", "C", "C"], "twice")],
)
def test_a_decision_cannot_change_the_past(route, problem):
    with pytest.raises(InputError, match=problem):
        decide(line().at(4), {"T": route})


@pytest.mark.parametrize(
    ("stop", "route", "too_late"), [(None, "ABCD", False), (3, "ABDC", False), (1, "ABDC", True)]
)
def test_a_new_hospital_takes_its_stop_unless_that_is_past(stop, route, too_late):
    new = Hospital(name="D", x=5, y=0, demand=0, service_time=1, due=1)
    step = run(Inject(4, "hospital_added", "D", added=new, team="T", stop=stop))
    assert "".join(step.situation.plan.routes["T"]) == route
    assert bool(step.notices) == too_late


def test_the_road_from_a_cancelled_site_can_still_be_slowed():
    step = run(Inject(1, "order_cancelled", "A"), Inject(1.5, "road_slowed", "A", 5, to="B"))
    assert (starts(step.situation)["B"], step.notices) == (9, [])
