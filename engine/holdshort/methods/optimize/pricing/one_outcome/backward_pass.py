"""Lower bounds on what an aircraft's later legs cost, from runway prices alone."""

import numpy as np

from holdshort.methods.optimize.pricing.columns.flight_table import (
    DESTINATION,
    MAX_GROUND,
    ON_TIME,
    ORIGIN,
)
from holdshort.methods.optimize.pricing.inputs.costs import (
    AIR,
    CANCEL,
    CHANGE,
    GROUND,
    ISSUED_GROUND,
    ISSUED_LATE,
    RETIME,
    SQUARE,
)
from holdshort.methods.optimize.pricing.one_outcome.path_tables import (
    NO_LEG,
    PathSearch,
    knock_on,
    stands_at,
    takeoff_price_index,
)
from holdshort.runtime.compiled import inlined
from holdshort.runtime.lanes import LANES, least, load, plus, spread, store


@inlined
def backward_pass(search: PathSearch, first: int, n_legs: int, cutoff: float) -> float:
    """Fill the tables of bounds, and return the bound on the whole rotation."""
    flights, tables, costs = search.flights, search.tables, search.coefficients
    for leg in range(n_legs - 1, NO_LEG - 1, -1):
        max_late = max_air = 0
        if leg != NO_LEG:
            ground_cost, air_cost, square = (
                costs[first + leg, GROUND],
                costs[first + leg, AIR],
                costs[first + leg, SQUARE],
            )
            max_late = tables.max_late[leg] = most_delay(
                min(ground_cost, air_cost), square, flights.max_delay, cutoff
            )
            max_air = tables.max_air[leg] = most_delay(air_cost, square, flights.max_air_delay, cutoff)
        _bound_later_legs(search, first, n_legs, leg, max_late, max_air, cutoff)
        if leg != NO_LEG:
            _bound_leg(search, first + leg, leg)
    return float(search.landings.cutoff[0])


@inlined
def most_delay(per_period: float, square: float, limit: int, cutoff: float) -> int:
    delay = 0
    while delay < limit and (per_period + square * (delay + 1)) * (delay + 1) < cutoff:
        delay += 1
    return delay


@inlined
def _bound_later_legs(
    search: PathSearch, first: int, n_legs: int, leg: int, max_late: int, max_air: int, cutoff: float
) -> None:
    """For each lateness of `leg`, the least that the later legs cost: any may be flown next, or none.

    The result is left in `landings.cutoff`, which is free until the forward pass.
    """
    table, tables, bound = search.flights.table, search.tables, search.landings.cutoff
    for late in range(max_late + max_air + LANES):
        bound[late] = np.inf
    airport, cancelled_cost = stands_at(table, first, leg), 0.0
    for later in range(leg + 1, n_legs):
        if table[first + later, ORIGIN] == airport and cancelled_cost < cutoff:
            shift = 0
            if leg != NO_LEG:
                shift = knock_on(table, first + leg, first + later)
            for late in range(min(max_late, tables.max_late[later] - shift) + 1):
                bound[late] = min(
                    bound[late], cancelled_cost + tables.from_ready[later, max(late + shift, 0)]
                )
        cancelled_cost += search.coefficients[first + later, CANCEL]
    for late in range(max_late + 1):
        bound[late] = min(bound[late], cancelled_cost)


@inlined
def _bound_leg(search: PathSearch, flight: int, leg: int) -> None:
    """Add a leg's own delay and runway prices to what `_bound_later_legs` left, as if its links were free."""
    table, costs, tables, landings = search.flights.table, search.coefficients, search.tables, search.landings
    runway, max_late = search.arc_prices.runway, tables.max_late[leg]
    from_landing, from_takeoff = landings.cutoff, landings.takeoff_cost  # borrowed until the forward pass

    on_time_landing = table[flight, DESTINATION] * search.arc_prices.width + table[flight, ON_TIME]
    for late in range(max_late + 1):
        tables.after_landing[leg, late] = from_landing[late]
        landings.landing_cost[leg, late] = (
            runway[on_time_landing + late] + costs[flight, SQUARE] * late * late
        )
        landings.landing_cost[leg, late] += costs[flight, RETIME] * (late != costs[flight, ISSUED_LATE])
        from_landing[late] += landings.landing_cost[leg, late]
    for ground in range(0, max_late + 1, LANES):
        lowest = load(from_landing, ground)
        for air in range(1, tables.max_air[leg] + 1):
            lowest = least(lowest, plus(load(from_landing, ground + air), spread(costs[flight, AIR] * air)))
        store(from_takeoff, ground, lowest)
    on_time_takeoff, cheapest = takeoff_price_index(search, flight), np.inf
    for ground in range(max_late, -1, -1):
        if ground <= table[flight, MAX_GROUND]:
            cost = from_takeoff[ground] + runway[on_time_takeoff + ground] + costs[flight, GROUND] * ground
            cheapest = min(cheapest, cost + costs[flight, CHANGE] * (ground != costs[flight, ISSUED_GROUND]))
        tables.from_ready[leg, ground] = cheapest
