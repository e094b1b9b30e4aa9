"""How reading grows with the file, and how soon too much is refused: python -m benchmarks.files

Times are processor seconds. Memory is the peak of Python's allocations. Tracing those is slow, so
it has runs of its own, on files a tenth the size.
"""

import io
import json
import random
import sqlite3
import struct
import sys
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import shapefile  # type: ignore[import-untyped]

from benchmarks.report import Row, report
from solver import InputError, generate
from solver.files.gazetteer import VILLAGES, gazetteer
from solver.files.lists.combine import best_listing
from solver.files.lists.guess import guess_columns
from solver.files.lists.listing import MAX_LIST_ROWS
from solver.files.lists.reading import open_list
from solver.files.lists.sites import read_sites
from solver.files.lists.stock import guess_stock, read_stock
from solver.files.lists.stock_merge import add_stock
from solver.files.scenarios import Kind, parse_scenario, scenario_bytes
from solver.files.xlsx_writer import Sheet, workbook_bytes

LIST_ROWS, HOSPITALS = 100_000, 2_000
# A tenth of the size is the base. Linear growth is 10 times, and quadratic 100.
MOST_GROWTH = 15
LIST_SECONDS = {"csv": 5, "geojson": 5, "kml": 8, "xlsx": 15}
# Each of these is measured on fewer rows, to keep the whole run short.
OTHER_ROWS, OTHER_SECONDS = 20_000, 3
TOWN_ROWS, TOWN_SECONDS = 1_000, 10
OTHER_LISTS = ("ods", "gpx", "shapefile", "geopackage", "projected")
SCENARIO_SECONDS = REFUSAL_SECONDS = 2
KINDS: tuple[Kind, ...] = ("json", "xlsx", "zip")
NETWORK = generate(20, 10, 3)

Site = tuple[str, float, float, int]


def facility_list(kind: str, count: int) -> bytes:
    rng = random.Random(0)
    rows = [
        (f"Clinic {n}", rng.uniform(38, 39), rng.uniform(140, 141), n % 90) for n in range(count)
    ]
    if kind == "xlsx":
        return workbook_bytes([Sheet("sites", ["name", "lat", "lon", "beds"], rows)])
    if kind == "csv":
        return "\n".join(["name,lat,lon,beds", *(",".join(map(str, r)) for r in rows)]).encode()
    if kind == "projected":
        lines = (f"{name},{lon * 3e3},{lat * 1e5},32654" for name, lat, lon, _ in rows)
        return "\n".join(["name,x,y,epsg", *lines]).encode()
    if kind == "gpx":
        point = '<wpt lat="{1}" lon="{2}"><name>{0}</name></wpt>'
        return f"<gpx>{''.join(point.format(*row) for row in rows)}</gpx>".encode()
    if make := {"ods": ods_file, "shapefile": zipped_shapefile, "geopackage": geopackage}.get(kind):
        return make(rows)
    if kind == "kml":
        mark = "<Placemark><name>{0}</name><Point>"
        mark += "<coordinates>{2},{1}</coordinates></Point></Placemark>"
        return f"<kml>{''.join(mark.format(*row) for row in rows)}</kml>".encode()
    features = [
        {
            "properties": {"name": name, "beds": beds},
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
        }
        for name, lat, lon, beds in rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def ods_file(rows: list[Site]) -> bytes:
    cell = '<table:table-cell office:value-type="string" office:string-value="{}"/>'
    lines = ("".join(map(cell.format, row)) for row in [("name", "lat", "lon", "beds"), *rows])
    table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="sites">{table}</table:table>',
    }
    return zipped({name: text.encode() for name, text in parts.items()})


def zipped_shapefile(rows: list[Site]) -> bytes:
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        writer.field("name", "C", 40)
        for name, lat, lon, _ in rows:
            writer.point(lon, lat)
            writer.record(name)
    return zipped({f"sites.{suffix}": part.getvalue() for suffix, part in parts.items()})


def geopackage(rows: list[Site]) -> bytes:
    database = sqlite3.connect(":memory:")
    database.executescript(
        "CREATE TABLE gpkg_spatial_ref_sys"
        " (srs_id, organization, organization_coordsys_id, definition);"
        "CREATE TABLE gpkg_geometry_columns"
        " AS SELECT 'sites' table_name, 'g' column_name, 0 srs_id;"
        "CREATE TABLE sites (name, g)"
    )
    points = ((r[0], struct.pack("<2sBBiBIdd", b"GP", 0, 1, 0, 1, 1, r[2], r[1])) for r in rows)
    database.executemany("INSERT INTO sites VALUES (?, ?)", points)
    return database.serialize()


def zipped(files: dict[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return output.getvalue()


def town_list(count: int) -> bytes:
    towns = (town[0] for town in gazetteer(VILLAGES).towns if town[-1] == "Italy")
    names = islice((name for name in towns if name.isalpha()), count)
    return "\n".join(["town,country", *(f"{name},Italy" for name in names)]).encode()


def stock_sheet(count: int) -> bytes:
    dcs = NETWORK.dcs
    lines = (f"{dcs[n % len(dcs)].name},Item {n // len(dcs)},{1 + n % 90}" for n in range(count))
    return "\n".join(["warehouse,item,quantity", *lines]).encode()


def count_contents(data: bytes) -> int:
    listing = best_listing(open_list(data, "stock"))
    return len(add_stock(NETWORK, read_stock(listing, guess_stock(listing), NETWORK), {}).contents)


def count_sites(data: bytes) -> int:
    listing = best_listing(open_list(data, "list"))
    return len(read_sites(listing, guess_columns(listing)).sites)


def count_hospitals(data: bytes) -> int:
    return len(parse_scenario(data, "scenario").hospitals)


def scenario_file(kind: Kind, hospitals: int) -> bytes:
    return scenario_bytes(generate(hospitals, 4, 10), kind)


def growth(
    label: str, make: Callable[[int], bytes], read: Callable[[bytes], int], size: int, limit: float
) -> Iterator[Row]:
    read(make(20))
    seconds, peaks = [], []
    for count in (size // 10, size):
        data = make(count)
        began = time.process_time()
        if (found := read(data)) != count:
            raise SystemExit(f"{label}: read {found} of {count}")
        seconds.append(time.process_time() - began)
        smaller = make(count // 10)
        tracemalloc.start()
        read(smaller)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield label, f"{seconds[1]:.2f} s", f"{limit} s", seconds[1] <= limit
    times, memory = seconds[1] / seconds[0], peaks[1] / peaks[0]
    measured = f"time ×{times:.1f}, memory ×{memory:.1f}"
    yield "… against a tenth of it", measured, f"×{MOST_GROWTH}", max(times, memory) <= MOST_GROWTH


def refusals() -> Iterator[Row]:
    bomb = io.BytesIO()
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("a.csv", "w") as file,
    ):
        for _ in range(500):
            file.write(b"0" * 1_000_000)
    long_list = b"name,lat,lon\n" + b"Clinic,38.1,140.2\n" * (20 * MAX_LIST_ROWS)
    for label, data in (("a zip of 500 MB", bomb.getvalue()), ("5 million rows", long_list)):
        began, refused = time.process_time(), False
        try:
            count_sites(data)
        except InputError:
            refused = True
        spent = time.process_time() - began
        yield (
            f"Refuse {label}",
            f"{spent:.2f} s",
            f"{REFUSAL_SECONDS} s",
            refused and spent <= REFUSAL_SECONDS,
        )


def measurements() -> Iterator[Row]:
    for kind, limit in LIST_SECONDS.items():
        label = f"Read a list of {LIST_ROWS:,} rows, {kind}"
        yield from growth(label, partial(facility_list, kind), count_sites, LIST_ROWS, limit)
    for kind in OTHER_LISTS:
        label = f"Read a list of {OTHER_ROWS:,} rows, {kind}"
        yield from growth(
            label, partial(facility_list, kind), count_sites, OTHER_ROWS, OTHER_SECONDS
        )
    label = f"Import a stock sheet of {OTHER_ROWS:,} rows"
    yield from growth(label, stock_sheet, count_contents, OTHER_ROWS, OTHER_SECONDS)
    for form in KINDS:
        label, make = (
            f"Read a scenario of {HOSPITALS:,} hospitals, {form}",
            partial(scenario_file, form),
        )
        yield from growth(label, make, count_hospitals, HOSPITALS, SCENARIO_SECONDS)
    yield from refusals()
    began = time.process_time()
    placed = count_sites(town_list(TOWN_ROWS))
    spent = time.process_time() - began
    label = f"Place {TOWN_ROWS:,} rows by their towns, with loading the gazetteer"
    yield (
        label,
        f"{spent:.2f} s",
        f"{TOWN_SECONDS} s",
        placed == TOWN_ROWS and spent <= TOWN_SECONDS,
    )


if __name__ == "__main__":
    sys.exit(report(list(measurements())))
