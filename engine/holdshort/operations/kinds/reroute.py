"""Required reroutes: which flights they cover, and by which routes."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from holdshort.arrays import Bools, Ints, offsets
from holdshort.errors import InputError, Message
from holdshort.instance.route_graph import route_graph
from holdshort.operations.controllers.tables import NOTHING
from holdshort.operations.issuing.filed import filed_ways
from holdshort.operations.issuing.issued import Issued
from holdshort.operations.issuing.places import Places, fault
from holdshort.operations.issuing.route_search import quickest_routes
from holdshort.operations.issuing.schedule import Schedule, about
from holdshort.operations.kinds.footprints import Footprint, center_rings, of_shape, point_of
from holdshort.operations.kinds.kind import Kind, Programs, in_force
from holdshort.operations.kinds.words import traffic_words
from holdshort.operations.orders import Routes
from holdshort.scenario.initiative_rules import label_of, note_on
from holdshort.scenario.initiatives import Reroute
from holdshort.scenario.problems import quoted
from holdshort.words import listing


class RerouteKind(Kind[Reroute]):
    def short_title(self, one: Reroute) -> str:
        return "Reroute"

    def summary(self, one: Reroute) -> str:
        return f"{_way_words(one)}, {traffic_words(one)}"

    def footprint(self, places: Places, one: Reroute, with_scope: bool) -> Footprint:
        scope = center_rings(places, one.centers) if with_scope else ()
        if one.shape.points:
            return of_shape(one.shape, scope)
        anchor = point_of(places, [*one.via, *one.destinations, *one.origins])
        return Footprint(anchor, (), scope) if anchor else Footprint()

    def issue(self, issued: Issued, programs: Programs[Reroute]) -> None:
        """Where two give a flight a route, the one that is issued later wins."""
        schedule = issued.schedule
        position = {(one.name, one.issued): number for number, one in enumerate(issued.initiatives)}
        for reroute, begin, end in in_force(schedule, programs):
            on_ground = (begin <= schedule.departure) & (schedule.departure < end)
            try:
                flights, routes = _moved(schedule, reroute, on_ground, issued.notes)
            except InputError as error:
                if not reroute.skip_if_unflyable:
                    raise
                issued.notes.append(note_on(reroute, text=f"{error} It is skipped."))
                continue
            earlier = issued.rerouted_by[flights]
            for number, count in zip(
                *np.unique(earlier[earlier != NOTHING], return_counts=True), strict=True
            ):
                other = issued.initiatives[number]
                text = (
                    f"{label_of(reroute)} and {quoted(other.name)} both give a route to {count:,} of the "
                    f"flights. They fly that of {quoted(reroute.name)}, which comes later."
                )
                issued.notes.append(note_on(reroute, other, text=text))
            issued.routes = issued.routes.with_changed(flights, routes)
            issued.rerouted_by[flights] = position[reroute.name, reroute.issued]


def _way_words(one: Reroute) -> str:
    if one.goes_around:
        return "Around a line" if one.line else "Around an area"
    if one.via:
        return "Via " + " ".join(place if isinstance(place, str) else "a point" for place in one.via)
    if one.routes:
        return one.routes[0] if len(one.routes) == 1 else f"{len(one.routes)} given routes"
    return f"Play {one.play}" if one.play else f"Coded {listing(list(one.coded_routes), 3)}"


def _moved(schedule: Schedule, reroute: Reroute, on_ground: Bools, notes: list[str]) -> tuple[Ints, Routes]:
    """The flights that it moves, of those `on_ground` while it is in force, and their routes."""
    instance, key = schedule.instance, _way_key(reroute)
    if not instance.network.n_links:
        advice = Message(" Add sectors or links.csv.", " Import it with sectors.")
        raise fault(reroute, key, "the scenario has no routes to choose from." + advice)
    if not instance.reroutes:
        advice = Message(" Set reroutes = true under [limits].", " Allow them under Rules, on the Map page.")
        raise fault(reroute, key, "the scenario allows no reroutes." + advice)
    due = schedule.entry(reroute, schedule.usual) if reroute.line or reroute.area else schedule.departure
    in_window = (schedule.seconds(reroute.start) <= due) & (due < schedule.seconds(reroute.until))
    flights = np.flatnonzero(schedule.places.named_traffic(reroute, notes) & in_window & on_ground)
    markets, first, which = np.unique(
        instance.flights.market[flights], return_index=True, return_inverse=True
    )
    if reroute.goes_around:
        routes = schedule.around(reroute).only(flights)
    elif reroute.via:
        with about(reroute, "via"):
            gates = [schedule.shapes.passing(place) for place in reroute.via]
        none = np.zeros(instance.network.n_links, bool)
        routes = quickest_routes(schedule.facility, markets, none, gates).only(which)
    else:
        with about(reroute, key):
            routes = _given(schedule, reroute, flights[first]).only(which)
    able = routes.end > routes.begin
    if not able.all():
        names = listing(instance.flights.names[flights[~able]].tolist())
        cause = "no such route that they may fly, within the limit on air delay"
        if (reroute.routes or reroute.coded_routes or reroute.play) and not able.any():
            raise fault(reroute, key, f"its flights ({names}) have {cause}.")
        notes.append(note_on(reroute, text=f"{label_of(reroute)} does not move {names}: there is {cause}."))
    return flights[able], routes.only(able)


def _way_key(reroute: Reroute) -> str:
    return next(
        key for key in ("play", "coded_routes", "routes", "via", "line", "area") if getattr(reroute, key)
    )


def _given(schedule: Schedule, reroute: Reroute, flights: Ints) -> Routes:
    """For each flight, the quickest of the named routes that it may fly."""
    instance = schedule.instance
    if schedule.shapes.filed:
        texts = filed_ways(instance, reroute, flights)
    elif reroute.routes:
        texts = [list(reroute.routes)] * len(flights)
        for name in dict.fromkeys(" ".join(reroute.routes).split()):
            schedule.shapes.node(name)
    else:
        raise InputError(
            "the scenario has no filed routes. Import its flights "
            + Message("with --airspace us, or give via.", "on the US airspace, or choose “Via fixes”.")
        )
    best = []
    for flight, own in zip(flights.tolist(), texts, strict=True):
        walks = [
            _walk(schedule, flight, [schedule.shapes.node(name) for name in text.split()]) for text in own
        ]
        timed = [(int(instance.network.min_periods[links].sum()), links) for links in walks if links]
        periods, links = min(timed, key=lambda pair: pair[0], default=(0, []))
        best.append(links if periods <= instance.flights.fastest[flight] + instance.max_air_delay else [])
    start = offsets([len(links) for links in best])
    return Routes(start[:-1], start[1:], np.fromiter(chain.from_iterable(best), np.int64))


def _walk(schedule: Schedule, flight: int, nodes: Sequence[int]) -> list[int]:
    """The links through these nodes, with or without its two airports. Empty if it may not fly them."""
    flights, network = schedule.instance.flights, schedule.instance.network
    graph = route_graph(schedule.instance)
    view = graph.view(flights.market[flight])
    nodes = nodes[1:] if nodes and nodes[0] == flights.origin[flight] else nodes
    nodes = (
        nodes if nodes and nodes[-1] == flights.destination[flight] else [*nodes, flights.destination[flight]]
    )
    vertex, links = view.source, []
    for node in nodes:
        onward = [arc for arc in graph.onward(view, vertex) if network.target[arc[0]] == node]
        if not onward or vertex == view.sink:
            return []
        link, vertex, _ = min(onward, key=lambda arc: network.min_periods[arc[0]])
        links.append(link)
    return links
