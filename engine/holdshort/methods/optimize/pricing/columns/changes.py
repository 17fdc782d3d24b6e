"""Counting a column's changes to an earlier plan, and charging for them in pricing."""

import numpy as np

from holdshort.arrays import Bools, Floats, Ints, offsets, spans
from holdshort.methods.earlier_plan import MatchedEarlierPlan
from holdshort.methods.optimize.pricing.columns.flight_table import MARKET, FlightTable
from holdshort.methods.optimize.pricing.columns.table import BRANCH, FLIGHT, HEADER, LANDING, N_STEPS, TAKEOFF
from holdshort.methods.optimize.pricing.inputs.costs import (
    CANCEL,
    CHANGE,
    EARLIER_GROUND,
    EARLIER_LATE,
    REROUTE,
    RETIME,
)
from holdshort.methods.optimize.pricing.inputs.graph import ALL_ROUTES, SOURCE, USUAL_ROUTE, Graph
from holdshort.plan.delays import rerouted
from holdshort.plan.plan import CANCELLED
from holdshort.runtime.compiled import kernel


def count_changes(earlier_plan: MatchedEarlierPlan, record: Ints, entry: Ints, outcomes: Ints) -> Floats:
    """Each entry's weighted changes, times its probability. `outcomes` are each branch's first and last."""
    plan, counts = earlier_plan.plan, np.zeros(len(entry))
    arrays = (plan.takeoff, plan.landing, plan.step_start, plan.step_link)
    takeoff, landing, step_start, step_link = (np.ascontiguousarray(one, np.int64) for one in arrays)
    chances, weights = plan.instance.forecast.probability, np.array(earlier_plan.weights, float)
    _count(
        record,
        entry,
        outcomes,
        chances,
        takeoff,
        landing,
        step_start,
        step_link,
        earlier_plan.has_route,
        weights,
        counts,
    )
    return counts * earlier_plan.is_known[record[entry + FLIGHT]]


@kernel
def _count(
    record: Ints,
    entry: Ints,
    outcomes: Ints,
    probability: Floats,
    takeoff: Ints,
    landing: Ints,
    step_start: Ints,
    step_link: Ints,
    has_route: Bools,
    weights: Floats,
    counts: Floats,
) -> None:
    for item in range(len(entry)):
        at = entry[item]
        flight, branch, n_steps = record[at + FLIGHT], record[at + BRANCH], record[at + N_STEPS]
        for outcome in range(outcomes[branch, 0], outcomes[branch, 1] + 1):
            count = weights[0] * (record[at + TAKEOFF] != takeoff[outcome, flight])
            if record[at + TAKEOFF] != CANCELLED and has_route[outcome, flight]:
                own = outcome * takeoff.shape[1] + flight
                is_same = n_steps == step_start[own + 1] - step_start[own]
                for step in range(n_steps if is_same else 0):
                    is_same &= record[at + HEADER + 2 * step] == step_link[step_start[own] + step]
                count += weights[1] * (not is_same)
            if record[at + TAKEOFF] != CANCELLED:
                count += weights[2] * (record[at + LANDING] != landing[outcome, flight])
            counts[item] += probability[outcome] * count


class Charges:
    """What a search needs to charge for changes. Under a forecast it keeps to the likeliest outcome.

    Each flight becomes a market of its own, whose USUAL_ROUTE is its route in the earlier plan. That one is
    searched free of charge.
    """

    def __init__(self, earlier_plan: MatchedEarlierPlan, graph: Graph, price_row: Ints) -> None:
        plan, flights = earlier_plan.plan, earlier_plan.plan.instance.flights
        self._earlier_plan, self._outcome = earlier_plan, int(plan.instance.forecast.probability.argmax())
        self._has_route = earlier_plan.has_route[self._outcome]
        self._last: tuple[Floats, Floats] | None = None
        subgraphs = graph.subgraphs[flights.market]
        has_others = subgraphs[:, ALL_ROUTES, SOURCE] >= 0
        chained = np.flatnonzero(self._has_route & rerouted(plan)[self._outcome] & has_others)
        self.graph = self._with_chains(graph._replace(subgraphs=subgraphs), chained, price_row)

    def flights(self, flights: FlightTable) -> FlightTable:
        table = flights.table.copy()
        table[:, MARKET] = np.arange(len(table))
        return flights._replace(table=table)

    def coefficients(self, coefficients: Floats) -> Floats:
        """CHANGE comes as the cost of one whole change, and is shared out by kind."""
        if self._last is not None and np.array_equal(self._last[0], coefficients):
            return self._last[1]
        earlier_plan, plan, flights = (
            self._earlier_plan,
            self._earlier_plan.plan,
            self._earlier_plan.plan.instance.flights,
        )
        charged = coefficients.copy()
        charged[:, [CHANGE, REROUTE, RETIME]] = np.outer(
            coefficients[:, CHANGE] * earlier_plan.is_known, earlier_plan.weights
        )
        charged[:, REROUTE] *= self._has_route
        takeoff, is_cancelled = plan.takeoff[self._outcome], plan.cancelled[self._outcome]
        charged[:, CANCEL] += charged[:, CHANGE] * ~is_cancelled
        charged[:, EARLIER_GROUND] = np.where(is_cancelled, -1, takeoff - flights.departure)
        charged[:, EARLIER_LATE] = np.where(is_cancelled, -1, plan.landing[self._outcome] - flights.on_time)
        self._last = coefficients.copy(), charged
        return charged

    def _with_chains(self, graph: Graph, chained: Ints, price_row: Ints) -> Graph:
        """With nodes of their own for these flights' routes."""
        plan, instance = self._earlier_plan.plan, self._earlier_plan.plan.instance
        network, own = instance.network, self._outcome * len(instance.flights) + chained
        link = plan.step_link[spans(plan.step_start[own], plan.step_start[own + 1])]
        lengths, first = np.diff(plan.step_start)[own], len(graph.move_start) - 1
        begin, chain = offsets(lengths + 1), np.repeat(np.arange(len(own)), lengths)
        tail, flown = np.arange(len(link)) + chain, offsets(network.min_periods[link])
        time_to_go = np.zeros(begin[-1], np.int64)
        time_to_go[tail] = flown[offsets(lengths)[1:]][chain] - flown[:-1]
        slower = np.minimum(network.max_periods - network.min_periods, instance.max_air_delay)
        move = np.column_stack([first + tail + 1, network.min_periods[link], slower[link], price_row[link]])
        ends = first + begin[:-1], first + begin[1:] - 1, first + begin[:-1], len(graph.time_to_go) - first
        graph.subgraphs[chained, USUAL_ROUTE] = np.column_stack(np.broadcast_arrays(*ends))

        def joined(old: Ints, more: Ints) -> Ints:
            return np.concatenate([old, more.astype(old.dtype)])

        move_end = len(graph.move) + np.cumsum(np.bincount(tail, minlength=begin[-1]))
        return graph._replace(
            move_start=joined(graph.move_start, move_end),
            move=joined(graph.move, move),
            move_link=joined(graph.move_link, link),
            time_to_go=joined(graph.time_to_go, time_to_go),
            best_move=joined(graph.best_move, np.full(begin[-1], -1)),
            most_nodes=max(graph.most_nodes, int(lengths.max(initial=0)) + 1),
        )
