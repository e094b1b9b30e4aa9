"""Where street tiles come from: the workspace's choice, else RELIEF_TILES, else OpenStreetMap."""

import os
import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from pages.components.workspace import current_workspace
from solver import Fault, InputError

SETTING = "tiles"
NO_TILES = "none"
OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@dataclass(frozen=True)
class Tiles:
    """With no `credit`, they are OpenStreetMap's own."""

    url: str
    credit: str | None


def parse_tiles(template: str) -> Tiles | None:
    """The tiles of a URL template, or None for "none". Raises `InputError` for anything else."""
    if template.strip().casefold() == NO_TILES:
        return None
    url = template.strip().replace("{s}", "a").replace("{r}", "")
    usable = re.fullmatch(r"https?://[\w.:@\[\]-]+/\S+", url)
    if not usable or set(re.findall(r"\{(.*?)\}", url)) != {"x", "y", "z"}:
        mend = "Write it like https://tiles.example.org/{z}/{x}/{y}.png, or write none."
        raise InputError([Fault(f'"{template}" is not the address of a tile server.', mend)])
    host = urlsplit(url).netloc.rpartition("@")[2]
    ours = host.endswith("openstreetmap.org")
    return Tiles(url, None if ours else f"Tiles: {host}")


def server_template() -> str:
    return os.environ.get("RELIEF_TILES") or OPENSTREETMAP


def current_tiles() -> Tiles | None:
    """The tiles for this workspace. A bad RELIEF_TILES gives none; the Network page says why."""
    try:
        return parse_tiles(current_workspace().setting(SETTING) or server_template())
    except InputError:
        return None
