"""Which of an aircraft's flights could be part of a better policy, in which branches and at what delays.

A forward pass gives each entry of `tables.py` a cutoff: unless its true cost is under that, no best policy
goes through it. A cutoff is what the earlier legs and the sibling branches leave at their LOWER bounds. It is
never more than the UPPER bound, because a best policy is also best from wherever it gets to.

A cost can be inf and a cutoff −inf, so a difference can be NaN. `most` then takes its second argument.
"""

import numpy as np

from holdshort.methods.optimize.pricing.columns.flight_table import ORIGIN
from holdshort.methods.optimize.pricing.inputs.costs import AIR, CANCEL, TIE
from holdshort.methods.optimize.pricing.one_outcome.path_tables import NO_LEG, stands_at
from holdshort.methods.optimize.pricing.tree.states import (
    BEGINS,
    CHILD,
    END_BRANCH,
    FIRST_FLIGHT,
    FIRST_LEG,
    N_DELAYS,
    N_LEGS,
    PARENT,
    ROOT,
    SIBLING,
    SPLITS,
    TreeSearch,
)
from holdshort.methods.optimize.pricing.tree.tables import (
    AFTER,
    AFTER_CUTOFF,
    FLYING,
    FLYING_CUTOFF,
    LANDED,
    LANDING_COST,
    LEAVING,
    LOWER,
    READY_CUTOFF,
    TAKEOFF_COST,
    UPPER,
    expected,
    is_ahead,
    last_landing,
    last_takeoff,
    overlaps,
    ready_delay,
    row_of,
)
from holdshort.runtime.lanes import (
    LANES,
    Lanes,
    below,
    choose,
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

# In `TreeTables.is_open`: no search needs this branch; one may fly on into it; one takes off in it.
SHUT, BELOW_OPEN, OPEN = range(3)


@helper
def fill_cutoffs(search: TreeSearch, late: int, cutoff: float) -> None:
    """The aircraft has landed so `late` from its first leg; or, if that is negative, is still flying it."""
    rows, first_leg = search.tables.rows, search.current[FIRST_LEG]
    for leg in range(first_leg, search.current[N_LEGS]):
        unknown = spread(np.inf if leg == first_leg and late < 0 else -np.inf)
        for branch in range(search.current[ROOT], search.current[END_BRANCH]):
            if is_ahead(search, branch, leg):
                for delay in range(0, search.current[N_DELAYS], LANES):
                    store(rows, row_of(search, AFTER_CUTOFF, leg, branch) + delay, unknown)
                    store(rows, row_of(search, FLYING_CUTOFF, leg, branch) + delay, spread(-np.inf))
                for delay in range(-LANES, search.current[N_DELAYS] + LANES, LANES):
                    store(rows, row_of(search, READY_CUTOFF, leg, branch) + delay, spread(-np.inf))
    if late >= 0:
        rows[row_of(search, AFTER_CUTOFF, first_leg, search.current[ROOT]) + late] = cutoff
    for leg in range(first_leg, search.current[N_LEGS]):
        for branch in range(search.current[ROOT], search.current[END_BRANCH]):
            search.tables.is_open[leg + 1, branch] = SHUT
            if leg > first_leg and overlaps(search, branch, leg, last_landing(search, leg)):
                _through_flight(search, leg, branch)
            if leg + 1 < search.current[N_LEGS] and is_ahead(search, branch, leg):
                _through_turn(search, leg, branch)


@helper
def _pass_down(
    search: TreeSearch, table: int, cutoffs: int, leg: int, branch: int, delay: int, cutoff: Lanes
) -> None:
    """To the branches that follow: each may use all that the others leave."""
    rows = search.tables.rows
    slack = minus(cutoff, expected(search, table + LOWER, leg, branch, delay))
    child = search.branch[branch, CHILD]
    while child >= 0:
        own = times(slack, spread(1 / search.probability[child]))
        own = plus(own, load(rows, row_of(search, table + LOWER, leg, child) + delay))
        at = row_of(search, cutoffs, leg, child) + delay
        store(rows, at, most(own, load(rows, at)))
        child = search.branch[child, SIBLING]


@helper
def _through_turn(search: TreeSearch, leg: int, branch: int) -> None:
    """From AFTER_CUTOFF to the later legs' READY_CUTOFF."""
    table, rows, first = search.flights.table, search.tables.rows, search.current[FIRST_FLIGHT]
    for late in range(0, search.current[N_DELAYS], LANES):
        # The hair above UPPER grows as a branch's probability falls, so an impossible one is still searched.
        upper = load(rows, row_of(search, AFTER + UPPER, leg, branch) + late)
        upper = plus(times(upper, spread(1 + 1e-15)), spread(TIE / 1000))
        cutoff = least(load(rows, row_of(search, AFTER_CUTOFF, leg, branch) + late), upper)
        useful = below(load(rows, row_of(search, AFTER + LOWER, leg, branch) + late), cutoff)
        if not useful:
            continue
        cutoff = choose(useful, cutoff, spread(-np.inf))
        if search.branch[branch, CHILD] >= 0:
            _pass_down(search, AFTER, AFTER_CUTOFF, leg, branch, late, cutoff)
        for later in range(leg + 1, search.current[N_LEGS]):
            if table[first + later, ORIGIN] == stands_at(table, first, leg) and overlaps(
                search, branch, later, last_takeoff(search, later)
            ):
                at = row_of(search, READY_CUTOFF, later, branch) + ready_delay(search, leg, later, late)
                store(rows, at, most(cutoff, load(rows, at)))
            cutoff = minus(cutoff, spread(search.coefficients[first + later, CANCEL]))
            if not below(spread(0.0), cutoff):
                break


@helper
def _through_flight(search: TreeSearch, leg: int, branch: int) -> None:
    """From READY_CUTOFF to FLYING_CUTOFF, and on to AFTER_CUTOFF."""
    rows, is_open, n_delays = search.tables.rows, search.tables.is_open, search.current[N_DELAYS]
    flight, max_air = search.current[FIRST_FLIGHT] + leg, search.flights.max_air_delay
    ready, landed = row_of(search, READY_CUTOFF, leg, branch), row_of(search, LANDED, NO_LEG, branch)
    if branch > search.current[ROOT] and is_open[leg + 1, search.branch[branch, PARENT]]:
        is_open[leg + 1, branch] = BELOW_OPEN
    for late in range(0, n_delays, LANES):
        store(rows, landed + late, spread(-np.inf))
    store(rows, ready - LANES, most_up_to(load(rows, ready - LANES)))
    leaving = spread(rows[ready - 1])
    for ground in range(0, n_delays, LANES):
        at = row_of(search, FLYING_CUTOFF, leg, branch) + ground
        cutoff = load(rows, at)
        if search.branch[branch, BEGINS] <= last_takeoff(search, leg):
            leaving = most(most_up_to(load(rows, ready + ground)), leaving)
            lower = load(rows, row_of(search, LEAVING + LOWER, leg, branch) + ground)
            if below(plus(lower, spread(TIE)), leaving):
                is_open[leg + 1, branch] = OPEN
            cutoff = most(
                minus(leaving, load(rows, row_of(search, TAKEOFF_COST, leg, branch) + ground)), cutoff
            )
            leaving = last_lane(leaving)
        if not below(load(rows, row_of(search, FLYING + LOWER, leg, branch) + ground), cutoff):
            continue
        if search.branch[branch, SPLITS] <= last_landing(search, leg):
            _pass_down(search, FLYING, FLYING_CUTOFF, leg, branch, ground, cutoff)
        for air in range(max_air + 1):
            store(rows, landed + ground + air, most(cutoff, load(rows, landed + ground + air)))
            cutoff = minus(cutoff, spread(search.coefficients[flight, AIR]))
    for late in range(0, n_delays, LANES):
        cutoff = minus(
            load(rows, landed + late), load(rows, row_of(search, LANDING_COST, leg, branch) + late)
        )
        at = row_of(search, AFTER_CUTOFF, leg, branch) + late
        store(rows, at, most(cutoff, load(rows, at)))
