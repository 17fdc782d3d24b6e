"""The route network that follows from sector polygons."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from holdshort.airspace.derived.cells import OUTSIDE, cut_into_cells
from holdshort.airspace.derived.grid import NO_SECTOR, Grid, paint
from holdshort.airspace.derived.link_times import CRUISE_KT, link_periods
from holdshort.airspace.derived.links import (
    bridges,
    en_route_links,
    hops,
    lengths_nm,
    main_sector,
    terminal_links,
)
from holdshort.airspace.derived.open_air import open_air_links, open_air_waypoints
from holdshort.airspace.filed.network import filed_network
from holdshort.airspace.globe.geometry import polygons_of
from holdshort.airspace.route_network import RouteNetwork
from holdshort.airspace.shared_heights import stacked_network
from holdshort.arrays import Floats, Ints
from holdshort.errors import InputError
from holdshort.scenario import Scenario, Sector
from holdshort.scenario.settings import geometry_of


def network_of(scenario: Scenario) -> RouteNetwork:
    """The scenario's own network, or else the one that its routes or sectors give. It may have no links."""
    if len(scenario.filed_routes):
        return filed_network(scenario)
    if scenario.links.empty and scenario.sectors:
        network = derive_network(scenario.sectors, scenario.airports, scenario.period_minutes)
        return stacked_network(scenario, network) if any(s.has_heights for s in scenario.sectors) else network
    return RouteNetwork(scenario.links, scenario.waypoints)


def derive_network(sectors: Sequence[Sector], airports: pd.DataFrame, period_minutes: int) -> RouteNetwork:
    """Capacities, flights and the order of rows play no part."""
    shapes = tuple(sorted((sector.name, sector.shape_key) for sector in sectors))
    places = sorted(zip(*(airports[column].tolist() for column in ("airport", "lon", "lat")), strict=True))
    return _derived(shapes, tuple(places), period_minutes)


@lru_cache(maxsize=8)
def _derived(
    shapes: tuple[tuple[str, bytes], ...], airports: tuple[tuple[str, float, float], ...], period_minutes: int
) -> RouteNetwork:
    sector_names, keys = zip(*shapes, strict=True)
    polygons = [polygons_of(geometry_of(key)) for key in keys]
    grid = paint(polygons) if any(polygons) else None
    if grid is None or (grid.owner == NO_SECTOR).all():
        raise InputError(
            "sectors.geojson: no sector has a polygon with any area, so no routes follow from them. "
            "Give the sectors polygons, or give the network in links.csv."
        )
    codes = [code for code, _, _ in airports]
    places = np.array([place for _, *place in airports], float).reshape(-1, 2)
    points, pairs, sector = _laid_out(grid, places, CRUISE_KT * period_minutes / 60)
    names = np.array(codes + _waypoint_names(points[len(places) :], set(codes)), object)
    on_map = np.flatnonzero((pairs >= len(places)).all(axis=1) & (sector != NO_SECTOR))
    fastest, slowest = link_periods(pairs, lengths_nm(points, pairs), on_map, period_minutes)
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
        links.sort_values(["from", "to"], ignore_index=True),
        table.sort_values("waypoint", ignore_index=True),
    )


def _laid_out(grid: Grid, airports: Floats, period_nm: float) -> tuple[Floats, Ints, Ints]:
    """The nodes (airports, gates, then waypoints off the map), the pairs to join, and each pair's sector."""
    cells = cut_into_cells(grid, period_nm)
    home = cells.cell[grid.pixels(airports)]
    points = np.vstack([airports, cells.gates, open_air_waypoints(airports[home == OUTSIDE])])
    is_outer = np.ones(len(points), bool)
    is_outer[: len(airports) + len(cells.gates)] = np.append(home, cells.sides[:, 0]) == OUTSIDE

    pairs = np.vstack(
        [en_route_links(grid, cells) + len(airports), terminal_links(grid, cells, points, home)]
    )
    is_airport = np.arange(len(points)) < len(airports)
    is_gate = ~is_airport & (np.arange(len(points)) < len(airports) + len(cells.gates))
    crossings = open_air_links(grid, points, is_airport, is_gate, np.flatnonzero(is_outer), pairs)
    pairs = np.vstack([crossings, pairs])
    pairs = np.vstack([pairs, bridges(points, len(airports), pairs)])
    pairs = np.vstack([pairs, hops(grid, points, len(airports), pairs)])
    sector = main_sector(grid, points, pairs)[0]
    sector[: len(crossings)] = NO_SECTOR
    first = np.unique(np.sort(pairs, axis=1), axis=0, return_index=True)[1]
    return points, pairs[first], sector[first]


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
