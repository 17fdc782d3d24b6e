"""The route graph, packed for pricing's kernels."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.instance import Instance
from holdshort.instance.route_graph import route_graph

USUAL_ROUTE, ALL_ROUTES = 0, 1  # a market's two subgraphs
SOURCE, SINK, FIRST_NODE, TO_GO = range(4)  # what a subgraph consists of
TARGET, PERIODS, SLOWER, PRICE_ROW = range(4)  # what a move consists of


class Graph(NamedTuple):
    """A subgraph is the part of the graph that one search walks: a market's usual route, or all its routes.

    Its nodes are numbered from FIRST_NODE, and `time_to_go[TO_GO + node]` is the least time to its SINK.
    Its SOURCE is −1 where the market has no other routes. A move is a link, flown in PERIODS or up to
    SLOWER more.
    """

    subgraphs: Ints  # [market, USUAL_ROUTE or ALL_ROUTES, field]
    move_start: Ints  # by node
    move: Ints  # [move, field]
    move_link: Ints
    link_nm: Floats
    time_to_go: Ints
    best_move: Ints  # indexed as `time_to_go`: the move to prefer, or −1 to prefer the node's first
    most_nodes: int  # in any subgraph


def build_graph(instance: Instance, price_row: Ints) -> Graph:
    """`price_row` gives each link's first row in `ArcPrices.link`."""
    network, routes = instance.network, route_graph(instance)
    subgraphs = np.stack([routes.usual, routes.allowed], axis=1)
    has_others = instance.reroutes & (instance.markets.fastest > 0)
    subgraphs[~has_others, ALL_ROUTES, SOURCE] = -1
    slower = np.minimum(network.max_periods - network.min_periods, instance.max_air_delay)
    by_link = np.column_stack([network.min_periods, slower, price_row])
    return Graph(
        subgraphs=np.ascontiguousarray(subgraphs[:, :, : TO_GO + 1]),
        move_start=routes.arc_start.astype(np.int32),
        move=np.column_stack([routes.head, by_link[routes.link]]).astype(np.int32),
        move_link=routes.link.astype(np.int32),
        link_nm=np.array(network.length_nm),
        time_to_go=routes.time_to_go,
        best_move=routes.best_arc,
        most_nodes=int(subgraphs[:, :, -1].max(initial=1)),
    )
