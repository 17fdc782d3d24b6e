"""Pricing: finding each aircraft's cheapest column at given dual prices, on all cores."""

import copy
from functools import lru_cache
from typing import Protocol, Self

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.instance import Instance
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.deadline import Deadline
from holdshort.methods.optimize.pricing.batch import batch_of
from holdshort.methods.optimize.pricing.columns.builder import ColumnBuilder
from holdshort.methods.optimize.pricing.columns.changes import Charges
from holdshort.methods.optimize.pricing.columns.flight_table import (
    MARKET,
    TURN,
    FlightTable,
    flight_table_of,
    record_sizes,
)
from holdshort.methods.optimize.pricing.columns.table import Columns, gather
from holdshort.methods.optimize.pricing.inputs.costs import TIE
from holdshort.methods.optimize.pricing.inputs.graph import Graph, build_graph
from holdshort.methods.optimize.pricing.one_outcome.aircraft import price_aircraft
from holdshort.methods.optimize.pricing.one_outcome.path_tables import PathSearch, new_rotation_tables
from holdshort.methods.optimize.pricing.routes.arc_prices import ArcPriceRows, ArcPrices, ArcPriceTable
from holdshort.methods.optimize.pricing.routes.labels import new_labels, new_landings
from holdshort.runtime.threads import thread_count

SINGLE_PRECISION = 2.0**-24  # the relative error of one float32 operation


class Finder(Protocol):
    def find(
        self,
        flights: FlightTable,
        coefficients: Floats,
        arc_prices: ArcPrices,
        rotations: Ints,
        values: Floats,
    ) -> tuple[Ints, Ints]:
        """Lower `values` in place. Returns where each cheaper column's record begins, and those records."""


class Pricer:
    """The search is exact, and its answer does not depend on the number of threads."""

    def __init__(self, builder: ColumnBuilder, deadline: Deadline | None = None) -> None:
        self.builder, self._deadline = builder, deadline or Deadline()
        instance = builder.instance
        # Prices are whole multiples of `quantum`, a power of two, so that float32 adds them exactly.
        self.quantum = 2.0 ** np.floor(np.log2(builder.costs.scale / 4096))
        rows, graph = _airspace(instance)
        self._table = ArcPriceTable(rows, builder.cells)
        self._record_sizes = record_sizes(instance)[builder.blocks.rotation]
        self._flights = flight_table_of(instance)
        self._flights_with_turns = self._flights._replace(table=self._flights.table.copy())
        self._flights_with_turns.table[:, TURN] = np.maximum(instance.flights.turn, 1)
        self._is_certain = instance.forecast.n_outcomes == 1
        self._charges: Charges | None = None
        self._finder = self._finder_on(graph)

    def charging(self) -> Self:
        """One that charges the coefficient CHANGE for changes to the earlier plan, on the same arc prices."""
        earlier_plan = self.builder.earlier_plan
        assert earlier_plan is not None, "only an earlier plan can be changed"
        other, (rows, graph) = copy.copy(self), _airspace(self.builder.instance)
        other._charges = charges = Charges(earlier_plan, graph, rows.of_link)
        other._flights = charges.flights(self._flights)
        other._flights_with_turns = charges.flights(self._flights_with_turns)
        other._finder = other._finder_on(charges.graph)
        return other

    def _finder_on(self, graph: Graph) -> Finder:
        instance, past = self.builder.instance, self.builder.past
        if self._is_certain and past is None:
            return PathFinder(instance, graph, self.quantum, self._deadline)
        from holdshort.methods.optimize.pricing.tree.setup import TreeFinder

        return TreeFinder(
            self.builder,
            graph,
            self._deadline,
            self._flights.table[:, MARKET],
            self.quantum / SINGLE_PRECISION,
        )

    def rounded(self, prices: Floats) -> Floats:
        """The nearest prices that `price` can take."""
        cells, priced, rounded = self.builder.cells, np.flatnonzero(prices != 0), np.zeros(len(prices))
        given = prices[priced] if self._is_certain else cells.conditional(prices, priced)
        probability = 1.0 if self._is_certain else cells.probability[priced]
        rounded[priced] = np.rint(given / self.quantum) * self.quantum * probability
        return rounded

    def price(
        self,
        rotations: Ints,
        cutoffs: Floats,
        prices: Floats,
        residual: Floats,
        coefficients: Floats,
        needs_turns: bool = False,
    ) -> tuple[Floats, Columns]:
        """Each rotation's least cost plus dual prices, or its cutoff if that is lower; and what was found.

        - rotations: ascending, and numbered as in `Columns`
        - cutoffs: finite; the lower they are, the quicker the search
        - prices: by cell, and `rounded`
        - residual: no one movement takes more of a cell than this
        - needs_turns: landing and taking off in one period can take more than that of an envelope, so
          make every turn last a period at least

        Once the deadline has passed, the remaining rotations keep their cutoffs unsearched.
        """
        self._table.update(prices if self._is_certain else self.builder.cells.conditional(prices), residual)
        values = np.array(cutoffs, float)
        flights = self._flights_with_turns if needs_turns else self._flights
        if self._charges is not None:
            coefficients = self._charges.coefficients(coefficients)
        start, record = self._finder.find(flights, coefficients, self._table.arc_prices, rotations, values)
        return values, self.builder.columns(start, record)

    def lower_bounds(self, rotations: Ints, values: Floats) -> Floats:
        """The values that `price` returned, less all that its ties and its rounding can have added."""
        if self._deadline.has_passed():
            return np.zeros(len(values))  # some may be unsearched, but no cost is negative
        steps = self._record_sizes[rotations]  # more than the choices, or the additions, along any path
        # Sums of prices are exact in float32 up to here. A value is an average over the outcomes, so it
        # can hide a larger sum in an unlikely one.
        exact_up_to = self.quantum / SINGLE_PRECISION * self.builder.instance.forecast.probability.min()
        rounding = np.where(values >= exact_up_to, steps * SINGLE_PRECISION, 0) * values
        ties = 2e-10 * values + (100 + steps) * TIE  # both searches keep this far under a cutoff, at most
        return np.maximum(values - rounding - ties, 0)


@lru_cache(maxsize=1)
def _airspace(instance: Instance) -> tuple[ArcPriceRows, Graph]:
    rows = ArcPriceRows(instance)
    return rows, build_graph(instance, rows.of_link)


class PathFinder:
    """Pricing from the start of the day, with one outcome."""

    def __init__(self, instance: Instance, graph: Graph, quantum: float, deadline: Deadline) -> None:
        self._graph, self._deadline = graph, deadline
        self._cost_per_nm = quantum * 1e-7  # so small that distance only breaks ties
        self._record_sizes = record_sizes(instance)
        self._scratch = [
            (new_labels(instance, graph), new_landings(instance), new_rotation_tables(instance))
            for _ in range(thread_count())
        ]

    def find(
        self,
        flights: FlightTable,
        coefficients: Floats,
        arc_prices: ArcPrices,
        rotations: Ints,
        values: Floats,
    ) -> tuple[Ints, Ints]:
        batch = batch_of(rotations, values, self._record_sizes)

        def work(thread: int, part: slice) -> None:
            search = PathSearch(
                flights, coefficients, self._graph, arc_prices, self._cost_per_nm, *self._scratch[thread]
            )
            price_aircraft(search, batch.part(part))

        self._deadline.in_chunks(len(rotations), work, tuning.PATH_BATCH)
        found = batch.record_end > batch.record_start
        return gather(batch.record, batch.record_start[found], batch.record_end[found])
