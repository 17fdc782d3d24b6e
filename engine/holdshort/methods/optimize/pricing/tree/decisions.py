"""The best choices of one flight in the air under a forecast, at one ground delay.

A state belongs to a branch, and the aircraft acts in it only until the branch splits. An action that would
fall later is put off instead, and then costs the average, over the branches that follow, of the best that
each allows. So an aircraft can react on a link and while holding. A link's price is paid on leaving it,
from the prices of any outcome below the branch, which agree until then. The whole of a flight's delay cost
is paid on landing, and `tables.py` says what the later legs then cost.

This is a dynamic program, solved depth first with memoisation; `states.py` describes its states. It finds
again the flights that `routes.py` priced, since keeping choices there would cost more, and it prices a
flight that is in the air when planning begins. The helpers are inlined, so `recurse` in any of them calls
`cost_to_go`.
"""

import numpy as np

from holdshort.instance.cost_kernel import delay_cost
from holdshort.methods.optimize.pricing.columns.flight_table import (
    CLIMB,
    DEPARTURE,
    DESTINATION,
    FASTEST,
    MARKET,
    ON_TIME,
)
from holdshort.methods.optimize.pricing.inputs.costs import (
    AIR,
    EARLIER_LATE,
    GROUND,
    RETIME,
    SQUARE,
    TIE,
)
from holdshort.methods.optimize.pricing.inputs.graph import (
    PERIODS,
    PRICE_ROW,
    SINK,
    SLOWER,
    TARGET,
    TO_GO,
)
from holdshort.methods.optimize.pricing.tree.states import (
    ARRIVING,
    AT_NODE,
    BEGINS,
    CHILD,
    CHOICE,
    CROSS,
    END,
    FIRST_FLIGHT,
    LINK_PRICES,
    N_DELAYS,
    ON_LINK,
    RELAXED,
    RUNWAY_PRICES,
    SIBLING,
    SPLIT,
    SPLITS,
    UNSOLVED,
    WAIT,
    State,
    TreeSearch,
    entry_of,
    subgraph_of,
)
from holdshort.methods.optimize.pricing.tree.tables import AFTER, UPPER, row_of
from holdshort.runtime.compiled import inlined, inner, wide
from holdshort.runtime.recursion import recurse


@inner
def cost_to_go(search: TreeSearch, state: State, cutoff: float) -> float:
    """The least expected cost, with dual prices, that is still to pay.

    If that is not under `cutoff`, the result may instead be any lower bound that is not under it either.
    """
    kind, branch, leg, ground, when, where = state
    if kind >= SPLIT:
        return _expected_over_branches(search, (kind - SPLIT, branch, leg, ground, when, where), cutoff)
    entry = entry_of(search, kind, branch, leg, ground, when, where)
    if entry < 0:
        return np.inf  # the caller sees that the table is full, and starts again with a larger one
    if search.entry[entry, CHOICE] != UNSOLVED or search.value[entry] >= cutoff:
        return float(search.value[entry])
    if kind >= ARRIVING:
        value, choice = _best_landing(search, state)
    else:
        value, choice = _best_in_the_air(search, state, cutoff)
    search.entry[entry, CHOICE], search.value[entry] = choice, value
    return value


@inlined
def _put_off(state: State) -> State:
    """The same state, with its choice left until the branch has split."""
    return state[0] + SPLIT, state[1], state[2], state[3], state[4], state[5]


@inlined
def _expected_over_branches(search: TreeSearch, state: State, cutoff: float) -> float:
    """The average of the state's value in each child of its branch.

    In the air, the total begins as the children's lower bounds, and each is then replaced by its value.
    What the others cost at least is thus taken off each child's cutoff.
    """
    kind, branch, leg, ground, when, where = state
    is_flying = AT_NODE <= kind <= ON_LINK
    air = 0
    if kind == ON_LINK:
        graph, table, flight = search.graph, search.flights.table, search.current[FIRST_FLIGHT] + leg
        subgraph = subgraph_of(search, flight, wide(graph.move[where, TARGET]))
        to_go = graph.subgraphs[table[flight, MARKET], subgraph, TO_GO]
        air = when + graph.move[where, PERIODS] - table[flight, FASTEST]
        air += graph.time_to_go[to_go + graph.move[where, TARGET]]

    total, child = 0.0, search.branch[branch, CHILD]
    while is_flying and child >= 0:
        bound = recurse(search, (RELAXED, child, leg, ground, air, 0), np.inf)
        total += search.probability[child] * bound
        if total >= cutoff:
            return total
        child = search.branch[child, SIBLING]

    child = search.branch[branch, CHILD]
    while child >= 0:
        probability = search.probability[child]
        child_cutoff = np.inf
        if is_flying:
            total -= probability * recurse(search, (RELAXED, child, leg, ground, air, 0), np.inf)
            child_cutoff = (cutoff - total) / probability
        value = recurse(search, (kind, child, leg, ground, when, where), child_cutoff)
        total += probability * value
        if value >= child_cutoff or total >= cutoff:
            return max(total, cutoff)
        child = search.branch[child, SIBLING]
    return total


@inlined
def _best_landing(search: TreeSearch, state: State) -> tuple[float, int]:
    """Off the last link: when to land, or to hold until the split."""
    kind, branch, leg, ground, air, _ = state
    flights, costs, prices = search.flights, search.coefficients, search.arc_prices
    flight = search.current[FIRST_FLIGHT] + leg
    on_time = flights.table[flight, ON_TIME]
    landing_prices = search.branch[branch, RUNWAY_PRICES] + flights.table[flight, DESTINATION] * prices.width
    max_air = (
        flights.max_air_delay if kind == RELAXED else min(air + flights.max_holding, flights.max_air_delay)
    )
    earliest = max(ground + air, search.branch[branch, BEGINS] - on_time)
    after = row_of(search, AFTER + UPPER, leg, branch)

    best, choice = np.inf, wide(END)
    for late in range(earliest, min(ground + max_air, flights.max_delay, search.current[N_DELAYS] - 1) + 1):
        # Until the runway's price is added, the cost only grows with the delay.
        cost = delay_cost(
            costs[flight, GROUND], costs[flight, AIR], costs[flight, SQUARE], ground, late - ground
        )
        cost += search.tables.rows[after + late]
        if cost >= best:
            break
        if on_time + late >= search.branch[branch, SPLITS]:
            waiting = recurse(search, _put_off(state), np.inf)
            if waiting < best - TIE:
                best, choice = waiting, WAIT
            break
        cost += prices.runway[landing_prices + on_time + late]
        cost += costs[flight, RETIME] * (late != costs[flight, EARLIER_LATE])
        if cost < best - TIE:
            best, choice = cost, late
    return best, choice


@inlined
def _best_in_the_air(search: TreeSearch, state: State, cutoff: float) -> tuple[float, int]:
    kind, branch, leg, ground, flown, where = state
    table, flight = search.flights.table, search.current[FIRST_FLIGHT] + leg
    node = where
    if kind == ON_LINK:
        node = wide(search.graph.move[where, TARGET])
    subgraph = subgraph_of(search, flight, node)
    now = table[flight, DEPARTURE] + ground + table[flight, CLIMB] + flown
    if kind == AT_NODE and where == search.graph.subgraphs[table[flight, MARKET], subgraph, SINK]:
        air = flown - table[flight, FASTEST]
        return recurse(search, (ARRIVING, branch, leg, ground, air, 0), np.inf), wide(END)
    if kind == AT_NODE and now >= search.branch[branch, SPLITS]:
        waiting = recurse(search, _put_off(state), cutoff)
        return waiting, wide(WAIT if waiting < cutoff else UNSOLVED)
    return _best_move(search, state, subgraph, now, cutoff)


@inlined
def _best_move(search: TreeSearch, state: State, subgraph: int, now: int, cutoff: float) -> tuple[float, int]:
    """Which link to fly and how fast; on a link, only how fast. UNSOLVED if nothing is under the cutoff.

    Moves are tried in order of the air delay that they commit to, until its RELAXED bound rules them out.
    """
    kind, branch, leg, ground, flown, where = state
    flights, graph, prices = search.flights, search.graph, search.arc_prices
    flight = search.current[FIRST_FLIGHT] + leg
    fastest = flights.table[flight, FASTEST]
    to_go = graph.subgraphs[flights.table[flight, MARKET], subgraph, TO_GO]
    begins, splits = search.branch[branch, BEGINS], search.branch[branch, SPLITS]
    first_move, end_move, usual_move, least_air = where, where + 1, where, 0
    if kind == AT_NODE:
        first_move, end_move = wide(graph.move_start[where]), wide(graph.move_start[where + 1])
        usual_move = max(graph.best_move[to_go + where], first_move)
        if flown:
            least_air = flown + graph.time_to_go[to_go + where] - fastest

    best, choice = cutoff, wide(UNSOLVED)
    to_beat = cutoff  # once there is a choice, another must be better by a TIE
    for air in range(least_air, min(flights.max_air_delay, flights.max_delay - ground) + 1):
        bound = recurse(search, (RELAXED, branch, leg, ground, air, 0), np.inf)
        for position in range(first_move, end_move):
            if bound >= to_beat:
                break
            move = position  # but the usual move swaps places with the first, so that it wins ties
            if position == first_move:
                move = usual_move
            elif position == usual_move:
                move = first_move
            target = wide(graph.move[move, TARGET])
            arrives = air + fastest - graph.time_to_go[to_go + target]
            slower, leaves = arrives - flown - graph.move[move, PERIODS], now + arrives - flown
            if slower < 0 or slower > graph.move[move, SLOWER] or leaves < begins:
                continue
            if leaves < splits:
                row = graph.move[move, PRICE_ROW] + slower
                price = prices.link[search.branch[branch, LINK_PRICES] + row * prices.width + now]
                if price + bound < to_beat:
                    cost = recurse(search, (AT_NODE, branch, leg, ground, arrives, target), to_beat - price)
                    if cost < to_beat - price:
                        best, choice = price + cost, move * (flights.max_air_delay + 1) + slower
                        to_beat = best - TIE
            elif leaves == splits or slower == 0:  # the first speed that is still on the link at the split
                cost = recurse(search, (ON_LINK + SPLIT, branch, leg, ground, flown, move), to_beat)
                if cost < to_beat:
                    best, choice = cost, CROSS - move
                    to_beat = best - TIE
        if bound >= to_beat:
            break
    return best, choice
