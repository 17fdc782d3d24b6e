"""What a flight would run into if it flew otherwise, while every other flight kept to the plan."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Bools, Ints, offsets, spans
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.plan.loads import Uses, load_of, uses_of
from holdshort.plan.plan import Plan
from holdshort.plan.reasons.in_force import in_force

_TRIALS_AT_ONCE = 1 << 20  # bounds the memory that a day of long delays takes


class Obstacles(NamedTuple):
    """By flight. `resource` is −1 where nothing is in the way."""

    resource: Ints
    period: Ints
    always: Bools  # every shift that was tried runs into something


class Traffic:
    """One outcome's real loads."""

    def __init__(self, plan: Plan, outcome: int) -> None:
        self.instance, self.limits = plan.instance, in_force(plan.instance, outcome)
        self.room = (plan.instance.resources.capacity[outcome] - load_of(plan, outcome)).ravel()
        flight, cell, amount = self._cells(uses_of(plan, outcome))
        resources = plan.instance.resources
        tight = self.room[cell] < max(
            use.data.max(initial=1) for use in (resources.landing_use, resources.takeoff_use)
        )
        keys = flight[tight] * len(self.room) + cell[tight]
        order = np.argsort(keys)
        self.own_keys = np.append(keys[order], np.iinfo(np.int64).max)
        self.own_amount = np.append(amount[tight][order], 0)

    def obstacles(self, way: Uses, first: Ints, end: Ints) -> Obstacles:
        """Shift each flight's `way` by `first` … `end` − 1 periods, and name what blocks the most shifts.

        Of equals, a resource that a front or program lowers comes first, and then the one met earliest.
        """
        horizon, n_flights, n_resources = self.instance.horizon, len(first), len(self.instance.resources)
        ever_full = (self.room < way.amount.max(initial=0)).reshape(-1, horizon).any(axis=1)
        flight, cell, amount = self._cells(way.only((end > first)[way.flight] & ever_full[way.resource]))
        counts = (end - first)[flight]
        cuts = np.searchsorted(offsets(counts), np.arange(_TRIALS_AT_ONCE, counts.sum(), _TRIALS_AT_ONCE))
        blocks = []
        for part in np.split(np.arange(len(flight)), cuts):
            trial, shift = np.repeat(part, counts[part]), spans(first[flight[part]], end[flight[part]])
            full = self.room[cell[trial] + shift] < amount[trial] - CAPACITY_TOLERANCE
            trial, shift = trial[full], shift[full]
            keys = flight[trial] * len(self.room) + cell[trial] + shift
            at = np.searchsorted(self.own_keys, keys)
            own = np.where(self.own_keys[at] == keys, self.own_amount[at], 0)
            full = self.room[cell[trial] + shift] + own < amount[trial] - CAPACITY_TOLERANCE
            blocks.append(
                np.stack([flight[trial], cell[trial] + shift, shift - first[flight[trial]]])[:, full]
            )
        flight, cell, step = np.hstack(blocks)

        width = int((end - first).max(initial=1))
        blocked = np.zeros((n_flights, width), bool)
        blocked[flight, step] = True
        tries, one = np.unique((flight * n_resources + cell // horizon) * width + step, return_index=True)
        _, earliest, votes = np.unique(tries // width, return_index=True, return_counts=True)
        flight, cell = flight[one[earliest]], cell[one[earliest]]
        ranked = np.lexsort((cell % horizon, self.limits.note.ravel()[cell] == 0, -votes, flight))
        best = ranked[np.unique(flight[ranked], return_index=True)[1]]
        resource, period = np.full(n_flights, -1), np.full(n_flights, -1)
        resource[flight[best]], period[flight[best]] = np.divmod(cell[best], horizon)
        return Obstacles(resource, period, blocked.sum(axis=1) >= end - first)

    def _cells(self, uses: Uses) -> tuple[Ints, Ints, np.ndarray]:
        """Flight, cell (resource × horizon + period) and amount."""
        row, lengths = uses.resource.astype(np.int64) * self.instance.horizon, uses.end - uses.begin
        cells = spans(row + uses.begin, row + uses.end)
        return np.repeat(uses.flight, lengths), cells, np.repeat(uses.amount, lengths)
