"""The search of a flight's routes under a forecast, for LANES ground delays at once.

This is the dynamic program of `decisions`, with a cost and a cutoff in each lane. A lane whose cutoff is
−inf takes no part. Lanes meet a split at different points of the route, so each move has bits for the lanes
that finish it within the branch, and for those that may still be on its link. Unlike there, ground delay is
paid at take-off. The helpers are inlined, so `recurse` in any of them calls `costs_to_go`.
"""

import numpy as np

from holdshort.methods.optimize.pricing.columns.flight_table import FASTEST
from holdshort.methods.optimize.pricing.inputs.costs import TIE
from holdshort.methods.optimize.pricing.inputs.graph import PERIODS, PRICE_ROW, SLOWER, TARGET
from holdshort.methods.optimize.pricing.tree.states import (
    AT_NODE,
    BEGINS,
    CHILD,
    CHOICE,
    LANE_ENTRY,
    LANE_FLIGHT,
    LANE_GROUND,
    LANE_LANDS_BY,
    LANE_MAX_AIR,
    LANE_SINK,
    LANE_TO_GO,
    LINK_PRICES,
    ON_LINK,
    SIBLING,
    SPLIT,
    SPLITS,
    TreeSearch,
    entry_of,
)
from holdshort.methods.optimize.pricing.tree.tables import best_landing
from holdshort.runtime.compiled import inlined, wide
from holdshort.runtime.lanes import (
    LANES,
    Lanes,
    below,
    choose,
    lanes_between,
    least,
    load,
    minus,
    most,
    plus,
    spread,
    store,
    times,
    widen,
)
from holdshort.runtime.recursion import helper, recurse

# (kind, branch, periods flown, air delay that it is committed to, node or move)
LaneState = tuple[int, int, int, int, int]


@helper
def relaxed_row(search: TreeSearch, branch: int, air: int) -> int:
    return int((branch * (search.flights.max_air_delay + 1) + air) * search.tables.width)


@helper
def _relaxed(search: TreeSearch, branch: int, air: int) -> Lanes:
    return load(search.tables.relaxed, relaxed_row(search, branch, air) + search.current[LANE_GROUND])


@helper
def costs_to_go(search: TreeSearch, state: LaneState, cutoff: Lanes) -> Lanes:
    """The least expected cost that is still to pay, where that is under the cutoff; elsewhere a lower bound.

    An entry's CHOICE has a bit for each lane that holds only such a bound.
    """
    kind, branch, flown, air, where = state
    if kind >= SPLIT:
        return _expected_over_branches(search, (kind - SPLIT, branch, flown, air, where), cutoff)
    known, entry, wanted = _relaxed(search, branch, air), wide(-1), wide(-1)
    if kind == AT_NODE:
        entry = entry_of(search, kind, branch, wide(0), wide(0), air, where)
        if entry < 0:
            return spread(np.inf)  # the kernel sees that the table is full
        if search.value[entry]:
            known, wanted = load(search.lane_values, entry * LANES), search.entry[entry, CHOICE]
    wanted &= below(known, cutoff)
    if not wanted:
        return known
    cutoff = choose(wanted, cutoff, spread(-np.inf))
    if kind == AT_NODE and where == search.current[LANE_SINK]:
        found, solved = _best_landing(search, state, cutoff)
    else:
        found, solved = _best_move(search, state, cutoff)
    known = choose(wanted, choose(solved, found, most(found, cutoff)), known)
    if kind == AT_NODE:
        store(search.lane_values, entry * LANES, known)
        search.entry[entry, CHOICE] &= ~solved
        search.value[entry] = 1
    return known


@inlined
def _expected_over_branches(search: TreeSearch, state: LaneState, cutoff: Lanes) -> Lanes:
    """The total begins as the children's lower bounds, and each is then replaced by its value."""
    kind, branch, flown, air, where = state
    total, child = spread(0.0), search.branch[branch, CHILD]
    while child >= 0:
        total = plus(total, times(_relaxed(search, child, air), spread(search.probability[child])))
        child = search.branch[child, SIBLING]

    wanted, child = below(total, cutoff), search.branch[branch, CHILD]
    while child >= 0 and wanted:
        probability = spread(search.probability[child])
        others = minus(total, times(_relaxed(search, child, air), probability))
        own_cutoff = times(minus(cutoff, others), spread(1 / search.probability[child]))
        own_cutoff = choose(wanted, own_cutoff, spread(-np.inf))
        value = recurse(search, (kind, child, flown, air, where), own_cutoff)
        total = choose(wanted, plus(others, times(value, probability)), total)
        wanted &= below(value, own_cutoff)
        child = search.branch[child, SIBLING]
    return choose(wanted, total, most(total, cutoff))


@inlined
def _best_landing(search: TreeSearch, state: LaneState, cutoff: Lanes) -> tuple[Lanes, int]:
    """Off the last link: land within the branch, or hold until it splits."""
    _, branch, flown, air, where = state
    current = search.current
    most_air = air + search.flights.max_holding
    best = best_landing(search, current[LANE_FLIGHT], branch, current[LANE_GROUND], air, most_air)
    if search.branch[branch, SPLITS] <= current[LANE_LANDS_BY]:
        best = least(recurse(search, (AT_NODE + SPLIT, branch, flown, air, where), least(best, cutoff)), best)
    return best, below(best, cutoff)


@inlined
def _best_move(search: TreeSearch, state: LaneState, cutoff: Lanes) -> tuple[Lanes, int]:
    """The least of all the moves' costs or bounds, and the lanes in which that is a cost under the cutoff."""
    kind, branch, flown, least_air, where = state
    graph, prices, to_go = search.graph, search.arc_prices, search.current[LANE_TO_GO]
    now = search.current[LANE_ENTRY] + flown
    begins, splits = search.branch[branch, BEGINS] - now, search.branch[branch, SPLITS] - now
    to_spare = search.flights.table[search.current[LANE_FLIGHT], FASTEST] - flown
    link_prices, never = search.branch[branch, LINK_PRICES] + now, spread(-np.inf)
    may_split = search.branch[branch, SPLITS] <= search.current[LANE_LANDS_BY]
    best, solved, to_beat = spread(np.inf), wide(0), cutoff
    first_move, end_move, usual_move = where, where + 1, where
    if kind == AT_NODE:
        first_move, end_move = wide(graph.move_start[where]), wide(graph.move_start[where + 1])
        usual_move = max(graph.best_move[to_go + where], first_move)
        climbing = lanes_between(splits, LANES) & below(never, cutoff)
        if climbing and may_split:  # they choose after the split
            waiting = recurse(
                search, (AT_NODE + SPLIT, branch, flown, least_air, where), choose(climbing, cutoff, never)
            )
            best, solved = choose(climbing, waiting, best), below(waiting, cutoff) & climbing
            to_beat = choose(climbing, never, cutoff)
    moving, most_air = below(never, to_beat), search.current[LANE_MAX_AIR]
    most_air = _most_air(search, branch, least_air, most_air, to_beat)

    for position in range(first_move, end_move):
        if most_air < least_air:
            break
        move = position  # but the usual move swaps places with the first
        if position == first_move:
            move = usual_move
        elif position == usual_move:
            move = first_move
        target, quickest = wide(graph.move[move, TARGET]), wide(graph.move[move, PERIODS])
        move_air = quickest + graph.time_to_go[to_go + target] - to_spare
        slowest = quickest + graph.move[move, SLOWER]
        # Each speed in turn; and then, as if it were one more, being on the link at the split.
        for periods in range(quickest, slowest + 1 + (may_split and splits - slowest < LANES)):
            is_crossing = periods > slowest
            air = move_air + (periods - quickest) * (not is_crossing)
            if air > most_air:
                continue
            if is_crossing:
                price = choose(lanes_between(splits - slowest, LANES) & moving, spread(0.0), spread(np.inf))
                then = ON_LINK + SPLIT, branch, flown, air, move
            else:
                row = graph.move[move, PRICE_ROW] + periods - quickest
                price = widen(load(prices.link, link_prices + row * prices.width))
                if begins > periods or splits < periods + LANES:
                    price = choose(lanes_between(begins - periods, splits - periods), price, spread(np.inf))
                then = wide(AT_NODE), branch, flown + periods, air, target
            total = plus(price, _relaxed(search, branch, air))
            hopeful = below(total, to_beat)
            if hopeful:
                limit = choose(hopeful, minus(to_beat, price), never)
                onward = recurse(search, then, limit)
                total = choose(hopeful, plus(price, onward), total)
                won = below(onward, limit)
                if won:
                    solved, to_beat = solved | won, choose(won, minus(total, spread(TIE)), to_beat)
                    most_air = _most_air(search, branch, least_air, most_air, to_beat)
            best = least(total, best)
    if most_air < search.current[LANE_MAX_AIR]:
        best = choose(moving, least(_relaxed(search, branch, most_air + 1), best), best)
    return best, solved


@helper
def _most_air(search: TreeSearch, branch: int, least_air: int, most_air: int, to_beat: Lanes) -> int:
    """The last air delay in this range that its RELAXED bound does not rule out in every lane."""
    air = least_air
    while air <= most_air and below(_relaxed(search, branch, air), to_beat):
        air += 1
    return air - 1
