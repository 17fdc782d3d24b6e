"""Which nodes to join. A link here is a pair of nodes, flown both ways. Airports are the first nodes."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from holdshort.airspace.derived.cells import OUTSIDE, Cells
from holdshort.airspace.derived.grid import NO_SECTOR, Grid
from holdshort.airspace.globe.geometry import distance_nm, near
from holdshort.arrays import Floats, Ints

TRUE_SHARE = 0.75  # of a link's length must lie in its sector
EN_ROUTE_PAIRS = 2_900  # on a map with more gates than that suits, PAIRS_A_GATE applies
PAIRS_A_GATE = 2.8
DIRECTIONS = 8  # an airport has at most one link to a gate in each
TERMINAL_NM = 45.0  # the ideal length of such a link
HOP_NM = 160.0  # airports this close may be joined directly
_SAMPLES = 16
_TREES = 300
_LOCAL_SHARE = 0.125
_WAYPOINT_NM = 8.0  # about what rounding adds to a link


def lengths_nm(points: Floats, pairs: Ints) -> Floats:
    return distance_nm(points[pairs[:, 0]], points[pairs[:, 1]])


def main_sector(grid: Grid, points: Floats, pairs: Ints) -> tuple[Ints, Floats]:
    """The sector that holds most of each link, and its share of the link."""
    owners = grid.owners_along(points[pairs[:, 0]], points[pairs[:, 1]], _SAMPLES)
    votes = (owners[:, :, None] == owners[:, None, :]).sum(axis=2)
    return owners[np.arange(len(pairs)), votes.argmax(axis=1)], votes.max(axis=1) / _SAMPLES


def en_route_links(grid: Grid, cells: Cells) -> Ints:
    """The gates to join across cells, numbered from 0: the pairs that the most shortest paths use."""
    members = _members(cells)
    joined = members.merge(members, on="cell").query("gate_x < gate_y")
    pairs = np.unique(joined[["gate_x", "gate_y"]].to_numpy(), axis=0)
    pairs = pairs[main_sector(grid, cells.gates, pairs)[1] >= TRUE_SHARE]
    size = len(cells.gates)
    most = max(EN_ROUTE_PAIRS, int(PAIRS_A_GATE * size))
    if len(pairs) <= most:
        return pairs
    length = lengths_nm(cells.gates, pairs).round(3) + _WAYPOINT_NM
    graph = csr_array((length, tuple(pairs.T)), shape=(size, size))
    sources = np.arange(0, size, size // _TREES + 1)
    distance, before = dijkstra(graph, directed=False, indices=sources, return_predecessors=True)
    uses = (before[:, pairs[:, 0]] == pairs[:, 1]) | (before[:, pairs[:, 1]] == pairs[:, 0])
    # Long paths alone would favour the map's long axis, and short ones alone would strand its far parts.
    to_link = np.minimum(distance[:, pairs[:, 0]], distance[:, pairs[:, 1]])
    is_local = to_link <= np.quantile(to_link, _LOCAL_SHARE, axis=0, method="lower")
    worth = uses.sum(axis=0) + (uses & is_local).sum(axis=0) / _LOCAL_SHARE
    return pairs[np.sort(np.argsort(-worth, kind="stable")[:most])]


def terminal_links(grid: Grid, cells: Cells, points: Floats, home: Ints) -> Ints:
    """From each airport in its `home` cell to gates, which are the nodes after the airports.

    An airport near a border reaches across the next cell, which spares its flights a dog-leg.
    """
    airports = pd.DataFrame({"home": home, "airport": np.arange(len(home))})[home != OUTSIDE]
    beside = pd.DataFrame(np.vstack([cells.sides, cells.sides[:, ::-1]]), columns=["home", "cell"])
    beside = pd.concat([beside, beside.assign(cell=beside["home"])]).drop_duplicates()
    reach = airports.merge(beside).merge(_members(cells))
    pairs = np.unique(reach[["airport", "gate"]].to_numpy(np.int64), axis=0) + np.array([0, len(home)])
    sector, share = main_sector(grid, points, pairs)
    pairs = pairs[(share >= TRUE_SHARE) & (sector != NO_SECTOR)]

    here, there = points[pairs[:, 0]], points[pairs[:, 1]]
    east = near(there[:, 0] - here[:, 0], 0) * np.cos(np.radians(here[:, 1]))
    direction = np.rint(np.arctan2(east, there[:, 1] - here[:, 1]) * DIRECTIONS / (2 * np.pi)) % DIRECTIONS
    order = np.argsort(np.abs(distance_nm(here, there) - TERMINAL_NM).round(6), kind="stable")
    first = np.unique((pairs[:, 0] * DIRECTIONS + direction)[order], return_index=True)[1]
    return pairs[order[first]]


def bridges(points: Floats, n_airports: int, pairs: Ints) -> Ints:
    """The short links that make the waypoints one network, and tie every airport to it."""
    at_airport = pairs < n_airports
    tied = pairs[at_airport[:, 0] != at_airport[:, 1]]
    added = [
        (airport, n_airports + distance_nm(points[airport], points[n_airports:]).argmin())
        for airport in np.setdiff1d(np.arange(n_airports), tied)
    ]
    between = pairs[~at_airport.any(axis=1)]
    graph = csr_array((np.ones(len(between)), tuple(between.T)), shape=(len(points), len(points)))
    part = connected_components(graph, directed=False)[1]
    waypoints = np.setdiff1d(np.append(pairs, np.array(added, np.int64)), np.arange(n_airports))
    while len((parts := np.unique(part[waypoints], return_counts=True))[0]) > 1:
        is_in = part[waypoints] == parts[0][parts[1].argmin()]
        inside, outside = waypoints[is_in], waypoints[~is_in]
        apart = distance_nm(points[inside, None], points[outside])
        one, other = np.unravel_index(apart.argmin(), apart.shape)
        added.append((inside[one], outside[other]))
        part[inside] = part[outside[other]]
    return np.array(added, np.int64).reshape(-1, 2)


def hops(grid: Grid, points: Floats, n_airports: int, pairs: Ints) -> Ints:
    """Direct links between close airports whose way through the waypoints is a long way round.

    Where it is half as long again, a hop need only lie mostly in one sector.
    """
    size, arcs = len(points), np.vstack([pairs, pairs[:, ::-1]])
    landing = np.where(arcs[:, 1] < n_airports, arcs[:, 1] + size, arcs[:, 1])  # a copy that nothing leaves
    graph = csr_array(
        (lengths_nm(points, arcs) + 1e-6, (arcs[:, 0], landing)), shape=(size + n_airports,) * 2
    )
    by_waypoints = dijkstra(graph, indices=np.arange(n_airports), limit=1.5 * HOP_NM)[:, size:]
    direct = distance_nm(points[:n_airports, None], points[:n_airports])
    detour = by_waypoints / np.maximum(direct, 1)
    close = np.argwhere(np.triu((direct <= HOP_NM) & (detour > 1.25), 1))
    share = main_sector(grid, points, close)[1]
    return close[(share >= TRUE_SHARE) | ((share > 0.5) & (detour[tuple(close.T)] > 1.5))]


def _members(cells: Cells) -> pd.DataFrame:
    """Each cell's gates."""
    table = pd.DataFrame({"cell": cells.sides.ravel(), "gate": np.repeat(np.arange(len(cells.gates)), 2)})
    return table[table["cell"] != OUTSIDE]
