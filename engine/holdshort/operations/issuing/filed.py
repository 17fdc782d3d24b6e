"""Reroutes on the published airspace: plays, coded routes and routes as they are filed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from holdshort.airspace import published
from holdshort.arrays import Ints
from holdshort.errors import InputError
from holdshort.instance import Instance, instance_of
from holdshort.operations.issuing.places import Places
from holdshort.operations.issuing.schedule import about
from holdshort.scenario import Scenario
from holdshort.scenario.initiatives import Initiative, Reroute
from holdshort.scenario.problems import quoted

if TYPE_CHECKING:
    from holdshort.airspace.published import Route

Pair = tuple[str, str]


def with_routes_of(scenario: Scenario, initiatives: Sequence[Initiative]) -> Scenario:
    """The scenario with the routes that reroutes name among its filed ones. Itself, if it has them all."""
    named = tuple(one for one in initiatives if isinstance(one, Reroute) and one.names_routes)
    return _with_routes(scenario, named) if named and len(scenario.filed_routes) else scenario


def filed_ways(instance: Instance, reroute: Reroute, flights: Ints) -> list[list[str]]:
    """For each flight, those of its listed routes that the reroute names, as waypoints."""
    table = instance.flat.flights.iloc[instance.flights.row[flights]]
    pairs = list(zip(table["origin"].tolist(), table["destination"].tolist(), strict=True))
    texts = {
        pair: {route.text for route in own} for pair, own in _named(instance.scenario, reroute, pairs).items()
    }
    return [
        [way for way, name in zip(ways.split("|"), names.split("|"), strict=True) if name in texts[pair]]
        for pair, ways, names in zip(
            pairs, table["routes"].tolist(), table["route_names"].tolist(), strict=True
        )
    ]


@lru_cache(maxsize=2)
def _with_routes(scenario: Scenario, reroutes: tuple[Reroute, ...]) -> Scenario:
    from holdshort.airspace.filed.editing import with_routes

    instance = instance_of(scenario)
    places, table = Places(instance), instance.flat.flights.iloc[instance.flights.row]
    lacking: dict[tuple[str, str, str], Route] = {}
    for reroute in reroutes:
        covered = places.named_traffic(reroute, []) & (table["departure"] < reroute.until).to_numpy()
        covered &= (
            table["arrival" if reroute.line or reroute.area else "departure"] >= reroute.start
        ).to_numpy()
        rows = table.iloc[np.flatnonzero(covered)][["origin", "destination", "route_names"]].drop_duplicates()
        try:
            with about(reroute, "play" if reroute.play else "routes" if reroute.routes else "coded_routes"):
                named = _named(scenario, reroute, zip(rows["origin"], rows["destination"], strict=True))
        except InputError:
            if reroute.skip_if_unflyable:
                continue  # a note says so when it is issued
            raise
        for origin, destination, names in rows.to_numpy().tolist():
            own = named[origin, destination]
            lacking |= {(origin, destination, r.text): r for r in own if r.text not in names.split("|")}
    return with_routes(scenario, list(lacking.values())) if lacking else scenario


def _named(scenario: Scenario, reroute: Reroute, pairs: Iterable[Pair]) -> dict[Pair, list["Route"]]:
    """The routes that it gives each city pair, with the scenario's codes for their ends."""
    from holdshort.airspace.filed.options import airspace_of, places_of

    airspace, places = airspace_of(scenario), places_of(scenario)
    found: dict[Pair, list[Route]] = {pair: [] for pair in pairs}
    if reroute.play:
        published.play(airspace, reroute.play)
        return {pair: published.play_routes(airspace, *pair, reroute.play, places) for pair in found}
    for code in reroute.coded_routes:
        coded = published.coded_route(airspace, code)
        ends = [airspace.airport(end) for end in (coded.origin, coded.destination)]
        for pair, own in found.items():
            if [airspace.airport(end) for end in pair] == ends:
                own.append(
                    replace(published.resolve_route(airspace, coded.text, *pair, places), source=coded.source)
                )
    for text in reroute.routes:
        faults = []
        for pair, own in found.items():
            try:
                own.append(published.resolve_route(airspace, text, *pair, places))
            except (
                InputError
            ) as error:  # a route that names its airports or their procedures serves only those
                faults.append(error)
        if faults and len(faults) == len(found):
            raise InputError(f"in the route {quoted(text)}, {faults[0]}")
    return found
