"""The paired round-robin (Zhong's algorithm 3), as a draft that a rule or a class can play."""

from dataclasses import dataclass

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.errors import InputError
from holdshort.leases.problem import Problem

RULES = (1, 2, 3, 4)
Bundle = tuple[int, ...]  # the years of one or two leases


@dataclass(frozen=True)
class Turn:
    """`carrier` and `hour` are positions in the problem. `size` is how many leases it takes."""

    carrier: int
    hour: int
    size: int


class LeaseDraft:
    """Hour by hour, carriers take turns to pick a pair of leases, or one when one is all they lack."""

    def __init__(self, problem: Problem, rule: int) -> None:
        self.problem = problem
        self.assignment = problem.empty()
        self.left = problem.pool.copy()
        self.picks: list[tuple[Turn, Bundle]] = []
        self._each_bundle = rule in (2, 4)
        by_value = rule in (1, 2)
        # Rules 1 and 2 reckon in discounted, valued years (GDV); rules 3 and 4 in plain years (GDY).
        self._worth = problem.worth if by_value else problem.years.astype(float)
        self._values = problem.values if by_value else (problem.slots > 0).astype(float)
        self._ahead = np.zeros(len(problem.carriers))  # of average leases on the slots that it has so far
        self._begin(0)

    @property
    def turn(self) -> Turn | None:
        """None once every slot has its lease."""
        return self.queue[0] if self.queue else None

    @property
    def target_years(self) -> float:
        """The average lease at which the carrier whose turn it is should aim."""
        return float(np.interp(self._targets[self.queue[0].carrier], self._worth, self.problem.years))

    def bundles(self) -> list[Bundle]:
        """Every bundle left for this turn, nearest the carrier's target first.

        Of equally near pairs the widest comes first, which saves the middle lengths for single picks.
        """
        turn = self.queue[0]
        left = self.left[turn.hour]
        lengths = np.flatnonzero(left)
        if turn.size == 1:
            options = lengths[:, None]
        else:
            first, second = np.triu_indices(len(lengths))
            options = np.column_stack([lengths[first], lengths[second]])
            options = options[(first != second) | (left[lengths[first]] > 1)]
        miss = np.abs(self._worth[options].mean(axis=1) - self._targets[turn.carrier]).round(9)
        order = np.lexsort([options[:, 0] - options[:, -1], miss])
        return [tuple(years) for years in (options[order] + 1).tolist()]

    def take(self, bundle: Bundle | None = None) -> Bundle:
        """Play the turn with this bundle, or with the rule's own choice."""
        options = self.bundles() if self.queue else []
        bundle = options[0] if bundle is None and options else bundle
        if bundle is None or bundle not in options:
            raise InputError("That bundle is not on offer in this turn.")
        turn = self.queue.pop(0)
        self.picks.append((turn, bundle))
        for length in (years - 1 for years in bundle):
            self.assignment[turn.carrier, turn.hour, length] += 1
            self.left[turn.hour, length] -= 1
            gain = self._worth[length] - self._worth.mean()
            self._ahead[turn.carrier] += gain * self._values[turn.carrier, turn.hour]
        if not self.queue and turn.hour + 1 < len(self.problem.hours):
            self._begin(turn.hour + 1)
        elif self._each_bundle:
            self._targets = self._making_up(turn.hour)
        return bundle

    def _begin(self, hour: int) -> None:
        """Queue the hour's turns: one a carrier in each round, single-slot carriers first and then those
        furthest from their target."""
        wanted = self.problem.slots[:, hour]
        order = np.lexsort([-np.abs(self._ahead / self.problem.sizes).round(9), wanted != 1]).tolist()
        self.queue: list[Turn] = [
            Turn(carrier, hour, int(min(wanted[carrier] - taken, 2)))
            for taken in range(0, wanted.max(), 2)
            for carrier in order
            if wanted[carrier] > taken
        ]
        self._targets = self._making_up(hour)

    def _making_up(self, hour: int) -> Floats:
        """The worth a slot at which each carrier's remaining picks of the hour would put it on target."""
        stake = (self.problem.slots[:, hour] - self.assignment[:, hour].sum(axis=1)) * self._values[:, hour]
        return self._worth.mean() - self._ahead / np.where(stake > 0, stake, np.inf)


def round_robin(problem: Problem, rule: int) -> Ints:
    draft = LeaseDraft(problem, rule)
    while draft.turn:
        draft.take()
    return draft.assignment
