"""Writing an aircraft's best policy under a forecast down as a record, once its tables are filled."""

import numpy as np

from holdshort.arrays import Ints
from holdshort.methods.optimize.pricing.columns.flight_table import (
    CLIMB,
    DEPARTURE,
    FASTEST,
    MARKET,
    ON_TIME,
    ORIGIN,
)
from holdshort.methods.optimize.pricing.columns.table import BRANCH, FLIGHT, HEADER, LANDING, N_STEPS, TAKEOFF
from holdshort.methods.optimize.pricing.inputs.costs import CANCEL, GROUND, REROUTE, TIE
from holdshort.methods.optimize.pricing.inputs.graph import (
    ALL_ROUTES,
    PERIODS,
    SINK,
    SOURCE,
    TARGET,
    TO_GO,
    USUAL_ROUTE,
)
from holdshort.methods.optimize.pricing.one_outcome.path_tables import stands_at
from holdshort.methods.optimize.pricing.tree.decisions import cost_to_go
from holdshort.methods.optimize.pricing.tree.states import (
    ARRIVING,
    AT_NODE,
    CHILD,
    CHOICE,
    CROSS,
    END,
    FIRST_FLIGHT,
    N_DELAYS,
    N_ENTRIES,
    N_LEGS,
    ON_GROUND,
    ON_LINK,
    SIBLING,
    SPLITS,
    WAIT,
    State,
    TreeSearch,
    entry_of,
)
from holdshort.methods.optimize.pricing.tree.tables import (
    AFTER,
    LEAVING,
    LINKS,
    TAKEOFF_COST,
    UPPER,
    last_takeoff,
    overlaps,
    ready_delay,
    row_of,
    usual_move,
)
from holdshort.plan.plan import CANCELLED
from holdshort.runtime.compiled import inlined, wide
from holdshort.runtime.recursion import helper


@helper
def _choose_takeoff(search: TreeSearch, branch: int, leg: int, late: int) -> tuple[int, int]:
    """The next leg to fly and its ground delay; or WAIT or END. Flying wins a tie, and so does sooner."""
    table, rows, first = search.flights.table, search.tables.rows, search.current[FIRST_FLIGHT]
    best = rows[row_of(search, AFTER + UPPER, leg, branch) + late] * (1 + 1e-14) + TIE
    cancelled = 0.0
    for later in range(leg + 1, search.current[N_LEGS]):
        if table[first + later, ORIGIN] == stands_at(table, first, leg) and overlaps(
            search, branch, later, last_takeoff(search, later)
        ):
            leaving = row_of(search, LEAVING + UPPER, later, branch)
            for ground in range(max(ready_delay(search, leg, later, late), 0), search.current[N_DELAYS]):
                if cancelled + rows[leaving + ground] <= best:
                    return later, ground
        cancelled += search.coefficients[first + later, CANCEL]
    return wide(END if cancelled <= best or search.branch[branch, CHILD] < 0 else WAIT), wide(0)


@inlined
def _find_flight(search: TreeSearch, branch: int, leg: int, ground: int) -> tuple[int, int]:
    """A flight that the tables have priced: its source, and whether it flies its usual route at full speed.

    That wins ties. Any other way is searched for, which leaves its states solved.
    """
    flight, rows = search.current[FIRST_FLIGHT] + leg, search.tables.rows
    subgraphs = search.graph.subgraphs[search.flights.table[flight, MARKET]]
    whole = rows[row_of(search, LEAVING + UPPER, leg, branch) + ground]
    cost = whole - rows[row_of(search, TAKEOFF_COST, leg, branch) + ground]
    cost += search.coefficients[flight, GROUND] * ground
    # The two searches can differ by a TIE at each step, and in their rounding.
    margin = 1e-12 * whole + 4 * (len(search.tables.usual) + len(search.branch)) * TIE
    source = wide(subgraphs[USUAL_ROUTE, SOURCE])
    air = (
        search.graph.time_to_go[subgraphs[USUAL_ROUTE, TO_GO] + source]
        - search.flights.table[flight, FASTEST]
    )
    paid = rows[row_of(search, LINKS, leg, branch) + ground]
    if paid < cost + margin and air <= search.flights.max_air_delay:
        landing = cost_to_go(search, (wide(ARRIVING), branch, leg, ground, wide(air), wide(0)), np.inf)
        if paid + landing < cost + margin:
            return source, wide(True)
    charge, has_others = search.coefficients[flight, REROUTE], wide(subgraphs[ALL_ROUTES, SOURCE] >= 0)
    for subgraph in range(has_others * (charge == 0), has_others + 1):
        source, cutoff = wide(subgraphs[subgraph, SOURCE]), cost + margin - charge * subgraph
        if cost_to_go(search, (wide(AT_NODE), branch, leg, ground, wide(0), source), cutoff) < cutoff:
            return source, wide(False)
    assert search.current[N_ENTRIES] == len(search.entry), "the two searches disagree"
    return wide(-1), wide(False)


@helper
def _usual_choice(search: TreeSearch, state: State) -> int:
    """In the air, on the usual route at full speed."""
    kind, branch, leg, ground, flown, where = state
    table, flight, splits = (
        search.flights.table,
        search.current[FIRST_FLIGHT] + leg,
        search.branch[branch, SPLITS],
    )
    now, move = table[flight, DEPARTURE] + ground + table[flight, CLIMB] + flown, where
    if kind == AT_NODE:
        if where == search.graph.subgraphs[table[flight, MARKET], USUAL_ROUTE, SINK]:
            return END
        if now >= splits:
            return WAIT
        move = usual_move(search, where)
    if now + search.graph.move[move, PERIODS] >= splits:
        return CROSS - move
    return move * (search.flights.max_air_delay + 1)


@inlined
def write_policy(
    search: TreeSearch, state: State, n_flown: int, path: Ints, stack: Ints, record: Ints, begin: int
) -> int:
    """Follow the best choices from a state, depth first. Writes from `begin`, and returns where it ends.

    `path[leg]` holds the (link, exit) pairs of the leg's `n_steps` steps so far. `stack` holds a state, its
    `n_steps` and `is_usual` for each branch that is still to be followed.
    """
    flights, table, graph = search.flights, search.flights.table, search.graph
    first, n_legs, zero = search.current[FIRST_FLIGHT], search.current[N_LEGS], wide(0)
    kind, branch, leg, ground, when, where = state
    at, n_steps, n_stacked, is_usual = begin, n_flown, 0, zero
    while True:  # each choice moves on in time, leg or branch
        if kind == ON_GROUND:
            choice, ground = _choose_takeoff(search, branch, leg, when)
        elif is_usual and kind != ARRIVING:
            choice = _usual_choice(search, (kind, branch, leg, ground, when, where))
        else:
            if is_usual:
                cost_to_go(search, (kind, branch, leg, ground, when, where), np.inf)
            choice = search.entry[entry_of(search, kind, branch, leg, ground, when, where), CHOICE]
        if search.current[N_ENTRIES] == len(search.entry):
            break
        flight, branch_is_done = first + leg, False
        if choice == WAIT or choice <= CROSS:
            if choice <= CROSS:
                kind, where = ON_LINK, CROSS - choice
            child, branch_is_done = search.branch[branch, CHILD], True
            while child >= 0:
                for field, part in enumerate((kind, child, leg, ground, when, where, n_steps, is_usual)):
                    stack[n_stacked, field] = part
                n_stacked, child = n_stacked + 1, search.branch[child, SIBLING]
        elif kind == ON_GROUND:
            branch_is_done = choice == END
            leg = n_legs if branch_is_done else choice
            for cancelled in range(flight + 1, first + leg):
                at = _write_header(record, at, branch, cancelled, CANCELLED, CANCELLED, 0)
            if not branch_is_done:
                kind, when, n_steps = AT_NODE, zero, zero
                where, is_usual = _find_flight(search, branch, leg, ground)
        elif kind == ARRIVING:
            takeoff, landing = table[flight, DEPARTURE] + ground, table[flight, ON_TIME] + choice
            at = _write_header(record, at, branch, flight, takeoff, landing, n_steps)
            for step in range(n_steps):
                record[at], record[at + 1] = path[leg, step, 0], path[leg, step, 1]
                at += 2
            kind, ground, when = ON_GROUND, zero, choice
        elif choice == END:
            kind, when, where = ARRIVING, when - table[flight, FASTEST], zero
        else:
            move, slower = divmod(choice, flights.max_air_delay + 1)
            kind, where = AT_NODE, wide(graph.move[move, TARGET])
            when += graph.move[move, PERIODS] + slower
            path[leg, n_steps, 0] = graph.move_link[move]
            path[leg, n_steps, 1] = table[flight, DEPARTURE] + ground + table[flight, CLIMB] + when
            n_steps += 1
        if branch_is_done:
            if not n_stacked:
                break
            n_stacked -= 1
            kind, branch, leg, ground, when, where, n_steps, is_usual = stack[n_stacked]
    return at


@helper
def _write_header(
    record: Ints, at: int, branch: int, flight: int, takeoff: int, landing: int, n_steps: int
) -> int:
    record[at + BRANCH], record[at + FLIGHT], record[at + N_STEPS] = branch, flight, n_steps
    record[at + TAKEOFF], record[at + LANDING] = takeoff, landing
    return at + HEADER
