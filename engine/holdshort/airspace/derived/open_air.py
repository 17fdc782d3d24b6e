"""Links with no sector: across gaps in the map, and to airports that lie off it."""

import numpy as np
from scipy import ndimage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from holdshort.airspace.derived.grid import NO_SECTOR, Grid
from holdshort.airspace.globe.geometry import distance_nm, points_of, unit_vectors
from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM
from holdshort.arrays import Bools, Floats, Ints

GROUP_NM = 120.0  # off-map airports this close share a waypoint
MOST_GROUPS = 120
DETOUR = 0.08  # a link is added where the way round is longer by this share…
DETOUR_NM = (20.0, 160.0)  # …kept within these bounds
BAY_DEPTH = 0.08  # of its length: how far from every sector the middle of a link between two gates must be
CLIPPED_NM = 12.0  # a link with no sector may graze sectors for this far


def open_air_waypoints(airports: Floats) -> Floats:
    """A waypoint amid each group of off-map airports, so that a route need not pass through one."""
    apart = distance_nm(airports[:, None], airports)
    reach = GROUP_NM
    while True:
        left, middles = np.ones(len(airports), bool), []
        while left.any():
            group = left & (apart[left.argmax()] <= reach)
            middles.append(unit_vectors(airports[group]).mean(axis=0))
            left &= ~group
        if len(middles) <= MOST_GROUPS:
            return points_of(np.reshape(middles, (-1, 3))).round(3)
        reach *= 1.2


def open_air_links(
    grid: Grid, points: Floats, is_airport: Bools, is_gate: Bools, outer: Ints, links: Ints
) -> Ints:
    """Pairs of `outer` nodes to join, given the two-way `links` that there are already.

    This is the greedy spanner: take the pairs in sight of each other from the closest up, and join
    those that have no good way round yet. No way round passes through an airport.
    """
    direct = distance_nm(points[outer, None], points[outer])
    enough = direct + np.clip(DETOUR * direct, *DETOUR_NM)
    between = links[~is_airport[links].any(axis=1)]
    length = distance_nm(points[between[:, 0]], points[between[:, 1]]) + 1e-6
    graph = csr_array((length, tuple(between.T)), shape=(len(points), len(points)))
    shortest = dijkstra(graph, directed=False, indices=outer)[:, outer]

    first, second = np.nonzero(np.triu(shortest > enough))
    on_rim = is_gate[outer[first]] & is_gate[outer[second]]
    skirting = np.zeros(len(first), bool)
    skirting[on_rim] = _skirts_the_map(grid, points[outer[first[on_rim]]], points[outer[second[on_rim]]])
    first, second = first[~skirting], second[~skirting]
    order = np.argsort(direct[first, second].round(6), kind="stable")
    added, may_pass = [], ~is_airport[outer]
    for batch in np.array_split(order, len(order) // 1_000 + 1):
        batch = batch[shortest[first[batch], second[batch]] > enough[first[batch], second[batch]]]
        batch = batch[_in_sight(grid, points[outer[first[batch]]], points[outer[second[batch]]])]
        for one, other in zip(first[batch].tolist(), second[batch].tolist(), strict=True):
            if shortest[one, other] <= enough[one, other]:
                continue
            added.append((one, other))
            step = direct[one, other]
            starts, to_one = _gaining(shortest, one, other, step, may_pass)
            ends, from_other = _gaining(shortest, other, one, step, may_pass)
            block = np.minimum(shortest[starts[:, None], ends], to_one[:, None] + step + from_other)
            shortest[starts[:, None], ends] = shortest[ends, starts[:, None]] = block
    return outer[np.array(added, np.int64).reshape(-1, 2)]


def _skirts_the_map(grid: Grid, here: Floats, there: Floats) -> Bools:
    """A link along the map's edge would let any flight there slip past the sectors' capacity."""
    painted = grid.owner != NO_SECTOR
    rim = grid.points(*np.nonzero(painted & ~ndimage.binary_erosion(painted)))
    middle = unit_vectors(points_of(unit_vectors(here) + unit_vectors(there)))
    clearance_nm = KDTree(unit_vectors(rim)).query(middle)[0] * EARTH_RADIUS_NM
    return clearance_nm < BAY_DEPTH * distance_nm(here, there)


def _in_sight(grid: Grid, here: Floats, there: Floats) -> Bools:
    clear = (grid.owners_along(here, there, 5) != NO_SECTOR).sum(axis=1) <= 1  # spares most of the fine look
    here, there = here[clear], there[clear]
    in_sectors = (grid.owners_along(here, there, 96) != NO_SECTOR).mean(axis=1)
    clear[clear] = in_sectors <= np.minimum(CLIPPED_NM / np.maximum(distance_nm(here, there), 1), 0.2)
    return clear


def _gaining(shortest: Floats, end: int, far_end: int, step: float, may_pass: Bools) -> tuple[Ints, Floats]:
    """The nodes whose way to `far_end` a new link from `end` shortens, and their distance to `end`."""
    nodes = np.flatnonzero(shortest[end] + step < shortest[far_end]) if may_pass[end] else np.array([end])
    return nodes, shortest[end, nodes]
