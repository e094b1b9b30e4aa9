"""Write a workspace to one file."""

import hashlib
import io
import json
import secrets
import sqlite3
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from solver.workspace.backup import KEPT_TASKS, MANIFEST, OWNER, SECRETS
from solver.workspace.contents import ROADS_FOLDER, TABLES, road_files
from solver.workspace.store import Store


def workspace_file(store: Store) -> bytes:
    """It writes nothing to disk, so it works when that is full."""
    db, packed = store.db, io.BytesIO()
    with db.transaction():
        tables = {
            table: db.run(f"SELECT * FROM {table} WHERE {owned} ORDER BY rowid", store.token)
            for table, owned in TABLES.items()
        }
    tables["jobs"] = [job for job in tables["jobs"] if job["task"] in KEPT_TASKS]
    digests = {}
    with ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for table, rows in tables.items():
            with archive.open(f"{table}.jsonl", "w", force_zip64=True) as file:
                for row in rows:
                    file.write(json.dumps(_without_keys(table, row)).encode() + b"\n")
        for path in road_files(db, store.token):
            archive.writestr(f"{ROADS_FOLDER}/{path.name}", network := path.read_bytes())
            digests[path.name] = hashlib.sha256(network).hexdigest()
        counts = {table: len(rows) for table, rows in tables.items()}
        manifest = {"schema": db.value("PRAGMA user_version"), "rows": counts, "roads": digests}
        archive.writestr(MANIFEST, json.dumps(manifest))
    return packed.getvalue()


def _without_keys(table: str, row: sqlite3.Row) -> dict[str, Any]:
    cells = dict(row)
    for column in cells:
        if column == "workspace":
            cells[column] = OWNER
        elif (table, column) in SECRETS:
            cells[column] = secrets.token_hex(16)
    return cells
