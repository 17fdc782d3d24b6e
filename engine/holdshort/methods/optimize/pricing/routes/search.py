"""The search of one flight's routes: a shortest path over nodes and delays, while nothing new is learnt.

A state is a node and the air delay that the flight is committed to: time flown + least time to go −
fastest. No move lowers that delay and every move takes time, so states are settled in order of air delay
and then of time flown, even where the network has cycles. LANES ground delays are searched at once.

A label is dominated, and dropped, if one with less air delay was at its node at the same time for less.
That spares most of the search, since it is usually cheaper to wait on the ground.
"""

import numpy as np

from holdshort.methods.optimize.pricing.inputs.graph import (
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
from holdshort.methods.optimize.pricing.routes.labels import (
    GROUND,
    GROUPS,
    LANDED,
    MAX_AIR,
    Labels,
    Landings,
    RouteQuery,
)
from holdshort.methods.optimize.pricing.routes.landing import land_by_landing, land_by_takeoff
from holdshort.runtime.compiled import inlined, inner
from holdshort.runtime.lanes import (
    LANES,
    below,
    first_lane,
    least,
    load,
    minus,
    most,
    narrow,
    plus,
    spread,
    store,
    times,
    unless_below,
)

SURELY_MORE = np.float32(1 + 2.0**-21)  # a factor that outweighs float32's error in two labels' costs


@inner
def search_routes(
    graph: Graph, arc_prices: ArcPrices, labels: Labels, landings: Landings, query: RouteQuery
) -> None:
    """Improve `landings.best[query.leg]`.

    Each landing lowers the cutoffs, so that later air delays and ground delays are pruned harder.
    """
    first_node = graph.subgraphs[query.market, query.subgraph, FIRST_NODE]
    source = graph.subgraphs[query.market, query.subgraph, SOURCE] - first_node
    groups, air_delays = labels.groups, len(labels.waiting) // GROUPS
    unsearched = landed = 0  # the first such ground delay; how often the cutoffs have fallen
    labels.noted[query.leg, -1] = labels.seen[-1] + 1
    while unsearched <= query.max_ground:
        labels.seen[-1] += 1
        air = n_groups = group = last_air = 0
        while air <= last_air:
            level = group * air_delays + air
            if air == 0 and group < GROUPS:
                unsearched = _open_group(labels, landings, query, group, level, unsearched)
                if unsearched <= query.max_ground:
                    n_groups, unsearched, groups[group, LANDED] = group + 1, unsearched + LANES, landed
                    last_air = max(last_air, groups[group, MAX_AIR])
                    state = level * graph.most_nodes + source
                    store(labels.paid, state * LANES, spread(np.float32(0)))
                    _enqueue(labels, state, level, 0, labels.seen[-1])
            if group == n_groups:
                air, group = air + 1, 0
                continue
            if labels.waiting[level]:
                if groups[group, LANDED] != landed:
                    groups[group, LANDED] = landed
                    groups[group, MAX_AIR] = _set_budgets(
                        labels,
                        landings,
                        query,
                        level - air,
                        groups[group, GROUND],
                        air,
                        groups[group, MAX_AIR],
                    )
                landed += _settle(graph, arc_prices, labels, landings, query, group, level, air)
            group += 1


@inlined
def _open_group(
    labels: Labels, landings: Landings, query: RouteQuery, group: int, level: int, first_ground: int
) -> int:
    """Begin a group at the next ground delay that has a budget, and return that; or one past the limit."""
    ground = first_ground
    while ground <= query.max_ground:
        max_air = _set_budgets(labels, landings, query, level, ground, 0, query.max_air)
        useful_lanes = below(spread(np.float32(0)), load(labels.budget, level * LANES))
        if useful_lanes & 1:
            labels.groups[group, GROUND], labels.groups[group, MAX_AIR] = ground, max_air
            break
        ground += first_lane(useful_lanes) if useful_lanes else LANES
    return ground


@inlined
def _set_budgets(
    labels: Labels, landings: Landings, query: RouteQuery, base: int, ground: int, lowest: int, highest: int
) -> int:
    """What a flight can still pay on links, for air delays in this range. Returns the last that has a budget.

    `base` is the group's first level. A flight can always add air delay, so each budget is at least that
    of the next.
    """
    takeoff_cost = minus(load(landings.takeoff_cost, ground), load(landings.allowance, ground))
    budget, last = spread(-np.inf), highest
    for air in range(highest, lowest - 1, -1):
        cutoff = minus(load(landings.cutoff, ground + air), spread(query.air_cost * air))
        budget = most(budget, minus(cutoff, takeoff_cost))
        single = narrow(budget)
        store(labels.budget, (base + air) * LANES, single)
        if not below(spread(np.float32(0)), single):
            last = air - 1
    return last


@inlined
def _settle(
    graph: Graph,
    arc_prices: ArcPrices,
    labels: Labels,
    landings: Landings,
    query: RouteQuery,
    group: int,
    level: int,
    air: int,
) -> bool:
    """Extend or land the states of one level, in order of time flown. Returns whether a cutoff fell."""
    first_node = graph.subgraphs[query.market, query.subgraph, FIRST_NODE]
    sink = graph.subgraphs[query.market, query.subgraph, SINK] - first_node
    ground, search_number = labels.groups[group, GROUND], labels.seen[-1]
    delay_cost = narrow(plus(load(landings.takeoff_cost, ground), spread(query.air_cost * air)))
    budget, never = load(labels.budget, level * LANES), spread(np.float32(np.inf))
    flown, has_landed = 0, False
    while labels.waiting[level]:
        while labels.bucket[level, flown] < 0:
            flown += 1
        state = labels.bucket[level, flown]
        labels.bucket[level, flown] = labels.next_in_bucket[state]
        labels.waiting[level] -= 1
        paid, node = load(labels.paid, state * LANES), state - level * graph.most_nodes
        if not below(paid, budget):
            continue
        row = node * labels.latenesses
        if labels.visited[node] != search_number:
            labels.visited[node] = search_number
            for late in range(labels.groups[0, GROUND], query.max_ground + query.max_air + LANES, LANES):
                store(labels.cheapest, row + late, never)
        cost, cheapest = plus(paid, delay_cost), load(labels.cheapest, row + ground + air)
        paid = unless_below(cheapest, cost, paid, never)
        useful_lanes = below(paid, budget)
        if not useful_lanes:
            continue
        store(labels.cheapest, row + ground + air, least(cheapest, times(cost, spread(SURELY_MORE))))
        store(labels.paid, state * LANES, paid)
        _note(labels, query, node, ground, air, useful_lanes)
        if node == sink and query.by_takeoff:
            has_landed |= land_by_takeoff(labels, landings, query, state, ground, air, useful_lanes)
        elif node == sink:
            has_landed |= land_by_landing(labels, landings, query, state, ground, air, useful_lanes)
        else:
            _extend(graph, arc_prices, labels, query, state, node + first_node, group, level - air, flown)
    return has_landed


@inlined
def _note(labels: Labels, query: RouteQuery, node: int, ground: int, air: int, lanes: int) -> None:
    """Keep which labels were of use, so that `trace_route` need look at no others."""
    if labels.noted[query.leg, node] < labels.noted[query.leg, -1]:
        labels.noted[query.leg, node] = labels.seen[-1]
        for each in range(query.max_air + 1):
            labels.useful[query.leg, node, each] = 0
    bits, shift = np.uint64(lanes), np.uint64(ground & 63)
    labels.useful[query.leg, node, air] |= (bits << shift) | (bits >> np.uint64(1) >> np.uint64(63) - shift)


@inlined
def _enqueue(labels: Labels, state: int, level: int, flown: int, search_number: int) -> None:
    labels.seen[state], labels.next_in_bucket[state] = search_number, labels.bucket[level, flown]
    labels.bucket[level, flown] = state
    labels.waiting[level] += 1


@inlined
def _extend(
    graph: Graph,
    arc_prices: ArcPrices,
    labels: Labels,
    query: RouteQuery,
    state: int,
    node: int,
    group: int,
    base: int,
    flown: int,
) -> None:
    """Carry a state's labels along each link that leaves its node, at each speed."""
    first_node = graph.subgraphs[query.market, query.subgraph, FIRST_NODE]
    to_go = graph.subgraphs[query.market, query.subgraph, TO_GO]
    paid, search_number = load(labels.paid, state * LANES), labels.seen[-1]
    last_level = base + labels.groups[group, MAX_AIR]
    while not below(paid, load(labels.budget, last_level * LANES)):  # ends at the state's own level
        last_level -= 1
    now = query.entry + labels.groups[group, GROUND] + flown
    for move in range(graph.move_start[node], graph.move_start[node + 1]):
        target = graph.move[move, TARGET]
        arrives = flown + graph.move[move, PERIODS]
        level = base + arrives + graph.time_to_go[to_go + target] - query.fastest
        slower = 0
        while level <= last_level and slower <= graph.move[move, SLOWER]:
            row = graph.move[move, PRICE_ROW] + slower
            total = plus(paid, load(arc_prices.link, row * arc_prices.width + now))
            reached = level * graph.most_nodes + target - first_node
            if labels.seen[reached] == search_number:
                store(labels.paid, reached * LANES, least(total, load(labels.paid, reached * LANES)))
            elif below(total, load(labels.budget, level * LANES)):
                store(labels.paid, reached * LANES, total)
                _enqueue(labels, reached, level, arrives + slower, search_number)
            slower += 1
            level += 1
