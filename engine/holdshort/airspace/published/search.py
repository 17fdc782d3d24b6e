"""Shortest paths on the high airways, for many city pairs at once.

Each origin has one tree outward and each destination one inward. A pair's best route through any junction
is then the sum of two entries, so alternatives to the left and right need no further search. They are the
"via-node" routes of Abraham, Delling, Goldberg and Werneck, Alternative Routes in Road Networks (2013);
in place of their test of local optimality, we refuse a sharp turn at the junction.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from holdshort.airspace.globe.geometry import unit_vectors
from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM
from holdshort.airspace.published.data import Airspace, Point
from holdshort.airspace.published.gates import gates_of
from holdshort.airspace.published.graph import Graph, graph_of
from holdshort.airspace.published.route import End, Pair, RouteCandidate, packed, touching
from holdshort.arrays import Bools, Floats, Ints, offsets

_SHARPEST_TURN = np.cos(np.radians(70))
_PAIRS_AT_ONCE = 256  # keeps the arrays of pair by junction small


class Trees:
    """[airport, junction]: the cost from each airport, and the junction before, or -1 after a gate."""

    def __init__(
        self, airspace: Airspace, airports: list[End], table: str, is_open: Bools, shapes: Sequence[Any]
    ) -> None:
        graph = graph_of(airspace)
        size, count = len(graph.junctions), len(airports)
        self.row = {airport.point.name: at for at, airport in enumerate(airports)}
        self.vectors = unit_vectors(packed([[airport.point for airport in airports]])[0])
        self._gates = [gates_of(airspace, airport, table) for airport in airports]
        counts = [len(gates.costs) for gates in self._gates]
        rows = np.repeat(np.arange(count), counts)
        junctions = np.concatenate([gates.junctions for gates in self._gates])
        costs = np.concatenate([gates.costs for gates in self._gates])
        order = np.argsort(costs, kind="stable")
        if shapes:
            lines = shapely.STRtree(np.concatenate([gates.lines for gates in self._gates]))
            order = order[~touching(lines, shapes)[order]]
        best = order[np.unique((rows * size + junctions)[order], return_index=True)[1]]
        self._gate = np.zeros((count, size), np.int32)
        self._gate[rows[best], junctions[best]] = best - offsets(counts)[rows[best]]
        tails = np.concatenate([graph.tails[is_open], size + rows[best]]).astype(np.int32)
        heads = np.concatenate([graph.heads[is_open], junctions[best]]).astype(np.int32)
        weights = np.concatenate([graph.costs[is_open], costs[best] + 1e-6])
        matrix = csr_array((weights, (tails, heads)), shape=(size + count, size + count))
        reached, before = dijkstra(matrix, indices=size + np.arange(count), return_predecessors=True)
        self.costs = reached[:, :size].astype(np.float32)
        self.before = np.where((before >= size) | (before < 0), -1, before)[:, :size]
        # The unit vector along which each tree reaches each junction.
        came_from = np.where(self.before[..., None] < 0, self.vectors[:, None], graph.vectors[self.before])
        steps = (graph.vectors - came_from).astype(np.float32)
        self.courses = steps / np.maximum(np.linalg.norm(steps, axis=-1, keepdims=True), 1e-9)

    def branch(self, row: int, junction: int) -> tuple[list[int], tuple[str, ...], tuple[Point, ...]]:
        """The junctions from this one back to the airport's gate, and that gate's words and path."""
        before, junctions = self.before[row].item, [junction]
        while (junction := before(junction)) >= 0:
            junctions.append(junction)
        gates, gate = self._gates[row], self._gate.item(row, junctions[-1])
        return junctions, gates.words[gate], gates.paths[gate]


class AirwaySearch:
    """The trees for some pairs, clear of some shapes. Pairs are then named by their position."""

    def __init__(
        self, airspace: Airspace, pairs: Sequence[Pair], ends: dict[str, End], shapes: Sequence[Any] = ()
    ) -> None:
        self.graph: Graph = graph_of(airspace)
        is_open = ~touching(self.graph.lines, shapes) if shapes else np.ones(len(self.graph.costs), bool)
        self.outward, self.inward = (
            Trees(airspace, [ends[code] for code in dict.fromkeys(codes)], table, is_open, shapes)
            for codes, table in zip(zip(*pairs, strict=True), ("sids", "stars"), strict=True)
        )
        self.origins = np.array([self.outward.row[origin] for origin, _ in pairs])
        self.destinations = np.array([self.inward.row[destination] for _, destination in pairs])

    def batches(self) -> list[Ints]:
        count = len(self.origins)
        return np.split(np.arange(count), range(_PAIRS_AT_ONCE, count, _PAIRS_AT_ONCE))

    def through(self, pairs: Ints) -> Floats:
        """[pair, junction]: the cost of the best route through it.

        It is infinite where the route would turn sharply there, unless no route is cheaper.
        """
        origins, destinations = self.origins[pairs], self.destinations[pairs]
        costs = self.outward.costs[origins] + self.inward.costs[destinations]
        turns = -np.einsum("pjk,pjk->pj", self.outward.courses[origins], self.inward.courses[destinations])
        costs[(turns < _SHARPEST_TURN) & (costs > costs.min(axis=1, keepdims=True) + 0.01)] = np.inf
        return costs

    def abeam(self, pairs: Ints) -> tuple[Floats, Floats]:
        """[pair, junction]: its nm to the left of the great circle, and its share of the way along it."""
        start, end = self.outward.vectors[self.origins[pairs]], self.inward.vectors[self.destinations[pairs]]
        chord = end - start
        ahead = chord / np.maximum((chord**2).sum(axis=1, keepdims=True), 1e-12)
        vectors = self.graph.vectors.T
        return left_of(start, end) @ vectors, ahead @ vectors - (ahead * start).sum(axis=1)[:, None]

    def draft(self, pair: int, junction: int) -> RouteCandidate | None:
        """The pair's best route through a junction, unless that passes any junction twice."""
        outward, first_words, first_path = self.outward.branch(self.origins.item(pair), junction)
        inward, last_words, last_path = self.inward.branch(self.destinations.item(pair), junction)
        junctions = outward[::-1] + inward[1:]
        if len(set(junctions)) < len(junctions):
            return None
        words, points, on, legs = list(first_words), list(first_path), "", self.graph.legs
        for step in pairwise(junctions):
            airway, path = legs[step]
            points += path
            if airway and airway == on:
                words[-1] = path[-1][0]
            else:
                words += (airway, path[-1][0]) if airway else (path[-1][0],)
            on = airway
        return RouteCandidate(
            " ".join([*words, *last_words[-2::-1]]), "airways", [*points, *last_path[-2::-1]]
        )


def left_of(start: Floats, end: Floats) -> Floats:
    """For unit vectors: what to multiply another by, for its distance in nm left of their great circle."""
    normal = np.cross(start, end)
    return normal * (EARTH_RADIUS_NM / np.maximum(np.linalg.norm(normal, axis=-1, keepdims=True), 1e-12))


def cheapest(costs: Floats, allowed: Bools | bool = True) -> list[int]:
    """Each pair's cheapest allowed junction, or -1."""
    costs = np.where(allowed, costs, np.inf)
    return list(np.where(np.isfinite(costs.min(axis=1)), costs.argmin(axis=1), -1).tolist())
