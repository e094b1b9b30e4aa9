import pytest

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
    "no corner": "Airport,Harbour Clinic\nAirport,0,1:30\nHarbour Clinic,2,0\nTeam A,30 min,n/a",
    "trips": "From,To,Minutes\n"
    "Airport,Harbour Clinic,90\nHarbour Clinic,Airport,120\nTeam A,Airport,30",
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
        (a.name, b.name): seconds(a.position, b.position) / 3600
        for a in scenario.sites.values()
        for b in scenario.hospitals
        if a is not b
    }
    assert (len(server.asked), shares[-1]) == ({100: 4, 30: 27}[limit], 1)


def test_unreachable_pairs_and_far_snapped_sites_are_reported():
    with stand_in(island=[(141.3, 38.43)], remote=[(140.92, 38.14)]) as server:
        found = fetch_road_times(coast(), server.url)
    assert found.far_snapped == {"Airport": 4200}
    assert set(found.trips) == {("Airport", "Hôpital Nord"), ("Team A", "Hôpital Nord")}
    assert len(found.unreachable) == 4 and all("Harbour Clinic" in p for p in found.unreachable)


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
def test_bad_answers(canned, words):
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
