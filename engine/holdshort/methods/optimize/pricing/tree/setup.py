"""Pricing with a forecast, or from a time: each aircraft's column is a tree of trajectories."""

import numpy as np

from holdshort.arrays import Bools, Floats, Ints, offsets
from holdshort.instance import Instance
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.deadline import Deadline
from holdshort.methods.optimize.pricing.batch import Batch, batch_of
from holdshort.methods.optimize.pricing.columns.builder import ColumnBuilder
from holdshort.methods.optimize.pricing.columns.flight_table import FlightTable, record_sizes
from holdshort.methods.optimize.pricing.columns.table import FLIGHT, HEADER, N_STEPS
from holdshort.methods.optimize.pricing.inputs.graph import Graph
from holdshort.methods.optimize.pricing.routes.arc_prices import ArcPrices
from holdshort.methods.optimize.pricing.routes.labels import new_labels, new_landings
from holdshort.methods.optimize.pricing.tree.kernel import Beginnings, price_trees
from holdshort.methods.optimize.pricing.tree.starts import starts_of
from holdshort.methods.optimize.pricing.tree.states import (
    BEGINS,
    CHILD,
    LINK_PRICES,
    PARENT,
    RUNWAY_PRICES,
    SIBLING,
    SPLITS,
    SUBTREE_END,
    TreeSearch,
    new_hash_table,
)
from holdshort.methods.optimize.pricing.tree.tables import new_tree_tables
from holdshort.runtime.compiled import kernel
from holdshort.runtime.threads import thread_count
from holdshort.scenario.forecast import NEVER

FIRST_ENTRIES = 1 << 16  # of a thread's hash table, which grows when it fills
NEXT_TO_IMPOSSIBLE = 1e-60  # the probability that stands for 0, since such a branch needs a policy too


class TreeFinder:
    def __init__(
        self, builder: ColumnBuilder, graph: Graph, deadline: Deadline, market: Ints, exact_up_to: float
    ) -> None:
        """`market` is each flight's in `graph`."""
        instance, past, blocks = builder.instance, builder.past, builder.blocks
        self._builder, self._graph, self._deadline = builder, graph, deadline
        self._exact_up_to, forecast = exact_up_to, instance.forecast
        self._starts = starts = starts_of(instance, graph, market, past)
        n_outcomes = forecast.below.sum(axis=1)[blocks.branch]
        self._record_sizes = record_sizes(instance)[blocks.rotation] * n_outcomes
        self._batch = max(int(tuning.TREE_BATCH * len(blocks) / max(n_outcomes.sum(), 1)), 1)
        probability = np.maximum(forecast.below @ forecast.probability, 1e-300)
        self._given_parent = np.maximum(probability / probability[forecast.parent], NEXT_TO_IMPOSSIBLE)
        least_likely = np.where(forecast.below, forecast.probability, 1).min(axis=1) / probability
        least_likely = np.maximum(least_likely, NEXT_TO_IMPOSSIBLE)[blocks.branch]
        self._beginnings = Beginnings(
            blocks.rotation, blocks.branch, least_likely, starts.state, starts.step_start, starts.steps
        )
        self._first_outcome = forecast.below.argmax(axis=1)
        self._branch = _branch_table(instance, past.now if past else 0)
        self._tables = [
            (new_tree_tables(instance), new_labels(instance, graph), new_landings(instance))
            for _ in range(thread_count())
        ]
        self._hash_tables = [new_hash_table(FIRST_ENTRIES) for _ in range(thread_count())]

    def find(
        self,
        flights: FlightTable,
        coefficients: Floats,
        arc_prices: ArcPrices,
        rotations: Ints,
        values: Floats,
    ) -> tuple[Ints, Ints]:
        instance, past, blocks = self._builder.instance, self._builder.past, self._builder.blocks
        n_outcomes = instance.forecast.n_outcomes
        self._branch[:, LINK_PRICES] = self._first_outcome * (len(arc_prices.link) // n_outcomes)
        self._branch[:, RUNWAY_PRICES] = self._first_outcome * (len(arc_prices.runway) // n_outcomes)
        shared = flights, coefficients, self._graph, arc_prices, self._branch, self._given_parent
        sunk_cost = self._starts.sunk_cost(instance, coefficients, past)[blocks.rotation[rotations]]
        probability = blocks.probability[rotations]
        batch = batch_of(rotations, (values - sunk_cost) / probability, self._record_sizes)
        most_legs = np.diff(flights.rotation_start).max()
        most_steps = instance.flights.fastest.max() + flights.max_air_delay

        def work(thread: int, part: slice) -> None:
            path = np.zeros((most_legs, most_steps, 2), np.int64)
            stack = np.zeros((len(self._branch) + 1, 8), np.int64)
            while not self._deadline.has_passed():
                fields = *shared, self._exact_up_to, *self._tables[thread], *self._hash_tables[thread]
                search = TreeSearch(*fields)
                done = price_trees(search, batch.part(part), self._beginnings, path, stack)
                part = slice(part.start + done, part.stop)
                if part.start == part.stop:
                    return
                self._hash_tables[thread] = new_hash_table(4 * len(search.entry))

        self._deadline.in_chunks(len(rotations), work, self._batch)
        found = batch.record_end > batch.record_start
        values[found] = (batch.values * probability + sunk_cost)[found]
        return self._whole_records(batch, found, flights.rotation_start)

    def _whole_records(self, batch: Batch, found: Bools, rotation_start: Ints) -> tuple[Ints, Ints]:
        """Join what each aircraft has flown to what was found for it, with the entries flight by flight."""
        starts, rotations = self._starts, self._builder.blocks.rotation[batch.rotations[found]]
        begin, end = batch.record_start[found], batch.record_end[found]
        end = np.where(end - begin < HEADER, begin, end)
        start = offsets(np.diff(starts.record_start)[rotations] + end - begin)
        whole = np.empty(start[-1], np.int32)
        _join(starts.record_start, starts.record, rotation_start, rotations, batch.record, begin, end, whole)
        return start, whole


@kernel
def _join(
    behind_start: Ints,
    behind: Ints,
    rotation_start: Ints,
    rotations: Ints,
    ahead: Ints,
    begin: Ints,
    end: Ints,
    whole: Ints,
) -> None:
    size = 0
    for item, rotation in enumerate(rotations):
        for at in range(behind_start[rotation], behind_start[rotation + 1]):
            whole[size] = behind[at]
            size += 1
        for flight in range(rotation_start[rotation], rotation_start[rotation + 1]):
            entry = begin[item]
            while entry < end[item]:
                length = HEADER + 2 * ahead[entry + N_STEPS]
                if ahead[entry + FLIGHT] == flight:
                    for step in range(np.uint64(length)):
                        whole[np.uint64(size) + step] = ahead[np.uint64(entry) + step]
                    size += length
                entry += length


def _branch_table(instance: Instance, now: int) -> Ints:
    forecast = instance.forecast
    branch = np.full((len(forecast.parent), 8), -1)
    branch[:, SUBTREE_END] = np.arange(len(branch)) + 1
    branch[:, PARENT] = forecast.parent
    branch[:, BEGINS] = np.maximum(forecast.known_from, now)
    branch[:, SPLITS] = NEVER
    for child in range(len(branch) - 1, 0, -1):  # each goes to the front of its parent's list
        parent = forecast.parent[child]
        branch[child, SIBLING], branch[parent, CHILD] = branch[parent, CHILD], child
        branch[parent, SPLITS] = branch[child, BEGINS]
        branch[parent, SUBTREE_END] = max(branch[parent, SUBTREE_END], branch[child, SUBTREE_END])
    return branch
