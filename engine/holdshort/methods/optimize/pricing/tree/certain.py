"""Under a forecast, the flights that land before their branch splits, which are most.

They have nothing to react to, so the plain route search serves. It is several times quicker than
`routes.py`, because it drops a label that a later take-off dominates.
"""

import numpy as np

from holdshort.methods.optimize.pricing.columns.flight_table import CLIMB, DEPARTURE, FASTEST, MARKET
from holdshort.methods.optimize.pricing.inputs.costs import AIR, REROUTE, TIE
from holdshort.methods.optimize.pricing.inputs.graph import ALL_ROUTES, SOURCE
from holdshort.methods.optimize.pricing.one_outcome.path_tables import NO_LEG
from holdshort.methods.optimize.pricing.routes.labels import RouteQuery
from holdshort.methods.optimize.pricing.routes.landing import fill_allowance
from holdshort.methods.optimize.pricing.routes.search import search_routes
from holdshort.methods.optimize.pricing.tree.states import (
    FIRST_FLIGHT,
    LINK_PRICES,
    N_DELAYS,
    SPLITS,
    TreeSearch,
)
from holdshort.methods.optimize.pricing.tree.tables import (
    LANDED,
    LEAVING,
    READY,
    READY_CUTOFF,
    TAKEOFF_COST,
    UPPER,
    fill_ready,
    last_landing,
    row_of,
)
from holdshort.runtime.compiled import wide
from holdshort.runtime.lanes import LANES
from holdshort.runtime.recursion import helper


@helper
def is_certain(search: TreeSearch, leg: int, branch: int) -> bool:
    """And its costs are small enough for exact sums, since `policy` must find the very same flight again."""
    if search.branch[branch, SPLITS] <= last_landing(search, leg):
        return False
    cutoffs = row_of(search, READY_CUTOFF, leg, branch)
    for at in range(cutoffs - 1, cutoffs + search.current[N_DELAYS]):
        if search.tables.rows[at] >= search.exact_up_to:
            return False
    return True


@helper
def search_certain_flight(search: TreeSearch, leg: int, branch: int) -> bool:
    """Lower LEAVING and READY for take-offs in this branch. Returns whether any was."""
    rows, landings, flights = search.tables.rows, search.landings, search.flights
    flight, max_late = (
        search.current[FIRST_FLIGHT] + leg,
        min(search.current[N_DELAYS] - 1, flights.max_delay),
    )
    ready, ready_cutoff = (
        row_of(search, READY + UPPER, leg, branch),
        row_of(search, READY_CUTOFF, leg, branch),
    )
    takeoff, landed = row_of(search, TAKEOFF_COST, leg, branch), row_of(search, LANDED, NO_LEG, branch)
    for delay in range(max_late + 1):
        landings.takeoff_cost[delay], landings.cutoff[delay] = rows[takeoff + delay], -rows[landed + delay]
        landings.ready_cutoff[delay] = min(rows[ready + delay], rows[ready_cutoff + delay]) - TIE
        landings.best[0, delay] = np.inf
    for delay in range(max_late + 1, max_late + flights.max_air_delay + 2 * LANES):
        landings.takeoff_cost[delay], landings.cutoff[delay], landings.allowance[delay] = np.inf, -np.inf, 0
    from_margin = min(rows[ready], rows[ready_cutoff - 1]) - TIE
    landings.ready_cutoff[0] = max(landings.ready_cutoff[0], from_margin)
    fill_allowance(landings, max_late)

    market, charge = flights.table[flight, MARKET], search.coefficients[flight, REROUTE]
    has_others = wide(search.graph.subgraphs[market, ALL_ROUTES, SOURCE] >= 0)
    for subgraph in range(has_others * (charge == 0), has_others + 1):
        for delay in range(max_late + 1 if charge * subgraph else 0):
            landings.takeoff_cost[delay] += charge
        entry = flights.table[flight, DEPARTURE] + flights.table[flight, CLIMB]
        query = RouteQuery(
            leg=wide(0),
            market=wide(market),
            subgraph=subgraph,
            entry=search.branch[branch, LINK_PRICES] + entry,
            fastest=wide(flights.table[flight, FASTEST]),
            air_cost=search.coefficients[flight, AIR],
            max_ground=max_late,
            max_air=flights.max_air_delay,
            max_late=max_late,
            max_holding=flights.max_holding,
            by_takeoff=True,
        )
        search_routes(search.graph, search.arc_prices, search.labels, landings, query)

    leaving, has_changed = row_of(search, LEAVING + UPPER, leg, branch), False
    for ground in range(max_late + 1):
        if landings.best[0, ground] < rows[leaving + ground]:
            rows[leaving + ground], has_changed = landings.best[0, ground], True
    if has_changed:
        fill_ready(search, leg, branch, wide(UPPER))
    return has_changed
