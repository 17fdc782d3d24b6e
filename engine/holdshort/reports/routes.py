"""The routes flown, as GeoJSON."""

import json
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from holdshort.arrays import Ints
from holdshort.files.versions import JSON_HEADER
from holdshort.instance import Instance
from holdshort.instance.network import Network
from holdshort.plan.delays import rerouted
from holdshort.plan.plan import Plan
from holdshort.plan.statistics.flight_list import flight_list

_PROPERTIES = [
    "flight",
    "carrier",
    "origin",
    "destination",
    "edct",
    "cta",
    "status",
    "delay_minutes",
    "reason",
    "takeoff",
    "landing",
    "delayed",
    "rerouted",
]


def routes_geojson(plan: Plan, outcome: int = 0, only_rerouted: bool = False) -> bytes:
    """Export the routes flown as GeoJSON, with a feature for each flight that is not cancelled.

    A feature's `route` is the route as filed, or else its airports and waypoints.

    Parameters
    ----------
    plan
        The plan to export.
    outcome
        Under a forecast, the number of the outcome to show, from 0.
    only_rerouted
        Whether to leave out the flights that fly their usual route.

    Returns
    -------
    bytes
        A FeatureCollection, in UTF-8.
    """
    instance, order = plan.instance, np.argsort(plan.instance.flights.row)
    chosen = (rerouted(plan) if only_rerouted else ~plan.cancelled)[outcome, order]
    table = flight_list(plan, outcome)
    table = table.loc[chosen, _PROPERTIES + (["route", "route_source"] if "route_source" in table else [])]
    for column in ("edct", "cta", "takeoff", "landing"):
        texts = table[column].dt.strftime("%Y-%m-%dT%H:%M:%SZ").astype(object)
        table[column] = texts.where(texts.notna(), None)
    names, features = np.array(instance.network.nodes, object), []
    for flight, properties in zip(order[chosen].tolist(), table.to_dict("records"), strict=True):
        nodes = nodes_along(instance, flight, plan.step_link[plan.steps(flight, outcome)])
        properties.setdefault("route", " ".join(names[nodes]))
        geometry = _line(positions(instance, nodes))
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    collection = {"type": "FeatureCollection", **JSON_HEADER, "name": instance.scenario.name}
    if name := instance.forecast.outcomes[outcome]:
        collection["outcome"] = name
    return json.dumps(collection | {"features": features}, separators=(",", ":"), allow_nan=False).encode()


def nodes_along(instance: Instance, flight: int, links: Ints) -> list[int]:
    flights = instance.flights
    return [
        flights.origin[flight],
        *instance.network.target[links[:-1]].tolist(),
        flights.destination[flight],
    ]


def positions(instance: Instance, nodes: list[int]) -> list[list[float]]:
    """Lon, lat of those nodes that have a position."""
    places = _places(instance.network)
    return [places[node] for node in nodes if node in places]


@lru_cache(maxsize=1)
def _places(network: Network) -> dict[int, list[float]]:
    points = np.column_stack([(network.lon + 180) % 360 - 180, network.lat]).round(4)
    return {node: points[node].tolist() for node in np.flatnonzero(np.isfinite(points.sum(axis=1))).tolist()}


def _line(points: list[list[float]]) -> dict[str, Any]:
    """Cut where it crosses the 180th meridian, as GeoJSON asks."""
    parts = [points[:1]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if abs(next_lon - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            share = (edge - lon) / (next_lon + 2 * edge - lon)
            crossing = round(lat + share * (next_lat - lat), 4)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
