"""KML, from Google Earth, My Maps and GIS exports, and the waypoints of GPX, from GPS devices."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from solver.files.cells import Unreadable, trimmed
from solver.files.lists.geometry import NO_GEOMETRY, NOT_A_PLACE, corners_place
from solver.files.lists.listing import GEOMETRY, Listing, from_records
from solver.files.positions import Pair
from solver.model.errors import Warn, refusal

_ROOTS = ("kml", "Document", "Folder", "Placemark", "gpx")
Events = Iterator[tuple[Element, list[Element]]]


def from_xml(text: str, name: str, warn: Warn) -> Listing:
    # Some exporters use this prefix without declaring it.
    text = re.sub(r'\sxsi:schemaLocation="[^"<]*"', "", text.lstrip())
    kind = "GPX" if re.search(r"<(\w+:)?gpx\b", text[:4096]) else "KML"
    try:
        if kind == "GPX":
            return from_records(name, _waypoints(_elements(text), warn), row_word="waypoint")
        return from_records(name, _placemarks(_elements(text), warn), row_word="placemark")
    except ParseError as error:
        mend = "Look there for a stray & or <, or export the file again."
        raise refusal(f"The {kind} is broken: {error}.", mend) from None
    except DefusedXmlException:
        problem = f"The {kind} defines entities, which are not read."
        raise refusal(problem, "Export it again.") from None


def _elements(text: str) -> Events:
    """Each element once it is complete, with those that hold it. Tags lose their namespace."""
    path: list[Element] = []
    for event, element in iterparse(io.StringIO(text), ("start", "end")):
        if event == "end":
            yield path.pop(), path
            continue
        element.tag = element.tag.rpartition("}")[2]
        if not path and element.tag not in _ROOTS:
            raise refusal(
                f"This is a web page or XML (<{element.tag[:40]}>), and not KML or GPX.",
                "If a spreadsheet program opens it, save it there as .xlsx or CSV.",
            )
        path.append(element)


def _waypoints(events: Events, warn: Warn) -> Iterator[dict[str, Any]]:
    """The points of routes and tracks count too, where they have names."""
    unnamed = taken = 0
    for element, _ in events:
        if element.tag not in ("wpt", "rtept", "trkpt"):
            continue
        fields = {
            leaf.tag: _text(leaf) for child in element for leaf in child.iter() if not len(leaf)
        }
        fields |= {child.tag: _text(child) for child in element if not len(child)}
        if element.tag == "wpt" or fields.get("name"):
            taken += 1
            yield fields | {GEOMETRY: corners_place([[element.get("lon"), element.get("lat")]], [])}
        else:
            unnamed += 1
        element.clear()
    if unnamed and not taken:
        raise refusal("The GPX has only a track or route, and no waypoints.", "Export waypoints.")
    if unnamed:
        warn(f"Points of tracks and routes that have no name were passed over: {unnamed:,}.")


def _placemarks(events: Events, warn: Warn) -> Iterator[dict[str, Any]]:
    folders: dict[Element, str | None] = {}
    links = 0
    for element, path in events:
        links += element.tag == "NetworkLink"
        if element.tag == "name" and path and path[-1].tag == "Folder":
            folders[path[-1]] = _text(element)
        elif element.tag == "Placemark":
            folder = next(filter(None, map(folders.get, reversed(path))), None)
            yield _record(element) | ({"folder": folder} if folder else {})
            element.clear()
    if links:
        warn("The KML links to other files, which were not fetched. Export it with its data.")


def _record(placemark: Element) -> dict[str, Any]:
    record: dict[str, Any] = {
        child.tag: _text(child)
        for child in placemark
        if child.tag in ("name", "address", "description")
    }
    for element in placemark.iter():
        if element.tag in ("Data", "SimpleData") and (key := element.get("name")):
            value = _text(element.find("value") if element.tag == "Data" else element)
            record[f"{key} (data)" if record.get(key) else key] = value
    return record | {GEOMETRY: _place(placemark)}


def _place(placemark: Element) -> Pair | Unreadable:
    for kind in ("Point", "outerBoundaryIs"):
        texts = (_text(c) for shape in placemark.iter(kind) for c in shape.iter("coordinates"))
        if rings := [_corners(text) for text in texts if text]:
            if any(len(corner) > 3 for ring in rings for corner in ring):
                return Unreadable("Its coordinates have too many commas.", "")
            points = [corner for ring in rings for corner in ring] if kind == "Point" else []
            return corners_place(points, rings)
    return NOT_A_PLACE if _text(placemark.find(".//coordinates")) else NO_GEOMETRY


def _corners(text: str) -> list[list[str]]:
    corners = " ".join(text.split()).replace(", ", ",").replace(" ,", ",").split()
    return [corner.split(",") for corner in corners]


def _text(element: Element | None) -> str | None:
    return None if element is None else trimmed("".join(element.itertext())) or None
