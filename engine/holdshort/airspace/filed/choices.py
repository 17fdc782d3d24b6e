"""The routes that a flight may fly, and those of a play, with their points."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from holdshort.airspace import published
from holdshort.airspace.filed.editing import with_routes
from holdshort.airspace.filed.network import FiledNetwork, filed_network
from holdshort.airspace.filed.options import airspace_of, places_of
from holdshort.airspace.filed.tracks import NAMESAKE
from holdshort.airspace.globe.geometry import distance_nm
from holdshort.errors import InputError
from holdshort.scenario import Scenario
from holdshort.scenario.problems import quoted


class Choice(NamedTuple):
    route: "published.Route"
    extra_minutes: int  # over the usual route, as a plan counts them
    is_detour: bool  # found for the scenario's fronts, so it goes when they do


def route_choices(scenario: Scenario, flight: str) -> list[Choice]:
    """All that a plan may give the flight, its usual route first. Empty without filed routes."""
    flights = scenario.flights
    rows = np.flatnonzero(flights["flight"] == flight)
    if not len(rows):
        raise InputError(f"The scenario has no flight {quoted(flight)}.")
    network = filed_network(scenario) if len(scenario.filed_routes) else None
    if not isinstance(network, FiledNetwork):
        return []
    origin, destination = flights[["origin", "destination"]].iloc[rows[0]]
    market, airports, choices = network.market[rows[0]], places_of(scenario), []
    for each in network.sets:
        fixes, own = each.fixes.set_index("waypoint"), each.routes[each.routes["market"] == market]
        for text, source, flown, periods in own[["route", "source", "points", "periods"]].to_numpy().tolist():
            between = fixes.loc[flown.split(), ["lon", "lat"]].to_numpy(float)
            points = np.vstack([airports[origin], between, airports[destination]])
            names = origin, *(name.partition(NAMESAKE)[0] for name in flown.split()), destination
            nm = float(distance_nm(points[:-1], points[1:]).sum())
            route = published.Route(origin, destination, text, source, names, points, nm)
            extra = int(periods - network.sets[0].usual_periods[market]) * scenario.period_minutes
            choices.append(Choice(route, extra, each is not network.sets[0]))
    return choices


def filed_fixes(scenario: Scenario) -> dict[str, tuple[float, float]]:
    """The lon, lat of each fix that a route passes, by its name. Of namesakes, the first."""
    network = filed_network(scenario)
    if not isinstance(network, FiledNetwork):
        return {}
    fixes = network.sets[-1].fixes  # a later set holds the earlier ones' too
    rows = fixes[["waypoint", "lon", "lat"]].to_numpy().tolist()
    return {name: (lon, lat) for name, lon, lat in sorted(rows) if NAMESAKE not in name}


@lru_cache(maxsize=8)
def play_paths(airspace: "published.Airspace", name: str) -> tuple[list["published.Route"], int]:
    """A play's routes, and how many more do not resolve. One from a center begins at its first fix."""
    rows, routes = published.play(airspace, name).routes, []
    centers = published.center_shapes(airspace)
    for origin, destination, text in rows:
        is_airport = origin not in centers and airspace.airport(origin) is not None
        try:
            places = {} if is_airport else {origin: _somewhere_in(airspace, origin, text)}
            route = published.resolve_route(airspace, text, origin, destination, places)
        except published.RouteError:
            continue
        first = 0 if is_airport else 1
        names, points = route.names[first:], route.points[first:]
        nm = float(distance_nm(points[:-1], points[1:]).sum())
        routes.append(published.Route(origin, destination, route.text, f"play:{name}", names, points, nm))
    return routes, len(rows) - len(routes)


def _somewhere_in(airspace: "published.Airspace", center: str, text: str) -> tuple[float, float]:
    """A foreign center has no border here, so the route's first known fix stands for it."""
    if (shape := published.center_shapes(airspace).get(center)) is not None:
        return shape.centroid.x, shape.centroid.y
    for word in text.split():
        for point in airspace.points.get(word, ()):
            return point.lon, point.lat
    raise published.RouteError(center, "is not in the published data")


def routes_in_play(scenario: Scenario, name: str) -> list["published.Route"]:
    """The play's shortest route for each of the scenario's city pairs that it covers."""

    def covered() -> Iterator["published.Route"]:
        for origin, destination in pairs.to_numpy().tolist():
            yield from published.play_routes(airspace, origin, destination, name, places)[:1]

    airspace, places = airspace_of(scenario), places_of(scenario)
    pairs = scenario.flights[["origin", "destination"]].drop_duplicates()
    return list(covered())


def offer_play(scenario: Scenario, name: str) -> Scenario:
    """The scenario with a play among the alternatives of the flights that it covers."""
    if not (routes := routes_in_play(scenario, name)):
        raise InputError(f"The play {name} covers no flight of the scenario.")
    return with_routes(scenario, routes)
