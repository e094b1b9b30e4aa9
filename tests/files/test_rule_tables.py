"""Format 2 in JSON, workbooks and CSV tables."""

import json
import math
import random
from datetime import time, timedelta

import pytest

from solver import (
    Closure,
    Content,
    Order,
    Scenario,
    Shift,
    Skill,
    TravelTime,
    read_scenario,
    write_scenario,
)
from solver.files.scenarios import blank_workbook, parse_scenario, scenario_bytes
from solver.model.entities import Block, Roads
from solver.model.samples import SAMPLES
from tests.files.samples import coast, faults_of, workbook
from tests.files.test_round_trip import AWKWARD, FORMATS, awkward_scenario
from tests.files.test_scenario_reading import TABLES, places, read

SETTINGS = TABLES["settings"] + "\nformat,2"
BERLIN = "speed,40\nstart,2026-03-28 20:00 Europe/Berlin"
ALDER = "name,lat,lon,demand,service_time,due\nAlder,38,141,1,1,"


def warnings_of(**tables):
    warnings = []
    return read(warnings.append, **tables), warnings


def with_awkward_rules(seed):
    rng, scenario = random.Random(seed), awkward_scenario(seed)
    names = [
        name for name in AWKWARD if name not in ("e\u0301", "a\xa0b", "a\r\nb", "a\rb", "a\nb")
    ]
    first, *others = scenario.hospitals

    def own():
        return rng.choice([{}, {"note": rng.choice(AWKWARD)}, {"name": 7}])

    return scenario.replace(
        settings=scenario.settings.replace(
            start=rng.choice(
                [None, "2026-11-01T01:30-05:00[America/New_York]", "2026-03-11 15:00:01 Asia/Tokyo"]
            )
        ),
        hospitals=[type(first)(**dict(first) | {"due": None, "due (old)": 3}), *others],
        travel_times=[*scenario.travel_times, TravelTime(first.name, others[0].name, "closed")][
            -3:
        ],
        shifts=[
            Shift(team=team, opens=rng.randrange(1440) / 60, closes=rng.randrange(25), **own())
            for team in (None, scenario.teams[0].name)
        ],
        skills=[
            Skill(site=s.name, skill=rng.choice(names), **own()) for s in (first, *scenario.teams)
        ],
        orders=[
            Order(hospital=h.name, item=rng.choice(names), quantity=rng.random(), **own())
            for h in others
        ],
        contents=[
            Content(batch=b.name, item=rng.choice(names), quantity=7, **own())
            for b in scenario.batches
        ],
        closures=[
            Closure(site=s.name, until=rng.random(), **own()) for s in (first, *scenario.dcs)
        ],
    )


@pytest.mark.parametrize("kind", FORMATS)
def test_awkward_rules_come_back_the_same(kind):
    for seed in range(15):
        scenario = with_awkward_rules(seed)
        back = parse_scenario(scenario_bytes(scenario, kind), f"a.{kind}")
        assert back.to_dict() == scenario.to_dict(), seed
        assert back.fingerprint == scenario.fingerprint, seed


@pytest.mark.parametrize("name", ["a.json", "a.xlsx", "a.zip", "folder"])
def test_the_nepal_sample_survives_on_disk_with_no_warning(tmp_path, name):
    nepal = SAMPLES["nepal"].load()
    write_scenario(nepal, tmp_path / name)
    assert read_scenario(tmp_path / name, warn=pytest.fail) == nepal


def test_a_folder_keeps_no_rule_of_an_earlier_scenario(tmp_path):
    for scenario in (
        SAMPLES["nepal"].load(),
        coast(),
        coast().replace(shifts=[Shift(opens=1, closes=2)]),
    ):
        write_scenario(scenario, tmp_path)
        assert read_scenario(tmp_path) == scenario


@pytest.mark.parametrize("kind", FORMATS)
def test_own_columns_named_like_rules_stay_the_planners_own(kind):
    data = coast().to_dict()
    data["hospitals"][0] |= {"skills": "surgery", "item": "blood"}
    data["teams"][0]["shift"] = "07:00-19:00"
    warnings = []
    back = parse_scenario(scenario_bytes(Scenario.from_dict(data), kind), "a", warn=warnings.append)
    assert (back.format, back.items, back.shift_of("Team A")) == (1, (None,), None)
    assert back.hospitals[0].extra == {"skills": "surgery", "item": "blood"}
    assert [w for w in warnings if '"shift"' in w] == [
        'teams: "shift" is kept, but has no effect on plans. Working hours go in the shifts table.'
    ]


def test_a_table_of_rules_in_format_1_says_how_to_switch_it_on():
    scenario, (warning,) = warnings_of(shifts="whatever, it, holds")
    assert scenario == coast()
    assert "shifts.csv" in warning and "set format to 2" in warning

    data, warnings = coast().to_dict() | {"shifts": [{"from": "07:00", "to": "19:00"}]}, []
    assert parse_scenario(json.dumps(data).encode(), "a", warn=warnings.append) == coast()
    assert '"format": 2' in warnings[0]
    assert '"format": 2' in faults_of(Scenario.from_dict, data)[0].mend


def test_only_format_2_may_leave_cells_empty_or_close_a_trip():
    tables = {
        "hospitals": "name,lat,lon,demand,service_time,due\nAlder,38,141,,1,",
        "batches": "name,dc,arrival,quantity\nOne,Airport,0,",
        "travel_times": "from,to,hours\nAirport,Alder,Closed",
    }
    faults = faults_of(lambda: read(**tables))
    assert [fault.column for fault in faults] == ["demand", "due", "quantity", "hours"]
    assert all("format to 2" in fault.mend for fault in faults)
    scenario = read(settings=SETTINGS, **tables)
    assert (scenario.hospitals[0].demand, scenario.batches[0].quantity) == (0, 0)
    assert scenario.hospitals[0].due == scenario.travel_times[0].hours == math.inf


def test_a_misspelt_or_missing_due_column_is_not_passed_over():
    head = "name,lat,lon,service_time"
    (fault,) = faults_of(lambda: read(settings=SETTINGS, hospitals=f"{head},dues\nA,1,1,1,5"))
    assert fault.mend == 'Did you mean "due"?'
    _, (warning,) = warnings_of(settings=SETTINGS, hospitals=f"{head}\nA,1,1,1")
    assert "no hospital is ever late" in warning


def test_rules_as_people_type_them():
    scenario = read(
        settings=SETTINGS,
        shifts="Team;Start;End\n;7 am;7:30 PM\nTeam A;1900;7h30",
        skills="Name,Skill\nTeam A,pédiatrie\nHôpital Nord,pe\u0301diatrie",
        orders="Hospital,Product,Qty\nHo\u0302pital Nord,se\u0301rum,2",
        contents="Batch,Item,Units\nFlight 1,sérum,1\nFlight 1,sérum,1.5",
        closures="Site,Closed until\nAirport,2026-03-11 18:30",
    )
    assert [(s.opens, s.closes) for s in scenario.shifts] == [(7, 19.5), (19, 7.5)]
    assert scenario.skills_of("Team A") == scenario.skills_of("Hôpital Nord") == {"pédiatrie"}
    assert scenario.needs("Hôpital Nord") == {None: 60, "sérum": 2}
    assert scenario.holds("Flight 1") == {None: 120, "sérum": 2.5}
    assert scenario.closed_until("Airport") == 3.5


def test_a_workbooks_own_times_of_day():
    sheets = {
        "settings": [["speed", 40], ["format", 2]],
        "shifts": [["from", "to"], [time(7, 30), timedelta(days=1)]],
    }
    assert parse_scenario(workbook(**sheets), "a").shifts == (Shift(opens=7.5, closes=0),)


def test_faults_in_rules_name_their_cells():
    faults = faults_of(
        lambda: read(
            settings=SETTINGS,
            shifts="team,from,to\nTeam A,7.30,19:00\nTeam A,07:00,25:00",
            skills="site,skill\nAirport,surgery",
            orders="hospital,item,quantity\nHarbor Clinic,blood,-1",
            closures="site,until\nTeam A,4",
        )
    )
    assert places(faults) == [
        ("shifts", 2, "Team A", "from"),
        ("shifts", 3, "Team A", "to"),
        ("shifts", 3, "Team A", "team"),
        ("skills", 2, "Airport", "site"),
        ("orders", 2, "Harbor Clinic", "quantity"),
        ("orders", 2, "Harbor Clinic", "hospital"),
        ("closures", 2, "Team A", "site"),
    ]
    assert faults[5].mend == 'Did you mean "Harbour Clinic"?'


def test_a_misspelt_sheet_of_rules_is_refused_only_in_format_2():
    assert read(shiffts="from,to\n7,19") == coast()
    (fault,) = faults_of(lambda: read(settings=SETTINGS, shiffts="from,to\n7,19"))
    assert 'Did you mean "shifts"?' in fault.mend


@pytest.mark.parametrize(
    ("needed", "held", "warning"),
    [
        (
            "blod",
            "blood",
            'orders, row 2 ("Harbour Clinic"), item: No batch holds "blod". Did you mean "blood"?',
        ),
        (
            "Blood",
            "blood",
            'orders, row 2 ("Harbour Clinic"), item: No batch holds "Blood". Did you mean "blood"?',
        ),
        ("blood A", "blood B", None),
        ("kit 1", "kit 2", None),
        ("insulin", "blood", None),
    ],
)
def test_a_misspelt_item_gets_a_suggestion(needed, held, warning):
    _, warnings = warnings_of(
        settings=SETTINGS,
        orders=f"hospital,item,quantity\nHarbour Clinic,{needed},1",
        contents=f"batch,item,quantity\nFlight 1,{held},1",
    )
    assert warnings == ([warning] if warning else [])


def test_a_misspelt_skill_gets_a_suggestion_on_either_side():
    rows = "site,skill\nTeam A,surgery\nTeam A,surgry\nHarbour Clinic,surgery\n"
    rows += "Harbour Clinic,burn\nTeam A,burns"
    assert warnings_of(settings=SETTINGS, skills=rows)[1] == [
        'skills, row 5 ("Harbour Clinic"), skill: No team has "burn". Did you mean "burns"?',
        'skills, row 3 ("Team A"), skill: No hospital needs "surgry". Did you mean "surgery"?',
    ]


@pytest.mark.parametrize(
    ("due", "hours", "warning"),
    [
        ("2026-03-29 08:00", 11, None),
        ("2026-03-29 08:00 Asia/Tokyo", 4, None),
        ("08:00", 11, "day after"),
        ("2026-03-29 02:30", 6.5, "clocks go forward"),
        ("2026-10-25 02:30", 5045.5, "comes twice"),
        ("2026-03-28", -20, "before the start"),
        ("2025-03-29 08:00", -8748, "before the start"),
        ("2027-03-29 08:00", 8771, "365 days after"),
    ],
)
def test_clock_times_are_elapsed_hours_and_doubtful_ones_are_named(due, hours, warning):
    scenario, warnings = warnings_of(settings=BERLIN, hospitals=ALDER + due)
    assert scenario.hospitals[0].due == hours
    assert [warning in text and "Alder" in text for text in warnings] == [True] * bool(warning)


def test_an_unknown_zone_gets_a_suggestion():
    (fault,) = faults_of(lambda: read(settings="speed,40\nstart,2026-03-28 20:00 Europe/Berln"))
    assert fault.mend == 'Did you mean "Europe/Berlin"?'


def test_every_column_with_no_effect_is_named():
    batches = "name,dc,arrival,quantity,item,expiry,colour\nOne,Airport,0,20,blood,1,red"
    text = " ".join(warnings_of(batches=batches)[1])
    assert [text.count(f'"{column}"') for column in ("item", "expiry", "colour")] == [1, 1, 1]


def test_the_blank_workbook_of_format_2_reads():
    assert parse_scenario(blank_workbook(2), "a", warn=pytest.fail).hospitals == ()


@pytest.mark.parametrize("kind", FORMATS)
def test_roads_and_blocks_come_back_the_same(kind):
    scenario = coast().replace(
        roads=[Roads(extract="coast.osm.pbf", digest="0012345678901e23", slowdown=1.5)],
        blocks=[Block(name="Bridge", lat=38.2, lon=141), Block(name="7", area="1 2; 3 4; -5 6.5")],
    )
    assert parse_scenario(scenario_bytes(scenario, kind), "a", warn=pytest.fail) == scenario
    assert [block.corners[-1] for block in scenario.blocks] == [(141, 38.2), (6.5, -5)]


@pytest.mark.parametrize(
    "cells", [{}, {"lat": 1}, {"area": "1 2; 3 4"}, {"area": "1 2; 3 4; nan 6"}, {"area": "x"}]
)
def test_a_block_is_a_point_or_an_area(cells):
    assert len(faults_of(Block, name="Bridge", **cells)) == 1
