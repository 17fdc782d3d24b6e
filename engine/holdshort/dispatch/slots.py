"""Slots at hourly rates, given out first come, first served. Times are in seconds."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from holdshort.arrays import Floats, Ints

HOUR = 3600


class SlotTimes:
    """Slot k lies where the rates have added up to k, so each hour's are evenly spaced from its start."""

    def __init__(self, start: float, rates: Sequence[float]) -> None:
        self.start, self.rates = start, rates
        self.before = [0.0, *accumulate(rates[:-1])]
        self._onward: dict[int, int] = {}  # from each slot that is taken, towards a free one

    def reserve(self, due: Floats) -> Floats:
        """Each flight in turn takes up the first free slot from when it is `due`. Returns their times."""
        times = []
        for first in self._first_from(due).tolist():
            slot = self._first_free(first)
            self._onward[slot] = slot + 1
            times.append(self._time(slot))
        return np.array(times, float)

    def ration(self, due: Floats, least: Floats, longest: Floats) -> Floats:
        """Each flight in turn is offered the first free slot that is `least` or more after it is `due`.

        Returns their times. A flight that would wait more than `longest` leaves the slot free, and gets NaN.
        """
        times = np.full(len(due), np.nan)
        offers = zip(self._first_from(due + least).tolist(), due.tolist(), longest.tolist(), strict=True)
        for flight, (first, wanted, most) in enumerate(offers):
            slot = self._first_free(first)
            time = max(self._time(slot), wanted)
            if time - wanted <= most:
                self._onward[slot], times[flight] = slot + 1, time
        return times

    def _first_from(self, seconds: Floats) -> Ints:
        hours = np.maximum(seconds - self.start, 0) / HOUR
        hour = np.minimum(hours.astype(int), len(self.rates) - 1)
        slots = np.array(self.before)[hour] + np.array(self.rates)[hour] * (hours - hour)
        return np.ceil(slots - 1e-7).astype(np.int64)

    def _time(self, slot: int) -> float:
        """To the second."""
        hour = bisect_right(self.before, slot + 1e-9) - 1
        return self.start + round(HOUR * (hour + (slot - self.before[hour]) / self.rates[hour]))

    def _first_free(self, slot: int) -> int:
        passed = []
        while slot in self._onward:
            passed.append(slot)
            slot = self._onward[slot]
        for taken in passed:
            self._onward[taken] = slot
        return slot
