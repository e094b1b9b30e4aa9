"""Events lists as exercise designers write them. The scenario starts on Wednesday at 06:00."""

import csv
import io
import json
from datetime import datetime, time

import openpyxl
import pytest

from solver import InputError, write_scenario
from solver.cli import main
from solver.files.event_lists import open_event_lists
from solver.files.injects import Reading, injects_csv, parse_injects, read_injects
from tests.exercise.cases import line
from tests.shared import SHARED, needs_shared

FIELD = SHARED / "field-files"


def starting(start):
    scenario = line().scenario
    return scenario.replace(settings=scenario.settings.replace(start=start))


SCENARIO = starting("2026-03-11T06:00")


def read(text, scenario=SCENARIO, warn=lambda _: None, **reading):
    (events,) = open_event_lists(text.encode())
    return read_injects(events, scenario, Reading(**reading), warn)


def times(heading, cells, **options):
    rows = "".join(f'"{cell}",News\n' for cell in cells)
    return [inject.time for inject in read(f"{heading},Message\n{rows}", **options)]


def relief(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["injects", *map(str, arguments)])
    out, err = capsys.readouterr()
    return stop.value.code, list(csv.DictReader(io.StringIO(out))), err


@needs_shared
def test_the_field_files(capsys):
    cases = json.loads((FIELD / "expected.json").read_text())
    cases = {name: case for name, case in cases.items() if case["command"] == "injects"}
    assert len(cases) >= 7
    for name, case in cases.items():
        status, rows, err = relief(capsys, FIELD / "base-scenario.json", FIELD / name)
        assert status == (2 if "refuse" in case else 0), name
        assert [[float(row["time"]), row["message"]] for row in rows] == case.get("injects", [])
        assert all(word in err for word in case.get("warn", []) + case.get("refuse", [])), name


@pytest.mark.parametrize(
    "heading",
    ["EVENT TIME", "ScheduledTime", "INJECT DTG", "Real Time", "Time (0600-1800)", "Date/Time"],
)
def test_headings_of_the_time(heading):
    assert times(heading, ["09:00", "0930"]) == [3, 3.5]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["700", "1330"], [1, 7.5]),
        (["0900 hrs", "0930L", "noon", "1.30 pm", "24:00"], [3, 3.5, 6, 7.5, 18]),
        (["0900-0915", "11:30 - 12:15 PM", "1:00-1:30 pm"], [3, 5.5, 7]),
        (["110900MAR2026", "120630Z MAR 26", "130600Z"], [3, 24.5, 48]),
        (["Wednesday 9:30 AM", "10:00", "Thu 7am", "08:00"], [3.5, 4, 25, 26]),
        (["Day 1 0900", "Day 2, 06:00", "D+2 0600"], [3, 24, 48]),
        (["STARTEX", "T+30 min", "H+2", "T+2:15", "+3 h"], [0, 0.5, 2, 2.25, 3]),
        (
            ["March 11th 0900", "Thursday, March 12, 2026 at 6:00 AM", "13-Mar-26 06:00"],
            [3, 24, 48],
        ),
        (["3/11/26 9:00", "3/12/26 6:00"], [3, 24]),
        (["11/03/2026 09:00", "12/03/2026 06:00"], [3, 24]),
    ],
)
def test_forms_of_the_time(cells, hours):
    assert times("Time", cells) == hours


def test_times_from_the_start_take_their_unit_from_the_heading_or_the_reader():
    assert times("T+min", ["0", "T+30", "120", "02:30"]) == [0, 0.5, 2, 2.5]
    assert times("Time", ["T+30"], unit=1 / 60) == [0.5]
    warnings = []
    assert times("Time", ["T+5"], warn=warnings.append) == [5]
    assert "read as hours" in warnings[0]


def test_a_zone_is_used_or_named():
    assert times("DTG", ["111400ZMAR26"], scenario=starting("2026-03-11T06:00[Asia/Tokyo]")) == [17]
    warnings = []
    assert times("DTG", ["111400ZMAR26"], warn=warnings.append) == [8]
    assert "without its zone" in warnings[0]


def test_a_clock_change_is_not_an_hour():
    scenario = starting("2026-03-07T20:00[America/New_York]")
    assert times("Time", ["Sunday 08:00"], scenario=scenario) == [11]


@pytest.mark.parametrize(
    "cells",
    [
        ["2019-05-01 22:00", "2019-05-02 01:30"],
        ["5/1/2019 22:00", "5/2/2019 01:30"],
        ["Tuesday 22:00", "Wednesday 01:30"],
        ["22:00", "01:30"],
    ],
)
@pytest.mark.parametrize("start", ["2026-03-11T06:00", None])
def test_a_list_is_moved_to_the_start(cells, start):
    assert times("Time", cells, scenario=starting(start), move=True) == [0, 3.5]


def test_old_dates_are_refused_with_the_offer_to_move_them():
    with pytest.raises(InputError, match=r"before the scenario's start.*--move-dates"):
        times("Time", ["5/1/2019 22:00"])


MSEL = """Harbour drill,,
Date:,11 March,Time:
MSEL #,Actual Time,Scenario Time,EVENT TYPE,Sent From:,Target,Priority,SUBJECT,Script,EXPECTED OUTCOMES,Team
Day 1: the storm
1,14:05,09:00,Contextual,Port,All players,3,Ferry,The ferry has stopped.,Reroute,Blue
2,,After no 1,Contingency,Port,Medical,1,Spare,A spare story.
Day 2: recovery
3,,06:30,Inject,Alder,Medical,1,A ward has lost power.
4,,07:00
"""  # noqa: E501


def test_a_lists_own_columns_are_kept_and_its_spare_rows_are_named():
    warnings = []
    first, second = injects = read(MSEL, warn=warnings.append)
    assert [(each.time, each.type, each.message) for each in injects] == [
        (3, "message", "The ferry has stopped."),
        (24.5, "message", "A ward has lost power."),
    ]
    assert (first.number, first.sender, first.recipient) == ("1", "Port", "All players")
    assert (first.expected, second.target) == ("Reroute", "")
    assert dict(first.extra) == {
        "Actual Time": "14:05",
        "EVENT TYPE": "Contextual",
        "Priority": "3",
        "SUBJECT": "Ferry",
        "Team": "Blue",
    }
    assert warnings == [
        "Left out, for want of a time: 3 rows (4, 6, 7).",
        "Left out, for want of a message: 1 row (9).",
    ]
    assert parse_injects(injects_csv(injects), SCENARIO) == injects


def test_a_list_may_be_given_types_beside_its_own():
    text = "Time,EVENT TYPE,Priority,Message,type,target,value\n09:00,Inject,2,Fog,"
    (delay,) = read(text + "batch_delayed,Second,4")
    assert (delay.type, delay.target, delay.value) == ("batch_delayed", "Second", 4)
    assert delay.extra == (("EVENT TYPE", "Inject"), ("Priority", "2"))
    with pytest.raises(InputError, match='Did you mean "value"'):
        read(text.replace("value", "valeu") + "batch_delayed,Second,4")


def test_the_command_picks_a_sheet_and_takes_corrections(tmp_path, capsys):
    book, old = openpyxl.Workbook(), datetime(2019, 5, 1)
    book.active.append(["How to use this workbook"])
    for name, rows in (("Example", 1), ("Run", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["Date", "Event Time", "Event Summary", "Read aloud"])
        for row in range(rows):
            sheet.append([None if row else old, time(9 + row), f"{name} {row}", "=1"[row:]])
    sheet["D2"].data_type = "s"
    book.save(file := tmp_path / "msel.xlsx")
    write_scenario(SCENARIO, scenario := tmp_path / "scenario.json")

    assert relief(capsys, scenario, file)[0] == 2
    _, rows, err = relief(capsys, scenario, file, "--move-dates")
    assert [(row["time"], row["message"]) for row in rows] == [("0.0", "Run 0"), ("1.0", "Run 1")]
    assert 'and not "Example"' in err
    flags = ["--move-dates", "--sheet", "run", "--message", "read aloud"]
    assert [row["message"] for row in relief(capsys, scenario, file, *flags)[1]] == ["'=1", "1"]
