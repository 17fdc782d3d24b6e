"""KML, as Google Earth and GIS programs save it, turned into GeoJSON features."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from holdshort.errors import InputError

_UNREAD = {
    "NetworkLink": "a network link, which is not followed. Save the place's contents in Google Earth",
    "GroundOverlay": "an image overlay, which is not read. Draw its storms as polygons",
}
_DEEPEST = 50


def kml_features(text: str, name: str) -> tuple[list[dict[str, Any]], list[str]]:
    """A feature for each placemark, and a sentence on anything else that would show weather."""
    root = _parsed(text, name)
    faults = [f"{name} holds {what}." for tag, what in _UNREAD.items() if root.find(f".//{tag}") is not None]
    return list(_features(root, {}, [])), faults


def plain_text(markup: str) -> str:
    """HTML without its tags."""
    return html.unescape(re.sub(r"</?[A-Za-z!][^<>]*>", " ", markup))


def _parsed(text: str, name: str) -> Element:
    """Tags lose their prefixes, which many files use without declaring them."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise InputError(f"{name} is nested too deeply.")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: Any) -> None:
        raise InputError(f"{name} defines XML entities, which KML does not use. Save it again as KML.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}, line {error.lineno}: this is not valid KML ({cause}).") from None
    return builder.close()


def _features(element: Element, times: dict[str, str], folders: list[str]) -> Iterator[dict[str, Any]]:
    """A placemark with no time of its own has its folder's."""
    times = _times(element) or times
    if element.tag == "Placemark":
        properties = {"folder": ". ".join(filter(None, folders))} | _properties(element)
        geometry = {"type": "GeometryCollection", "geometries": list(_geometries(element))}
        yield {"type": "Feature", "geometry": geometry, "properties": properties | times}
        return
    for child in element:
        if child.tag in ("Document", "Folder", "Placemark"):
            yield from _features(child, times, [*folders, _text(element, "name")])


def _times(element: Element) -> dict[str, str]:
    paths = {"from": "TimeSpan/begin", "until": "TimeSpan/end", "validTime": "TimeStamp/when"}
    return {key: time for key, path in paths.items() if (time := _text(element, path))}


def _properties(placemark: Element) -> dict[str, Any]:
    """Its extended data. Some programs write that as a table in the description."""
    description = placemark.find("description")
    markup = "" if description is None else " ".join(description.itertext())
    cells = re.findall(r"(?i)<tr[^<>]*>\s*<t[dh][^<>]*>([^<]+)</t[dh]>\s*<td[^<>]*>([^<]*)</td>", markup)
    properties: dict[str, Any] = {html.unescape(key): html.unescape(value) for key, value in cells}
    properties |= {data.get("name", ""): _text(data, "value") for data in placemark.iter("Data")}
    properties |= {data.get("name", ""): (data.text or "").strip() for data in placemark.iter("SimpleData")}
    own = {
        "name": _text(placemark, "name"),
        "description": plain_text(markup).strip(),
        "snippet": _text(placemark, "Snippet") or _text(placemark, "snippet"),
        "hidden": _text(placemark, "visibility") == "0",
    }
    return properties | {key: value for key, value in own.items() if value}


def _geometries(element: Element) -> Iterator[dict[str, Any]]:
    for child in element:
        if child.tag == "MultiGeometry":
            yield from _geometries(child)
        elif child.tag == "Polygon":
            rings = [
                *child.findall("outerBoundaryIs/LinearRing"),
                *child.findall("innerBoundaryIs/LinearRing"),
            ]
            yield {"type": "Polygon", "coordinates": [_points(ring) for ring in rings]}
        elif child.tag == "LinearRing":
            yield {"type": "Polygon", "coordinates": [_points(child)]}
        elif child.tag == "LineString":
            yield {"type": "LineString", "coordinates": _points(child)}
        elif child.tag == "Point":
            yield {"type": "Point", "coordinates": next(iter(_points(child)), [])}


def _points(element: Element) -> list[list[str]]:
    text = re.sub(r" ?, ?", ",", " ".join(_text(element, "coordinates").split()))
    return [point.split(",")[:2] for point in text.split()]


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()
