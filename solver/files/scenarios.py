"""Scenario files: JSON, a workbook, or CSV tables in a folder or a zip."""

import csv
import io
import zipfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Literal

from solver.files.archives import Archive, is_archive, is_litter
from solver.files.cells import to_csv
from solver.files.decoding import decode
from solver.files.grids import Grid, split_text
from solver.files.json_text import json_bytes, parse_json
from solver.files.scenario_remarks import idle_columns
from solver.files.scenario_sheets import sheets_to_scenario, table_named
from solver.files.sheets import is_workbook, open_sheets
from solver.files.storage import (
    StrPath,
    check_size,
    check_writable,
    explained,
    read_bytes,
    write_files,
)
from solver.files.tables import flat_tables, own_columns
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.scenario import Scenario
from solver.model.scenario_checks import capped
from solver.model.spelling import misspellings

Kind = Literal["json", "xlsx", "zip"]
_KINDS: dict[str, Kind] = {".json": "json", ".xlsx": "xlsx", ".zip": "zip"}
_TEXT_TABLES = (".csv", ".tsv", ".txt")


def read_scenario(path: StrPath, *, encoding: str | None = None, warn: Warn = ignore) -> Scenario:
    """Read `path`: JSON, `.xlsx`, or a folder or zip of CSV tables. `InputError` has every problem.

    `encoding` is guessed if not given. `warn` is told what was guessed or passed over.
    """
    path = Path(path)
    with explained("read", path):
        if path.is_dir():
            files = {file.name: partial(read_bytes, file) for file in _tables_in(path)}
            return _remarked(_from_text_tables(files, encoding, warn), warn)
    return parse_scenario(read_bytes(path), path.name, encoding=encoding, warn=warn)


def parse_scenario(
    data: bytes, filename: str, *, encoding: str | None = None, warn: Warn = ignore
) -> Scenario:
    """Read a file's bytes. The content decides the format, and the name only words the error."""
    check_size(len(data))
    if is_workbook(data):
        scenario = sheets_to_scenario(open_sheets(data, filename, warn=warn), warn)
    elif is_archive(data):
        archive = Archive(data)
        names = [name for name in archive.names if name.lower().endswith(_TEXT_TABLES)]
        scenario = _from_text_tables({n: partial(archive.read, n) for n in names}, encoding, warn)
    else:
        scenario = _from_json(decode(data, warn, encoding), filename, warn)
    return _remarked(scenario, warn)


def _remarked(scenario: Scenario, warn: Warn) -> Scenario:
    for remark in idle_columns(scenario):
        warn(remark)
    return scenario


def _from_json(text: str, filename: str, warn: Warn) -> Scenario:
    if not text.strip():
        raise refusal(f'"{filename}" is empty.', "Choose another file.")
    if not text.lstrip().startswith(("{", "[")) and not filename.lower().endswith(".json"):
        raise refusal(
            f'"{filename}" is not a scenario, which has several tables.',
            "Give JSON, an .xlsx workbook, or a folder or zip with a CSV file for each table. "
            "To bring in a list of sites, import it as a facility list.",
        )
    faults: list[Fault] = []
    content = parse_json(text, faults)
    if isinstance(content, dict) and content.get("type") in ("FeatureCollection", "Feature"):
        raise refusal("This is GeoJSON, not a scenario.", "Import it as a facility list.")
    try:
        # Rules that nobody would hear were passed over are refused instead.
        scenario = Scenario.from_dict(content, warn=None if warn is ignore else warn)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(capped(faults))
    for slip in misspellings(scenario):
        warn(str(slip))
    return scenario


def write_scenario(scenario: Scenario, path: StrPath) -> None:
    """Write `scenario` as the suffix of `path` says: .json, .xlsx, .zip, or none for a folder."""
    with explained("write", path):
        if kind := _kind(path):
            write_files({Path(path): scenario_bytes(scenario, kind)})
        else:
            _write_folder(scenario, Path(path))


def check_scenario_target(path: StrPath) -> None:
    """Raise now what `write_scenario` would raise after long work."""
    with explained("write", path):
        check_writable(path if _kind(path) else Path(path, "settings.csv"))


def _kind(target: StrPath) -> Kind | None:
    """None is a folder."""
    path = Path(target)
    if str(target).endswith(("/", "\\")) or path.is_dir() or not path.suffix:
        return None
    if path.suffix.lower() not in _KINDS:
        raise refusal(
            f'A scenario cannot be written as "{path.suffix}".',
            "End the name in .json, .xlsx or .zip, or in / for a folder of CSV files.",
        )
    return _KINDS[path.suffix.lower()]


def scenario_bytes(scenario: Scenario, kind: Kind) -> bytes:
    if kind == "json":
        return json_bytes(scenario.to_dict())
    if kind == "xlsx":
        from solver.files.scenario_workbook import scenario_workbook

        return scenario_workbook(scenario)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in _csv_files(scenario).items():
            archive.writestr(name, data)
    return output.getvalue()


def blank_workbook(format: int = 1) -> bytes:
    """Empty tables to fill in, with notes on the columns."""
    from solver.files.scenario_workbook import guided_workbook

    return guided_workbook(format)


def _from_text_tables(
    files: Mapping[str, Callable[[], bytes]], encoding: str | None, warn: Warn
) -> Scenario:
    def grid(name: str, max_rows: int) -> Grid:
        text = decode(files[name](), lambda warning: warn(f"{name}: {warning}"), encoding)
        return split_text(text, name, max_rows)

    return sheets_to_scenario({name: partial(grid, name) for name in files}, warn)


def _tables_in(folder: Path) -> list[Path]:
    found = (file for file in sorted(folder.iterdir()) if file.suffix.lower() in _TEXT_TABLES)
    return [file for file in found if file.is_file() and not is_litter(file.name)]


def _write_folder(scenario: Scenario, folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise refusal(f'"{folder}" is a file, not a folder.', "Choose another name.")
    folder.mkdir(parents=True, exist_ok=True)
    # Empty tables are written too, so that none is left over from an earlier scenario.
    files = {folder / name: data for name, data in _csv_files(scenario).items()}
    for file in _tables_in(folder):
        if (table := table_named(file.name, scenario.format)) and file not in files:
            ours = folder / f"{table}.csv"
            if not (ours.exists() and ours.samefile(file)):
                problem = f'"{file}" would be read as a second {table} table.'
                raise refusal(problem, "Move it, or write to another folder.")
    write_files(files)


def _csv_files(scenario: Scenario) -> dict[str, bytes]:
    files = {}
    for table, headings, rows in flat_tables(scenario):
        own, output = own_columns(table), io.StringIO()
        writer = csv.writer(output)
        writer.writerow(to_csv(heading, typed=True) for heading in headings)
        for row in rows:
            keys = ("name", row[0]) if table == "settings" else headings
            writer.writerow(to_csv(c, typed=k in own) for k, c in zip(keys, row, strict=True))
        # Without the byte-order mark, Excel reads UTF-8 as the local code page.
        files[f"{table}.csv"] = output.getvalue().encode("utf-8-sig")
    return files
