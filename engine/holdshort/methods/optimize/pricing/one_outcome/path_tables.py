"""What the two passes of pricing with one outcome share."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.instance import Instance
from holdshort.methods.optimize.pricing.columns.flight_table import (
    DEPARTURE,
    DESTINATION,
    ON_TIME,
    ORIGIN,
    TURN,
    FlightTable,
)
from holdshort.methods.optimize.pricing.inputs.graph import Graph
from holdshort.methods.optimize.pricing.routes.arc_prices import ArcPrices
from holdshort.methods.optimize.pricing.routes.labels import (
    Labels,
    Landings,
    by_leg_and_delay,
)
from holdshort.runtime.compiled import inlined

NO_LEG = -1  # the aircraft before its first leg


class RotationTables(NamedTuple):
    """One thread's tables for the aircraft in hand."""

    after_landing: Floats  # [leg, late]: at least what the later legs cost, if this one lands then
    from_ready: (
        Floats  # [leg, ground delay]: at least what this leg and the later ones cost, if ready by then
    )
    previous: Ints  # [leg, ground delay]: the leg flown before it in the cheapest way to be ready by then
    max_late: Ints  # [leg]: the most delay that could stay under the cutoff
    max_air: Ints
    chosen: Ints  # [leg]: its `late` in `Landings.how` in the cheapest column, or −1 if it is cancelled


def new_rotation_tables(instance: Instance) -> RotationTables:
    shape = by_leg_and_delay(instance)
    by_leg = (np.zeros(shape[0], np.int64) for _ in range(3))
    return RotationTables(np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int64), *by_leg)


class PathSearch(NamedTuple):
    """What all threads read, and then one thread's own tables."""

    flights: FlightTable
    coefficients: Floats
    graph: Graph
    arc_prices: ArcPrices
    cost_per_nm: float
    labels: Labels
    landings: Landings
    tables: RotationTables


@inlined
def stands_at(table: Ints, first: int, leg: int) -> int:
    return int(table[first, ORIGIN] if leg == NO_LEG else table[first + leg, DESTINATION])


@inlined
def knock_on(table: Ints, earlier: int, later: int) -> int:
    """The later flight's least ground delay, less the periods that the earlier one lands late."""
    return int(table[earlier, ON_TIME] + table[later, TURN] - table[later, DEPARTURE])


@inlined
def takeoff_price_index(search: PathSearch, flight: int) -> int:
    """Where the price of its on-time take-off lies in `ArcPrices.runway`."""
    flights = search.flights
    row = flights.n_airports + flights.table[flight, ORIGIN]
    return int(row * search.arc_prices.width + flights.table[flight, DEPARTURE])
