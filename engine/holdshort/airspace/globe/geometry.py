"""Places and polygons on the globe. A point is a (lon, lat) pair in degrees, in an array's last axis."""

from typing import Any

import numpy as np
import shapely

from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM, great_circle_nm
from holdshort.arrays import Bools, Floats, Ints, spans

NM_PER_DEGREE = EARTH_RADIUS_NM * np.pi / 180
_DETAILED_VERTICES = 2_000
_CROSSINGS_AT_ONCE = 1_000_000


def distance_nm(here: Floats, there: Floats) -> Floats:
    return great_circle_nm(here[..., 1], here[..., 0], there[..., 1], there[..., 0])


def near(lon: Any, reference: Any) -> Floats:
    """The same meridian, written within 180° of `reference`."""
    return np.asarray(lon - 360 * np.round((lon - reference) / 360))


def unwrapped(points: Any) -> Floats:
    """A path that takes the short way between its points, running past ±180° where it must."""
    path = np.array(points, float)[:, :2]
    path[1:, 0] -= 360 * np.cumsum(np.round(np.diff(path[:, 0]) / 360))
    return path


def middle_longitude(lon: Floats) -> float:
    """The middle of the narrowest band of meridians that holds all of these."""
    around = np.unique(lon % 360)
    gaps = np.diff(around, append=around[0] + 360)
    widest = int(gaps.argmax())
    return float(near(around[widest] + gaps[widest] / 2 + 180, 0))


def unit_vectors(points: Floats) -> Floats:
    lon, lat = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def points_of(vectors: Floats) -> Floats:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def along_great_circle(here: Floats, there: Floats, shares: Floats) -> Floats:
    """[pair, share]: the points at these shares of the way."""
    angle = np.maximum(distance_nm(here, there) / EARTH_RADIUS_NM, 1e-9)[:, None, None]
    shares = shares[:, None]
    start, end = unit_vectors(here)[:, None], unit_vectors(there)[:, None]
    return points_of(np.sin((1 - shares) * angle) * start + np.sin(shares * angle) * end)


def polygons_of(geometry: dict[str, Any] | None) -> list[shapely.Polygon]:
    """A GeoJSON geometry's pieces, each unbroken at the 180th meridian, and valid unless `is_detailed`."""
    if not geometry:
        return []
    if geometry["type"] == "GeometryCollection":
        return [piece for part in geometry["geometries"] for piece in polygons_of(part)]
    if geometry["type"] not in ("Polygon", "MultiPolygon"):
        return []
    pieces = []
    for rings in [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]:
        if not rings or len(rings[0]) < 3:
            continue
        shell = _ring(rings[0])
        holes = [_ring(ring) for ring in rings[1:] if len(ring) >= 3]
        for hole in holes:
            hole[:, 0] += near(hole[0, 0], shell[:, 0].mean()) - hole[0, 0]
        polygon = shapely.Polygon(shell, holes)
        if is_detailed(polygon) or polygon.is_valid:
            pieces.append(polygon)
        else:
            pieces += [piece for piece in shapely.get_parts(mended(polygon)) if piece.area > 0]
    return pieces


def mended(polygons: Any) -> Any:
    """Valid geometry for a polygon, or an array of them. `buffer(0)` would drop half of a bow-tie."""
    return shapely.make_valid(polygons, method="structure", keep_collapsed=False)


def is_detailed(polygon: shapely.Polygon) -> bool:
    """Too detailed to test or mend, which can take the square of its vertices. `holds` needs neither."""
    return bool(shapely.get_num_coordinates(polygon) > _DETAILED_VERTICES)


def holds(polygon: shapely.Polygon, lon: Floats, lat: Floats) -> Bools:
    """Which points lie in a piece that `polygons_of` gave."""
    if not is_detailed(polygon):
        return shapely.intersects_xy(polygon, lon, lat)
    shell, *holes = map(shapely.get_coordinates, shapely.get_rings(polygon))
    inside = encloses(shell, lon, lat)
    for hole in holes:
        close = np.flatnonzero((hole[:, 1].min() <= lat) & (lat <= hole[:, 1].max()))
        inside[close] &= ~encloses(hole, lon[close], lat[close])
    return inside


def encloses(ring: Floats, lon: Floats, lat: Floats) -> Bools:
    """Which points a closed ring winds around, whether or not it crosses itself.

    Points of one latitude form a row. Each edge adds ±1 to the points east of where it crosses a row.
    """
    rows, row = np.unique(lat, return_inverse=True)
    west, width = ring[:, 0].min() - 1, np.ptp(ring[:, 0]) + 3
    keys = row * width + np.clip(lon - west, 0, width - 1)
    order = np.argsort(keys)
    keys, steps = keys[order], np.zeros(len(order) + 1)
    level = np.searchsorted(rows, ring[:, 1])
    low, high = np.minimum(level[:-1], level[1:]), np.maximum(level[:-1], level[1:])
    for edges in np.array_split(np.arange(len(low)), int((high - low).sum()) // _CROSSINGS_AT_ONCE + 1):
        edge, crossed = np.repeat(edges, (high - low)[edges]), spans(low[edges], high[edges])
        (x, y), (dx, dy) = ring[edge].T, (ring[edge + 1] - ring[edge]).T
        crossing = crossed * width + x + (rows[crossed] - y) * dx / dy - west
        steps += np.bincount(np.searchsorted(keys, crossing), np.sign(dy), len(steps))
    inside = np.empty(len(order), bool)
    inside[order] = steps.cumsum()[:-1] != 0  # a closed ring's crossings of a row sum to 0
    return inside


def screened(
    shapes: np.ndarray, degrees: Floats, ends: Floats, shape: Ints, segment: Ints
) -> tuple[Bools, Floats]:
    """For pairs of a shape and a segment: whether they are proved more than the shape's `degrees` apart,
    and the point of the segment that is nearest to the shape's axis.

    Each shape stands in a rectangle along its longest axis, so this is far quicker than an exact test.
    A segment with NaN for its ends is apart from nothing.
    """
    coordinates, owner = shapely.get_coordinates(shapes, return_index=True)
    points, count = coordinates[:, 0] + 1j * coordinates[:, 1], len(shapes)
    sums = np.zeros((2, count), complex)
    np.add.at(sums[0], owner, points)
    middle = sums[0] / np.maximum(np.bincount(owner, minlength=count), 1)
    np.add.at(sums[1], owner, (points - middle[owner]) ** 2)
    turn = np.exp(-0.5j * np.angle(sums[1]))  # lays that axis along the real line
    points, half = (points - middle[owner]) * turn[owner], np.zeros((2, count))
    np.maximum.at(half[0], owner, np.abs(points.real))
    np.maximum.at(half[1], owner, np.abs(points.imag))
    length, width = (half + degrees + 1e-9)[:, shape]

    here, there = (ends[:, end, 0] + 1j * ends[:, end, 1] for end in (0, 1))
    centre = (((here + there) / 2)[segment] - middle[shape]) * turn[shape]
    step = ((there - here) / 2)[segment] * turn[shape]
    along, across = np.abs(step.real), np.abs(step.imag)
    is_beyond = (np.abs(centre.real) > length + along) | (np.abs(centre.imag) > width + across)
    is_beyond |= np.abs((centre * step.conj()).imag) > length * across + width * along
    share = np.clip(0.5 - 0.5 * centre.imag * step.imag / (across**2 + 1e-30), 0, 1)
    nearest = here[segment] + share * (there - here)[segment]
    return is_beyond, nearest.view(float).reshape(-1, 2)


def _ring(points: Any) -> Floats:
    written = np.array([*points, points[0]], float)[:, :2]
    ring = unwrapped(written)
    if abs(ring[-1, 0] - ring[0, 0]) > 180:  # it circles a pole
        pole = np.copysign(90, ring[:, 1].mean())
        return np.vstack([ring, [ring[-1, 0], pole], [ring[0, 0], pole]])
    return ring if np.ptp(ring[:, 0]) > 0 else written  # a band from −180° to 180° unwraps to nothing
