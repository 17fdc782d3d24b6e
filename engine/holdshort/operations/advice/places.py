"""Where an initiative might help: the airports and the airspace for which controllers do the most."""

from zlib import crc32

import numpy as np
import shapely

from holdshort.airspace.globe.geometry import near
from holdshort.airspace.globe.sphere import great_circle_nm
from holdshort.arrays import Floats
from holdshort.operations.advice.drafts import Place
from holdshort.operations.advice.evidence import Evidence, troubles
from holdshort.operations.day import Trial

_RADII_NM = (50, 120, 250)
_WITHIN_MINUTES = 90
_MARGIN_DEGREES = 0.1
_MOST_CORNERS = 8


def airport_place(trial: Trial, airport: int) -> Place:
    instance = trial.flying.instance
    uses = instance.resources.landing_use[[airport]] + instance.resources.takeoff_use[[airport]]
    return Place(instance.network.airports[airport], tuple(sorted(uses.indices.tolist())), airport)


def airports(trial: Trial, evidence: Evidence, most: int) -> list[Place]:
    """By what their arrivals lose in the air, and by the price of their runways."""
    instance, flights = trial.flying.instance, trial.flying.instance.flights
    lost = np.bincount(flights.destination, troubles(trial).sum(axis=0), instance.network.n_airports)
    weight = lost + instance.resources.landing_use @ evidence.prices.sum(axis=1)
    ranked = np.argsort(-weight, kind="stable")[:most]
    return [airport_place(trial, airport) for airport in ranked[lost[ranked] > 0].tolist()]


def areas(trial: Trial, most: int) -> list[Place]:
    """Areas of a few sizes around each of the `most` worst spots, in space and time, of delay en route."""
    instance, state, network = trial.flying.instance, trial.flying.state, trial.flying.instance.network
    met = (trial.blocked_by >= 0) & (state.blocked_on >= 0)
    link, period, resource, weight = (
        state.blocked_on[met],
        state.blocked_at[met],
        trial.blocked_by[met],
        troubles(trial)[met],
    )
    source, target = network.source[link], network.target[link]
    lat = (network.lat[source] + network.lat[target]) / 2
    lon = (network.lon[source] + near(network.lon[target], network.lon[source])) / 2
    weight = np.where(np.isnan(lat + lon), 0, weight)
    left = weight.copy()
    found: dict[object, Place] = {}
    for _ in range(most):
        seeds = np.argsort(-left, kind="stable")[: min(200, (left > 0).sum())]
        if not len(seeds):
            break
        apart = great_circle_nm(lat[seeds, None], lon[seeds, None], lat, lon)
        meanwhile = abs(period[seeds, None] - period) * instance.clock.period_minutes <= _WITHIN_MINUTES
        best = ((meanwhile & (apart <= _RADII_NM[1])) @ left).argmax()
        for radius in _RADII_NM:
            inside = meanwhile[best] & (apart[best] <= radius) & (weight > 0)
            area = _outline(near(lon[inside], lon[seeds[best]]), lat[inside])
            resources = tuple(np.unique(resource[inside]).tolist())
            found.setdefault(area, Place(f"Area {crc32(repr(area).encode()):x}", resources, area=area))
        left[meanwhile[best] & (apart[best] <= _RADII_NM[1])] = 0
    return list(found.values())


def _outline(lon: Floats, lat: Floats) -> tuple[tuple[float, float], ...]:
    """A convex area around the points, with few enough corners to read out."""
    shape = shapely.multipoints(np.stack([lon, lat], axis=1)).convex_hull.buffer(_MARGIN_DEGREES, quad_segs=1)
    tolerance = _MARGIN_DEGREES / 4
    while len(shape.exterior.coords) > _MOST_CORNERS + 1 and tolerance < 10:
        shape, tolerance = shape.simplify(tolerance).convex_hull, 1.5 * tolerance
    corners = shapely.get_coordinates(shape)[:-1]
    return tuple(
        (round((x + 180) % 360 - 180, 2), round(min(max(y, -90), 90), 2)) for x, y in corners.tolist()
    )
