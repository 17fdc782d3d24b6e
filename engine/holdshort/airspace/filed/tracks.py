"""Routes as short pieces, each with its height and its time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from holdshort.airspace.globe.geometry import distance_nm, near, points_of, unit_vectors
from holdshort.airspace.profile import ground_speed_kt, height_ft
from holdshort.arrays import Bools, Floats, Ints, offsets, spans
from holdshort.scenario import Wind
from holdshort.scenario.names import positions, split

LONGEST_PIECE_NM = 25.0  # under a period's flight, and straight enough on any map
NAMESAKE = "/"  # of two fixes with one name, the second is NAME/2 in waypoints.csv


@dataclass(frozen=True, eq=False)
class Segments:
    """The distinct legs between two points, cut into equal parts along their great circles."""

    ends: Floats  # [segment, 2 ends, lon and lat]
    nm: Floats
    east: Floats  # the course, as a unit vector
    north: Floats
    leg_from: np.ndarray  # names
    leg_to: np.ndarray
    leaves_airport: Bools  # its leg does
    is_first: Bools  # of its leg
    is_last: Bools
    key: np.ndarray  # a hash of where it lies


@dataclass(frozen=True, eq=False)
class Tracks:
    """Route r flies the pieces `start[r]` … `start[r + 1]` − 1. A piece is one route's use of a segment."""

    segments: Segments
    start: Ints
    segment: Ints
    cruise: Floats  # by route

    @cached_property
    def route(self) -> Ints:
        return np.repeat(np.arange(len(self.cruise)), np.diff(self.start))

    @cached_property
    def nm(self) -> Floats:
        return self.segments.nm[self.segment]

    @cached_property
    def flown_nm(self) -> Floats:
        """To the end of each piece."""
        return self.running(self.nm)

    @cached_property
    def middle_ft(self) -> Floats:
        return self._height(0.5)

    @cached_property
    def lowest_ft(self) -> Floats:
        return np.minimum(self._height(0), self._height(1))

    def only(self, routes: Bools) -> "Tracks":
        start = offsets(np.diff(self.start)[routes])
        return Tracks(self.segments, start, self.segment[routes[self.route]], self.cruise[routes])

    def minutes(self, wind: Wind) -> Floats:
        """On each piece."""
        course = self.segments.east[self.segment], self.segments.north[self.segment]
        return 60 * self.nm / ground_speed_kt(self.middle_ft, *course, wind)

    def total(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.route, values, len(self.cruise)), float)

    def running(self, values: Floats) -> Floats:
        """Sums from each route's start. Whole numbers add exactly, so the other routes play no part."""
        sums = offsets(np.rint(values * 4096).astype(np.int64))
        return (sums[1:] - sums[self.start[:-1]][self.route]) / 4096

    def _height(self, share: float) -> Floats:
        flown = np.maximum(self.flown_nm - (1 - share) * self.nm, 0)
        to_go = self.flown_nm[self.start[1:] - 1][self.route] - flown
        return height_ft(flown, np.maximum(to_go, 0), self.cruise[self.route])


def tracks_of(routes: pd.DataFrame, airports: pd.DataFrame, waypoints: pd.DataFrame) -> Tracks:
    """`routes` has origin, destination, points and cruise_ft."""
    route, words = split(routes["points"])
    start = offsets(np.bincount(route, minlength=len(routes)) + 2)
    point, fix = np.empty(start[-1], np.int64), positions(words, waypoints["waypoint"])
    assert (fix >= 0).all(), "a scenario's routes name only its waypoints"
    point[spans(start[:-1] + 1, start[1:] - 1)] = len(airports) + fix
    codes = pd.Index(airports["airport"])
    point[start[:-1]] = codes.get_indexer(routes["origin"])
    point[start[1:] - 1] = codes.get_indexer(routes["destination"])

    places = np.vstack([table[["lon", "lat"]].to_numpy(float) for table in (airports, waypoints)])
    fixes = (name.partition(NAMESAKE)[0] for name in waypoints["waypoint"].tolist())
    names = np.array([*codes.tolist(), *fixes], object)
    here = spans(start[:-1], start[1:] - 1)
    leg, pairs = pd.factorize(point[here] * len(places) + point[here + 1])
    segments, first = _segments(places, names, len(airports), *np.divmod(pairs, len(places)))
    piece_start = offsets(np.diff(first)[leg])[start - np.arange(len(start))]
    return Tracks(segments, piece_start, spans(first[leg], first[leg + 1]), routes["cruise_ft"].to_numpy())


def _segments(
    places: Floats, names: np.ndarray, n_airports: int, here: Ints, there: Ints
) -> tuple[Segments, Ints]:
    """With each leg's first segment. A direct route has two at least, so that it can have a waypoint."""
    nm = distance_nm(places[here], places[there])
    least = np.where((here < n_airports) & (there < n_airports), 2, 1)
    count = np.maximum(np.ceil(nm / LONGEST_PIECE_NM).astype(np.int64), least)
    leg, part = np.repeat(np.arange(len(nm)), count), spans(np.zeros_like(count), count)
    vectors = unit_vectors(places)
    angle = np.maximum(np.radians(nm / 60.04), 1e-9)[leg, None]
    share = ((part + 1) / count[leg])[:, None]
    end = points_of(
        np.sin((1 - share) * angle) * vectors[here[leg]] + np.sin(share * angle) * vectors[there[leg]]
    )
    begin = np.where((part == 0)[:, None], places[here[leg]], np.roll(end, 1, axis=0))
    east = near(end[:, 0] - begin[:, 0], 0) * np.cos(np.radians((begin[:, 1] + end[:, 1]) / 2))
    north = end[:, 1] - begin[:, 1]
    size = np.maximum(np.hypot(east, north), 1e-12)
    spot = hashed(*np.rint(places.T * 1e5))
    segments = Segments(
        ends=np.stack([begin, end], axis=1),
        nm=(nm / count)[leg],
        east=east / size,
        north=north / size,
        leg_from=names[here[leg]],
        leg_to=names[there[leg]],
        leaves_airport=here[leg] < n_airports,
        is_first=part == 0,
        is_last=part == count[leg] - 1,
        key=hashed(hashed(spot[here], spot[there])[leg], part),
    )
    return segments, offsets(count)


def hashed(*columns: np.ndarray) -> np.ndarray:
    """64 bits for each row of whole numbers. Stored plans name waypoints by it, so it must never change."""
    key = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        key += (column if column.dtype == np.uint64 else column.astype(np.int64).view(np.uint64)) + 1
        for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):  # those of SplitMix64
            key *= np.uint64(factor)
            key ^= key >> np.uint64(31)
    return key
