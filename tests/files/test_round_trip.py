import csv
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from solver import Scenario, Settings, read_scenario, write_scenario
from solver.files.scenarios import blank_workbook, parse_scenario, scenario_bytes
from solver.files.table_reader import tables_to_scenario
from solver.files.tables import scenario_to_tables
from solver.model.samples import SAMPLES
from tests.files.samples import coast, refusal_of

AWKWARD = [
    *("=1+1", "+x", "-2", "@SUM(A1)", "'=1+1", "''", "'", "'007", "'7", "'s-Hertogenbosch"),
    *("007", "7", "7.0", "1e3", "NA", "nan", "None", "true", "TRUE", "#N/A", "#a", "1,200"),
    *(" padded ", "tail ", "\tx", "a\nb", "a\r\nb", "a\rb", 'say "hi"', '"', "a;b;c", "a,b", "a|b"),
    *(
        "石巻赤十字病院",
        "مستشفى",
        "e\u0301",
        "é",
        "a\xa0b",
        "a b",
        "🏥",
        "x\x01y",
        "_x0041_",
        "\ufeffx",
    ),
    *("<b>x</b>", "<r>x</r>", "![x](y)", "http://example.org", '="007"', "{=A1}", "2026-03-11"),
    *("name", "value", "speed", "Total", "sep=;"),
]
EXTRA_COLUMNS = ["beds", "Name", "X", "latitude", "Depot", "blocked", " note ", "=A1", "7", "a;b"]
FORMATS = ["json", "xlsx", "zip"]


def awkward_scenario(seed):
    rng = random.Random(seed)
    names, plane = rng.sample(AWKWARD, 12), rng.random() < 0.4

    def number(top):
        return rng.choice([rng.uniform(0, top), 0.1 + 0.2, 1.125, 1e-7, 0, 7])

    def extras():
        values = [rng.choice(AWKWARD), number(1e20), -3, 2**62 + 1, 7.0, True, False, " "]
        return {key: rng.choice(values) for key in rng.sample(EXTRA_COLUMNS, rng.randint(0, 3))}

    def site(name, **fields):
        north, east = ("y", "x") if plane else ("lat", "lon")
        return {"name": name, north: number(90), east: -number(180), **fields, **extras()}

    wards, centres, crews = names[:7], names[7:9], names[9:]
    routes = [[] for _ in range(4)]
    for ward in rng.sample(wards, 7):
        rng.choice(routes).append(ward)
    start = rng.choice([None, "2026-03-11T15:00", "2026-03-11T15:00:01.000123+09:00"])
    return Scenario.from_dict(
        {
            "name": rng.choice(AWKWARD),
            "description": rng.choice(["", *AWKWARD]),
            "settings": {
                "speed": 1 + number(90),
                "sourcing": rng.choice(["split", "single"]),
                "start": start,
                **rng.choice([{}, {"author": rng.choice(AWKWARD)}, {"Speed": 3}]),
            },
            "hospitals": [
                site(
                    name,
                    demand=number(1e6),
                    service_time=number(9),
                    due=number(99) - 5,
                    weight=number(5),
                    dc=rng.choice([None, *centres]),
                    locked=rng.random() < 0.3,
                )
                for name in wards
            ],
            "dcs": [site(name) for name in centres],
            "batches": [
                {
                    "name": n,
                    "dc": centres[0],
                    "arrival": number(9),
                    "quantity": number(1e4),
                    **extras(),
                }
                for n in rng.sample(AWKWARD, rng.randint(0, 3))
            ],
            "teams": [
                site(name, release=number(3), route=route, locked=rng.random() < 0.3)
                for name, route in zip(crews, routes, strict=False)
            ],
            "travel_times": [
                {"from": a, "to": b, "hours": number(9)}
                for a in names[:4]
                for b in names[-3:]
                if rng.random() < 0.3
            ],
        }
    )


@pytest.mark.parametrize("kind", FORMATS)
def test_awkward_scenarios_come_back_the_same(kind):
    for seed in range(30):
        scenario = awkward_scenario(seed)
        back = parse_scenario(scenario_bytes(scenario, kind), f"a.{kind}")
        assert back.to_dict() == scenario.to_dict(), seed
        # Unlike ==, the fingerprint tells 7 from 7.0 and 1 from true.
        assert back.fingerprint == scenario.fingerprint, seed


def test_tables_come_back_the_same():
    for scenario in map(awkward_scenario, range(30)):
        assert tables_to_scenario(scenario_to_tables(scenario)) == scenario


@pytest.mark.parametrize("kind", FORMATS)
def test_every_awkward_name_survives(kind):
    dcs = [{"name": name, "x": 0, "y": 0, "note": name} for name in AWKWARD]
    scenario = Scenario.from_dict({"settings": {"speed": 1}, "dcs": dcs})
    assert parse_scenario(scenario_bytes(scenario, kind), "a").dcs == scenario.dcs


@pytest.mark.parametrize("name", ["a.json", "a.XLSX", "a.zip", "new/folder", "v1.2/"])
def test_samples_and_an_empty_network_survive_on_disk(tmp_path, name):
    for scenario in (SAMPLES["miyagi"].load(), Scenario(Settings(speed=1))):
        write_scenario(scenario, f"{tmp_path}/{name}")
        assert read_scenario(tmp_path / name, warn=pytest.fail) == scenario


def test_no_exported_cell_is_a_formula():
    dcs = [{"name": name, "x": -1, "y": 0, "=A1": name} for name in AWKWARD]
    scenario = Scenario.from_dict({"name": "=1+1", "settings": {"speed": 1}, "dcs": dcs})
    book = openpyxl.load_workbook(io.BytesIO(scenario_bytes(scenario, "xlsx")))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert (book["dcs"]["A2"].value, book["dcs"]["B2"].value) == ("=1+1", -1)
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]

    archive = zipfile.ZipFile(io.BytesIO(scenario_bytes(scenario, "zip")))
    texts = [archive.read(name).decode("utf-8-sig") for name in archive.namelist()]
    cells = {cell for text in texts for row in csv.reader(io.StringIO(text, "")) for cell in row}
    assert {cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))} == {"-1.0"}


def test_a_folder_keeps_no_table_of_an_earlier_scenario(tmp_path):
    (tmp_path / "readme.md").write_text("Mine")
    trip = {"from": "Airport", "to": "Harbour Clinic", "hours": 9}
    write_scenario(coast(travel_times=[trip]), tmp_path)
    write_scenario(coast(), tmp_path)
    assert read_scenario(tmp_path) == coast()
    assert (tmp_path / "readme.md").read_text() == "Mine"


def test_a_table_under_another_name_blocks_the_folder(tmp_path):
    (tmp_path / "Travel times.tsv").write_text("from\tto\thours")
    assert "second travel_times table" in refusal_of(write_scenario, coast(), tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["Travel times.tsv"]


@pytest.mark.parametrize(("name", "writes"), [("a.json", 0), ("folder", 3)])
def test_a_full_disk_destroys_nothing(tmp_path, monkeypatch, name, writes):
    write_scenario(coast(), tmp_path / name)
    before, write, left = sorted(tmp_path.rglob("*")), Path.write_bytes, [None] * writes

    def fill_up(path, data):
        write(path, data if left else data[:5])
        if not left:
            raise OSError(28, "No space left on device")
        left.pop()

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    assert "No space left" in refusal_of(write_scenario, coast(name="Other"), tmp_path / name)
    assert read_scenario(tmp_path / name) == coast()
    assert sorted(tmp_path.rglob("*")) == before


def test_text_too_long_for_a_cell_is_refused_and_not_cut():
    assert "32,767" in refusal_of(scenario_bytes, coast(description="x" * 40_000), "xlsx")


def test_the_blank_workbook_explains_every_column_and_can_be_filled_in():
    book, output = openpyxl.load_workbook(io.BytesIO(blank_workbook())), io.BytesIO()
    for table in ("hospitals", "dcs", "batches", "teams", "travel_times"):
        assert all(cell.comment.text for cell in book[table][1])
    book["hospitals"].append(["North", 38.4, 141.3, 60, 3, 12])
    book.save(output)
    (hospital,) = parse_scenario(output.getvalue(), "a.xlsx", warn=pytest.fail).hospitals
    assert (hospital.name, hospital.demand, hospital.due) == ("North", 60, 12)
