import json

import pytest

from solver.files.recognise import recognise
from solver.files.scenarios import blank_workbook, scenario_bytes
from solver.model.samples import APP_ROOT
from tests.files.listings import FIELD
from tests.files.samples import coast, refusal_of, workbook

SITES = [["name", "lat", "lon"], ["A", 38.4, 141.2]]
FILES = {
    "scenario": [
        *(scenario_bytes(coast(), kind) for kind in ("json", "xlsx", "zip")),
        blank_workbook(),
    ],
    "exercise": [(APP_ROOT / "data" / "exercises" / "miyagi.json").read_bytes()],
    "sites": [
        *(file.read_bytes() for file in sorted(FIELD.iterdir()) if file.name != "expected.json"),
        workbook(Hospitals=SITES, Warehouses=SITES),
        json.dumps({"hospitals": [{"name": "A", "lat": 38.4, "lon": 141.2}]}),
        "name,lat,lon,opening time,description\nA,38.4,141.2,09:00,Small",
        "name,lat,lon,source,referred to,service time\nA,38.4,141.2,Survey,B,2",
        "Facility,Description,Count,Town\nA,Small,3,Sendai",
        "name,x,y\nA,532000,180000\nB,533000,181000",
    ],
    "stock": [
        "Warehouse,Item,Qty\nPort,Blood,5",
        "depot,lat,lon,product,stock\nP,38.4,141.2,Oil,5",
    ],
    "times": [
        "from_site,to_site,travel_minutes\nA,B,30",
        "origin,origin lat,origin lon,destination,duration\nA,38.4,141.2,B,30",
        ",A,B\nA,0,1.25\nB,1.25,0",
        "minutes,B\nA,30",
        ",Harbour Clinic\nAirport,1.5",
        "A,0,1,2\nB,1,0,3\nC,2,3,0",
    ],
    "events": [
        "time,type,target,value,message\n3,delay,Flight 1,2,Fog",
        workbook(
            About=[["Drill"]],
            MSEL=[["EVENT TIME", "From", "To", "Script"], ["0700", "A", "B", "Hi"]],
        ),
        '[{"time": 2, "message": "Fog"}]',
        '{"injects": []}',
    ],
    "roads": [b"\0\0\0\r\n\tOSMHeader\x18"],
}


@pytest.mark.parametrize("kind", FILES)
def test_each_kind_of_file(kind):
    files = [data.encode() if isinstance(data, str) else data for data in FILES[kind]]
    assert [recognise(data, "file", coast().sites) for data in files] == [kind] * len(files)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"%PDF-1.7", "PDF"),
        (b"", "no rows"),
        (b'{"settings": ', "JSON breaks"),
        (b'{"visits": []}', "plan"),
    ],
)
def test_what_cannot_be_used_is_named(data, words):
    assert words in refusal_of(recognise, data, "file")
