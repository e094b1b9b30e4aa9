import io
import json
import math
from dataclasses import replace

import openpyxl
import pytest

from solver import InputError
from solver.files.exercises import SHIPPED, exercise_to_dict, parse_exercise, shipped_exercise
from solver.files.injects import injects_csv, parse_injects
from solver.model.samples import SAMPLES
from solver.replanning.injects import Inject

SCENARIO = SAMPLES["miyagi"].load()
DELAY = Inject(2.5, "batch_delayed", "Ship 2", 1.5, "Fog")


def read(text):
    return parse_injects(text.encode(), SCENARIO)


@pytest.mark.parametrize(
    "text",
    [
        "time,type,target,value,message\n2.5,batch_delayed,Ship 2,1.5,Fog",
        "Our list\n\nTime;Type;Target;Value;Message\n2,5;Batch delayed;Ship 2;1,5;Fog",
        "time (min),type,target,value,message\n150,batch_delayed,Ship 2,90 min,Fog",
        "time,type,target,value,message\n2026-03-11 17:30,batch_delayed,Ship 2,1:30,Fog",
        "time (s),type,target,value,message\n9000,batch_delayed,Ship 2,1.5,Fog",
        "time,type,target,value,Event\n#date,#type\n2.5,batch_delayed,Ship 2,1.5,Fog",
        '[{"time": 2.5, "type": "batch_delayed", "target": "Ship 2", "value": 1.5,'
        ' "message": "Fog"}]',
    ],
)
def test_it_reads_an_inject_as_people_write_it(text):
    assert read(text) == [DELAY]


def test_it_finds_the_sheet_in_a_workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet("Injects")
    sheet.append(["time", "type", "target", "value", "message"])
    sheet.append([2.5, "batch_delayed", "Ship 2", 1.5, "Fog"])
    book.save(data)
    assert parse_injects(data.getvalue(), SCENARIO) == [DELAY]


def test_it_reads_the_columns_of_an_msel():
    head = "Event Number,Designated Scenario Time,From,To,Message,Expected Participant Response"
    about = {"number": "7", "sender": "Port", "recipient": "All", "expected": "Wait"}
    assert read(f"{head}\n7,16:30,Port,All,Fog,Wait") == [Inject(1.5, message="Fog", **about)]
    (road,) = read(f"{head},type,target,value,to\n7,1,Port,All,Fog,Wait,road_slowed,Rifu,2,Tome")
    assert (road.to, road.recipient) == ("Tome", "All")


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("1,batch_delayd,Ship 2,1", 'row 2.*Did you mean "batch_delayed"'),
        ("1,batch_delayed,Ship 2,", "value: It is empty"),
        ("1,batch_delayed,Ship 2,-1", "out of range"),
        (",order_cancelled,Rifu,", "time: It is empty"),
        ("1,,Ship 2,4", "give the row a type"),
        ("1,hospital_added,New,", "no position"),
        ("1,order_cancelled,Rifu,,more", "no heading"),
    ],
)
def test_a_bad_row_is_refused_with_its_place(row, problem):
    with pytest.raises(InputError, match=problem):
        read(f"time,type,target,value\n{row}")


@pytest.mark.parametrize("key", SHIPPED)
def test_an_exercise_and_its_injects_are_saved_without_loss(key):
    exercise = shipped_exercise(key)
    assert parse_exercise(json.dumps(exercise_to_dict(exercise)).encode()) == exercise
    assert parse_injects(injects_csv(exercise.injects), exercise.scenario) == [*exercise.injects]


def test_an_exercise_of_a_later_format_is_refused():
    with pytest.raises(InputError, match="format 2"):
        parse_exercise(b'{"format": 2, "scenario": "miyagi"}')


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("time,message\n1630,a\n0900,b", [1.5, 18]),
        (
            "Date,Time,Message\n2026-03-12,16:00,a\n13 March 2026,0900,b\n2026-03-12,3,c",
            [25, 42, 3],
        ),
    ],
)
def test_clock_times_as_an_msel_has_them(text, hours):
    assert [inject.time for inject in read(text)] == hours


def test_a_new_hospital_may_have_a_team_and_a_stop():
    head = "time,type,target,name,lat,lon,demand,service_time,due,team,stop,locked\n"
    (new,) = read(f"{head}1,hospital_added,,New,38,141,5,1,9,Team South,2,x")
    assert (new.target, new.team, new.stop, new.added.locked) == ("New", "Team South", 2, True)
    assert parse_injects(injects_csv([new]), SCENARIO) == [new]
    with pytest.raises(InputError, match="differs from the target"):
        read(f"{head}1,hospital_added,Other,New,38,141,5,1,9")


def test_news_of_the_optional_rules_is_read_and_saved_without_loss():
    trips = '[{""from"": ""New"", ""to"": ""Rifu"", ""hours"": ""closed""}]'
    injects = read(
        "time,type,target,value,to,item,items,skills,shift,trips,lat,lon,service_time\n"
        "1,demand_changed,Rifu,5,,blood\n"
        f'1,hospital_added,New,,,,"blood: 2.5; a:b: 1","surgery; burns",,"{trips}",38,141,1\n'
        "1,site_closed,Rifu,18:00\n1,road_closed,Rifu,,Tome\n1,all_shifts_changed,,,,,,,7-19"
    )
    order, new, closure, road, shift = injects
    assert (order.item, closure.value, road.to, shift.shift) == ("blood", 3, "Tome", "7-19")
    assert (new.items, new.skills) == ((("blood", 2.5), ("a:b", 1)), ("surgery", "burns"))
    assert (new.trips[0].hours, new.added.demand, new.added.due) == (math.inf, 0, math.inf)
    injects.append(replace(new, skills=("a; b",), items=(("[c]", 1),)))
    assert parse_injects(injects_csv(injects), SCENARIO) == injects
    for row, problem in (
        ("all_shifts_changed,,days,", "not a shift"),
        ("team_lost,T,,x", "not use"),
    ):
        with pytest.raises(InputError, match=problem):
            read(f"time,type,target,shift,item\n1,{row}")


def test_a_new_row_with_no_supplies_is_saved_without_loss():
    head = "time,type,target,lat,lon,demand,service_time,dc,arrival,quantity\n"
    injects = read(f"{head}1,hospital_added,New,38,141,0,1\n1,batch_added,B,,,,,Sendai Airport,2,0")
    assert parse_injects(injects_csv(injects), SCENARIO) == injects


def test_a_date_is_used_or_named():
    warnings, text = [], b"Date,Time,Message\n2026-03-13,24:00,a\n2026-03-13,9,b"
    injects = parse_injects(text, SCENARIO, warn=warnings.append)
    assert [inject.time for inject in injects] == [57, 9]
    assert warnings == ["injects, row 3, date: It is not used, as the time is no time of day."]
