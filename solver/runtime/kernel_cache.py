"""Where compiled kernels are kept: in a folder named after all that their code depends on.

Numba's own cache goes by the date of one file. It misses a change in a file that a kernel calls
into, and it needs a folder beside the source or a home to write to.
"""

import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
from numba.core import caching
from numba.core.registry import cpu_target
from platformdirs import user_cache_path

KEEP_DAYS = 60
_PACKAGES = Path(__file__).parents[2]
# The model holds no kernel, and none of their types.
_IMPORT = re.compile(r"^from (solver\.(?!model\.)[\w.]+) import (\w*)", re.MULTILINE)


def folder(*sources: Path) -> Path:
    """The folder for these files' kernels, as compiled for this processor by this Numba."""
    machine = cpu_target.target_context.codegen().magic_tuple()
    digest = hashlib.sha256(repr((machine, numba.__version__, sys.version)).encode())
    for text in sorted(_texts(sources, {}).values()):
        digest.update(text.encode())
    return _root() / digest.hexdigest()[:24]


def remove_outdated() -> None:
    """Each update leaves folders behind. They go together, so no stamp outlives its kernels."""
    folders = list(_root().iterdir())
    with suppress(OSError):
        if max((f.stat().st_mtime for f in folders), default=0) < time.time() - KEEP_DAYS * 86_400:
            for old in folders:
                shutil.rmtree(old)


def _texts(paths: tuple[Path, ...], found: dict[Path, str]) -> dict[Path, str]:
    for path in paths:
        if path not in found and (text := _text(path)):
            found[path] = text
            for module, name in _IMPORT.findall(text):
                base = _PACKAGES.joinpath(*module.split("."))
                _texts((base.with_suffix(".py"), base / f"{name}.py"), found)
    return found


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@cache
def _root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    with suppress(OSError):
        root = (Path(chosen) if chosen else user_cache_path("relief-planner", False)) / "kernels"
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
        return root
    # A folder of a known name in a shared place could hold another user's code.
    private = tempfile.mkdtemp(prefix="relief-")
    os.environ["NUMBA_CACHE_DIR"] = private
    return _root()


class _Locator(caching._CacheLocator):
    def __init__(self, function: Any) -> None:
        self._py_file, self._line = function.__code__.co_filename, function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Any, file: str) -> Self:
        return cls(function)

    def get_cache_path(self) -> str:
        return str(folder(Path(self._py_file)))

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class KernelCache(caching.FunctionCache):
    _impl_class = _Storage
