"""The parts of a workspace file, which may have been unpacked and packed again on its way."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any, Self

from pydantic import BaseModel, PositiveInt

from solver.files.archives import Archive, member_path
from solver.model.errors import Fault, InputError, refusal
from solver.workspace.backup import MANIFEST
from solver.workspace.contents import ROADS_FOLDER, quota
from solver.workspace.schema import MIGRATIONS


class _Manifest(BaseModel, strict=True):
    """Earlier releases wrote only the schema."""

    version: PositiveInt
    rows: dict[str, int] = {}
    roads: dict[str, str] | None = None


class DamageError(InputError):
    @classmethod
    def saying(cls, cause: str = "Its parts do not agree") -> Self:
        problem = f"The workspace file is damaged, or has been changed by hand. {cause}."
        return cls([Fault(problem, "Nothing was restored. Download it again.")])


class WorkspaceFile:
    """Whatever is missing, or is not what was written, raises `InputError`."""

    def __init__(self, data: bytes) -> None:
        # As lines of JSON, a workspace is somewhat larger than as it is stored.
        self._archive = Archive(data, limit=2 * quota())
        paths = {member_path(name): name for name in self._archive.names}
        # Safari unpacks a download by itself, and packing that folder puts its name before all.
        folders = [path.parent for path in paths if path.name == MANIFEST]
        if len(folders) > 1:
            raise refusal("The zip holds several workspaces.", "Pack and restore one at a time.")
        self._names = {
            str(path.relative_to(folder)): name
            for folder in folders
            for path, name in paths.items()
            if path.is_relative_to(folder)
        }
        try:
            found = json.loads(b"".join(self._archive.lines(self._name(MANIFEST))))
            self._manifest = _Manifest(version=found["schema"], **found)
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise DamageError.saying(f"{MANIFEST} cannot be read") from error
        self.schema = self._manifest.version
        if self.schema > len(MIGRATIONS):
            raise refusal("The workspace is from a newer Relief Planner.", "Update this one first.")

    def rows(self, table: str) -> Iterator[Any]:
        count = 0
        for line in filter(bytes.strip, self._archive.lines(self._name(f"{table}.jsonl"))):
            count += 1
            yield json.loads(line)
        if count != self._manifest.rows.get(table, count):
            raise DamageError.saying(f"{table}.jsonl has lost or gained lines")

    def networks(self) -> Iterator[tuple[str, bytes]]:
        """Each with the digest of its extract, which is its name."""
        digests = self._manifest.roads
        if digests is None:
            digests = {
                name.removeprefix(f"{ROADS_FOLDER}/"): ""
                for name in self._names
                if name.startswith(f"{ROADS_FOLDER}/")
            }
        for name, digest in digests.items():
            network = self._archive.read(self._name(f"{ROADS_FOLDER}/{name}"))
            if digest and digest != hashlib.sha256(network).hexdigest():
                raise DamageError.saying("A road network is not the one that was put in it")
            yield name.removesuffix(".npz"), network

    def _name(self, part: str) -> str:
        if part not in self._names:
            raise DamageError.saying(f"It lacks {part}")
        return self._names[part]
