"""The lines and areas of a record, in degrees and on the map's own copy of the world."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from holdshort.airspace.globe.geometry import NM_PER_DEGREE, near, unwrapped
from holdshort.files.reading.geojson import Feature, parts_of
from holdshort.importers.weather.places import outlines_in
from holdshort.importers.weather.remarks import Remarks
from holdshort.importers.weather.wording import Points, Wording
from holdshort.scenario import Front
from holdshort.scenario.ceilings import CEILINGS

POINT_LISTS = ("coords", "coordinates", "points", "point", "polygon", "area", "areas", "vertices")
_MALFORMED = "its coordinates must be lists of [lon, lat] points."
_MOST_DEGREES = 3_600  # of longitude: ten copies of the world
MISSING = (999, 9999, 99999)  # what feeds write for an unknown number
_CIRCLE = np.linspace(0, 2 * np.pi, 16, endpoint=False)


@dataclass(frozen=True)
class Shape:
    """`kind` is the field of a front that takes the points: "line" or "area"."""

    kind: str
    points: tuple[tuple[float, float], ...]

    @property
    def geometry(self) -> shapely.Geometry:
        path = unwrapped(self.points)
        return shapely.LineString(path) if self.kind == "line" else shapely.make_valid(shapely.Polygon(path))


def shape_of(front: Front) -> Shape:
    return Shape("line" if front.line else "area", front.line or front.area or ())


def ground_under(front: Front, shape: Shape | None = None) -> shapely.Geometry:
    """Roughly, in degrees: where it starts, or else at `shape`."""
    geometry = (shape or shape_of(front)).geometry
    return geometry.simplify(0.01).buffer(front.width_nm / 2 / NM_PER_DEGREE, 2) if front.line else geometry


def shapes_of(feature: Feature, wording: Wording, remarks: Remarks) -> list[Shape]:
    """Raises ValueError if it has coordinates and none of them make a shape."""
    shapes, faults = [], []
    for kind, written in _written(feature, wording):
        try:
            shapes += _shapes(kind, written, feature, wording, remarks)
        except ValueError as error:
            faults.append(error)
    outlines = wording.outlines(forecast=False)
    if outlines and all(shape.kind == "line" for shape in shapes):
        if shapes or faults:
            remarks.assumed.append("no area among its coordinates, so the one in its text was taken.")
        return [_shape("area", outline, remarks) for outline in outlines]
    if not shapes:
        for kind, points in outlines_in(wording, remarks):
            path = [list(point) for point in points]
            written = {"Point": path[0], "LineString": path, "Polygon": [path]}[kind]
            shapes += _shapes(kind, written, feature, wording, remarks)
    if faults and not shapes:
        raise faults[0]
    remarks.doubts += [f"one of its shapes was passed over: {fault}" for fault in faults]
    return shapes


def present_and_forecast(shapes: list[Shape], wording: Wording) -> tuple[list[Shape], list[Shape]]:
    """Some feeds list where a cloud is forecast to end as one more of its areas."""
    now, later = (wording.outlines(forecast=forecast) for forecast in (False, True))
    if later:
        present = [shape for shape in shapes if _is_among(shape, now) or not _is_among(shape, later)]
        return list(dict.fromkeys(present)) or shapes, [_shape("area", ring, Remarks()) for ring in later]
    if len(shapes) == 2 and not now and wording.says(r"\bOBS\b.*\bFCST AT") and not wording.says(r"\bAND\b"):
        return shapes[:1], shapes[1:]
    return shapes, []


def _is_among(shape: Shape, outlines: list[Points]) -> bool:
    corners = shapely.MultiPoint(np.array(shape.points) % 360)
    return any(
        corners.hausdorff_distance(shapely.MultiPoint(np.array(ring) % 360)) < 0.05 for ring in outlines
    )


def _written(feature: Feature, wording: Wording) -> Iterator[tuple[str, Any]]:
    """(GeoJSON type, coordinates), from its geometry or from a plain list of points."""
    parts = [part for part in parts_of(feature.geometry) if part[0] in ("Point", "LineString", "Polygon")]
    yield from parts
    lists = (feature.first(key) for key in POINT_LISTS)
    listed = next((value for value in lists if isinstance(value, list)), None)
    if parts or not listed:
        return
    stated = str(feature.first("geom", "geometrytype", "type")).upper()
    is_several = isinstance(listed[0], list) and all(isinstance(point, list | dict) for point in listed[0])
    for points in listed if is_several else [listed]:
        if not isinstance(points, list) or len(points) == 1:
            yield "Point", points[0] if isinstance(points, list) else points
            continue
        is_line = "LINE" in stated or wording.says(r"(?<!OF )\bLINE\b") or len(points) == 2
        if "AREA" in stated or points[:1] == points[-1:] or not is_line:
            yield "Polygon", [points]
        else:
            yield "LineString", points


def _shapes(kind: str, written: Any, feature: Feature, wording: Wording, remarks: Remarks) -> list[Shape]:
    if kind == "Point":
        radius = _number(feature.first("radiusnm")) or wording.radius_nm
        if not radius:
            return []
        ((lon, lat),) = _points([written], feature, remarks)
        north = radius / NM_PER_DEGREE
        ring = np.c_[lon + north * np.sin(_CIRCLE) / np.cos(np.radians(lat)), lat + north * np.cos(_CIRCLE)]
        return [_shape("area", ring.round(4).tolist(), remarks)]
    if kind == "LineString":
        points = _points(written, feature, remarks)
        is_area = len(points) > 3 and points[0] == points[-1] and wording.says(r"\b(AREA|WI)\b")
        return [_shape("area" if is_area else "line", points, remarks)]
    if not isinstance(written, list) or not written:
        raise ValueError(_MALFORMED)
    outer = _shape("area", _points(written[0], feature, remarks), remarks)
    shapes, inside = [outer], outer.geometry
    for ring in written[1:]:
        other = _shape("area", _points(ring, feature, remarks), remarks)
        if inside.covers(other.geometry.representative_point()):
            remarks.assumed.append("a polygon with holes, which were filled.")
        else:  # several areas, written as the rings of one polygon
            shapes.append(other)
    return shapes


def _points(written: Any, feature: Feature, remarks: Remarks) -> Points:
    if not isinstance(written, list):
        raise ValueError(_MALFORMED)
    if len(written) > (most := CEILINGS["vertices in one front"]) + 1:
        raise ValueError(f"too large. Holdshort takes at most {most:,} vertices in one front.")
    points = [point for point in map(_point, written) if point]
    if not points:
        raise ValueError(_MALFORMED)
    if len(points) < len(written):
        remarks.doubts.append("points without a position were left out. Check the front's shape.")
    x, y = np.array(points).T
    if abs(x).max() > _MOST_DEGREES or abs(y).max() > _MOST_DEGREES:
        raise ValueError("its coordinates are not degrees. Save it in degrees (EPSG:4326).")
    could_be_swapped = abs(x).max() <= 90
    is_from_nws = "atsu" in feature.properties or re.search(r"api\.weather\.gov", str(feature.first("id")))
    if is_from_nws and could_be_swapped and (y.max() < -50 or abs(y).max() > 90):
        remarks.assumed.append("latitude written first, as api.weather.gov does, so the two were swapped.")
        return [(lon, lat) for lat, lon in points]
    if abs(y).max() > 90:
        hint = " Latitude and longitude look swapped: write [lon, lat]." if could_be_swapped else ""
        raise ValueError(f"area or line has a latitude beyond 90°.{hint}")
    return points


def _point(written: Any) -> tuple[float, float] | None:
    if isinstance(written, dict):
        named = Feature(0, None, {key.lower(): value for key, value in written.items()})
        written = [named.first("lon", "lng", "long", "longitude", "x"), named.first("lat", "latitude", "y")]
    if not isinstance(written, list) or len(written) < 2:
        return None
    lon, lat = _number(written[0]), _number(written[1])
    if lon is None or lat is None or abs(lon) in MISSING or abs(lat) in MISSING:
        return None
    return lon, lat


def _number(value: Any) -> float | None:
    try:
        return float(value) if math.isfinite(float(value)) else None
    except (TypeError, ValueError):
        return None


def _shape(kind: str, points: Points, remarks: Remarks) -> Shape:
    path = np.array(points)
    if abs(path[:, 0]).max() > 180:
        path = unwrapped(path)
        middle = (path[:, 0].min() + path[:, 0].max()) / 2
        if turns := round(float(middle - near(middle, 0))):
            path[:, 0] = (path[:, 0] - turns).round(9)
            remarks.assumed.append("longitudes from another copy of the world, which were brought back.")
    corners = [(lon, lat) for lon, lat in path.tolist()]
    if kind == "area" and corners[0] == corners[-1]:
        corners.pop()
    if len(set(corners)) < (3 if kind == "area" else 2):
        raise ValueError("an area needs three different points, and a line two.")
    return Shape(kind, tuple(corners))
