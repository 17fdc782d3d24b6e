"""The route network that follows from sector polygons."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from holdshort.airspace.cells import OUTSIDE, Cells, cut_into_cells
from holdshort.airspace.geometry import distance_nm, polygons_of
from holdshort.airspace.grid import NO_SECTOR, Grid, paint
from holdshort.airspace.open_air import open_air_links, open_air_waypoints
from holdshort.arrays import Bools, Floats, Ints
from holdshort.errors import InputError
from holdshort.scenario import Scenario, Sector

CRUISE_KT = 500.0
MOST_LINKS = 11_000
TRUE_SHARE = 0.75  # of a link's length must lie in its sector
CORNER = 0.4  # a link shorter than this share of its cell's longest only cuts a corner
_SAMPLES = 16


@dataclass(frozen=True, eq=False)
class RouteNetwork:
    """Tables as a scenario holds them. They are shared between callers: do not change them."""

    links: pd.DataFrame
    waypoints: pd.DataFrame


def network_of(scenario: Scenario) -> RouteNetwork:
    """The scenario's own network, or else the one that its sectors give. It may have no links."""
    if scenario.links.empty and scenario.sectors:
        return derive_network(scenario.sectors, scenario.airports, scenario.period_minutes)
    return RouteNetwork(scenario.links, scenario.waypoints)


def derive_network(sectors: Sequence[Sector], airports: pd.DataFrame, period_minutes: int) -> RouteNetwork:
    """Capacities, flights and the order of rows play no part. The period sets only the links' times."""
    shapes = json.dumps([(s.name, s.geometry) for s in sorted(sectors, key=lambda sector: sector.name)])
    places = sorted(zip(*(airports[column].tolist() for column in ("airport", "lon", "lat")), strict=True))
    return _derived(shapes, tuple(places), period_minutes)


@lru_cache(maxsize=8)
def _derived(
    shapes: str, airports: tuple[tuple[str, float, float], ...], period_minutes: int
) -> RouteNetwork:
    sector_names, geometries = zip(*json.loads(shapes), strict=True)
    polygons = [polygons_of(geometry) for geometry in geometries]
    grid = paint(polygons) if any(polygons) else None
    if grid is None or (grid.owner == NO_SECTOR).all():
        raise InputError(
            "sectors.geojson: no sector has a polygon with any area, so no routes follow from them. "
            "Give the sectors polygons, or give the network in links.csv."
        )
    cells = cut_into_cells(grid)
    codes = [code for code, _, _ in airports]
    places = np.array([place for _, *place in airports], float).reshape(-1, 2)
    home = cells.cell[grid.pixels(places)]
    waypoints = np.vstack([cells.gates, open_air_waypoints(places[home == OUTSIDE])])
    points = np.vstack([places, waypoints])
    is_airport = np.arange(len(points)) < len(places)

    pairs = _within_cells(grid, cells, points, home)
    is_outer = np.ones(len(points), bool)
    is_outer[: len(places) + len(cells.gates)] = np.append(home, cells.sides[:, 0]) == OUTSIDE
    crossings = open_air_links(grid, points, is_airport, np.flatnonzero(is_outer), pairs)
    bridges = _bridges(points, is_airport, np.vstack([pairs, crossings]))
    pairs = np.vstack([pairs, bridges])
    sector = np.append(_main_sector(grid, points, pairs)[0], np.full(len(crossings), NO_SECTOR))
    pairs = np.vstack([pairs, crossings])

    names = np.array(codes + _waypoint_names(waypoints, set(codes)), object)
    fastest, slowest = _periods(distance_nm(points[pairs[:, 0]], points[pairs[:, 1]]), period_minutes)
    one_way = pd.DataFrame(
        {
            "from": names[pairs[:, 0]],
            "to": names[pairs[:, 1]],
            "sector": np.array([*sector_names, ""], object)[sector],
            "minutes": fastest * period_minutes,
            "max_minutes": slowest * period_minutes,
        }
    )
    links = pd.concat([one_way, one_way.rename(columns={"from": "to", "to": "from"})])
    used = np.setdiff1d(pairs, np.arange(len(places)))
    table = pd.DataFrame({"waypoint": names[used], "lat": points[used, 1], "lon": points[used, 0]})
    return RouteNetwork(
        links.drop_duplicates(["from", "to"]).sort_values(["from", "to"], ignore_index=True),
        table.sort_values("waypoint", ignore_index=True),
    )


def _within_cells(grid: Grid, cells: Cells, points: Floats, home: Ints) -> Ints:
    """The pairs of nodes to join across cells. Airports are the first nodes, and gates the next."""
    gates = len(home) + np.arange(len(cells.gates))
    members = pd.DataFrame(
        {"cell": np.append(home, cells.sides), "node": np.append(np.arange(len(home)), np.repeat(gates, 2))}
    )
    members = members[members["cell"] != OUTSIDE]
    joined = members.merge(members, on="cell")
    joined = joined[joined["node_x"] < joined["node_y"]]
    pairs, cell = joined[["node_x", "node_y"]].to_numpy(), joined["cell"].to_numpy()

    length = distance_nm(points[pairs[:, 0]], points[pairs[:, 1]])
    worth = length / np.maximum(pd.Series(length).groupby(cell).transform("max").to_numpy(), 1e-9)
    worth[pairs[:, 0] < len(home)] = 1
    worth[_main_sector(grid, points, pairs)[1] < TRUE_SHARE] = 0
    best = np.argsort(-worth.round(6), kind="stable")
    crossing_cells = int((worth >= 0.7).sum())  # these stay, however large the map
    best = best[: max(MOST_LINKS // 2, crossing_cells)]
    return np.unique(pairs[best[worth[best] >= CORNER]], axis=0)


def _main_sector(grid: Grid, points: Floats, pairs: Ints) -> tuple[Ints, Floats]:
    """The sector that holds most of each link, and its share of the link."""
    owners = grid.owners_along(points[pairs[:, 0]], points[pairs[:, 1]], _SAMPLES)
    votes = (owners[:, :, None] == owners[:, None, :]).sum(axis=2)
    return owners[np.arange(len(pairs)), votes.argmax(axis=1)], votes.max(axis=1) / _SAMPLES


def _bridges(points: Floats, is_airport: Bools, pairs: Ints) -> Ints:
    """The short links that make the waypoints one network, and tie every airport to it."""
    at_airport = is_airport[pairs]
    tied = pairs[at_airport[:, 0] != at_airport[:, 1]]
    waypoints = np.flatnonzero(~is_airport)
    bridges = [
        (airport, waypoints[distance_nm(points[airport], points[waypoints]).argmin()])
        for airport in np.setdiff1d(np.flatnonzero(is_airport), tied)
    ]
    between = pairs[~at_airport.any(axis=1)]
    graph = csr_array((np.ones(len(between)), tuple(between.T)), shape=(len(points), len(points)))
    part = connected_components(graph, directed=False)[1]
    waypoints = np.intersect1d(waypoints, np.append(pairs, np.array(bridges, np.int64)))
    while len((parts := np.unique(part[waypoints], return_counts=True))[0]) > 1:
        is_in = part[waypoints] == parts[0][parts[1].argmin()]
        inside, outside = waypoints[is_in], waypoints[~is_in]
        apart = distance_nm(points[inside, None], points[outside])
        one, other = np.unravel_index(apart.argmin(), apart.shape)
        bridges.append((inside[one], outside[other]))
        part[inside] = part[outside[other]]
    return np.array(bridges, np.int64).reshape(-1, 2)


def _periods(length_nm: Floats, period_minutes: int) -> tuple[Floats, Floats]:
    """The least and the most periods on each link.

    Fastest paths seek out the links that round down, so rounding to the nearest period would make every
    flight too quick and its route crooked. Rounding leans upward, and most so for short links.
    """
    exact = length_nm / CRUISE_KT * 60 / period_minutes
    fastest = np.maximum(np.ceil(exact - np.minimum(0.12 * exact, 0.5)), 1)
    slack = np.minimum(np.rint(0.3 * fastest), max(15 // period_minutes, 1))
    return fastest, fastest + slack


def _waypoint_names(points: Floats, taken: set[str]) -> list[str]:
    """Five letters that can be spoken, as a real fix has, drawn from the waypoint's position."""
    consonants, vowels = "BCDFGHJKLMNPRSTVWZ", "AEIOU"
    names = []
    for lon, lat in points.tolist():
        attempt, name = 0, ""
        while not name or name in taken:
            number, name = zlib.crc32(f"{lon:.2f} {lat:.2f} {attempt}".encode()), ""
            for letters in (consonants, vowels, consonants, vowels, consonants):
                number, letter = divmod(number, len(letters))
                name += letters[letter]
            attempt += 1
        taken.add(name)
        names.append(name)
    return names
