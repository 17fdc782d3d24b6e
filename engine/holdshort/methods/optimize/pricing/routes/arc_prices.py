"""Arc prices: the cells' dual prices, summed for each movement, so that a search reads one number."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints, offsets
from holdshort.instance import Instance
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.methods.optimize.pricing.inputs.cells import UNLIMITED, CapacityCells
from holdshort.runtime.compiled import inlined, kernel
from holdshort.runtime.lanes import LANES
from holdshort.runtime.threads import in_chunks


class ArcPrices(NamedTuple):
    """What is paid in each period, at [row × width + period]; inf where the movement does not fit."""

    link: Floats  # to enter a link then and stay for the row's number of periods
    runway: Floats  # rows: landing at each airport, then taking off from each
    width: int


class ArcPriceRows:
    """Links that share a sector, a least time and their link limits pay the same, and share their rows."""

    def __init__(self, instance: Instance) -> None:
        network, resources = instance.network, instance.resources
        entry = resources.entry_use
        periods = np.where(network.sector < 0, 0, network.min_periods)
        kind, counts = (network.sector + 1) * (periods.max(initial=0) + 1) + periods, np.diff(entry.indptr)
        limited = np.flatnonzero(counts)
        for depth in range(counts.max(initial=0)):  # each limit in turn tells its links from their like
            limited = limited[counts[limited] > depth]
            pairs = kind[limited] * entry.shape[1] + entry.indices[entry.indptr[limited] + depth]
            kind[limited] = kind.max() + 1 + np.unique(pairs, return_inverse=True)[1]
        _, example, group = np.unique(kind, return_index=True, return_inverse=True)
        rows = np.zeros(len(example), np.int64)
        np.maximum.at(
            rows, group, np.minimum(network.max_periods - network.min_periods, instance.max_air_delay) + 1
        )
        self.row_start = offsets(rows)
        self.of_link = self.row_start[group]
        self.width = instance.horizon + LANES
        self.sector = network.sector[example].astype(np.int64)
        self.periods = periods[example]
        self.limit_start = entry[example].indptr.astype(np.int64)
        self.limit = entry[example].indices.astype(np.int64)
        landing, takeoff = resources.landing_use, resources.takeoff_use
        self.runway_start = np.append(landing.indptr, landing.nnz + takeoff.indptr[1:]).astype(np.int64)
        self.runway_resource = np.append(landing.indices, takeoff.indices).astype(np.int64)
        self.runway_amount = np.append(landing.data, takeoff.data)


class ArcPriceTable:
    """The arc prices of each outcome, one after another. An update redoes only the periods that changed."""

    def __init__(self, rows: ArcPriceRows, cells: CapacityCells) -> None:
        self._rows = rows
        self._numbers = [np.ascontiguousarray(cells.number[:, slots]) for slots in cells.slot]
        self._limited = np.flatnonzero((cells.number != UNLIMITED).any(axis=1))
        self._price = np.zeros((len(cells.slot), *self._numbers[0].shape), np.float32)
        self._changed = np.zeros((len(cells.slot), len(cells.number), 2), np.int64)
        self._sums = np.zeros((len(cells.slot), rows.width))
        self._link = np.zeros((len(cells.slot), rows.row_start[-1] * rows.width), np.float32)
        self._runway = np.zeros((len(cells.slot), (len(rows.runway_start) - 1) * rows.width))
        self.arc_prices = ArcPrices(self._link.ravel(), self._runway.ravel(), rows.width)

    def update(self, prices: Floats, residual: Floats) -> None:
        """Each cell's price is given that the cell comes about."""
        rows = self._rows
        groups = rows.row_start, rows.sector, rows.periods, rows.limit_start, rows.limit
        runways = rows.runway_start, rows.runway_resource, rows.runway_amount

        def work(_: int, part: slice) -> None:
            for outcome in range(len(self._numbers))[part]:
                arc_prices = ArcPrices(self._link[outcome], self._runway[outcome], rows.width)
                own = self._numbers[outcome], self._limited, self._price[outcome], self._changed[outcome]
                _update(prices, residual, *own, groups, runways, self._sums[outcome], arc_prices)

        in_chunks(len(self._numbers), work, 1)


@kernel
def _update(
    prices: Floats,
    residual: Floats,
    number: Ints,
    limited: Ints,
    price: Floats,
    changed: Ints,
    groups: tuple[Ints, Ints, Ints, Ints, Ints],
    runways: tuple[Ints, Ints, Floats],
    sums: Floats,
    arc_prices: ArcPrices,
) -> None:
    """`price` keeps each [resource, period]'s price for one unit from call to call.

    `changed` is given the first and the end period in which a resource's differs from the last call's.
    """
    horizon = number.shape[1]
    for resource in limited:
        begin = end = 0
        for period in range(horizon):
            now = np.float32(_price_of(number[resource, period], 1.0, prices, residual))
            if now != price[resource, period]:
                price[resource, period] = now
                begin, end = begin if end else period, period + 1
        changed[resource, 0], changed[resource, 1] = begin, end
    _update_links(price, changed, groups, sums, arc_prices)

    runway_start, runway_resource, runway_amount = runways
    for row in range(len(runway_start) - 1):
        begin, end = horizon, 0
        for at in range(runway_start[row], runway_start[row + 1]):
            begin, end = _with_change(begin, end, changed, runway_resource[at], 0)
            if runway_amount[at] != 1:  # whether it fits does not show in the price of one unit
                begin, end = 0, horizon
        for period in range(begin, end):
            total = 0.0
            for at in range(runway_start[row], runway_start[row + 1]):
                total += _price_of(number[runway_resource[at], period], runway_amount[at], prices, residual)
            arc_prices.runway[row * arc_prices.width + period] = total


@inlined
def _price_of(cell: int, amount: float, prices: Floats, residual: Floats) -> float:
    if cell < 0:
        return 0.0 if cell == UNLIMITED else np.inf
    return (
        amount * prices[np.uint32(cell)]
        if residual[np.uint32(cell)] >= amount - CAPACITY_TOLERANCE
        else np.inf
    )


@inlined
def _with_change(begin: int, end: int, changed: Ints, resource: int, earlier: int) -> tuple[int, int]:
    """This range of periods, widened to those in which the resource changed and so many before them."""
    if changed[resource, 1] == 0:
        return begin, end
    return min(begin, max(changed[resource, 0] - earlier, 0)), max(end, changed[resource, 1])


@inlined
def _update_links(
    price: Floats,
    changed: Ints,
    groups: tuple[Ints, Ints, Ints, Ints, Ints],
    sums: Floats,
    arc_prices: ArcPrices,
) -> None:
    """The inner loops run over periods, with unsigned indices, so that they become vector instructions."""
    row_start, sectors, least_periods, limit_start, limits = groups
    horizon = price.shape[1]
    for group in range(len(sectors)):
        sector, begin, end = sectors[group], horizon, 0
        if sector >= 0:
            longest = least_periods[group] + row_start[group + 1] - row_start[group] - 1
            begin, end = _with_change(begin, end, changed, sector, longest)
        for at in range(limit_start[group], limit_start[group + 1]):
            begin, end = _with_change(begin, end, changed, limits[at], 0)
        if begin >= end:
            continue
        first, stop = np.uint64(begin), np.uint64(end)
        for period in range(first, stop):
            sums[period] = 0
        for at in range(limit_start[group], limit_start[group + 1]):
            limit = limits[at]
            for period in range(first, stop):
                sums[period] += price[limit, period]
        paid_for = 0
        for row in range(row_start[group], row_start[group + 1]):
            while sector >= 0 and paid_for < least_periods[group] + row - row_start[group]:
                for period in range(first, np.uint64(max(min(end, horizon - paid_for), 0))):
                    sums[period] += price[sector, period + np.uint64(paid_for)]
                paid_for += 1
            row_begins = np.uint64(row * arc_prices.width)
            for period in range(first, stop):
                arc_prices.link[row_begins + period] = sums[period]
