"""Where each aircraft is when planning begins."""

from dataclasses import dataclass

import numpy as np

from holdshort.arrays import Bools, Floats, Ints, offsets
from holdshort.errors import InputError
from holdshort.instance import Instance
from holdshort.instance.cost import delay_cost
from holdshort.methods.optimize.pricing.inputs.costs import AIR, CANCEL, GROUND, SQUARE
from holdshort.methods.optimize.pricing.inputs.graph import SOURCE, TARGET, Graph
from holdshort.methods.optimize.pricing.tree.states import ARRIVING, AT_NODE, ON_GROUND, ON_LINK
from holdshort.methods.past import Past
from holdshort.plan.plan import CANCELLED


@dataclass(frozen=True, eq=False)
class Starts:
    """All by rotation, but `is_behind`."""

    # (kind, leg, ground delay, when, where), as in `states.py`; then `where` on the USUAL_ROUTE, or −1
    state: Ints
    step_start: Ints
    steps: Ints  # the (link, exit) pairs that a flight in the air has completed
    record_start: Ints
    record: Ints  # the entries of the flights that are behind it
    is_behind: Bools  # landed, or skipped for a later leg

    def sunk_cost(self, instance: Instance, coefficients: Floats, past: Past | None) -> Floats:
        """What each rotation has been charged for the flights behind it."""
        flights = instance.flights
        if past is None:
            return np.zeros(flights.n_rotations)
        ground, late = past.plan.takeoff[0] - flights.departure, past.plan.landing[0] - flights.on_time
        ground_rate, air_rate, long_delay_rate = coefficients[:, [GROUND, AIR, SQUARE]].T
        flown = delay_cost(ground_rate, air_rate, long_delay_rate, ground, late - ground)
        charged = np.where(past.left, flown, coefficients[:, CANCEL]) * self.is_behind
        return np.bincount(flights.rotation, charged, flights.n_rotations).astype(float)


def starts_of(instance: Instance, graph: Graph, market: Ints, past: Past | None) -> Starts:
    flights = instance.flights
    state = np.tile([ON_GROUND, -1, 0, 0, 0, -1], (flights.n_rotations, 1))
    steps: list[list[int]] = [[] for _ in state]
    records: list[list[int]] = [[] for _ in state]
    is_behind = np.zeros(len(flights), bool)
    if past is not None:
        plan, left = past.plan, np.flatnonzero(past.left)
        pairs = np.column_stack([plan.step_link, plan.step_exit])
        last_to_leave = dict(zip(flights.rotation[left].tolist(), left.tolist(), strict=True))
        for rotation, flight in last_to_leave.items():
            first, has_landed = flights.rotation_start[rotation], plan.landing[0, flight] < past.now
            is_behind[first : flight + has_landed] = True
            for behind in range(first, flight + has_landed):
                own = pairs[plan.steps(behind)]
                times = (
                    (plan.takeoff[0, behind], plan.landing[0, behind])
                    if past.left[behind]
                    else (CANCELLED,) * 2
                )
                records[rotation] += [0, behind, *times, len(own), *own.ravel().tolist()]
            if has_landed:
                state[rotation] = (
                    ON_GROUND,
                    flight - first,
                    0,
                    plan.landing[0, flight] - flights.on_time[flight],
                    0,
                    -1,
                )
                continue
            own = pairs[plan.steps(flight)]
            steps[rotation] = own[own[:, 1] < past.now].ravel().tolist()
            usual, other = graph.subgraphs[market[flight], :, SOURCE]
            now = _in_the_air(instance, graph, past, flight, other if other >= 0 else usual)
            if now is None:
                raise InputError(
                    f'Flight "{flights.names[flight]}" is in the air on a route that it may no longer fly.'
                )
            kind, when, where = now
            on_usual = other >= 0 and kind != ARRIVING and _in_the_air(instance, graph, past, flight, usual)
            state[rotation] = (
                kind,
                flight - first,
                plan.takeoff[0, flight] - flights.departure[flight],
                when,
                where,
                on_usual[2] if on_usual else -1,
            )
    return Starts(
        state=state.astype(np.int64),
        step_start=offsets([len(own) // 2 for own in steps]),
        steps=np.array([part for own in steps for part in own], np.int64).reshape(-1, 2),
        record_start=offsets([len(own) for own in records]),
        record=np.array([part for own in records for part in own], np.int32),
        is_behind=is_behind,
    )


def _in_the_air(
    instance: Instance, graph: Graph, past: Past, flight: int, node: int
) -> tuple[int, int, int] | None:
    """The (kind, when, where) of a flight that has left and not landed, if it can have come from `node`."""
    flights, plan = instance.flights, past.plan
    entry, flown = plan.takeoff[0, flight] + flights.climb[flight], 0
    if entry >= past.now:
        return AT_NODE, 0, node
    for link, leave in zip(
        plan.step_link[plan.steps(flight)], plan.step_exit[plan.steps(flight)], strict=True
    ):
        moves = np.arange(graph.move_start[node], graph.move_start[node + 1])
        moves = moves[graph.move_link[moves] == link]
        if not len(moves):
            return None
        if leave >= past.now:
            return ON_LINK, flown, moves[0]
        node, flown = graph.move[moves[0], TARGET], leave - entry
    return ARRIVING, flown - flights.fastest[flight], 0
