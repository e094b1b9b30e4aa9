import pytest

from solver import read_scenario, write_scenario
from solver.files.lists.stock import guess_stock, read_stock
from solver.files.lists.stock_merge import add_stock, new_warehouses
from solver.model.samples import SAMPLES
from tests.files.listings import command, listed
from tests.files.samples import coast, faults_of, workbook

SHEET = "Warehouse,Item,Quantity\nAirport,Blood,1200\nAirport,Gauze,30"


def stock_of(data, scenario=None):
    listing = listed(data)
    return read_stock(listing, guess_stock(listing), scenario or coast())


def held(scenario):
    return {b.name: (b.dc, b.arrival, scenario.holds(b.name)) for b in scenario.batches}


@pytest.mark.parametrize(
    "data",
    [
        SHEET,
        "Stock report,March\n\n"
        "Item code,Item description,Unit cost,Min stock,Qty on hand,Depot name\n"
        'A1,Blood,2.25,5,"1,200",airport\nA2,Gauze,1.50,5,30,AIRPORT',
        "Almacén;Artículo;Cantidad;Precio\nAirport;Blood;1.200;2,5\nAirport;Gauze;30;1,5",
        "Warehouse,Product,Batch,Expiry date,Stock\nAirport,Blood,L1,2027-01-01,1000\n"
        "Airport,blood,L2,2027-02-01,200\nAirport,Gauze,L3,,30\nAirport,Tents,L4,,0",
        "Location,Commodity,Balance\nAirport,,\n,Blood,1200\n,Gauze,30\nAirport Total,,1230",
        workbook(
            Airport=[["Item", "Qty"], ["Blood", 1200], ["Gauze", 30]],
            Port=[["Item", "Qty"], ["Gauze", 0]],
        ),
    ],
    ids=range(6),
)
def test_kinds_of_stock_sheet(data):
    scenario = add_stock(coast(), stock_of(data), {})
    assert held(scenario) == {
        "Flight 1": ("Airport", 2, {None: 120}),
        "Airport stock": ("Airport", 0, {"Blood": 1200, "Gauze": 30}),
    }


def test_each_arrival_is_a_batch_and_items_keep_the_spelling_of_the_orders():
    orders = [{"hospital": "Harbour Clinic", "item": "blood", "quantity": 5}]
    scenario, warnings = coast(format=2, orders=orders), []
    text = (
        "warehouse,item,qty,ETA\nAirport,BLOOD,5,in stock\nAirport,Blood,6,2026-03-01\n"
        "Airport,Blood,7,2026-03-12 09:00\nAirport,Tents,8,18"
    )
    edited = add_stock(scenario, stock_of(text, scenario), {}, replacing=True, warn=warnings.append)
    assert held(edited) == {
        "Airport stock": ("Airport", 0, {"blood": 11}),
        "Airport, Thu 12 Mar 09:00": ("Airport", 18, {"blood": 7, "Tents": 8}),
    }
    assert "No hospital orders Tents yet" in warnings[0]


def test_a_newer_sheet_updates_the_last():
    once = add_stock(coast(), stock_of(SHEET), {})
    twice = add_stock(once, stock_of("depot,item,qty\nAirport,Blood,9", once), {})
    assert held(twice) == held(coast()) | {"Airport stock": ("Airport", 0, {"Blood": 9})}


def test_boxes_and_pieces_are_not_added_up():
    stock = stock_of(
        "depot,item,qty,unit\nAirport,Gauze,2,box\nAirport,Gauze,3,Boxes\nAirport,Gauze,50,each"
    )
    holds = add_stock(coast(), stock, {}).holds("Airport stock")
    assert holds == {"Gauze (box)": 5, "Gauze (each)": 50}


def test_every_bad_cell_is_named():
    text = (
        "depot,item,qty\n,Tents,1\nAirport,Blood,lots\nAirport,Gauze,-3\n"
        "Airport,Soap,1,200\nAirport,Oil,4"
    )
    assert [(f.row, f.column) for f in faults_of(stock_of, text)] == [
        (2, "depot"),
        (3, "qty"),
        (4, "qty"),
        (5, None),
    ]


def test_a_new_warehouse_is_placed_only_by_what_the_sheet_says():
    text = (
        "depot,town,lat,lon,item,qty\nQuay,,38.3,141.0,Blood,1\nHill,Yamagata,,,Blood,2\n"
        "Sendai warehouse,,,,Blood,3\nAirport,,,,Blood,4"
    )
    new = new_warehouses(coast(), listed(text), stock_of(text))
    assert {name: (where.sure, where.sites[0].town) for name, where in new.items()} == {
        "Quay": (True, ""),
        "Hill": (True, "Yamagata, Japan"),
        "Sendai warehouse": (False, "Sendai, Japan"),
    }


def test_towns_near_the_network_are_offered():
    text, scenario = (
        "depot,item,qty\nTrenton depot,Oil,1\nKathmandu,Oil,2",
        SAMPLES["new-jersey"].load(),
    )
    new = new_warehouses(scenario, listed(text), stock_of(text, scenario))
    assert new["Trenton depot"].sites[0].town == "Trenton, NJ, United States"
    assert new["Kathmandu"].sites == []


def test_the_command(tmp_path, capsys):
    write_scenario(coast(), source := tmp_path / "coast.json")
    (sheet := tmp_path / "stock.csv").write_text(f"{SHEET}\nAirprt,Soap,1\nQuay,Soap,2\nOld,Soap,3")
    arguments = "stock", source, sheet, "--out", (out := tmp_path / "out.json")
    status, _, remarks = command(capsys, *arguments)
    assert status == 2 and 'Did you mean "Airport"?' in remarks and not out.exists()

    places = "--at", "Airprt=Airport", "--at", "Quay=38.3,141.0", "--at", "Old=none"
    assert command(capsys, *arguments, *places, "--replace")[0] == 0
    assert held(edited := read_scenario(out)) == {
        "Airport stock": ("Airport", 0, {"Blood": 1200, "Gauze": 30}),
        "Airprt stock": ("Airport", 0, {"Soap": 1}),
        "Quay stock": ("Quay", 0, {"Soap": 2}),
    }
    assert edited.sites["Quay"].position == (141.0, 38.3)
    command(capsys, *arguments, *places, "--general")
    assert read_scenario(out).format == 1
    assert read_scenario(out).holds("Airport stock") == {None: 1230}


@pytest.mark.parametrize("start", [None, "2026-03-11T06:00", "2011-03-11T06:00"])
def test_a_spreadsheets_number_for_a_date_is_never_hours_in_silence(start):
    scenario = coast()
    scenario = scenario.replace(settings=scenario.settings.replace(start=start))
    stock = stock_of("Warehouse,Item,Quantity,Arrival\nAirport,Blood,12,46092.5", scenario)
    assert "If it is the date 2026-03-11" in stock.warnings[0]
