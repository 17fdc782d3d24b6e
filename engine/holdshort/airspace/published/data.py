"""The published data in memory. Its tables refer to points by name, and are linked only when asked."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM

Table = dict[str, list[Any]]  # by column

# Variation is east of north. `marks` lie on airways or procedures but are not listed as fixes, as are
# those that only a flight computer knows. Names in one cell are parted by spaces.
COLUMNS: dict[str, dict[str, type]] = {
    "fixes": {"name": str, "lon": float, "lat": float},
    "navaids": {"name": str, "lon": float, "lat": float, "variation": float},
    "marks": {"name": str, "lon": float, "lat": float},
    "airways": {"name": str, "points": str},
    "sids": {"name": str, "airport": str, "body": str, "transitions": str},
    "stars": {"name": str, "airport": str, "body": str, "transitions": str},
    "airports": {"faa": str, "icao": str, "iata": str, "center": str, "lon": float, "lat": float},
    "centers": {"name": str, "lon": float, "lat": float},
    "neighbours": {"name": str, "neighbours": str},
    "preferred": {"origin": str, "destination": str, "route": str, "type": str, "remarks": str},
    "coded": {"code": str, "origin": str, "destination": str, "route": str},
    "plays": {"name": str, "origin": str, "destination": str, "route": str},
}
GAP = "/"  # among an airway's points, where it breaks off
OR = "|"  # between transitions


class Point(NamedTuple):
    name: str
    lon: float
    lat: float


class Airport(NamedTuple):
    """A code or a center that it lacks is empty."""

    faa: str
    icao: str
    iata: str
    center: str
    lon: float
    lat: float

    @property
    def key(self) -> str:
        """What the tables call it."""
        return self.icao or self.faa


class Airway(NamedTuple):
    name: str
    points: tuple[Point, ...]
    position: dict[str, int]
    gaps: frozenset[int]  # it breaks off after the points at these positions


class Procedure(NamedTuple):
    """A SID or a STAR. Both run outward from the airport here, so a STAR is flown backward.

    `body` is the part that does not depend on the runway, and each of `paths` is the body with a transition.
    """

    name: str
    body: tuple[Point, ...]
    paths: tuple[tuple[Point, ...], ...]


@dataclass(frozen=True, eq=False)
class Airspace:
    """`dates` say how old each table is."""

    tables: dict[str, Table] = field(repr=False)
    dates: dict[str, str]
    credit: str
    _airways: dict[str, list[Airway]] = field(default_factory=dict, init=False, repr=False)
    _procedures: dict[tuple[str, str], dict[str, Procedure]] = field(
        default_factory=dict, init=False, repr=False
    )

    def rows(self, table: str) -> Iterator[tuple[Any, ...]]:
        return zip(*(self.tables[table][column] for column in COLUMNS[table]), strict=True)

    def airport(self, code: str) -> Airport | None:
        """By its ICAO, IATA or FAA code, in that order."""
        return self._airports.get(code.strip().upper())

    def faa_airport(self, code: str) -> Airport | None:
        """As the FAA's tables mean a code: its own comes before IATA's."""
        return self._by_faa_code.get(code) or self.airport(code)

    def airways(self, name: str) -> list[Airway]:
        """Alaska and Hawaii reuse the names of airways."""
        if name not in self._airways:
            self._airways[name] = [self._airway(name, text) for text in self.airway_texts.get(name, ())]
        return self._airways[name]

    def procedures(self, table: str, airport: str) -> dict[str, Procedure]:
        """An airport's "sids" or "stars", by their names without the version digit."""
        if (table, airport) not in self._procedures:
            rows = self._procedure_rows.get((table, airport), ())
            self._procedures[table, airport] = {stem(row[0]): self._procedure(*row) for row in rows}
        return self._procedures[table, airport]

    @cached_property
    def points(self) -> dict[str, list[Point]]:
        """Fixes and navaids by name."""
        return self._points_of("navaids", "fixes")

    @cached_property
    def marks(self) -> dict[str, list[Point]]:
        return self._points_of("marks")

    @cached_property
    def variations(self) -> dict[Point, float]:
        return {Point(name, lon, lat): variation for name, lon, lat, variation in self.rows("navaids")}

    @cached_property
    def airway_texts(self) -> dict[str, list[str]]:
        return grouped(self.rows("airways"))

    @cached_property
    def centers(self) -> dict[str, list[tuple[float, float]]]:
        """Each border as published, in lon, lat."""
        return grouped((name, (lon, lat)) for name, lon, lat in self.rows("centers"))

    @cached_property
    def neighbours(self) -> dict[str, tuple[str, ...]]:
        return {name: tuple(others.split()) for name, others in self.rows("neighbours")}

    @cached_property
    def _airports(self) -> dict[str, Airport]:
        airports = list(map(Airport._make, self.rows("airports")))
        by_code = {f"K{a.faa}": a for a in airports if len(a.faa) == 3 and not a.icao}
        for column in ("faa", "iata", "icao"):
            by_code |= {code: a for a in airports if (code := getattr(a, column))}
        return by_code

    @cached_property
    def _by_faa_code(self) -> dict[str, Airport]:
        return {row[0]: Airport._make(row) for row in self.rows("airports") if row[0]}

    @cached_property
    def _procedure_rows(self) -> dict[tuple[str, str], list[tuple[str, ...]]]:
        return grouped(((table, row[1]), row) for table in ("sids", "stars") for row in self.rows(table))

    def _points_of(self, *tables: str) -> dict[str, list[Point]]:
        return grouped((row[0], Point._make(row[:3])) for table in tables for row in self.rows(table))

    def _called(self, name: str) -> list[Point]:
        return self.points.get(name, []) + self.marks.get(name, [])

    def _airway(self, name: str, text: str) -> Airway:
        """A repeated name means the point nearest to the one before. An unknown name leaves a gap."""
        choices = [self._called(word) for word in text.split()]
        anchor = min(filter(None, choices), key=len, default=[Point("", 0, 0)])[0]
        points: list[Point] = []
        gaps = set()
        for called in choices:
            if called:
                points.append(nearest(called, points[-1] if points else anchor))
            else:
                gaps.add(len(points) - 1)
        return Airway(name, tuple(points), {p.name: at for at, p in enumerate(points)}, frozenset(gaps))

    def _procedure(self, name: str, code: str, body: str, transitions: str) -> Procedure:
        airport = self.airport(code)
        home = Point(code, airport.lon, airport.lat) if airport else Point(code, 0, 0)

        def placed(words: list[str]) -> tuple[Point, ...]:
            return tuple(nearest(called, home) for word in words if (called := self._called(word)))

        shared, paths = body.split(), []
        for words in filter(None, map(str.split, transitions.split(OR))):
            paths.append(placed((shared[: shared.index(words[0])] if words[0] in shared else shared) + words))
        return Procedure(name, placed(shared), tuple(filter(None, paths)))


def stem(procedure: str) -> str:
    """A procedure's name without the digit that changes with each revision."""
    return procedure[:-1] if procedure[-1] in "0123456789#" else procedure


def apart_nm(here: Point, there: Point) -> float:
    """`great_circle_nm` for one pair, at a twentieth of its cost."""
    lat1, lat2, turn = map(math.radians, (here.lat, there.lat, there.lon - here.lon))
    chord = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin(turn / 2) ** 2
    return 2 * EARTH_RADIUS_NM * math.asin(math.sqrt(min(chord, 1)))


def nearest(points: list[Point], to: Point) -> Point:
    return points[0] if len(points) == 1 else min(points, key=lambda point: apart_nm(point, to))


def is_high(airway: str) -> bool:
    """Jet, Q and oceanic routes, as against Victor, T, Bahama and Puerto Rico routes."""
    return not airway.startswith(("V", "T", "BR", "RTE"))


def grouped(pairs: Iterable[Any]) -> dict[Any, list[Any]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return dict(groups)


def table_of(name: str, rows: Iterable[Iterable[Any]]) -> Table:
    """Rows as columns. Four decimals of a degree are about 10 metres."""
    columns = list(zip(*rows, strict=True)) or [() for _ in COLUMNS[name]]
    return {
        column: [round(float(value), 4) for value in values] if kind is float else list(values)
        for (column, kind), values in zip(COLUMNS[name].items(), columns, strict=True)
    }
