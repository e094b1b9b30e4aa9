"""The script and styles of a Leaflet component. There is no build step."""

import re
from functools import cache
from importlib.resources import files
from pathlib import Path

_IMPORT = re.compile(r'^import [^;]+ from "(\..+)";$', re.MULTILINE)


@cache
def script(entry: Path) -> str:
    """A component is one module, so Leaflet and ours are joined, each after what it imports."""
    modules: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in modules:
            source = path.read_text(encoding="utf-8")
            for name in _IMPORT.findall(source):
                add((path.parent / name).resolve())
            modules[path] = _IMPORT.sub("", source)

    add(entry)
    library = _packaged("leaflet.js").partition("//# sourceMappingURL")[0]
    # A copy of its own, as another map on the page would replace the global one.
    return "\n".join([library, "var L = window.L.noConflict();", *modules.values()])


@cache
def styles(own: Path) -> str:
    return _packaged("leaflet.css") + own.read_text(encoding="utf-8")


def _packaged(name: str) -> str:
    return (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")
