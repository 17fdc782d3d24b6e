"""Each market's quickest route that avoids some links and passes others, whatever the capacities."""

from collections.abc import Sequence

import numpy as np

from holdshort.arrays import Bools, Floats, Ints, offsets
from holdshort.dispatch.tables import NOTHING, Capacities, Graph, whole
from holdshort.operations.controllers.facility import Facility
from holdshort.operations.orders import Routes
from holdshort.runtime.compiled import inner, kernel

_MOST_LOST = 1_000  # periods; it bounds the arrays where the limit on air delay is as good as none


def quickest_routes(facility: Facility, markets: Ints, banned: Bools, gates: Sequence[Bools] = ()) -> Routes:
    """A route flies no `banned` link, and a link of each of the `gates` in order.

    It is empty where there is none within the limit on air delay. Of equally quick ones it is the shortest.
    """
    instance, graph = facility.instance, facility.graph
    fastest, most = whole(instance.markets.fastest[markets]), min(instance.max_air_delay, _MOST_LOST)
    end = offsets(fastest + most)[1:]
    routes = Routes(end.copy(), end, np.zeros(end.max(initial=0), np.int64))
    size = int(graph.views[markets, 4].max(initial=0)) * (len(gates) + 1) + 1
    passes = np.array(gates, bool).reshape(len(gates), len(banned))
    work = np.full((6, size), NOTHING), np.zeros(size)
    _search(
        facility.capacities,
        graph,
        whole(markets),
        fastest,
        most,
        banned,
        passes,
        *work,
        routes.begin,
        routes.link,
    )
    return routes


_FLOWN, _ARC, _BEFORE, _WAITING, _QUEUE, _TOUCHED = range(6)


@kernel
def _search(
    capacities: Capacities,
    graph: Graph,
    markets: Ints,
    fastest: Ints,
    most: int,
    banned: Bools,
    gates: Bools,
    marks: Ints,
    miles: Floats,
    begin: Ints,
    links: Ints,
) -> None:
    """A state is a vertex of the market's view and a count of gates passed. Routes are written backwards."""
    for position in range(len(markets)):
        view, layers = graph.views[markets[position]], len(gates) + 1
        n_touched = _label(capacities, graph, view, fastest[position] + most, banned, gates, marks, miles)
        state = (view[1] - view[2]) * layers + layers - 1
        while marks[_FLOWN, state] > 0:
            begin[position] -= 1
            links[begin[position]] = graph.link[marks[_ARC, state]]
            state = marks[_BEFORE, state]
        for at in range(n_touched):
            marks[_FLOWN, marks[_TOUCHED, at]] = NOTHING


@inner
def _label(
    capacities: Capacities,
    graph: Graph,
    view: Ints,
    longest: int,
    banned: Bools,
    gates: Bools,
    marks: Ints,
    miles: Floats,
) -> int:
    source, sink, first, to_go, layers = view[0], view[1], view[2], view[3], len(gates) + 1
    state = marks[_QUEUE, 0] = marks[_TOUCHED, 0] = (source - first) * layers
    marks[_FLOWN, state], miles[state] = 0, 0.0
    front, back, n_touched = 0, 1, 1
    while front != back:
        state, front = marks[_QUEUE, front], (front + 1) % len(miles)
        marks[_WAITING, state] = NOTHING
        vertex = first + state // layers
        for arc in range(graph.arc_start[vertex], graph.arc_start[vertex + 1] if vertex != sink else 0):
            link, head, passed = graph.link[arc], graph.head[arc], state % layers
            flown, far = (
                marks[_FLOWN, state] + capacities.min_periods[link],
                miles[state] + capacities.length_nm[link],
            )
            if banned[link] or flown + graph.time_to_go[to_go + head] > longest:
                continue
            while passed < layers - 1 and gates[passed, link]:
                passed += 1
            after = (head - first) * layers + passed
            if marks[_FLOWN, after] == NOTHING:
                marks[_TOUCHED, n_touched] = after
                n_touched += 1
            elif flown > marks[_FLOWN, after] or (flown == marks[_FLOWN, after] and far >= miles[after]):
                continue
            marks[_FLOWN, after], marks[_ARC, after], marks[_BEFORE, after], miles[after] = (
                flown,
                arc,
                state,
                far,
            )
            if head == sink and passed == layers - 1:
                longest = flown
            if marks[_WAITING, after] == NOTHING:
                marks[_WAITING, after], marks[_QUEUE, back] = 1, after
                back = (back + 1) % len(miles)
    return n_touched
