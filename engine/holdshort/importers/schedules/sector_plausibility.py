"""Whether the sectors of an import meet its traffic, and why not."""

from collections.abc import Sequence

import numpy as np
import shapely

from holdshort.airspace.globe.geometry import along_great_circle, near, polygons_of
from holdshort.arrays import Floats
from holdshort.errors import InputError
from holdshort.importers import flags
from holdshort.instance import instance_of
from holdshort.plan.schedule import as_scheduled
from holdshort.scenario import Scenario, Sector
from holdshort.scenario.problems import quoted
from holdshort.words import counted, listing

_MOST_NAMED = 8
_MOST_TRACKS = 500
_SLIPS = {  # the cause, and what it does to a point's longitude and latitude
    "Latitude and longitude seem to be swapped: GeoJSON has longitude first.": [[0, 1], [1, 0]],
    "Longitudes seem to have the wrong sign: west is negative.": [[-1, 0], [0, 1]],
    "Latitudes seem to have the wrong sign: south is negative.": [[1, 0], [0, -1]],
}


def check_sectors(scenario: Scenario, notes: list[str], warnings: list[str], *, are_own: bool) -> None:
    """Sectors that are not the user's own are expected to have quiet corners."""
    if not scenario.sectors:
        return
    try:
        instance = instance_of(scenario)
    except InputError as error:
        warnings.append(f"This scenario cannot be planned as it is. {error}")
        return
    network = instance.network
    linked, crossed = (
        set(network.sectors[np.unique(numbers[numbers >= 0])])
        for numbers in (network.sector, network.sector[as_scheduled(instance).step_link])
    )
    if not are_own:
        if not crossed:
            warnings.append(
                "No flight crosses a sector. Give sectors for this region with " + flags.SECTORS + "."
            )
        return
    shapes = {sector.name: shapely.union_all(polygons_of(sector.geometry)) for sector in scenario.sectors}
    if airless := [name for name in shapes if name not in linked]:
        causes = [f"{quoted(name)} {_why_airless(name, shapes, linked)}" for name in airless[:_MOST_NAMED]]
        warnings.append(
            f"{counted(len(airless), 'sector')} got no airspace, and can limit no flight: "
            f"{listing(causes, _MOST_NAMED, total=len(airless), separator='; ')}. Where sectors overlap "
            "the smallest has the airspace, so give one layer of sectors, or stack them with "
            "floor_ft and ceiling_ft."
        )
    idle = [sector for sector in scenario.sectors if sector.name in linked - crossed]
    if not idle:
        return
    tracks = _tracks(scenario)
    slip = _slip([shapes[sector.name] for sector in idle], tracks)
    if not crossed:
        cause = slip or _elsewhere(list(shapes.values()), tracks)
        warnings.append(f"No flight crosses any sector ({_listed(idle)}), so they limit nothing. {cause}")
        return
    sentence = (
        f"No flight's usual route crosses {len(idle):,} of the {len(shapes):,} sectors: {_listed(idle)}."
    )
    cause = slip or "They lie away from this traffic, and matter only to reroutes."
    (warnings if slip or _are_strays(idle, shapes, crossed) else notes).append(f"{sentence} {cause}")


def _listed(sectors: Sequence[Sector]) -> str:
    return listing([quoted(sector.name) for sector in sectors], _MOST_NAMED)


def _are_strays(idle: Sequence[Sector], shapes: dict[str, shapely.Geometry], crossed: set[str]) -> bool:
    """A sector that is closed, or cut off from the busy ones, was likely meant to be somewhere else."""
    busy = shapely.box(*shapely.total_bounds([shapes[name] for name in crossed]))
    return any(sector.capacity == 0 or shapes[sector.name].distance(busy) > 20 for sector in idle)


def _why_airless(name: str, shapes: dict[str, shapely.Geometry], linked: set[str]) -> str:
    shape = shapes[name]
    if not shape.area:
        return "has no area"
    shares = {other: shape.intersection(shapes[other]).area / shape.area for other in sorted(linked)}
    if sum(shares.values()) < 0.5:
        return "is too small or narrow for a route"
    cover = max(shares, key=shares.__getitem__)
    return f"is covered by {quoted(cover)}{'' if shares[cover] > 0.99 else ' and others'}"


def _tracks(scenario: Scenario) -> Floats:
    """Points (lon, lat) along the great circles of the busiest markets."""
    markets = scenario.flights[["origin", "destination"]].value_counts().head(_MOST_TRACKS).reset_index()
    places = scenario.airports.set_index("airport")[["lon", "lat"]]
    here, there = (places.loc[markets[end]].to_numpy(float) for end in ("origin", "destination"))
    return along_great_circle(here, there, np.linspace(0, 1, 40)).reshape(-1, 2)


def _slip(shapes: Sequence[shapely.Geometry], tracks: Floats) -> str | None:
    """The slip that would put far more of these sectors under the traffic."""

    def met(points: Floats) -> int:
        return sum(
            bool(shapely.intersects_xy(shape, near(points[:, 0], shape.centroid.x), points[:, 1]).any())
            for shape in shapes
        )

    counts = {cause: met(tracks @ np.array(matrix)) for cause, matrix in _SLIPS.items()}
    best = max(counts, key=counts.__getitem__)
    # Near the prime meridian a mirror image meets the traffic by chance, so the sectors must be far off.
    is_far = shapely.distance(shapes, shapely.multipoints(tracks)).min() > 3
    return best if is_far and counts[best] > 2 * met(tracks) else None


def _elsewhere(shapes: Sequence[shapely.Geometry], tracks: Floats) -> str:
    def box(west: float, south: float, east: float, north: float) -> str:
        return f"longitudes {west:.0f} to {east:.0f} and latitudes {south:.0f} to {north:.0f}"

    return (
        f"They lie in {box(*shapely.total_bounds(shapes))}, and the flights in "
        f"{box(*tracks.min(axis=0), *tracks.max(axis=0))}. They may be for another region, or in projected "
        "coordinates, where degrees (EPSG:4326) are needed."
    )
