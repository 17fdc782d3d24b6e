"""The network on which routes are searched: the high airways, and direct legs between their junctions."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from holdshort.airspace.globe.geometry import distance_nm, unit_vectors
from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM
from holdshort.airspace.published.chart import unbroken
from holdshort.airspace.published.data import Airspace, Point, is_high
from holdshort.airspace.published.route import lengths_nm, lines_of, packed
from holdshort.arrays import Floats, Ints

DIRECT_FACTOR = 1.05  # a direct leg must save this much over the airways
DIRECT_NM = 2.0  # and this much, so that a route names few fixes
_JUNCTIONS_APART_NM = 28  # closer ones slow the search, and shorten no route by much
_DIRECT_NM = (35, 220)
_DIRECTIONS = 12  # a junction has a direct leg to the nearest other in each


class Leg(NamedTuple):
    """From one junction to another. `points` are those after the first."""

    airway: str  # empty where it is direct
    points: tuple[Point, ...]


@dataclass(frozen=True, eq=False)
class Graph:
    """Every leg is there in both directions, in the order of `tails`, `heads` and `costs`."""

    junctions: list[Point]
    places: Floats
    legs: dict[tuple[int, int], Leg]
    tails: Ints
    heads: Ints
    costs: Floats

    @cached_property
    def vectors(self) -> Floats:
        return unit_vectors(self.places)

    @cached_property
    def lines(self) -> shapely.STRtree:
        paths = [(self.junctions[tail], *leg.points) for (tail, _), leg in self.legs.items()]
        return shapely.STRtree(lines_of(*packed(paths)))


@lru_cache(maxsize=2)
def graph_of(airspace: Airspace) -> Graph:
    names = sorted(filter(is_high, airspace.airway_texts), key=lambda name: (name[0] != "Q", name))
    stretches = [(name, line) for name in names for line in unbroken(airspace, name)]
    junctions = _junctions(airspace, [line for _, line in stretches])
    number = {point: at for at, point in enumerate(junctions)}
    places = packed([junctions])[0]
    found: list[tuple[int, int, str, tuple[Point, ...]]] = []
    for name, line in stretches:
        for begin, end in pairwise(at for at, point in enumerate(line) if point in number):
            found.append((number[line[begin]], number[line[end]], name, line[begin : end + 1]))
    found += [(tail, head, "", (junctions[tail], junctions[head])) for tail, head in _direct_legs(places)]
    lengths = lengths_nm(*packed([path for *_, path in found]))
    costs = np.where([bool(leg[2]) for leg in found], lengths, lengths * DIRECT_FACTOR + DIRECT_NM).round(3)
    legs: dict[tuple[int, int], Leg] = {}
    kept = []
    for at in np.argsort(costs, kind="stable").tolist():
        tail, head, name, path = found[at]
        if tail != head and (tail, head) not in legs:
            legs[tail, head], legs[head, tail] = Leg(name, path[1:]), Leg(name, path[-2::-1])
            kept += [costs[at]] * 2
    tails, heads = np.array(list(legs), np.int32).reshape(-1, 2).T
    return Graph(junctions, places, legs, tails, heads, np.array(kept))


def in_each_direction(directions: Ints, costs: Floats, groups: Ints) -> Ints:
    """The cheapest of each group in each direction."""
    keys = groups * 360 + directions
    order = np.lexsort((costs, keys))
    return order[np.unique(keys[order], return_index=True)[1]]


def directions_of(here: Floats, there: Floats, count: int) -> Ints:
    """Which of `count` equal parts of the compass each short leg runs in."""
    east = ((there[..., 0] - here[..., 0] + 180) % 360 - 180) * np.cos(np.radians(here[..., 1]))
    return np.floor(np.arctan2(east, there[..., 1] - here[..., 1]) / (2 * np.pi) * count).astype(int) % count


def _junctions(airspace: Airspace, lines: list[tuple[Point, ...]]) -> list[Point]:
    """Where a route may join or leave an airway: well-spread points, navaids and crossings first.

    Between the airways, VORs and the grid of high waypoints (such as KG78K) fill in.
    """
    worth: Counter[Point] = Counter()
    for line in lines:
        worth.update([*line, *line, line[0], line[-1]])
    for point in airspace.variations:
        if len(point.name) == 3:
            worth[point] += 3 if point in worth else 1
    for name, called in airspace.points.items():
        if name[0] == "K" and len(name) == 5 and name[2:4].isdigit():
            worth[called[0]] += 0
    # A name that repeats could be taken for its namesake.
    points = [point for point, _ in worth.most_common() if airspace.points.get(point.name) == [point]]
    vectors = unit_vectors(packed([points])[0])
    crowded, kept = np.zeros(len(points), bool), []
    for at, near in enumerate(
        KDTree(vectors).query_ball_point(vectors, _JUNCTIONS_APART_NM / EARTH_RADIUS_NM)
    ):
        if not crowded[at]:
            kept.append(points[at])
            crowded[near] = True
    return kept


def _direct_legs(places: Floats) -> list[list[int]]:
    pairs = KDTree(unit_vectors(places)).query_pairs(_DIRECT_NM[1] / EARTH_RADIUS_NM, output_type="ndarray")
    pairs = np.concatenate([pairs, pairs[:, ::-1]])
    lengths = distance_nm(places[pairs[:, 0]], places[pairs[:, 1]])
    pairs, lengths = pairs[lengths >= _DIRECT_NM[0]], lengths[lengths >= _DIRECT_NM[0]]
    directions = directions_of(places[pairs[:, 0]], places[pairs[:, 1]], _DIRECTIONS)
    return list(pairs[in_each_direction(directions, lengths, pairs[:, 0])].tolist())
