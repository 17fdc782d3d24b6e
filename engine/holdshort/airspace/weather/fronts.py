"""Where a front lies at a time.

Every vertex keeps the front's true heading and speed, so it follows a rhumb line. Between vertices
the front is straight in lon, lat, as GeoJSON is. A line reaches half its width to either side, and as
far past each end.
"""

from datetime import datetime
from typing import Any

import numpy as np
import shapely

from holdshort.airspace.globe.geometry import NM_PER_DEGREE, distance_nm, mended, near, unwrapped
from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM
from holdshort.arrays import Floats, Ints, spans
from holdshort.scenario import Front
from holdshort.scenario.settings import as_utc

_PIECE_NM = 100.0
_DRAWN_VERTICES = 250
_POLE = 89.9
_MOST_DEGREES = 3_600  # of longitude: bounds the work for an absurd speed
_CORNERS = 16
_TURN = np.arange(_CORNERS) * 2 * np.pi / _CORNERS
_CIRCLE = np.stack([np.cos(_TURN), np.sin(_TURN)], axis=1) / np.cos(np.pi / _CORNERS)  # just outside it


def front_vertices(front: Front, time: datetime) -> list[tuple[float, float]]:
    """The vertices of the front's line or area at a time, as lon, lat, whether it is active or not."""
    return [(lon, lat) for lon, lat in _moved(front, np.array([_hours(front, time)]))[0].tolist()]


def front_shape(front: Front, time: datetime) -> dict[str, Any] | None:
    """The ground under the front as a GeoJSON geometry, or None before it forms and once it has ended.

    Across the 180th meridian, longitudes run on past ±180°.
    """
    if not front.start <= as_utc(time) < front.until:
        return None
    return dict(shapely.geometry.mapping(swept_shape(front, time, time, 0.01)))


def swept_shape(front: Front, begin: datetime, end: datetime, margin_nm: float) -> shapely.Geometry:
    """The ground within the margin of the front at some time from `begin` to `end`."""
    before, after = outline(_for_drawing(front), *(np.array([_hours(front, time)]) for time in (begin, end)))
    radius = np.array([(margin_nm + (front.width_nm / 2 if front.line else 0)) / NM_PER_DEGREE])
    piece = np.arange(before.shape[1] - 1)
    parts = edge_sweeps(before, after, radius, np.zeros_like(piece), piece)
    if front.area:
        parts = np.append(parts, mended(shapely.polygons(before[0])))
    return shapely.union_all(parts)


def _for_drawing(front: Front) -> Front:
    vertices, tolerance = unwrapped(front.line or front.area), 0.002
    if len(vertices) <= _DRAWN_VERTICES:
        return front
    while len(vertices) > _DRAWN_VERTICES:
        simpler = shapely.simplify(shapely.linestrings(vertices), tolerance, preserve_topology=False)
        vertices, tolerance = shapely.get_coordinates(simpler), 1.5 * tolerance
    points = [*map(tuple, vertices.tolist()), tuple(vertices[-1].tolist())]
    return front.model_copy(update={"line" if front.line else "area": tuple(points)})


def edge_sweeps(before: Floats, after: Floats, radius: Floats, span: Ints, piece: Ints) -> np.ndarray:
    """The ground that each `piece` of an outline sweeps in its `span`, with that span's radius in degrees.

    It is the convex hull of the circles around the piece's two ends at the two times.
    """
    ends = np.stack([line[span, piece + end] for line in (before, after) for end in (0, 1)], axis=1)
    circles = np.repeat(radius[span].reshape(-1, 1, 1, 1) * _CIRCLE, 4, axis=1)
    lat = np.clip(ends[..., 1:] + circles[..., 1], -_POLE, _POLE)
    circles[..., 0] = np.clip(circles[..., 0] / np.cos(np.radians(lat)), -180, 180)
    corners = (ends[..., None, :] + circles).reshape(-1, 4 * _CORNERS, 2)
    return shapely.convex_hull(shapely.linestrings(corners))


def reach_degrees(radius: Floats, lat: Floats) -> Floats:
    """The farthest, in plain degrees, that a sweep lies from a piece no nearer the pole than `lat`."""
    radius = radius * np.hypot(*_CIRCLE[0])
    return radius / np.cos(np.radians(np.minimum(lat + radius, _POLE))) + 1e-9


def drift_nm(front: Front, hours: Floats) -> Floats:
    """How far from its place the front would be, had it followed great circles instead."""
    lat = min(max(abs(lat) for _, lat in front.line or front.area or ()), 80)
    curvature = np.tan(np.radians(lat)) * abs(np.sin(np.radians(front.heading_deg))) / EARTH_RADIUS_NM
    return np.asarray(curvature * (front.speed_kt * hours) ** 2 / 2)


def _hours(front: Front, time: datetime) -> float:
    return (as_utc(time) - front.start).total_seconds() / 3600


def _moved(front: Front, hours: Floats) -> Floats:
    """[time, vertex]."""
    lon, lat = unwrapped(front.line or front.area).T
    lon = lon + near(lon[0], 0) - lon[0]
    degrees = (front.speed_kt * hours / NM_PER_DEGREE)[:, None]
    heading = np.radians(front.heading_deg)
    new_lat = np.clip(lat + degrees * np.cos(heading), -_POLE, _POLE)
    new_lon = lon + degrees * np.sin(heading) / np.cos(np.radians((lat + new_lat) / 2))
    return np.stack([new_lon.clip(-_MOST_DEGREES, _MOST_DEGREES), new_lat], axis=-1)


def outline(front: Front, begin: Floats, end: Floats) -> tuple[Floats, Floats]:
    """[time, point] at both times: the line, or the area's closed ring, in short pieces."""
    vertices = _moved(front, np.concatenate([[0], begin, end]))
    if front.area:
        vertices = np.concatenate([vertices, vertices[:, :1]], axis=1)
    cuts = np.maximum(np.ceil(distance_nm(vertices[0, :-1], vertices[0, 1:]) / _PIECE_NM), 1).astype(int)
    edge = np.repeat(np.arange(len(cuts)), cuts)
    share = (spans(np.zeros_like(cuts), cuts) / cuts[edge])[:, None]
    points = vertices[:, edge] * (1 - share) + vertices[:, edge + 1] * share
    points = np.concatenate([points, vertices[:, -1:]], axis=1)
    return points[1 : 1 + len(begin)], points[1 + len(begin) :]
