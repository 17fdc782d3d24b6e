"""Lowering the UPPER tables to the true costs, wherever `cutoffs.py` says that it can matter."""

import numpy as np

from holdshort.methods.optimize.pricing.columns.flight_table import CLIMB, DEPARTURE, MARKET
from holdshort.methods.optimize.pricing.inputs.costs import AIR, REROUTE, TIE
from holdshort.methods.optimize.pricing.inputs.graph import ALL_ROUTES, SINK, SOURCE, TO_GO
from holdshort.methods.optimize.pricing.one_outcome.path_tables import NO_LEG
from holdshort.methods.optimize.pricing.tree.certain import is_certain, search_certain_flight
from holdshort.methods.optimize.pricing.tree.cutoffs import OPEN
from holdshort.methods.optimize.pricing.tree.routes import costs_to_go, relaxed_row
from holdshort.methods.optimize.pricing.tree.states import (
    AT_NODE,
    CHILD,
    END_BRANCH,
    FIRST_FLIGHT,
    FIRST_LEG,
    LANE_ENTRY,
    LANE_FLIGHT,
    LANE_GROUND,
    LANE_LANDS_BY,
    LANE_MAX_AIR,
    LANE_SINK,
    LANE_TO_GO,
    N_DELAYS,
    N_LEGS,
    ROOT,
    SIBLING,
    SPLITS,
    TreeSearch,
    forget_states,
)
from holdshort.methods.optimize.pricing.tree.tables import (
    FLYING_CUTOFF,
    LANDED,
    LEAVING,
    READY,
    READY_CUTOFF,
    TAKEOFF_COST,
    UPPER,
    fill_after,
    fill_landed,
    fill_ready,
    last_landing,
    last_takeoff,
    overlaps,
    row_of,
)
from holdshort.runtime.compiled import inlined, wide
from holdshort.runtime.lanes import (
    LANES,
    below,
    choose,
    first_lane,
    last_lane,
    least,
    load,
    minus,
    most,
    most_up_to,
    plus,
    spread,
    store,
    times,
)
from holdshort.runtime.recursion import helper


@inlined
def search_legs(search: TreeSearch) -> None:
    """From the last leg back, so that each flight is searched knowing what the later ones cost."""
    has_changed, upper = False, wide(UPPER)
    for leg in range(search.current[N_LEGS] - 1, search.current[FIRST_LEG], -1):
        if has_changed:
            fill_after(search, leg, upper)
        leg_has_changed = False
        for branch in range(search.current[END_BRANCH] - 1, search.current[ROOT] - 1, -1):
            may_wait = leg_has_changed and search.branch[branch, CHILD] >= 0
            if may_wait and overlaps(search, branch, leg, last_takeoff(search, leg)):
                fill_ready(search, leg, branch, upper)
            if search.tables.is_open[leg + 1, branch]:
                fill_landed(search, leg, branch, upper)
                _fill_relaxed(search, leg, branch)
            if search.tables.is_open[leg + 1, branch] != OPEN:
                continue
            if is_certain(search, leg, branch):
                leg_has_changed |= search_certain_flight(search, leg, branch)
            else:
                leg_has_changed |= _search_flight(search, leg, branch)
        has_changed |= leg_has_changed
    if has_changed:
        fill_after(search, search.current[FIRST_LEG], upper)


@helper
def _fill_relaxed(search: TreeSearch, leg: int, branch: int) -> None:
    """What the flight pays at least, once it is committed to each air delay: it may hold without limit."""
    relaxed, n_delays = search.tables.relaxed, search.current[N_DELAYS]
    air_cost = search.coefficients[search.current[FIRST_FLIGHT] + leg, AIR]
    landed = row_of(search, LANDED, NO_LEG, branch)
    may_split = search.branch[branch, SPLITS] <= last_landing(search, leg)
    for ground in range(0, n_delays, LANES):
        best = spread(np.inf)
        for air in range(search.flights.max_air_delay, -1, -1):
            best = least(plus(load(search.tables.rows, landed + ground + air), spread(air_cost * air)), best)
            if may_split:
                waiting, child = spread(0.0), search.branch[branch, CHILD]
                while child >= 0:
                    own = load(relaxed, relaxed_row(search, child, air) + ground)
                    waiting = plus(waiting, times(own, spread(search.probability[child])))
                    child = search.branch[child, SIBLING]
                best = least(waiting, best)
            store(relaxed, relaxed_row(search, branch, air) + ground, best)


@inlined
def _search_flight(search: TreeSearch, leg: int, branch: int) -> bool:
    """Lower LEAVING and READY for take-offs in this branch. Returns whether any was."""
    rows, current, table = search.tables.rows, search.current, search.flights.table
    flight, has_changed = current[FIRST_FLIGHT] + leg, False
    subgraphs, charge = search.graph.subgraphs[table[flight, MARKET]], search.coefficients[flight, REROUTE]
    leaving, takeoff = row_of(search, LEAVING + UPPER, leg, branch), row_of(search, TAKEOFF_COST, leg, branch)
    cutoffs = row_of(search, FLYING_CUTOFF, leg, branch)
    current[LANE_FLIGHT], current[LANE_LANDS_BY] = flight, last_landing(search, leg)
    has_others = wide(subgraphs[ALL_ROUTES, SOURCE] >= 0)
    for subgraph in range(has_others * (charge == 0), has_others + 1):
        source, current[LANE_SINK] = wide(subgraphs[subgraph, SOURCE]), subgraphs[subgraph, SINK]
        current[LANE_TO_GO] = subgraphs[subgraph, TO_GO]
        ground, is_stale = wide(0), True
        while ground < current[N_DELAYS]:
            if is_stale:
                _fill_flying_cutoffs(search, leg, branch, charge * subgraph)
            cutoff, is_stale = load(rows, cutoffs + ground), False
            wanted = below(load(search.tables.relaxed, relaxed_row(search, branch, 0) + ground), cutoff)
            if not wanted & 1:
                ground += first_lane(wanted | 1 << LANES)
                continue
            current[LANE_GROUND] = ground
            current[LANE_ENTRY] = table[flight, DEPARTURE] + ground + table[flight, CLIMB]
            current[LANE_MAX_AIR] = min(search.flights.max_air_delay, search.flights.max_delay - ground)
            forget_states(search)
            flying = costs_to_go(search, (wide(AT_NODE), branch, wide(0), wide(0), source), cutoff)
            won = below(flying, cutoff)
            if won:
                cost = plus(plus(flying, load(rows, takeoff + ground)), spread(charge * subgraph))
                store(rows, leaving + ground, choose(won, cost, load(rows, leaving + ground)))
                fill_ready(search, leg, branch, wide(UPPER))
                has_changed = is_stale = True
            ground += LANES
    return has_changed


@helper
def _fill_flying_cutoffs(search: TreeSearch, leg: int, branch: int, charge: float) -> None:
    """A take-off must beat both the cutoff and the best so far, for some time at which it can be ready."""
    rows, n_delays = search.tables.rows, search.current[N_DELAYS]
    ready, ready_cutoff = (
        row_of(search, READY + UPPER, leg, branch),
        row_of(search, READY_CUTOFF, leg, branch),
    )
    takeoff, cutoffs = row_of(search, TAKEOFF_COST, leg, branch), row_of(search, FLYING_CUTOFF, leg, branch)
    cutoff = spread(min(rows[ready], rows[ready_cutoff - 1]))
    for ground in range(0, n_delays, LANES):
        own = least(load(rows, ready + ground), load(rows, ready_cutoff + ground))
        cutoff = most(most_up_to(own), last_lane(cutoff))
        store(
            rows, cutoffs + ground, minus(minus(cutoff, load(rows, takeoff + ground)), spread(charge + TIE))
        )
    store(rows, cutoffs + n_delays, spread(-np.inf))
