"""What a plan asks of each resource."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from holdshort.arrays import Floats, Ints, spans
from holdshort.plan.timetable import Timetable


class Uses(NamedTuple):
    """Each `flight` takes `amount` of `resource` in every period from `begin` up to, but not in, `end`."""

    flight: Ints
    resource: Ints
    begin: Ints
    end: Ints
    amount: Floats

    def only(self, chosen: np.ndarray) -> "Uses":
        return Uses(*(column[chosen] for column in self))


def steps_of(plan: Timetable, outcome: int = 0) -> tuple[Ints, Ints, Ints, Ints]:
    """The flight, link, entry and exit of every step in one outcome."""
    n_flights = len(plan.instance.flights)
    start = plan.step_start[outcome * n_flights : (outcome + 1) * n_flights + 1]
    own = slice(start[0], start[-1])
    flight = np.repeat(np.arange(n_flights), np.diff(start))
    return flight, plan.step_link[own], plan.step_enter[own], plan.step_exit[own]


def uses_of(plan: Timetable, outcome: int = 0) -> Uses:
    """Take-offs, then link entries, then time in sectors, then landings."""
    flights, resources = plan.instance.flights, plan.instance.resources
    flown = np.flatnonzero(~plan.cancelled[outcome])
    flight, link, enter, leave = steps_of(plan, outcome)
    sector = plan.instance.network.sector[link]
    parts = [
        _movements(resources.takeoff_use, flights.origin[flown], flown, plan.takeoff[outcome, flown]),
        _movements(resources.entry_use, link, flight, enter),
        Uses(flight, sector, enter, leave, np.ones(len(link))).only(sector >= 0),
        _movements(resources.landing_use, flights.destination[flown], flown, plan.landing[outcome, flown]),
    ]
    return Uses(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def load_of(plan: Timetable, outcome: int = 0) -> Floats:
    """[resource, period]: aircraft inside a sector, or movements (weighted, for an envelope)."""
    uses = uses_of(plan, outcome)
    return tally(uses, uses.resource, len(plan.instance.resources), plan.instance.horizon)


def tally(uses: Uses, row: Ints, n_rows: int, horizon: int) -> Floats:
    """[row, period]: the uses summed, each in its own `row`. Periods outside the horizon are left out."""
    begin = np.clip(uses.begin, 0, horizon)
    end = np.clip(uses.end, begin, horizon)
    first, size = row.astype(np.int64) * (horizon + 1), n_rows * (horizon + 1)
    change = np.bincount(first + begin, uses.amount, size) - np.bincount(first + end, uses.amount, size)
    return change.reshape(n_rows, horizon + 1)[:, :-1].cumsum(axis=1, dtype=float).round(9) + 0.0


def _movements(use: csr_array, place: Ints, flight: Ints, period: Ints) -> Uses:
    counts = np.diff(use.indptr)[place]
    limited = counts > 0
    place, flight, period, counts = place[limited], flight[limited], period[limited], counts[limited]
    entry = spans(use.indptr[place], use.indptr[place + 1])
    begin = np.repeat(period, counts)
    return Uses(np.repeat(flight, counts), use.indices[entry], begin, begin + 1, use.data[entry])
