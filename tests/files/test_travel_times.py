import math

import pytest

from solver.files import road_times
from solver.files.road_times import fetch_road_times, table_url
from solver.files.travel_matrix import matrix_template, read_matrix, with_trips
from solver.model.travel import Travel
from tests.files.osrm import seconds, stand_in
from tests.files.samples import coast, faults_of, refusal_of, workbook

TRIPS = {
    ("Airport", "Harbour Clinic"): 1.5,
    ("Harbour Clinic", "Airport"): 2,
    ("Team A", "Airport"): 0.5,
}
MATRICES = {
    "plain": ",Airport,Harbour Clinic\nAirport,0,1.5\nHarbour Clinic,2,0\nTeam A,0.5,",
    "reordered": "x;HARBOUR CLINIC;airport\nTeam A;-;0,5\nAirport;1,5\nHarbour clinic;;2",
    "minutes": "Road times (minutes)\n\n,Airport,Harbour Clinic\n"
    "Airport,,90\nHarbour Clinic,120\nTeam A,30",
    "no corner": "Airport,Harbour Clinic\nAirport,0,1:30\nHarbour Clinic,2,0\nTeam A,30 min,-",
    "trips": "From,To,Minutes\n"
    "Airport,Harbour Clinic,90\nHarbour Clinic,Airport,120\nTeam A,Airport,30",
    "own headings": "from_site,to_site,distance_km,travel_minutes\n"
    "Airport,Harbour Clinic,9,90\nHarbour Clinic,Airport,9,120\nTeam A,Airport,9,30",
    "ids and names": "dest_id;DestName;origin_id;OriginName;duration_s\n"
    "7;Harbour Clinic;8;Airport;5400\n8;Airport;7;Harbour Clinic;7200\n8;Airport;9;Team A;1800",
    "no headings": "Airport,Harbour Clinic,1.5\nHarbour Clinic,Airport,2\nTeam A,Airport,0.5",
    "unknown headings": "Mistä,Minne,Aika (min)\n"
    "Airport,Harbour Clinic,90\nHarbour Clinic,Airport,120\nTeam A,Airport,30",
    "side only": "Airport,0,1.5\nHarbour Clinic,2,0\nTeam A,0.5,,0",
    "side, under numbers": ",0,1,2\nAirport,0,1.5\nHarbour Clinic,2,0\nTeam A,0.5,,0",
    "top only": "Airport,Harbour Clinic,Team A\n0,1.5,\n2,0,\n0.5,,0",
    "unnamed seconds": ",Airport,Harbour Clinic\nAirport,0,5400\nHarbour Clinic,7200\nTeam A,1800",
    "workbook": workbook(
        notes=[["By road"]],
        times=[
            [None, "Airport", "Harbour Clinic"],
            ["Airport", 0, 1.5],
            ["Harbour Clinic", 2],
            ["Team A", 0.5],
        ],
    ),
}


def read(data, **options):
    return read_matrix(data.encode() if isinstance(data, str) else data, "m", coast(), **options)


@pytest.mark.parametrize("kind", MATRICES)
def test_kinds_of_matrix(kind):
    assert read(MATRICES[kind]) == TRIPS


def test_every_problem_of_a_matrix_is_placed():
    text = ",Airport,Harbour Clinic\nAirport,0,far\nHarbour Clinic,-2\n"
    text += "Team A,1\nTeam A,2\nHopital Nrd,1"
    faults = faults_of(read, text)
    assert [fault.row for fault in faults] == [2, 3, 5, 6]
    assert faults[-1].mend == 'Did you mean "Hôpital Nord"?'


def test_strangers_gaps_and_unlikely_units_are_reported():
    warnings = []
    assert read(",Airport,Elsewhere\nHarbour Clinic,95,1", warn=warnings.append, unit=1)
    for words, warning in zip(("Elsewhere", "Team A", "minutes?"), warnings, strict=True):
        assert words in warning
    assert "distances" in refusal_of(read, "km,Airport\nHarbour Clinic,45")
    assert "None of the scenario's sites" in refusal_of(read, ",A\nB,1")


@pytest.mark.parametrize(
    "cell",
    ["closed", "inf", "Inf", "∞", "NA", "#N/A", "null", "No route", -1, 99999, 214748364.7, 3.4e38],
)
def test_ways_to_say_that_there_is_no_road(cell):
    trips = read(f"minutes,Harbour Clinic,Hôpital Nord\nAirport,{cell},30")
    assert trips == {("Airport", "Harbour Clinic"): math.inf, ("Airport", "Hôpital Nord"): 0.5}


def test_the_unused_half_of_a_matrix_closes_nothing():
    text = ",Airport,Harbour Clinic\nAirport,0,NA\nHarbour Clinic,2,0"
    assert read(text) == {("Harbour Clinic", "Airport"): 2}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",Harbour Clinic\nAirport,61000", "distances in metres"),
        ("origin,destination,distance_m\nAirport,Harbour Clinic,61000", "distances"),
        ("from,to,a,b\nAirport,Harbour Clinic,1,2", "No column is headed as the time"),
        ("Airport,38.1,140.9\nHarbour Clinic,38.4,141.3", "not a square"),
        ("from,to,hours\nAirport,Team A,1\nAirport,Team A,closed", "given twice"),
    ],
)
def test_tables_that_hold_no_clear_times(text, words):
    assert words in refusal_of(read, text)


def test_the_template_can_be_filled_in():
    filled = matrix_template(coast()).replace(b"\nAirport", b"\nAirport,1,2")
    assert read(filled) == {("Airport", "Harbour Clinic"): 1, ("Airport", "Hôpital Nord"): 2}


def test_new_times_hold_both_ways_and_others_stay():
    old = with_trips(coast(), TRIPS)
    new = {("Airport", "Harbour Clinic"): 9.0}
    assert Travel(with_trips(old, new)).trips(list(TRIPS)) == [9, 9, 0.5]
    assert len(with_trips(old, new, keep=False).travel_times) == 1


def wide_network():
    site = {"demand": 1, "service_time": 1, "due": 1}
    wards = [
        {"name": f"H{n}", "lat": 38 + n % 7 / 8, "lon": 140 + n / 64, **site} for n in range(105)
    ]
    return coast(hospitals=wards, teams=[])


@pytest.mark.parametrize("limit", [100, 30])
def test_requests_are_split_to_the_servers_limit(limit):
    scenario, shares = wide_network(), []
    with stand_in(limit) as server:
        found = fetch_road_times(scenario, server.url + "/", shares.append)
    assert found.trips == {
        (a.name, b.name): pytest.approx(seconds(a.position, b.position) / 3600)
        for a in scenario.sites.values()
        for b in scenario.hospitals
        if a is not b
    }
    assert (len(server.asked), shares[-1]) == ({100: 4, 30: 27}[limit], 1)


def test_a_trip_with_no_road_is_closed_and_the_way_to_the_road_counts():
    airport, north = (coast().sites[name].position for name in ("Airport", "Hôpital Nord"))
    with stand_in(island=[(141.3, 38.43)], remote={airport: 3_000}) as server:
        found = fetch_road_times(coast(), server.url)
    assert found.off_road == {"Airport": 3_000}
    walk = 0.5 / 15 + 2.5 / 5
    on_road = seconds(airport, north) / 3600
    assert found.trips["Airport", "Hôpital Nord"] == pytest.approx(on_road + walk)
    assert all((hours == math.inf) == ("Harbour Clinic" in p) for p, hours in found.trips.items())


def test_sites_beyond_the_servers_map():
    places = {site.position: 300_000 for site in coast().sites.values()}
    with stand_in(remote={coast().sites["Airport"].position: 300_000}) as server:
        assert fetch_road_times(coast(), server.url).trips["Airport", "Hôpital Nord"] == math.inf
        server.remote = places
        assert "another region" in refusal_of(fetch_road_times, coast(), server.url)


def test_a_server_that_limits_the_rate_is_asked_more_slowly(monkeypatch):
    monkeypatch.setattr(road_times, "FIRST_PAUSE", 0.5)
    with stand_in(pause=0.45) as server:
        assert len(fetch_road_times(wide_network(), server.url).trips) == 105 * 105
    assert len(server.asked) <= 5


@pytest.mark.parametrize(
    ("canned", "words"),
    [
        ((200, b"<html>"), "not an OSRM table"),
        ((200, {"code": "Ok", "durations": [[1]]}), "not an OSRM table"),
        ((200, {"code": "Ok", "durations": [["x", "y"]] * 4}), "not an OSRM table"),
        ((400, {"code": "NoSegment", "message": "No road"}), "NoSegment: No road"),
        ((400, {"code": "TooBig"}), "even one trip"),
        ((429, b""), "too many requests"),
        ((302, b""), "status is 302"),
    ],
)
def test_bad_answers(canned, words, monkeypatch):
    monkeypatch.setattr(road_times, "FIRST_PAUSE", 0.001)
    with stand_in(canned=canned) as server:
        assert words in refusal_of(fetch_road_times, coast(), server.url)
    assert "/elsewhere" not in server.asked


def test_a_server_that_hangs_up():
    with stand_in() as server:
        server.verify_request = lambda *_: False
        assert "cannot be reached" in refusal_of(fetch_road_times, coast(), server.url)


@pytest.mark.parametrize("address", ["", "localhost:5000", "file:///a", "http://a:b", "http://a?b"])
def test_addresses_that_are_refused_unasked(address):
    assert "not the address" in refusal_of(table_url, address)


def test_an_address_may_name_its_profile():
    assert table_url("http://127.0.0.1/table/v1/truck/") == "http://127.0.0.1/table/v1/truck"
