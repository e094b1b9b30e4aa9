import io
import zipfile

import pytest

from solver.files import archives, storage
from solver.files.lists import tabular
from solver.files.lists.reading import open_list
from solver.files.scenarios import parse_scenario, read_scenario
from solver.files.travel_matrix import read_matrix
from tests.files.samples import coast, refusal_of, workbook, zipped

READERS = [parse_scenario, open_list, lambda data, name: read_matrix(data, name, coast())]


@pytest.mark.parametrize("read", READERS)
def test_an_archive_that_unpacks_to_too_much_is_never_unpacked(read, monkeypatch):
    bomb = zipped({"[Content_Types].xml": "", "hospitals.csv": b"0" * 8_000_000})
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_: pytest.fail("It was unpacked"))
    assert "unpacks to too much" in refusal_of(read, bomb, "a.xlsx")


def test_an_archive_of_countless_files_is_refused():
    many = zipped({f"{n}.csv": "" for n in range(archives.MAX_MEMBERS + 1)})
    assert "2,001 file" in refusal_of(parse_scenario, many, "a.zip")


def test_a_large_file_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(storage, "MAX_FILE_BYTES", 10)
    (tmp_path / "a.json").write_text("{}" + " " * 9)
    assert "larger than the limit" in refusal_of(read_scenario, tmp_path / "a.json")
    assert all("larger than the limit" in refusal_of(read, b" " * 11, "a") for read in READERS)


def test_too_many_rows_or_columns(monkeypatch):
    rows = "name,x,y\n" + "".join(f"D{n},0,0\n" for n in range(300))
    assert "limit of 200 rows" in refusal_of(parse_scenario, zipped({"dcs.csv": rows}), "a")
    assert "2,000 columns" in refusal_of(open_list, (b"a," * 2001 + b"\n") * 4, "a.csv")
    monkeypatch.setattr(tabular, "MAX_LIST_ROWS", 100)
    assert "limit of 100 rows" in refusal_of(open_list, rows.encode(), "a.csv")


def test_a_sheet_is_read_whatever_size_it_declares():
    source = zipfile.ZipFile(io.BytesIO(workbook(sites=[["name", "lat", "lon"], ["A", 1.5, 2.5]])))
    for size in (b"A1:A1", b"A1:XFD1048576"):
        parts = {name: source.read(name).replace(b"A1:C2", size) for name in source.namelist()}
        assert open_list(zipped(parts), "a.xlsx")[0].rows == [(2, ["A", 1.5, 2.5])]


def test_kml_entities_are_not_expanded():
    text = b'<?xml version="1.0"?><!DOCTYPE k [<!ENTITY a "aaaa">]><kml>&a;</kml>'
    assert "entities" in refusal_of(open_list, text, "a.kml")
