"""The Lagrangian problem: the aggregate model, with its capacity constraints (7) priced in the objective."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from holdshort.arrays import Floats, offsets
from holdshort.methods.papers.lagrangian.aggregate import Aggregate
from holdshort.methods.papers.lagrangian.paths import Airspace, Path
from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import Highs, OutOfTimeError
from holdshort.runtime.mip.core import Duals
from holdshort.runtime.mip.highs import PRIMAL_SIMPLEX
from holdshort.runtime.mip.matrix import compiled

POSITIVE = 1e-6


class Stream(NamedTuple):
    """Some of a commodity's flow, along one path. `arcs` are the path's in its corridor."""

    amount: float
    slot: int
    air_delay: int
    arcs: list[int]
    path: Path


class Flow(NamedTuple):
    """An optimum of the Lagrangian problem. Its `value` is a lower bound on every plan's cost."""

    value: float
    takeoff: Floats  # in the order of Aggregate.takeoffs
    streams: list[Stream]
    load: Floats  # [resource, period]


class Relaxed:
    """A *slot* is a commodity and a period of entry: one row of the departure node, which comes first.

    Airborne flow has a column for each slot and air delay, which costs what the cheapest such path does.
    A column is added once it beats every earlier landing, since waiting after a landing is free.
    """

    def __init__(self, aggregate: Aggregate, airspace: Airspace, run: MethodRun) -> None:
        self.aggregate, self.airspace = aggregate, airspace
        instance, flights, model = aggregate.instance, aggregate.instance.flights, aggregate.model
        self.matrix, variables, _ = compiled(model, lambda: run.is_over, instance.cost_unit)
        assert all(a is b for a, b in zip(variables, model.takeoff.values(), strict=False))
        flight, delay = np.array(aggregate.takeoffs).T
        self._flight = flight
        self.takeoff_at = flights.origin[flight], flights.departure[flight] + delay
        self.takeoff_cost = instance.flown_cost(flight, delay, 0)

        self.commodity, self.entry = np.array(list(model.departure_node)).T
        slot_of = {key: slot for slot, key in enumerate(model.departure_node)}
        entries = (self.takeoff_at[1] + flights.climb[flight]).tolist()
        self.takeoff_slot = np.array(
            [slot_of[k] for k in zip(aggregate.commodity[flight], entries, strict=True)]
        )
        # Flow does not know its flight, so its cost and its limit are those of the least delayed one.
        least = np.full(len(slot_of), instance.max_delay)
        np.minimum.at(least, self.takeoff_slot, delay)
        example = np.unique(aggregate.commodity, return_index=True)[1][self.commodity]
        self.market, self.descent = flights.market[example], flights.descent[example]
        self.destination = flights.destination[example]
        air, ground, own = np.arange(instance.max_air_delay + 1), least[:, None], example[:, None]
        self.air_cost = instance.flown_cost(own, ground, air) - instance.flown_cost(own, ground, 0)
        self.air_cost[ground + air > instance.max_delay] = np.inf
        on_time = self.entry + flights.fastest[example] + self.descent
        self.landing = np.minimum(on_time[:, None] + air, instance.horizon - 1)
        self._arrival_row = {key: row for row, key in enumerate(model.arrival_node, len(slot_of))}
        self._column = np.full(self.air_cost.shape, -1)
        self._highs = self.new_program()

    def new_program(self) -> Highs:
        """The airport nodes in HiGHS, with no airborne flow yet."""
        cost, upper = self.matrix.cost.copy(), self.matrix.upper.copy()
        cost[: len(self.takeoff_cost)] = self.takeoff_cost
        upper[np.flatnonzero(np.isinf(self._takeoff_prices(np.zeros(self.airspace.capacity.shape))))] = 0
        return Highs(replace(self.matrix.relaxed(), cost=cost, offset=0.0, upper=upper))

    def size(self) -> dict[str, int]:
        return {"variables": self._highs.n_columns, "constraints": self._highs.n_rows}

    def node_entries(self, slot: int, air_delay: int) -> list[tuple[int, float]]:
        """An airborne column's rows at its two airports."""
        return [(slot, -1.0), (self._arrival_row[self.commodity[slot], self.landing[slot, air_delay]], 1.0)]

    def solve(self, multipliers: Floats, run: MethodRun) -> Flow | None:
        """None where there is no flow at all, which proves that there is no plan."""
        airspace, instance, highs = self.airspace, self.aggregate.instance, self._highs
        price, holding = _with_holding(
            airspace.search(multipliers)[self.market, self.entry], instance.max_holding
        )
        landing_prices = airspace.movement_prices(instance.resources.landing_use, multipliers)
        cost = self.air_cost + price + landing_prices[self.destination[:, None], self.landing]
        earlier = np.pad(
            np.minimum.accumulate(cost, axis=1)[:, :-1], ((0, 0), (1, 0)), constant_values=np.inf
        )
        new = np.argwhere((cost < earlier) & (self._column < 0))
        self._column[*new.T] = highs.n_columns + np.arange(len(new))
        add_columns(highs, np.zeros(len(new)), [self.node_entries(*one) for one in new.tolist()])
        present = self._column >= 0
        takeoff = self.takeoff_cost + np.nan_to_num(self._takeoff_prices(multipliers), posinf=0)
        columns = np.concatenate([np.arange(len(takeoff)), self._column[present]])
        highs.set_costs(columns, np.concatenate([takeoff, cost[present]]))
        if (optimum := optimise(highs, run)) is None:
            return None
        point, duals = optimum

        self._priced = self.takeoff_cost + self._takeoff_prices(multipliers), cost, holding
        amounts, load = np.where(present, point[self._column], 0), np.zeros(multipliers.size)
        streams = []
        for slot, air in np.argwhere(amounts > POSITIVE).tolist():
            market, entry, held = int(self.market[slot]), int(self.entry[slot]), int(holding[slot, air])
            arcs = airspace.arcs(market, entry, air - held)
            streams.append(
                Stream(amounts[slot, air], slot, air, arcs, airspace.path(market, entry, arcs, held))
            )
            for cell, amount in airspace.use(streams[-1].path, self.descent[slot]):
                load[cell] += amount * amounts[slot, air]
        for column in np.flatnonzero(point[: len(takeoff)] > POSITIVE):
            for cell, amount in airspace.takeoff_use(*(part[column] for part in self.takeoff_at)):
                load[cell] += amount * point[column]
        priced = multipliers > 0
        value = duals.value - float(multipliers[priced] @ airspace.most_load[priced])
        return Flow(value, point[: len(takeoff)], streams, load.reshape(multipliers.shape))

    def cheapest_from(self, flight: int, ready: int) -> Path | None:
        """At the last multipliers, the flight's cheapest path that takes off no sooner than `ready`."""
        takeoff, cost, holding = self._priced
        own = np.flatnonzero((self._flight == flight) & (self.takeoff_at[1] >= ready))
        total = takeoff[own, None] + cost[self.takeoff_slot[own]]
        if not np.isfinite(total).any():
            return None
        best, air = divmod(int(total.argmin()), total.shape[1])
        slot = self.takeoff_slot[own[best]]
        market, entry, held = int(self.market[slot]), int(self.entry[slot]), int(holding[slot, air])
        return self.airspace.path(market, entry, self.airspace.arcs(market, entry, air - held), held)

    def _takeoff_prices(self, multipliers: Floats) -> Floats:
        use = self.aggregate.instance.resources.takeoff_use
        return self.airspace.movement_prices(use, multipliers)[self.takeoff_at]


def _with_holding(prices: Floats, most: int) -> tuple[Floats, np.ndarray]:
    """The least price at each air delay, of which up to `most` may be holding, and how much is."""
    least, holding = prices.copy(), np.zeros(prices.shape, np.int64)
    for held in range(1, most + 1):
        better = prices[:, :-held] <= least[:, held:]
        least[:, held:][better], holding[:, held:][better] = prices[:, :-held][better], held
    return least, holding


def add_columns(highs: Highs, costs: Floats, columns: list[list[tuple[int, float]]]) -> None:
    if columns:
        rows, values = zip(*(entry for column in columns for entry in column), strict=True)
        start = offsets([len(column) for column in columns])
        entries = csc_array((values, rows, start), (highs.n_rows, len(columns)))
        entries.sum_duplicates()
        highs.add_columns(entries, costs)


def optimise(highs: Highs, run: MethodRun) -> tuple[Floats, Duals] | None:
    """None if the program is infeasible. Later solves start from this one's basis, which stays feasible."""
    if run.is_over:
        raise OutOfTimeError
    end = highs.run(run.seconds_left, run.stop)
    highs.set_options(simplex_strategy=PRIMAL_SIMPLEX)
    if end.ending == "infeasible":
        return None
    if end.point is None or end.duals is None:
        raise OutOfTimeError
    return end.point, end.duals
