"""The flights as pricing kernels read them."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Ints, offsets
from holdshort.instance import Instance
from holdshort.methods.optimize.pricing.columns.table import HEADER

# The fields of `FlightTable.table`.
ORIGIN, DESTINATION, MARKET, DEPARTURE, ON_TIME, FASTEST, CLIMB, TURN, MAX_GROUND = range(9)


class FlightTable(NamedTuple):
    """A rotation's flights are consecutive. A *leg* is a flight's number within its rotation."""

    table: Ints  # [flight, field]
    rotation_start: Ints
    n_airports: int
    max_delay: int
    max_air_delay: int
    max_holding: int


def flight_table_of(instance: Instance) -> FlightTable:
    flights = instance.flights
    fields = [
        flights.origin,
        flights.destination,
        flights.market,
        flights.departure,
        flights.on_time,
        flights.fastest,
        flights.climb,
        flights.turn,
        np.where(flights.exempt, 0, instance.max_delay),
    ]
    return FlightTable(
        table=np.column_stack(fields).astype(np.int64),
        rotation_start=flights.rotation_start.astype(np.int64),
        n_airports=instance.network.n_airports,
        max_delay=instance.max_delay,
        max_air_delay=instance.max_air_delay,
        max_holding=instance.max_holding,
    )


def record_sizes(instance: Instance) -> Ints:
    """The longest record that each rotation can have in one outcome."""
    flights = instance.flights
    return np.diff(offsets(HEADER + 2 * (flights.fastest + instance.max_air_delay))[flights.rotation_start])
