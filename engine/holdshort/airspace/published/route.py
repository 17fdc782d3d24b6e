"""A route that can be filed, and its geometry. Many are measured at once, because a day has thousands."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely

from holdshort.airspace.globe.geometry import distance_nm, points_of, unit_vectors
from holdshort.airspace.published.data import Airport, Airspace, Point, apart_nm
from holdshort.arrays import Bools, Floats, Ints, offsets, spans
from holdshort.errors import InputError
from holdshort.scenario.problems import quoted

Pair = tuple[str, str]
Places = Mapping[str, tuple[float, float]]  # lon, lat by an airport's code

_SAME_CODE_NM = 10
_SAME_PLACE_NM = 0.5
_STRAIGHT_NM = 40  # a great circle this long strays under 0.1 nm from a line in lon, lat, up to 55° north


@dataclass(frozen=True)
class Route:
    """`text` is as filed, without the airports. `names` and `points` are all that is flown, with them."""

    origin: str
    destination: str
    text: str
    source: str
    names: tuple[str, ...] = field(repr=False)
    points: Floats = field(repr=False, compare=False)
    nm: float = field(compare=False)


class RouteError(InputError):
    """A route that cannot be flown, because of one `token`."""

    def __init__(self, token: str, reason: str, suggestions: Sequence[str] = ()) -> None:
        self.token, self.reason, self.suggestions = token, reason, tuple(suggestions)
        hint = f" Did you mean {' or '.join(suggestions)}?" if suggestions else ""
        super().__init__(f"{quoted(token)} {reason}.{hint}")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.token, self.reason, self.suggestions)


class End(NamedTuple):
    """An airport under the caller's code. `key` is its name in the tables, and empty if they lack it."""

    point: Point
    key: str
    center: str
    codes: frozenset[str]


class RouteCandidate(NamedTuple):
    """A route that is not yet measured. `points` include the airports."""

    text: str
    source: str
    points: Sequence[Point]


def end_of(airspace: Airspace, code: str, places: Places | None = None) -> End:
    airport, place = airspace.airport(code), (places or {}).get(code)
    if place is not None:
        point = Point(code, float(place[0]), float(place[1]))
    elif airport:
        point = Point(code, airport.lon, airport.lat)
    else:
        raise RouteError(code, "is not an airport in the published data")
    # Codes change, and a foreign airport's IATA code can be the FAA's code for another.
    if not airport or apart_nm(point, Point(code, airport.lon, airport.lat)) > _SAME_CODE_NM:
        airport = _airport_at(airspace, point)
    if airport:
        return End(point, airport.key, airport.center, frozenset({code.upper(), *airport[:3]} - {""}))
    return End(point, "", "", frozenset({code.upper()}))


def _airport_at(airspace: Airspace, point: Point) -> Airport | None:
    table = airspace.tables["airports"]
    apart = distance_nm(np.column_stack([table["lon"], table["lat"]]), np.array(point[1:]))
    if not (apart <= _SAME_PLACE_NM).any():
        return None
    return Airport._make(table[column][apart.argmin()] for column in Airport._fields)


def ends_of(airspace: Airspace, pairs: Iterable[Pair], places: Places | None) -> dict[str, End]:
    return {code: end_of(airspace, code, places) for code in sorted(set(chain.from_iterable(pairs)))}


def packed(paths: Sequence[Sequence[Point]]) -> tuple[Floats, Ints]:
    """All their points as lon, lat, and where each path begins."""
    flat = list(chain.from_iterable(paths))
    points = np.column_stack([[point[1] for point in flat], [point[2] for point in flat]])
    return points, offsets([len(path) for path in paths])


def flown_nm(points: Floats, starts: Ints) -> Floats:
    """The distance to each point, running on from one path to the next."""
    legs = np.zeros(len(points))
    legs[1:] = distance_nm(points[:-1], points[1:])
    legs[starts[:-1]] = 0
    return np.cumsum(legs)


def lengths_nm(points: Floats, starts: Ints) -> Floats:
    flown = flown_nm(points, starts)
    return flown[starts[1:] - 1] - flown[starts[:-1]]


def routes_of(drafts: Sequence[RouteCandidate]) -> list[Route]:
    points, starts = packed([draft.points for draft in drafts])
    points.flags.writeable = False
    lengths, at = lengths_nm(points, starts).round(2).tolist(), starts.tolist()
    routes = []
    for (text, source, path), begin, end, nm in zip(drafts, at, at[1:], lengths, strict=False):
        names = tuple([point[0] for point in path])
        routes.append(Route(names[0], names[-1], text, source, names, points[begin:end], nm))
    return routes


def lines_of(points: Floats, starts: Ints) -> np.ndarray:
    """Each path as a line in lon, lat that follows its great circles, running past ±180° where it must."""
    if not len(points):
        return np.array([], object)
    pieces = np.ones(len(points), np.int64)
    pieces[:-1] += (distance_nm(points[:-1], points[1:]) // _STRAIGHT_NM).astype(np.int64)
    pieces[starts[1:] - 1] = 1
    leg = np.repeat(np.arange(len(points)), pieces)
    share = (spans(np.zeros_like(pieces), pieces) / pieces[leg])[:, None]
    vectors = unit_vectors(points)
    dense = points_of(vectors[leg] * (1 - share) + vectors[np.minimum(leg + 1, len(points) - 1)] * share)
    path = np.searchsorted(starts, leg, side="right") - 1
    laps = np.concatenate([[0], np.cumsum(np.round(np.diff(dense[:, 0]) / 360))])
    dense[:, 0] -= 360 * (laps - laps[offsets(pieces)[starts[:-1]]][path])
    return np.asarray(shapely.linestrings(dense, indices=path))


def touching(lines: shapely.STRtree, shapes: Iterable[Any]) -> Bools:
    """Which lines touch a shape, on whichever side of the 180th meridian each is written."""
    given = np.array(list(shapes), object)
    touched = np.zeros(len(lines.geometries), bool)
    for lap in (-360, 0, 360):
        moved = shapely.transform(given, lambda points, lap=lap: points + np.array([lap, 0]))
        touched[lines.query(moved, predicate="intersects")[1]] = True
    return touched


def crosses(routes: Sequence[Route], shapes: Iterable[Any]) -> Bools:
    """Which routes touch any of these shapely geometries, in lon, lat."""
    points = np.concatenate([np.empty((0, 2)), *(route.points for route in routes)])
    return touching(shapely.STRtree(lines_of(points, offsets([len(r.points) for r in routes]))), shapes)
