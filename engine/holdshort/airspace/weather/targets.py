"""Links and airports as shapes, indexed to find what a front or a drawn line touches."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from holdshort.airspace.globe.geometry import along_great_circle, distance_nm, near, polygons_of, screened
from holdshort.airspace.route_network import RouteNetwork
from holdshort.arrays import Bools, Floats, Ints
from holdshort.errors import InputError
from holdshort.scenario import Scenario

_STRAIGHT_NM = 0.5  # a great circle that bows less than this from the straight line is that line
_FIRST_TRIED = 8  # of the targets beside a shape: if any is near it, one of these usually is


@dataclass(frozen=True)
class Targets:
    """Equal where their shapes are, so that what was worked out for one serves the next edit too.

    The targets are the links, in the order of their table, and then the airports.
    """

    key: bytes
    ends: Floats = field(compare=False)  # [target, 2 ends, lon and lat]; NaN where unknown
    stand_ins: dict[int, list[shapely.Polygon]] = field(compare=False)

    def __len__(self) -> int:
        return len(self.ends)

    def touched_by(self, shapes: np.ndarray) -> tuple[Ints, Ints]:
        """Pairs of a shape's number and a target's, with repeats."""
        tree, target = self._index
        found = [tree.query(turned, predicate="intersects") for turned in self._copies(shapes, 0)]
        shape, geometry = np.hstack([np.zeros((2, 0), np.int64), *found])
        return shape, target[geometry]

    def mark_touched(self, shapes: np.ndarray, marks: Bools, column: Ints) -> None:
        """Set `marks[target, shape's column]` wherever a shape touches a target."""
        tree, target = self._index
        for turned in self._copies(shapes, 0):
            shape, geometry, points = self._candidates(turned, np.zeros(len(turned)), ~marks, column)
            shapely.prepare(turned)
            hit = shapely.intersects_xy(turned[shape], points)  # far quicker, and it settles most
            marks[target[geometry[hit]], column[shape[hit]]] = True
            is_open = ~marks[target[geometry], column[shape]]
            shape, geometry = shape[is_open], geometry[is_open]
            hit = shapely.intersects(turned[shape], tree.geometries[geometry])
            marks[target[geometry[hit]], column[shape[hit]]] = True

    def mark_anchored(self, areas: np.ndarray, marks: Bools) -> None:
        """Set `marks[target, area]` wherever an area holds one of the target's `anchors`."""
        points, target = self.anchors
        for turned in self._copies(areas, 0):
            west, south, east, north = shapely.bounds(turned).T
            lon, lat = points.T[..., None]
            point, area = np.nonzero((west <= lon) & (lon <= east) & (south <= lat) & (lat <= north))
            shapely.prepare(turned)
            inside = shapely.intersects_xy(turned[area], *points[point].T)
            marks[target[point[inside]], area[inside]] = True

    def near_any(self, shapes: np.ndarray, degrees: Floats, wanted: Bools, column: Ints) -> Bools:
        """Which shapes lie within their `degrees` of a target that is `wanted[target, shape's column]`."""
        geometries, is_near = self._index[0].geometries, np.zeros(len(shapes), bool)
        for turned in self._copies(shapes, degrees.max(initial=0)):
            shape, geometry, _ = self._candidates(turned, degrees, wanted, column)
            few = np.arange(len(shape)) - np.searchsorted(shape, shape) < _FIRST_TRIED
            for chosen in (few, ~few):
                own, other = shape[chosen & ~is_near[shape]], geometry[chosen & ~is_near[shape]]
                is_near[own[shapely.dwithin(turned[own], geometries[other], degrees[own])]] = True
        return is_near

    def _candidates(
        self, shapes: np.ndarray, degrees: Floats, wanted: Bools, column: Ints
    ) -> tuple[Ints, Ints, Floats]:
        """The wanted pairs that a quick test cannot prove too far apart, by shape.

        Each is a shape, a geometry, and a point of that which may well lie in the shape, or else NaN.
        """
        tree, target = self._index
        found = tree.query(shapely.box(*(shapely.bounds(shapes) + degrees[:, None] * [-1, -1, 1, 1]).T))
        found = found[:, wanted[target[found[1]], column[found[0]]]]
        is_apart, points = screened(shapes, degrees, self._straight, *found)
        return found[0, ~is_apart], found[1, ~is_apart], points[~is_apart]

    @cached_property
    def _straight(self) -> Floats:
        """[geometry, 2 ends, lon and lat]; NaN for an arc or an area."""
        ends = np.full((len(self._index[1]), 2, 2), np.nan)
        ends[: len(self._located[0])] = self._located[1]
        return ends

    @cached_property
    def _located(self) -> tuple[Ints, Floats]:
        """The targets with a position, and their ends, which run past ±180° where they must."""
        located = np.flatnonzero(~np.isnan(self.ends).any(axis=(1, 2)))
        ends = self.ends[located]
        ends[:, 1, 0] = near(ends[:, 1, 0], ends[:, 0, 0])
        return located, ends

    @cached_property
    def anchors(self) -> tuple[Floats, Ints]:
        """A point on each shape, and that shape's target."""
        tree, target = self._index
        points, shape = shapely.get_coordinates(tree.geometries, return_index=True)
        return points[np.unique(shape, return_index=True)[1]], target

    def _copies(self, shapes: np.ndarray, degrees: float) -> Iterator[np.ndarray]:
        """The shapes, turned by each multiple of 360° that brings them within `degrees` of the targets."""
        if len(shapes) and len(self._index[1]):
            (west, _, east, _), (low, _, high, _) = shapely.total_bounds(shapes), self._bounds
            degrees = min(degrees, 360)
            first, last = math.ceil((low - east - degrees) / 360), math.floor((high - west + degrees) / 360)
            for turn in range(first, last + 1):
                yield shapely.transform(shapes, np.array([360.0 * turn, 0]).__add__) if turn else shapes

    @cached_property
    def _bounds(self) -> Floats:
        return shapely.total_bounds(self._index[0].geometries)

    @cached_property
    def _index(self) -> tuple[shapely.STRtree, Ints]:
        """A link is there both straight in lon, lat and as a great circle, since maps draw it either way."""
        located, ends = self._located
        here, there = ends[:, 0], ends[:, 1]
        straight, is_point = shapely.linestrings(ends), (here == there).all(axis=1)
        straight[is_point] = shapely.points(here[is_point])
        middle = along_great_circle(here, there, np.array([0.5]))[:, 0]
        bowed = distance_nm(middle, ends.mean(axis=1)) > _STRAIGHT_NM
        arcs = along_great_circle(here[bowed], there[bowed], np.linspace(0, 1, 33))
        arcs[..., 0] = np.unwrap(arcs[..., 0], period=360)
        areas = [(link, piece) for link, pieces in self.stand_ins.items() for piece in pieces]
        shapes = np.concatenate(
            [straight, shapely.linestrings(arcs), np.array([piece for _, piece in areas])]
        )
        target = np.concatenate([located, located[bowed], [link for link, _ in areas]])
        return shapely.STRtree(shapes), target.astype(np.int64)


def link_ends(scenario: Scenario, network: RouteNetwork) -> Floats:
    """[link, 2 ends, lon and lat]; NaN for a waypoint with no position."""
    if network.links.empty:
        return np.zeros((0, 2, 2))
    places = pd.concat([scenario.airports.set_index("airport"), network.waypoints.set_index("waypoint")])
    places = places.loc[~places.index.duplicated(), ["lon", "lat"]]
    return np.stack([places.reindex(network.links[end]).to_numpy(float) for end in ("from", "to")], axis=1)


def targets_of(scenario: Scenario, network: RouteNetwork) -> Targets:
    """A link with an end that has no position may lie anywhere in its sector."""
    ends = link_ends(scenario, network)
    lost = np.flatnonzero(np.isnan(ends).any(axis=(1, 2))).tolist()
    stand_ins = {}
    if lost:
        polygons = {sector.name: polygons_of(sector.geometry) for sector in scenario.sectors}
        stand_ins = {link: polygons.get(network.links["sector"].iat[link], []) for link in lost}
        nowhere = {
            network.links[end].iat[link]
            for link in lost
            for side, end in enumerate(("from", "to"))
            if not stand_ins[link] and np.isnan(ends[link, side]).any()
        }
        if nowhere:
            raise InputError(
                f'waypoints.csv: "{name}" has no position, so there is no telling whether a front or a '
                "drawing lies across its links. Add its lat and lon."
                for name in sorted(nowhere)
            )
    airports = scenario.airports[["lon", "lat"]].to_numpy(float)
    ends = np.concatenate([ends, np.stack([airports, airports], axis=1)])
    key = ends.tobytes() + b"".join(piece.wkb for pieces in stand_ins.values() for piece in pieces)
    return Targets(key, ends, stand_ins)
