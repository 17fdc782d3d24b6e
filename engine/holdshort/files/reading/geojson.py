"""The features of a GeoJSON file, however it is wrapped."""

from dataclasses import dataclass
from typing import Any

from holdshort.errors import InputError
from holdshort.files.reading.sheets import key_of
from holdshort.scenario.problems import quoted

_DEGREES = ("4326", "CRS84", "4269", "4258", "CRS83")


@dataclass(frozen=True)
class Feature:
    """`properties` are by their `key_of`, without the empty ones. `number` counts from 1."""

    number: int
    geometry: Any
    properties: dict[str, Any]

    def first(self, *keys: str) -> Any:
        return next((self.properties[key] for key in keys if key in self.properties), None)


def features_of(document: Any, name: str) -> list[Feature]:
    """From a feature collection, a list of features, one feature or one geometry."""
    items = document
    if isinstance(document, dict):
        require_degrees(document, name)
        is_single = document.get("type") == "Feature" or {"coordinates", "geometries"} & document.keys()
        items = [document] if is_single else document.get("features")
    if not isinstance(items, list):
        raise InputError(f"{name} is not GeoJSON: it has no list of features.")
    return [_feature(number, item, name) for number, item in enumerate(items, 1)]


def require_degrees(document: dict[str, Any], name: str) -> None:
    system = document.get("crs")
    if system and not any(code in str(system) for code in _DEGREES):
        raise InputError(f"{name} is in the projection {quoted(system)}. Save it in degrees (EPSG:4326).")


def _feature(number: int, item: Any, name: str) -> Feature:
    if not isinstance(item, dict):
        raise InputError(f"{name}, feature {number}: expected a GeoJSON feature, not {quoted(item)}.")
    if "coordinates" in item or "geometries" in item:
        return Feature(number, item, {})
    given = item["properties"] if isinstance(item.get("properties"), dict) else item
    given = {"id": item.get("id"), **given}
    properties = {key_of(key): value for key, value in given.items() if value not in (None, "", [])}
    return Feature(number, item.get("geometry"), properties)


def parts_of(geometry: Any) -> list[tuple[str, Any]]:
    """A geometry's single shapes, as (type, coordinates)."""
    if not isinstance(geometry, dict):
        return []
    kind, coordinates = str(geometry.get("type")), geometry.get("coordinates")
    if kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list):
        return [part for inner in geometry["geometries"] for part in parts_of(inner)]
    if kind.startswith("Multi") and isinstance(coordinates, list):
        return [(kind.removeprefix("Multi"), part) for part in coordinates]
    return [(kind, coordinates)]
