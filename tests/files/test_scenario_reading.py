"""Scenario files as people and their programs write them."""

import io
import json
from datetime import datetime, time, timedelta

import pytest
import xlsxwriter

from solver.files.scenarios import parse_scenario, read_scenario
from solver.files.table_reader import tables_to_scenario
from solver.files.tables import scenario_to_tables
from tests.files.samples import coast, faults_of, refusal_of, workbook, zipped

TABLES = {
    "settings": "setting,value\nname,Coast\nspeed,40\ndetour,1.3\nstart,2026-03-11 15:00",
    "hospitals": "name,lat,lon,demand,service_time,due,weight,team,stop\n"
    "Harbour Clinic,38.43,141.3,60,3,12,,Team A,2\nHôpital Nord,38.6,141.0,60,3,4,2,Team A,1",
    "dcs": "name,lat,lon\nAirport,38.14,140.92",
    "batches": "name,dc,arrival,quantity\nFlight 1,Airport,2,120",
    "teams": "name,lat,lon\nTeam A,38.26,140.87",
}
HEADINGS = ["name", "lat", "lon", "demand", "service_time", "due"]
SETTINGS = [["speed", 40], ["start", datetime(2026, 3, 11, 15)]]


def read(warn=lambda warning: None, **changes):
    files = {f"{name}.csv": text for name, text in (TABLES | changes).items()}
    return parse_scenario(zipped(files), "a.zip", warn=warn)


def places(faults):
    return [(fault.table, fault.row, fault.name, fault.column) for fault in faults]


STYLES = {
    "plain": lambda text: text,
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "titles": lambda text: f"Exercise plan, draft 2\n\n{text}\n,,,\n",
    "indented": lambda text: "," + text.replace("\n", "\n,"),
    "spaces": lambda text: text.replace(",", " , "),
    "sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "capitals": lambda text: text.replace(head := text.split("\n")[0], head.upper()),
}


@pytest.mark.parametrize("style", STYLES)
def test_ways_of_saving_give_the_same_scenario(style):
    assert read(**{name: STYLES[style](text) for name, text in TABLES.items()}) == coast()


@pytest.mark.parametrize(
    "settings",
    [
        "name,Coast\nSpeed (km/h),40\ndetour,1.3\nstart,11.03.2026 15:00",
        "name,speed,detour,start\nCoast,40,1.3,11 March 2026 3 pm",
        "value,key,remark\nCoast,name,x\n40,speed,by road\n1.3,detour\n2026/3/11 15:00,start",
    ],
)
def test_layouts_of_the_settings(settings):
    assert read(settings=settings) == coast()


def test_other_headings_units_tags_and_spellings():
    hospitals = (
        "Hospital,Latitude,Longitude,Demand (kits),Service time (min),Due,Weight,Team,Stop\n"
        "#loc+name,#geo+lat,#geo+lon\n"
        "Harbour Clinic,38°25'48\"N,141.3 E,60,180,2026-03-12 03:00,,Team\xa0A,\n"
        "Hôpital Nord,38.6,141,60,3 h,19:00,2,Team A,1"
    )
    found = read(hospitals=hospitals)
    assert found.hospitals[0].lat == pytest.approx(38.43)
    assert found.hospitals[0].replace(lat=38.43) == coast().hospitals[0]
    assert (found.hospitals[1], found.teams) == (coast().hospitals[1], coast().teams)


def test_a_zip_may_have_a_folder_and_litter():
    files = {f"Coast/Coast - {name.title()}.csv": text for name, text in TABLES.items()}
    litter = {"__MACOSX/Coast/._teams.csv": b"\0\5", "Coast/contacts.csv": "a,b"}
    warnings = []
    assert parse_scenario(zipped(files | litter), "a.zip", warn=warnings.append) == coast()
    assert ["contacts.csv" in warning for warning in warnings] == [True]


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        (datetime(2026, 3, 12, 3), 12),
        (time(18, 30), 3.5),
        (timedelta(hours=30), 30),
        ("03:00", 12),
        ("6:30 PM", 3.5),
        ("36:30", 36.5),
        ("13/03/2026 15:00", 48),
        ("03/12/2026 15:00", 24),
        ("2 days", 48),
        ("2,5", 2.5),
    ],
)
def test_clock_times_and_durations(cell, hours):
    data = workbook(settings=SETTINGS, hospitals=[HEADINGS, [7, 1, 2, 3, time(2, 30), cell]])
    (hospital,) = parse_scenario(data, "a.xlsx").hospitals
    assert (hospital.name, hospital.service_time, hospital.due) == ("7", 2.5, hours)


def test_a_guessed_day_is_reported():
    warnings = []
    read(warnings.append, batches="name,dc,arrival,quantity\nF,Airport,03:00,1")
    assert "row 2" in warnings[0] and "day after the start" in warnings[0]


def test_every_problem_comes_at_once_with_the_row_of_the_sheet():
    faults = faults_of(
        read,
        settings="setting,value\nspeed,fast",
        hospitals="Our hospitals\n\nname,lat,lon,demand,service_time,due,team,stop\n"
        '"Two\nlines",38,141,-1,3,12,Team A,1\n\n'
        "North,141,38,many,3,18:30,Team B,1\nSouth,38,141,1,,2,Team A,1",
        batches="name,dc,arrival,quantity\nFlight 1,Airprot,2,120",
    )
    assert sorted(places(faults)) == [
        ("batches", 2, "Flight 1", "dc"),
        ("hospitals", 4, "Two\nlines", "demand"),
        *(("hospitals", 6, "North", column) for column in ("demand", "due", "lat", "team")),
        *(("hospitals", 7, "South", column) for column in ("service_time", "stop")),
        ("settings", 2, None, "speed"),
    ]
    assert all(fault.mend for fault in faults)
    assert faults[-1].mend == 'Did you mean "Airport"?'


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"batches": 'name,dc,arrival,quantity\nF,Airport,2,"1,200"'}, 1200),
        ({"batches": "name;dc;arrival;quantity\nF;Airport;2,5;1.200"}, 1200),
        ({"batches": "name;dc;arrival;quantity\nF;Airport;2,5;1,200"}, 1.2),
        ({"batches": "name;dc;arrival;quantity\nF;Airport;2;1 200,5"}, 1200.5),
    ],
)
def test_thousands_follow_the_decimal_mark(changes, expected):
    assert read(**changes).batches[0].quantity == expected


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"batches": "name;dc;arrival;quantity\nF;Airport;2;1.200"}, "could mean 1200 or 1.2"),
        ({"batches": "name,dc,arrival,quantity\nF,Airport,2,5,120"}, "column E, with no heading"),
        ({"batches": "name,dc,arrival\nF,Airport,2"}, "quantity: There is no such column"),
        ({"batches": "name,dc,arrival,quantity\nF,Airport,2,#REF!"}, "shows the error #REF!"),
        ({"dcs": "name,lat,lon,lat\nAirport,1,2,3"}, 'Columns B and D are both "lat"'),
        ({"dcs": 'name,lat,lon\n"Airport,1,2\nPort,3,4'}, "row 2: A quote"),
        ({"dcs": "Airport,38.14,140.92"}, "no headings"),
        ({"teams": "name,lat,lon,relase\nTeam A,1,2,3"}, 'Did you mean "release"'),
        ({"teams": "name,lat,lon,release (weeks)\nTeam A,1,2,3"}, 'Did you mean "release"'),
        ({"teams": "name,lat,lon,route\nTeam A,1,2,North"}, "team and stop"),
        ({"teams": "name,lat,lon,locked\nTeam A,1,2,maybe"}, "not a yes or no"),
        ({"settings": "setting,value\nspeed,40\nspeed,50"}, "set twice"),
        ({"settings": "setting,value\nspeed,40\ndetour,1,3"}, "follows the value"),
        ({"settings": "speed,40\nstart,03/04/2026 10:00"}, "04 March or 03 April"),
        ({"settings": "speed,40\nformat,3"}, "format 3"),
        ({"travle_times": "from,to,hours"}, 'Did you mean "travel_times"'),
        ({"Teams": "name,lat,lon"}, "given twice"),
    ],
)
def test_what_is_in_doubt_is_refused(changes, words):
    assert words in refusal_of(read, **changes)


def formula_book(value):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        book.add_worksheet("settings").write_row(0, 0, ["speed", 40])
        sheet = book.add_worksheet("hospitals")
        sheet.write_row(0, 0, [*HEADINGS, "weight"])
        sheet.write_row(1, 0, ["North", 1, 2, 3, 4, 5])
        sheet.write_formula(1, 6, "=1+2", None, value)
    return output.getvalue()


def test_a_formula_needs_its_stored_value():
    assert parse_scenario(formula_book(3), "a.xlsx").hospitals[0].weight == 3
    rows = [[*HEADINGS, "weight"], ["North", 1, 2, 3, 4, 5, "=1+2"]]
    for data in (formula_book(0), workbook(settings=SETTINGS, hospitals=rows)):
        (fault,) = faults_of(parse_scenario, data, "a.xlsx")
        assert places([fault]) == [("hospitals", 2, "North", "weight")]
        assert "never calculated" in fault.problem


def test_a_repeated_json_key_is_reported_with_the_other_problems():
    text = json.dumps(coast().to_dict()).replace('"due": 4.0', '"due": 4, "due": 40')
    faults = faults_of(parse_scenario, text.replace("120.0", "NaN").encode(), "a.json")
    assert [fault.name for fault in faults] == ["Hôpital Nord", "Flight 1"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b'{"name": "x",\n oops}', "line 2"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"name": "\\ud800"}', "half of"),
        (b'{"visits": []}', "a plan, not a scenario"),
        (b'{"type": "FeatureCollection"}', "facility list"),
        (b"name,lat,lon\nA,1,2", "facility list"),
        (b"\xd0\xcf\x11\xe0", ".xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (zipped({"[Content_Types].xml": "<a"}), "damaged"),
        (zipped({"photo.png": "x"}), "No table"),
        (bytes(range(256)) * 40, "not text"),
    ],
    ids=range(12),
)
def test_files_that_are_no_scenario(data, words):
    assert words in refusal_of(parse_scenario, data, "upload")


def test_a_missing_file_is_named(tmp_path):
    assert "absent.json" in refusal_of(read_scenario, tmp_path / "absent.json")


def test_the_dashboards_headings_are_read_and_priority_is_explained():
    warnings = []
    hospitals = TABLES["hospitals"].replace("weight,team", "Priority,Assigned team")
    assert read(warnings.append, hospitals=hospitals) == coast()
    (warning,) = warnings
    assert '"Priority" was read as a weight' in warning


def test_a_column_that_may_stand_for_an_absent_one_is_named():
    warnings = []
    read(warnings.append, teams="name,lat,lon,On duty at\nTeam A,38.26,140.87,6")
    (warning,) = warnings
    assert 'no effect on plans: "On duty at". Not given: release' in warning


@pytest.mark.parametrize(
    ("dues", "hours", "warned"),
    [
        (("0900", "1630"), [18, 1.5], True),
        (("23:30", "24:00"), [8.5, 9], False),
        (("12", "1630"), [12, 1630], True),
        (("12", "16h30"), [12, 16.5], True),
    ],
)
def test_a_due_time_is_never_taken_for_the_wrong_kind_in_silence(dues, hours, warned):
    warnings = []
    hospitals = TABLES["hospitals"].replace(",3,12,", f",3,{dues[0]},")
    scenario = read(warnings.append, hospitals=hospitals.replace(",3,4,", f",3,{dues[1]},"))
    assert ([h.due for h in scenario.hospitals], bool(warnings)) == (hours, warned)


def test_a_blank_row_is_passed_over_but_counted():
    tables = scenario_to_tables(coast())
    tables["hospitals"].insert(0, {"name": None, "lat": None})
    assert tables_to_scenario(tables) == coast()
    tables["hospitals"][2]["due"] = None
    assert places(faults_of(tables_to_scenario, tables)) == [
        ("hospitals", 3, "Hôpital Nord", "due")
    ]
