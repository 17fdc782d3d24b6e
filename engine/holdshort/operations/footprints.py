"""Where an initiative lies, for drawing it."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from holdshort.airspace import published
from holdshort.airspace.globe.sphere import reached
from holdshort.instance import Instance
from holdshort.operations.day import day_of
from holdshort.operations.issuing.places import Places
from holdshort.scenario.initiatives import Initiative, Scoped

Points = tuple[tuple[float, float], ...]

_WIDEST_CIRCLE_NM = 2_500  # a wider one may go over a pole


class Footprint(NamedTuple):
    """In lon, lat. `edge` is its line, its area's closed ring, or the one point of its airport or fix.

    `anchor` is where to label it, if anywhere. `scope` has the rings of its centers or its distance.
    """

    anchor: tuple[float, float] | None = None
    edge: Points = ()
    scope: tuple[Any, ...] = ()


def footprint_of(instance: Instance, initiative: Initiative, with_scope: bool = False) -> Footprint:
    places = day_of(instance).places
    line, area = (getattr(initiative, key, None) or () for key in ("line", "area"))
    if line or area:
        edge = tuple(line or (*area, *area[:1]))
        anchor = max(edge, key=lambda point: point[1])
    elif anchor := _place(places, initiative):
        edge = (anchor,) if initiative.kind != "reroute" else ()
    else:
        return Footprint()
    return Footprint(anchor, edge, _scope(places, initiative, anchor) if with_scope else ())


def _place(places: Places, initiative: Any) -> Any:
    """Its airport or fix; for a reroute, the first place that it names."""
    network = places.instance.network
    names = [getattr(initiative, key, None) for key in ("airport", "fix")]
    names += [name for key in ("via", "destinations", "origins") for name in getattr(initiative, key, ())]
    for name in filter(None, names):
        if not isinstance(name, str):
            return name
        node = places.find(name)
        node = network.node_number.get(name, network.node_number.get(name.upper())) if node is None else node
        if node is not None and np.isfinite(network.lat[node]):
            return float(network.lon[node]), float(network.lat[node])
        waypoints = places.instance.scenario.waypoints
        for row in waypoints[waypoints["waypoint"] == name.upper()].dropna().to_dict("records"):
            return row["lon"], row["lat"]
    return None


def _scope(places: Places, initiative: Any, anchor: tuple[float, float]) -> tuple[Any, ...]:
    is_scoped = isinstance(initiative, Scoped)
    if is_scoped and initiative.scope_nm is not None:
        if initiative.kind == "afp" or initiative.scope_nm > _WIDEST_CIRCLE_NM:
            return ()
        return (reached(*anchor, np.arange(0, 360, 4.0), initiative.scope_nm),)
    centers = places.tier_centers(initiative) if is_scoped and initiative.tier else initiative.centers
    shapes = published.center_shapes(places.airspace) if centers else {}
    parts = shapely.get_parts([shapes[name.upper()] for name in centers if name.upper() in shapes])
    return tuple(shapely.get_coordinates(part) for part in parts)
