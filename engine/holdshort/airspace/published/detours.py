"""Routes on the high airways around weather."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from holdshort.airspace.globe.geometry import near, points_of
from holdshort.airspace.published.data import Airspace
from holdshort.airspace.published.graph import Graph, graph_of
from holdshort.airspace.published.route import Pair, Places, Route, RouteCandidate, ends_of, routes_of
from holdshort.airspace.published.search import AirwaySearch, Trees, cheapest
from holdshort.arrays import Floats

_MOST_EXTRA_NM = 450  # over the shortest detour: an hour's flying
_SHAPES_WITH_SIDES = 8  # the largest, each with a bit of one byte


def find_detours(
    airspace: Airspace, pairs: Iterable[Pair], shapes: Iterable[Any], places: Places | None = None
) -> dict[Pair, list[Route]]:
    """For each pair, the shortest route that touches no shape, and one that passes a shape on its other side.

    Shapes are shapely geometries in lon, lat. The pairs of one call share their work.
    """
    found: dict[Pair, list[Route]] = {pair: [] for pair in pairs}
    wanted = [pair for pair in found if pair[0] != pair[1]]
    if not wanted or not graph_of(airspace).legs:
        return found
    parts = shapely.get_parts(np.array(list(shapes), object))
    parts = parts[~shapely.is_empty(parts)]
    search = AirwaySearch(airspace, wanted, ends_of(airspace, wanted, places), list(parts))
    largest = parts[np.argsort(-shapely.length(parts), kind="stable")[:_SHAPES_WITH_SIDES]]
    posts = shapely.get_coordinates(shapely.point_on_surface(largest))
    outward, inward = (_sides(search.graph, trees, posts) for trees in (search.outward, search.inward))
    drafts: list[RouteCandidate | None] = []
    for batch in search.batches():
        costs = search.through(batch)
        sides = outward[search.origins[batch]] ^ inward[search.destinations[batch]]
        best = costs.argmin(axis=1)[:, None]
        other = sides != np.take_along_axis(sides, best, 1)
        other &= costs <= np.take_along_axis(costs, best, 1) + _MOST_EXTRA_NM
        for junctions in (cheapest(costs), cheapest(costs, other)):
            drafts += [search.draft(*at) for at in zip(batch.tolist(), junctions, strict=True) if at[1] >= 0]
    for route in routes_of(list(filter(None, drafts))):
        found[route.origin, route.destination].append(route)
    return found


def _sides(graph: Graph, trees: Trees, posts: Floats) -> np.ndarray:
    """[airport, junction]: a bit for each post, set if the way there crosses the meridian north of it oddly.

    Two routes between the same airports pass a post on different sides just if their bits differ.
    """
    size = len(graph.junctions)
    of_legs = np.zeros((size, size), np.uint8)
    of_legs[graph.tails, graph.heads] = _crossings(
        graph.places[graph.tails], graph.places[graph.heads], posts
    )
    sides = of_legs[trees.before, np.arange(size)]
    rows, gates = np.nonzero(trees.before < 0)
    sides[rows, gates] = _crossings(points_of(trees.vectors)[rows], graph.places[gates], posts)
    # Each round doubles how far back a junction has looked. The last entry stands for every airport.
    flat = np.append(sides.ravel(), np.uint8(0))
    back = np.where(trees.before < 0, sides.size, trees.before + size * np.arange(len(sides))[:, None])
    back = np.append(back.ravel(), sides.size)
    while back.min() < sides.size:
        flat, back = flat ^ flat[back], back[back]
    return flat[:-1].reshape(sides.shape)


def _crossings(here: Floats, there: Floats, posts: Floats) -> np.ndarray:
    bits = np.zeros(len(here), np.uint8)
    run = near(there[:, 0] - here[:, 0], 0)
    for bit, (lon, lat) in enumerate(posts):
        east = near(here[:, 0] - lon, 0)
        across = (east < 0) != (east + run < 0)
        north = here[:, 1] - east / np.where(across, run, 1) * (there[:, 1] - here[:, 1]) > lat
        bits |= (across & north).astype(np.uint8) << bit
    return bits
