"""How reading grows with the file, and how soon too much is refused: python -m benchmarks.files

Times are processor seconds. Memory is the peak of Python's allocations, in a separate run.
"""

import io
import json
import random
import sys
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from functools import partial

from solver import InputError, generate
from solver.files.lists.combine import best_listing
from solver.files.lists.guess import guess_columns
from solver.files.lists.listing import MAX_LIST_ROWS
from solver.files.lists.reading import open_list
from solver.files.lists.sites import read_sites
from solver.files.scenarios import Kind, parse_scenario, scenario_bytes
from solver.files.xlsx_writer import Sheet, workbook_bytes

LIST_ROWS, HOSPITALS = 100_000, 2_000
# A tenth of the size is the base. Linear growth is 10 times, and quadratic 100.
MOST_GROWTH = 15
LIST_SECONDS = {"csv": 5, "geojson": 5, "kml": 8, "xlsx": 15}
SCENARIO_SECONDS = REFUSAL_SECONDS = 2
KINDS: tuple[Kind, ...] = ("json", "xlsx", "zip")

Row = tuple[str, str, str, bool]


def facility_list(kind: str, count: int) -> bytes:
    rng = random.Random(0)
    rows = [
        (f"Clinic {n}", rng.uniform(38, 39), rng.uniform(140, 141), n % 90) for n in range(count)
    ]
    if kind == "xlsx":
        return workbook_bytes([Sheet("sites", ["name", "lat", "lon", "beds"], rows)])
    if kind == "csv":
        return "\n".join(["name,lat,lon,beds", *(",".join(map(str, r)) for r in rows)]).encode()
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
        tracemalloc.start()
        read(data)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield label, f"{seconds[1]:.2f} s, {peaks[1] / 1e6:.0f} MB", f"{limit} s", seconds[1] <= limit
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
    for form in KINDS:
        label, make = (
            f"Read a scenario of {HOSPITALS:,} hospitals, {form}",
            partial(scenario_file, form),
        )
        yield from growth(label, make, count_hospitals, HOSPITALS, SCENARIO_SECONDS)
    yield from refusals()


def main() -> int:
    print("| What | Measured | Target | |\n|---|---|---|---|")
    missed = False
    for what, measured, target, met in measurements():
        print(f"| {what} | {measured} | {target} | {'met' if met else 'missed'} |", flush=True)
        missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
