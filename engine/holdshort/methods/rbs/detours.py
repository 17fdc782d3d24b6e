"""One flight's cheapest take-off, route and landing in the capacity that is left.

It does not use `dispatch.route_search`, which loses at most 61 periods and does not always take the shortest
of equally quick routes: with that search, today's practice on the sample `northeast` costs 0.5% more.
"""

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.dispatch.tables import Capacities
from holdshort.instance import Instance
from holdshort.instance.resources import CAPACITY_TOLERANCE, uses
from holdshort.instance.route_graph import route_graph
from holdshort.plan.plan import CANCELLED, Flown
from holdshort.runtime.compiled import kernel


class Detours:
    def __init__(self, instance: Instance, capacities: Capacities) -> None:
        self.instance, self.capacities, self.graph = instance, capacities, route_graph(instance)
        self.marks, self.distance, self.searches = np.zeros((4, 0), np.int64), np.zeros(0), 0

    def best(self, flight: int, delays: range, latest_landing: int, slot: int, room: Floats) -> Flown | None:
        """The cheapest way to fly after one of these ground `delays`, if it beats waiting for `slot`."""
        instance, flights, resources = self.instance, self.instance.flights, self.instance.resources
        if not delays:
            return None
        ground, air = np.array(delays)[:, None], np.arange(instance.max_air_delay + 1)
        takeoff, landing = flights.departure[flight] + ground, flights.on_time[flight] + ground + air
        cost = instance.flown_cost(flight, ground, air)
        allowed = landing <= latest_landing
        for resource, amount in uses(resources.takeoff_use, flights.origin[flight]):
            allowed &= room[resource, takeoff] >= amount - CAPACITY_TOLERANCE
        for resource, amount in uses(resources.landing_use, flights.destination[flight]):
            allowed &= room[resource, np.minimum(landing, latest_landing)] >= amount - CAPACITY_TOLERANCE
        to_beat = np.inf if slot == CANCELLED else float(instance.flown_cost(flight, slot, 0))
        cost = np.where(allowed, cost, np.inf)

        best, rounding = None, instance.cost_rounding(instance.cost_unit)
        cheapest = cost.min(axis=1)
        for row in np.argsort(cheapest, kind="stable").tolist():
            if cheapest[row] >= to_beat - rounding:
                break
            if flown := self._search(flight, int(takeoff[row, 0]), cost[row] < to_beat - rounding, room):
                best, to_beat = flown, cost[row, flown.landing - landing[row, 0]]
        return best

    def _search(self, flight: int, takeoff: int, may_land: np.ndarray, room: Floats) -> Flown | None:
        """The way with the least air delay among those with which it `may_land`."""
        flights, graph = self.instance.flights, self.graph
        view = graph.view(flights.market[flight])
        source, goal = view.source - view.first, view.sink - view.first
        to_go = graph.time_to_go[view.to_go + view.first :]
        way = source, goal, view.first, graph.arc_start[view.first :], graph.head, graph.link, to_go
        may_land = may_land[: may_land.nonzero()[0][-1] + 1]
        width, fastest = len(may_land), int(flights.fastest[flight])
        if len(self.distance) < (size := view.size * width):
            self.marks, self.distance = np.zeros((4, size), np.int64), np.zeros(size)
        self.searches += 1
        begin = takeoff + int(flights.climb[flight])
        first = np.full(fastest + width, -1)
        workspace = (self.searches, first, self.marks, self.distance)
        _explore(*way, self.capacities, room, begin, fastest, width, *workspace)
        seen, _, came_from, came_by = self.marks
        arrivals = seen[goal * width : (goal + 1) * width] == self.searches
        for air in may_land.nonzero()[0].tolist():
            # The least time on the route, and the rest in holding: no dog-leg just to lose time.
            for en_route in range(max(air - self.instance.max_holding, 0), air + 1):
                if arrivals[en_route]:
                    steps, state = [], goal * width + en_route
                    leave = begin + fastest + en_route
                    while (before := int(came_from[state])) >= 0:
                        node, lost = divmod(before, width)
                        enter = begin + (fastest + lost - to_go[node] if node != source else 0)
                        steps.append((int(came_by[state]), int(enter), int(leave)))
                        state, leave = before, enter
                    landing = takeoff + int(flights.on_time[flight] - flights.departure[flight]) + air
                    return Flown(flight, takeoff, landing, steps[::-1])
        return None


@kernel
def _explore(
    source: int,
    goal: int,
    first_vertex: int,
    out: Ints,
    head: Ints,
    arc_link: Ints,
    to_go: Ints,
    capacities: Capacities,
    room: Floats,
    begin: int,
    fastest: int,
    width: int,
    search: int,
    first: Ints,
    marks: Ints,
    distance: Floats,
) -> None:
    """Mark every state that a flight can reach from `source` in period `begin`, by its shortest way.

    A state is node × `width` + periods lost, where lost = flown + fastest time to go − `fastest`. States
    are visited in order of time flown, which every link raises, from lists that begin at `first[flown]`.
    Nodes are the route graph's vertices, counted from `first_vertex`.
    """
    min_periods, max_periods, length_nm, sector, limit_start, limit = capacities[:6]
    seen, following, came_from, came_by = 0, 1, 2, 3
    state = source * width
    marks[seen, state], marks[following, state], marks[came_from, state] = search, -1, -1
    distance[state], first[0] = 0.0, state
    for flown in range(len(first)):
        state, now = first[flown], begin + flown
        while state >= 0:
            node = state // width
            for arc in range(out[node], out[node + 1] if node != goal else 0):
                link, onward = arc_link[arc], head[arc] - first_vertex
                longest = width - 1 + fastest - to_go[onward] - flown
                if longest < min_periods[link]:
                    continue
                for entry in range(limit_start[link], limit_start[link + 1]):
                    if room[limit[entry], now] < 1 - CAPACITY_TOLERANCE:
                        longest = 0
                for spent in range(1, longest + 1):
                    if spent > max_periods[link]:
                        break
                    if sector[link] >= 0 and room[sector[link], now + spent - 1] < 1 - CAPACITY_TOLERANCE:
                        break
                    if spent < min_periods[link]:
                        continue
                    after = onward * width + flown + spent + to_go[onward] - fastest
                    if marks[seen, after] != search:
                        marks[seen, after], marks[following, after] = search, first[flown + spent]
                        first[flown + spent] = after
                    elif distance[after] <= distance[state] + length_nm[link]:
                        continue
                    distance[after] = distance[state] + length_nm[link]
                    marks[came_from, after], marks[came_by, after] = state, link
            state = marks[following, state]
