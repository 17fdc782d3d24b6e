"""Pricing many aircraft, on all cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from holdshort.arrays import Floats, Ints, offsets
from holdshort.methods.pricing.aircraft import Day, price_aircraft
from holdshort.methods.pricing.days import HEADER, Days, gather
from holdshort.methods.pricing.graph import build_graph
from holdshort.methods.pricing.lanes import LANES
from holdshort.methods.pricing.ledger import Ledger
from holdshort.methods.pricing.legs import TURN, legs_of
from holdshort.methods.pricing.search import Frontier, Leg
from holdshort.methods.pricing.tolls import TollRows, TollTable

CHUNK = 48  # aircraft that a thread takes at a time


@cache
def thread_count() -> int:
    """HOLDSHORT_THREADS, or else every core that this process may use."""
    asked = os.environ.get("HOLDSHORT_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_count(), "pricing")


def in_chunks(count: int, work: Callable[[int, slice], None]) -> None:
    """Call `work(thread number, part)` for consecutive parts of `range(count)`."""
    size = max(CHUNK, count // (16 * thread_count()))
    parts = iter([slice(begin, begin + size) for begin in range(0, count, size)])

    def drain(thread: int) -> None:
        for part in parts:
            work(thread, part)

    helpers = [
        _threads().submit(drain, thread) for thread in range(1, min(thread_count(), -(-count // size)))
    ]
    drain(0)
    for helper in helpers:
        helper.result()


class Pricer:
    """Finds aircraft's cheapest days at given prices. The answer does not depend on the number of threads."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        instance = ledger.instance
        flights = instance.flights
        rows = TollRows(instance)
        self.legs, self.graph = legs_of(instance), build_graph(instance, rows.of_link)
        self._cautious_legs = self.legs._replace(table=self.legs.table.copy())
        self._cautious_legs.table[:, TURN] = np.maximum(flights.turn, 1)
        self._table = TollTable(rows, ledger.cells.number)
        longest = offsets(HEADER + 2 * (flights.fastest + instance.max_air_delay))
        self._record_size = np.diff(longest[flights.rotation_start])
        self._scratch = [self._new_scratch() for _ in range(thread_count())]
        # Prices are whole multiples of `quantum`, a power of two, so that float32 adds them exactly.
        costs = np.concatenate([flights.ground_cost, flights.air_cost])
        self.scale = float(np.median(costs[costs > 0])) if costs.any() else instance.long_delay_cost or 1.0
        self.quantum = 2.0 ** np.floor(np.log2(self.scale / 4096))

    def rounded(self, prices: Floats) -> Floats:
        return np.round(prices / self.quantum) * self.quantum

    def price(
        self,
        rotations: Ints,
        ceilings: Floats,
        prices: Floats,
        room: Floats,
        tariff: Floats,
        cautious: bool = False,
    ) -> tuple[Floats, Days]:
        """Each rotation's least tariff plus tolls, or its ceiling if that is no more; and the days under it.

        `prices` are by cell, and `rounded`. No day takes more of a cell in one movement than it has `room`.
        The ceilings are finite, and the lower they are the quicker the search. A day that lands and takes
        off in one period can take more of an envelope than its room; if `cautious`, no day does that.
        """
        self._table.update(prices, room)
        values = np.array(ceilings, float)
        begin = offsets(self._record_size[rotations])
        record, end = np.empty(begin[-1], np.int32), np.empty(len(rotations), np.int64)
        shared = self._cautious_legs if cautious else self.legs, tariff, self.graph, self._table.tolls
        per_nm = self.quantum * 1e-7

        def work(thread: int, part: slice) -> None:
            scratch = self._scratch[thread]
            price_aircraft(
                *shared, *scratch, rotations[part], values[part], per_nm, record, begin[part], end[part]
            )

        in_chunks(len(rotations), work)
        found = end > begin[:-1]
        return values, self.ledger.days(*gather(record, begin[:-1][found], end[found]))

    def _new_scratch(self) -> tuple[Frontier, Leg, Day]:
        instance = self.ledger.instance
        levels = instance.max_air_delay + 1
        states = levels * self.graph.most_nodes
        legs = int(np.diff(instance.flights.rotation_start).max(initial=0)) + 1
        shape = legs, instance.max_delay + 1
        padded = instance.max_delay + levels + 2 * LANES
        frontier = Frontier(
            paid=_aligned(states * LANES),
            seen=np.zeros(states + 1, np.int64),
            after=np.zeros(states, np.int32),
            bucket=np.full((levels, int(instance.flights.fastest.max(initial=0)) + levels), -1, np.int32),
            waiting=np.zeros(levels, np.int64),
            afford=_aligned(levels * LANES),
            score=np.zeros(states),
            parent=np.zeros((states, 2), np.int32),
        )
        way = np.zeros((*shape, 4), np.int64)
        leg = Leg(np.zeros(padded), np.zeros(shape), np.zeros(padded), np.zeros(shape), way, np.zeros(shape))
        by_leg = (np.zeros(legs, np.int64) for _ in range(3))
        return frontier, leg, Day(np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int64), *by_leg)


def _aligned(size: int) -> Floats:
    """float32 zeros that begin on a cache line, so that no vector straddles two."""
    spare = np.zeros(size + LANES, np.float32)
    return spare[-spare.ctypes.data % 64 // 4 :][:size]
