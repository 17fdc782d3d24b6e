"""The restricted master problem, kept in HiGHS from round to round."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csc_array, hstack, vstack

from holdshort.arrays import Floats, Ints, offsets, spans
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.methods.optimize.pricing.columns.table import USE, USE_END, Columns
from holdshort.runtime.mip.highs import DUAL_SIMPLEX, PRIMAL_SIMPLEX, Highs
from holdshort.runtime.mip.matrix import Matrix

STRATEGIES = {"dual": DUAL_SIMPLEX, "primal": PRIMAL_SIMPLEX}


class Master:
    """Choose at most one column for each aircraft, within capacity, for the most benefit.

    A column's benefit is what it saves against cancelling all of its aircraft's flights. The first rows are
    the aircraft's. A capacity cell has a row from the moment that the pool could overfill it: the others
    cannot bind, and a new row cuts off no earlier solution, so the simplex method goes on from its basis.
    """

    def __init__(
        self, all_cancelled: Columns, capacity: Floats, unit: float, simplex: str, seed: int
    ) -> None:
        self.n_aircraft, self.capacity = len(all_cancelled), capacity
        self.columns = all_cancelled.take(np.zeros(0, np.int64))
        self.benefit: Floats = np.zeros(0)
        self.weight: Floats = np.zeros(0)
        self.value = 0.0  # of the last master that was solved to the end
        self.split: Ints = np.zeros(0, np.int64)  # the aircraft that it shares among several columns
        self.cells: Ints = np.zeros(0, np.int64)
        self._uses = csc_array((len(capacity), 0))
        self._most = csc_array((len(capacity), self.n_aircraft))  # that each aircraft can take of each cell
        self._known: set[bytes] = set()
        empty = Matrix.of(np.zeros(0), csc_array((self.n_aircraft, 0)), -np.inf, 1.0, unit=unit)
        options = {"solver": "simplex", "simplex_strategy": STRATEGIES[simplex]}
        self._highs = Highs(empty, seed=seed, options=options)

    @property
    def limits(self) -> Floats:
        return np.append(np.ones(self.n_aircraft), self.capacity[self.cells])

    def matrix(self, first: int = 0) -> csc_array:
        """[row, column], from column `first` on."""
        rotation = self.columns.rotation[first:]
        own = csc_array(
            (np.ones(len(rotation)), rotation, np.arange(len(rotation) + 1)), (self.n_aircraft, len(rotation))
        )
        return vstack([own, self._uses[:, first:].tocsr()[self.cells]], format="csc")

    def unknown(self, columns: Columns) -> Columns:
        start, record = columns.records()
        keys = (record[start[column] : start[column + 1]].tobytes() for column in range(len(columns)))
        return columns.take(np.array([key not in self._known for key in keys], bool))

    def add(self, columns: Columns, benefit: Floats) -> None:
        """At most one new column for each aircraft."""
        start, record = columns.records()
        self._known.update(
            record[start[column] : start[column + 1]].tobytes() for column in range(len(columns))
        )
        begin, end = columns.span[:, USE], columns.span[:, USE_END]
        use = spans(begin, end)
        entries = (columns.storage.amount[use].astype(float), columns.storage.cell[use], offsets(end - begin))
        uses = csc_array(entries, (len(self.capacity), len(columns)))
        uses.sum_duplicates()
        owner = csc_array(
            (np.ones(len(columns)), (np.arange(len(columns)), columns.rotation)),
            (len(columns), self.n_aircraft),
        )
        self._most = self._most.maximum(uses @ owner)
        can_bind = np.flatnonzero(self._most.sum(axis=1) > self.capacity + CAPACITY_TOLERANCE)
        fresh = np.setdiff1d(can_bind, self.cells)
        self._highs.add_rows(self._uses.tocsr()[fresh], self.capacity[fresh])

        first = len(self.columns)
        self.cells, self.columns = np.append(self.cells, fresh), self.columns.extended(columns)
        self._uses = hstack([self._uses, uses], format="csc")
        self.benefit, self.weight = (
            np.append(self.benefit, benefit),
            np.append(self.weight, np.zeros(len(columns))),
        )
        self._highs.add_columns(self.matrix(first), -benefit)

    def revalue(self, benefit: Floats) -> None:
        self.benefit = benefit
        self._highs.set_costs(np.arange(len(benefit)), -benefit)

    def solve(self, seconds: float, stop: Callable[[], bool] | None) -> Floats | None:
        """Each cell's price, or None if time ran out; `weight` is then the last point reached."""
        prices = np.zeros(len(self.capacity))
        if not len(self.columns):
            return prices
        end = self._highs.run(seconds, stop)
        if end.point is not None:
            self.weight = np.clip(end.point, 0, 1)
        if end.duals is None:
            return None
        self.value = float(self.benefit @ self.weight)
        self.split = self.columns.rotation[np.minimum(self.weight, 1 - self.weight) > 1e-6]
        prices[self.cells] = np.maximum(-end.duals.of_rows[self.n_aircraft :], 0)
        return prices
