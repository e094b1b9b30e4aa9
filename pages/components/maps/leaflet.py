"""The script and styles of a Leaflet component."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from pages.components.scripts import joined


@cache
def script(entry: Path) -> str:
    library = _packaged("leaflet.js").partition("//# sourceMappingURL")[0]
    # A copy of its own, as another map on the page would replace the global one.
    return "\n".join([library, "var L = window.L.noConflict();", joined(entry)])


@cache
def styles(*own: Path) -> str:
    return _packaged("leaflet.css") + "".join(path.read_text(encoding="utf-8") for path in own)


def _packaged(name: str) -> str:
    return (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")
