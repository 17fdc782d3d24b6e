"""Step 1: the value of the aggregate model's linear relaxation, with its capacity constraints (7).

On a network of any size that program has millions of arcs, so its airborne paths are added as they are
needed: those that the Lagrangian problem uses at the program's own dual prices.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from holdshort.methods.papers.lagrangian.paths import Path
from holdshort.methods.papers.lagrangian.relaxed import POSITIVE, Flow, Relaxed, add_columns, optimise
from holdshort.methods.run import MethodRun

_DEARER = 10
_LAST_PENALTY = 1e6  # in periods of delay, beyond what cancelling every flight costs


class LinearRelaxation:
    """`bounds` sets `value`, the dual `prices` and the `paths` with flow, if any flow fits the capacity."""

    def __init__(self, relaxed: Relaxed) -> None:
        self.relaxed = relaxed
        self.value: float | None = None
        self.prices = np.zeros(relaxed.airspace.capacity.shape)
        self._highs = highs = relaxed.new_program()
        capacity = relaxed.airspace.most_load.ravel()
        self._cells = np.flatnonzero(np.isfinite(capacity) & (capacity > 0))
        self._rows = highs.n_rows + np.arange(len(self._cells))
        self._row_of = dict(zip(self._cells.tolist(), self._rows.tolist(), strict=True))
        takeoffs = [
            (self._row_of[cell] - self._rows[0], column, amount)
            for column, at in enumerate(zip(*(part.tolist() for part in relaxed.takeoff_at), strict=True))
            for cell, amount in relaxed.airspace.takeoff_use(*at)
            if cell in self._row_of
        ]
        row, column, amount = np.array(takeoffs).reshape(-1, 3).T
        use = csr_array((amount, (row.astype(int), column.astype(int))), (len(self._cells), highs.n_columns))
        highs.add_rows(use, capacity[self._cells])
        # Overloads are allowed at a price, so that the first few paths already make a solution.
        self._overloads = highs.n_columns + np.arange(len(self._cells))
        add_columns(highs, np.zeros(len(self._cells)), [[(row, -1.0)] for row in self._rows.tolist()])
        self._known: dict[tuple[int, Path], None] = {}  # in the order of their columns
        self.paths: list[Path] = []

    def bounds(self, flow: Flow, run: MethodRun) -> Iterator[float]:
        """True lower bounds, the last of which is the relaxation's value. `flow` gives the first paths."""
        highs, overloads = self._highs, self._overloads
        instance = self.relaxed.aggregate.instance
        penalty = (
            float(instance.flown_cost(np.arange(len(instance.flights)), 1, 1).max()) + instance.cost_unit
        )
        last = _LAST_PENALTY * penalty + float(instance.flights.cancel_cost @ instance.flights.may_cancel)
        self._add(flow)
        while penalty < last:
            penalty *= _DEARER
            highs.set_costs(overloads, np.full(len(overloads), penalty))
            while True:
                optimum = optimise(highs, run)
                assert optimum is not None, "any cell may be overloaded"
                point, duals = optimum
                value = duals.value
                prices = np.zeros(self.relaxed.airspace.capacity.shape)
                prices.flat[self._cells] = np.maximum(-duals.of_rows[self._rows], 0)
                is_overloaded = (point[overloads] > POSITIVE).any()
                priced = self.relaxed.solve(prices, run)
                assert priced is not None, "multipliers change only costs"
                yield priced.value
                if value - priced.value <= POSITIVE * max(value, instance.cost_unit) or not self._add(priced):
                    break
            if not is_overloaded:
                self.value, self.prices = max(value, 0.0), prices
                amounts = point[highs.n_columns - len(self._known) :]
                used = zip(self._known, amounts > POSITIVE, strict=True)
                self.paths = [path for (_, path), has_flow in used if has_flow]
                return

    def _add(self, flow: Flow) -> bool:
        """False if every path of the flow was there already."""
        relaxed = self.relaxed
        new = [stream for stream in flow.streams if (stream.slot, stream.path) not in self._known]
        self._known |= dict.fromkeys((stream.slot, stream.path) for stream in new)
        columns = [
            relaxed.node_entries(stream.slot, stream.air_delay)
            + [
                (self._row_of[cell], amount)
                for cell, amount in relaxed.airspace.use(stream.path, relaxed.descent[stream.slot])
                if cell in self._row_of
            ]
            for stream in new
        ]
        add_columns(
            self._highs, np.array([relaxed.air_cost[one.slot, one.air_delay] for one in new]), columns
        )
        return bool(new)
