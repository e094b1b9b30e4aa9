"""The script of a component. There is no build step."""

import re
from functools import cache
from pathlib import Path

_IMPORT = re.compile(r'^import [^;]+ from "(\..+)";$', re.MULTILINE)


@cache
def joined(entry: Path) -> str:
    """A component is one module, so ours are joined, each after what it imports."""
    modules: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in modules:
            source = path.read_text(encoding="utf-8")
            for name in _IMPORT.findall(source):
                add((path.parent / name).resolve())
            modules[path] = _IMPORT.sub("", source)

    add(entry)
    return "\n".join(modules.values())
