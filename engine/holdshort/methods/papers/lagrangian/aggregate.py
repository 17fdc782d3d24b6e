"""The aggregate model's commodities and airport nodes (sections 1 and 2), as a linear program.

It is a relaxation of the whole problem, so its bounds are true: every valid plan is a flow in it that
costs no more than the plan. For that it can cancel flights, which the paper's model cannot.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from holdshort.arrays import Ints
from holdshort.errors import UnsupportedError
from holdshort.instance import Instance
from holdshort.methods.papers.rows import Row, add_rows, weighted_sum
from holdshort.methods.run import MethodRun

MOST_TAKEOFFS = 150_000
Balance = dict[tuple[int, int], list[tuple[float, Any]]]  # by commodity and period: inflow less outflow


def commodities(instance: Instance, by: str) -> Ints:
    """Each flight's commodity: its market and airline, and whatever else sets a path's cost or landing."""
    flights = instance.flights
    if by == "flight":
        return np.arange(len(flights))
    keys = np.column_stack(
        [flights.market, flights.carrier, flights.descent, flights.air_cost, flights.long_delay_cost]
    )
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


class Aggregate:
    """The model without its airborne flow, whose columns join `departure_node` to `arrival_node`.

    `takeoff[f, g]` is the paper's y: flight f leaves after g periods of delay. Every flight has them, so
    that it keeps its own cost and limit, and they stand for the waiting arc at the departure node too.
    """

    def __init__(self, instance: Instance, run: MethodRun) -> None:
        self.instance = instance
        flights = instance.flights
        self.commodity = commodities(instance, run.options["commodities"])
        self.is_continued = np.diff(flights.rotation, prepend=-1) == 0
        counts = np.where(flights.exempt, 0, instance.max_delay) + 1
        if counts.sum() > MOST_TAKEOFFS:
            raise UnsupportedError(
                f"The method lagrangian cannot hold this scenario: it has over {MOST_TAKEOFFS:,} pairs of a "
                "flight and a take-off time. Use optimize, or take fewer flights or longer periods."
            )
        self.takeoffs = [(f, delay) for f, count in enumerate(counts.tolist()) for delay in range(count)]
        model = self.model = pyo.ConcreteModel("aggregate")
        model.takeoff = pyo.Var(self.takeoffs, bounds=(0, 1))
        model.cancel = pyo.Var(range(len(flights)), bounds=lambda _, f: (0, int(flights.may_cancel[f])))
        model.cost = pyo.Objective(
            expr=weighted_sum(zip(flights.cancel_cost.tolist(), model.cancel.values(), strict=True))
        )
        # Each commodity's landings, split between aircraft that are done and those that fly on.
        self._landings = sorted(
            {
                (k, first + late)
                for k, first in zip(self.commodity.tolist(), flights.on_time.tolist(), strict=True)
                for late in range(instance.max_delay + 1)
            }
        )
        flies_on = np.append(self.is_continued[1:], False)[: len(flights)]
        for name, own in [("to_done", ~flies_on), ("to_next", flies_on)]:
            kinds = set(self.commodity[own].tolist())
            model.add_component(name, _flows([key for key in self._landings if key[0] in kinds]))
        model.spare = _flows(self._resumable())
        add_rows(model, "departure_node", self.departure_node(), run)
        add_rows(model, "arrival_node", self.arrival_node(), run)
        add_rows(model, "done_node", self.done_node(np.flatnonzero(~flies_on).tolist()), run)
        add_rows(model, "turnaround_node", self.turnaround_node(), run)
        add_rows(model, "every_flight_leaves", self.every_flight_leaves(), run)
        add_rows(model, "aircraft_is_there", aircraft_is_there(instance, model.cancel), run)
        add_rows(model, "resumes_after_cancelling", self.resumes_after_cancelling(), run)

    def departure_node(self) -> Iterator[Row]:
        """(6), node D: the flights that take off become their commodity's flow into the airspace."""
        flights, balance = self.instance.flights, _balance()
        entry, commodity = (flights.departure + flights.climb).tolist(), self.commodity.tolist()
        for (f, delay), takeoff in self.model.takeoff.items():
            balance[commodity[f], entry[f] + delay].append((1, takeoff))
        return (Row(key, balance[key], 0, 0) for key in sorted(balance))

    def arrival_node(self) -> Iterator[Row]:
        """(3), node A: an aircraft that lands is either done or flies on."""
        arcs = self.model.to_done, self.model.to_next
        return (Row(key, [(-1, arc[key]) for arc in arcs if key in arc], 0, 0) for key in self._landings)

    def done_node(self, last_legs: list[int]) -> Iterator[Row]:
        """(4), node B: each aircraft's last flight leaves the network when it must have landed."""
        balance = _balance(self.model.to_done)
        for f in last_legs:
            deadline = int(self.instance.flights.on_time[f]) + self.instance.max_delay
            balance[int(self.commodity[f]), deadline] += [(-1, 1), (1, self.model.cancel[f])]
        return self._with_waiting("done", balance)

    def turnaround_node(self) -> Iterator[Row]:
        """(5), node C: a continued flight takes any aircraft of its previous flight's commodity."""
        flights, balance = self.instance.flights, _balance(self.model.to_next)
        needed, commodity = (flights.departure - flights.turn).tolist(), self.commodity.tolist()
        for (f, delay), takeoff in self.model.takeoff.items():
            if self.is_continued[f]:
                balance[commodity[f - 1], needed[f] + delay].append((-1, takeoff))
        for f, spare in self.model.spare.items():
            balance[commodity[f - 1], needed[f]].append((1, spare))
        return self._with_waiting("waiting", balance)

    def every_flight_leaves(self) -> Iterator[Row]:
        """(8), unless it is cancelled."""
        terms = [[(1.0, cancel)] for cancel in self.model.cancel.values()]
        for (f, _), takeoff in self.model.takeoff.items():
            terms[f].append((1, takeoff))
        return (Row(f, own, 1, 1) for f, own in enumerate(terms))

    def resumes_after_cancelling(self) -> Iterator[Row]:
        """A flight that is flown after a cancelled one has an aircraft that never left."""
        cancel = self.model.cancel
        for f, spare in self.model.spare.items():
            yield Row((f, "previous"), [(1, spare), (-1, cancel[f - 1])], upper=0)
            yield Row((f, "own"), [(1, spare), (1, cancel[f])], upper=1)

    def _resumable(self) -> list[int]:
        """The flights that leave from where their aircraft has left before."""
        flights = self.instance.flights
        return [
            f
            for f, first in enumerate(flights.rotation_start[flights.rotation].tolist())
            if flights.origin[f] in flights.origin[first:f]
        ]

    def _with_waiting(self, name: str, balance: Balance) -> Iterator[Row]:
        """A node's rows, with a free arc from each of its periods to the next."""
        keys = sorted(balance)
        waiting = _flows(keys)
        self.model.add_component(name, waiting)
        for before, key in zip([None, *keys], keys, strict=False):
            carried = [(1, waiting[before])] if before and before[0] == key[0] else []
            yield Row(key, [*balance[key], *carried, (-1, waiting[key])], 0, 0)


def aircraft_is_there(instance: Instance, cancel: Any) -> Iterator[Row]:
    """An aircraft leaves an airport no more often than it has been there, so cancellations follow on."""
    flights = instance.flights
    origin, destination = flights.origin.tolist(), flights.destination.tolist()
    for f, first in enumerate(flights.rotation_start[flights.rotation].tolist()):
        if f > first and flights.may_cancel[first:f].any():
            came = [(-1, cancel[leg]) for leg in range(first, f) if destination[leg] == origin[f]]
            left = [(1, cancel[leg]) for leg in range(first, f + 1) if origin[leg] == origin[f]]
            yield Row(f, came + left, lower=0)


def _flows(keys: list[Any]) -> Any:
    return pyo.Var(keys, domain=pyo.NonNegativeReals)


def _balance(inflow: Any = None) -> Balance:
    return defaultdict(list, {} if inflow is None else {key: [(1, arc)] for key, arc in inflow.items()})
