"""KML, from Google Earth, My Maps and GIS exports."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from solver.files.cells import Unreadable, trimmed
from solver.files.lists.geojson import NO_GEOMETRY, NOT_A_PLACE, outline_place
from solver.files.lists.listing import GEOMETRY, Listing, from_records
from solver.files.positions import Pair
from solver.model.errors import Warn, refusal


def from_kml(text: str, name: str, warn: Warn) -> Listing:
    # Some exporters use this prefix without declaring it.
    text = re.sub(r'\sxsi:schemaLocation="[^"<]*"', "", text.lstrip())
    try:
        return from_records(name, _placemarks(text, warn), row_word="placemark")
    except ParseError as error:
        mend = "Look there for a stray & or <, or export the file again."
        raise refusal(f"The KML is broken: {error}.", mend) from None
    except DefusedXmlException:
        raise refusal("The KML defines entities, which are not read.", "Export it again.") from None


def _placemarks(text: str, warn: Warn) -> Iterator[dict[str, Any]]:
    path: list[Element] = []
    folders: list[str | None] = [None]
    links = 0
    for event, element in iterparse(io.StringIO(text), ("start", "end")):
        if event == "start":
            element.tag = element.tag.rpartition("}")[2]
            if not path and element.tag not in ("kml", "Document", "Folder", "Placemark"):
                problem = f"This is XML or HTML (<{element.tag[:40]}>), and not KML."
                raise refusal(problem, "Save the list as .xlsx, CSV, GeoJSON or KML.")
            path.append(element)
            if element.tag == "Folder":
                folders.append(folders[-1])
            continue
        path.pop()
        links += element.tag == "NetworkLink"
        if element.tag == "name" and path and path[-1].tag == "Folder":
            folders[-1] = _text(element)
        elif element.tag == "Folder":
            folders.pop()
        elif element.tag == "Placemark":
            yield _record(element) | ({"folder": folders[-1]} if folders[-1] else {})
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
    for path in (".//Point/coordinates", ".//outerBoundaryIs//coordinates"):
        if text := _text(placemark.find(path)):
            corners = " ".join(text.split()).replace(", ", ",").replace(" ,", ",").split()
            points = [corner.split(",") for corner in corners]
            if any(len(point) > 3 for point in points):
                return Unreadable("Its coordinates have too many commas.", "")
            return outline_place(points)
    return NOT_A_PLACE if _text(placemark.find(".//coordinates")) else NO_GEOMETRY


def _text(element: Element | None) -> str | None:
    return None if element is None else trimmed("".join(element.itertext())) or None
