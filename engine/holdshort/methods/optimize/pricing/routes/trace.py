"""Finding again the route of a landing that the search of a flight's routes has priced."""

import numpy as np

from holdshort.arrays import Ints
from holdshort.methods.optimize.pricing.inputs.graph import (
    ALL_ROUTES,
    FIRST_NODE,
    PERIODS,
    PRICE_ROW,
    SINK,
    SLOWER,
    SOURCE,
    TARGET,
    TO_GO,
    Graph,
)
from holdshort.methods.optimize.pricing.routes.arc_prices import ArcPrices
from holdshort.methods.optimize.pricing.routes.labels import Labels, RouteQuery
from holdshort.runtime.compiled import inlined, inner


@inner
def trace_route(
    graph: Graph,
    arc_prices: ArcPrices,
    labels: Labels,
    query: RouteQuery,
    ground: int,
    final_air: int,
    paid: float,
    cost_per_nm: float,
    record: Ints,
    at: int,
) -> int:
    """Find again a route that `search_routes` priced: of those with these delays and `paid`, the shortest.

    Keeping parents in the vector search would cost more than this second search of one lane. Writes
    (link, exit) pairs at `at`, and returns how many.
    """
    first_node = graph.subgraphs[query.market, query.subgraph, FIRST_NODE]
    sink = graph.subgraphs[query.market, query.subgraph, SINK]
    to_go = graph.subgraphs[query.market, query.subgraph, TO_GO]
    entry, duration, nodes = query.entry + ground, query.fastest + final_air, graph.most_nodes
    traced, seen, next_in_bucket, bucket = labels.traced, labels.seen, labels.next_in_bucket, labels.bucket
    # The route must be found again, so this allows for float32's error on each link, and for any distance.
    budget = paid * (1 + (duration + 100) * 2.0**-23) + cost_per_nm * 1e6
    seen[-1] += 1
    search_number = seen[-1]
    source = graph.subgraphs[query.market, query.subgraph, SOURCE] - first_node
    traced[source], seen[source], next_in_bucket[source], bucket[0, 0] = 0.0, search_number, -1, source
    for flown in range(duration + 1):  # time flown alone orders the states too
        while bucket[0, flown] >= 0:
            state = bucket[0, flown]
            bucket[0, flown] = next_in_bucket[state]
            node = state % nodes + first_node
            if node == sink:
                continue
            for move in range(graph.move_start[node], graph.move_start[node + 1]):
                target = graph.move[move, TARGET]
                arrives = flown + graph.move[move, PERIODS]
                air = arrives + graph.time_to_go[to_go + target] - query.fastest
                for slower in range(min(graph.move[move, SLOWER], final_air - air) + 1):
                    if query.subgraph == ALL_ROUTES and not _was_useful(
                        labels, query, target - first_node, ground, air + slower
                    ):
                        continue
                    row = graph.move[move, PRICE_ROW] + slower
                    total = traced[state] + arc_prices.link[row * arc_prices.width + entry + flown]
                    total += cost_per_nm * graph.link_nm[graph.move_link[move]]
                    reached = (air + slower) * nodes + target - first_node
                    is_new = seen[reached] != search_number
                    if total <= budget and (is_new or total < traced[reached]):
                        if is_new:
                            seen[reached], next_in_bucket[reached] = (
                                search_number,
                                bucket[0, arrives + slower],
                            )
                            bucket[0, arrives + slower] = reached
                        traced[reached] = total
                        labels.parent[reached, 0], labels.parent[reached, 1] = state, move

    end = final_air * nodes + sink - first_node
    n_steps, state = 0, end
    while state != source and n_steps < duration:  # every link takes a period at least
        n_steps, state = n_steps + 1, labels.parent[state, 0]
    state = end
    for step in range(n_steps - 1, -1, -1):
        still_to_go = graph.time_to_go[to_go + state % nodes + first_node]
        record[at + 2 * step] = graph.move_link[labels.parent[state, 1]]
        record[at + 2 * step + 1] = entry + query.fastest + state // nodes - still_to_go
        state = labels.parent[state, 0]
    return n_steps


@inlined
def _was_useful(labels: Labels, query: RouteQuery, node: int, ground: int, air: int) -> bool:
    """In the leg's last search, which is that of ALL_ROUTES if there was one. A cheapest route's all were."""
    is_noted = labels.noted[query.leg, node] >= labels.noted[query.leg, -1]
    return is_noted and labels.useful[query.leg, node, air] >> np.uint64(ground & 63) & np.uint64(1) != 0
