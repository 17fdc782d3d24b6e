"""Made-up sectors for a scenario that has none."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from holdshort.airspace.globe.geometry import NM_PER_DEGREE, distance_nm, middle_longitude, near
from holdshort.arrays import Floats
from holdshort.errors import InputError
from holdshort.scenario import Sector

USUAL_WIDTH_NM = 115.0
MOST_SECTORS = 2_000
_REMOTE_NM = 450.0  # a small group of airports this far from all others stays off the map
_MARGIN_NM = 70.0
_EVEN_SHARE = 0.55  # of the sectors are spread by area, and the rest by traffic


def generate_sectors(
    airports: pd.DataFrame,
    count: int | None = None,
    seed: int = 0,
    *,
    flights: pd.DataFrame | None = None,
    outline: list[tuple[float, float]] | None = None,
) -> tuple[Sector, ...]:
    """Irregular sectors that tile the airports' region, with no capacities.

    They are smaller where `flights` are dense, or else where airports are. `outline` (lon, lat)
    replaces the region. Each is named after its nearest airport.
    """
    if airports.empty:
        raise InputError("Sectors cannot be drawn without airports.")
    if count is not None and not 1 <= count <= MOST_SECTORS:
        raise InputError(f"The number of sectors must be from 1 to {MOST_SECTORS:,}; it is {count}.")
    airports = airports.set_index("airport").sort_index()
    places = airports[["lon", "lat"]].to_numpy(float, copy=True)
    edge = np.array(outline, float) if outline else _mainland(places)
    middle = middle_longitude(edge[:, 0])
    edge[:, 0], places[:, 0] = near(edge[:, 0], middle), near(places[:, 0], middle)
    # Scaling lon and lat apart keeps a border straight in both the plane and GeoJSON.
    scale = NM_PER_DEGREE * np.array([max(np.cos(np.radians(edge[:, 1].mean())), 0.1), 1])
    places *= scale
    if outline:
        region = shapely.Polygon(edge * scale)
    else:
        hull = shapely.multipoints(edge * scale).convex_hull.buffer(_MARGIN_NM, quad_segs=2)
        region = hull & shapely.box(*np.array([[middle - 180, -89], [middle + 180, 89]] * scale).ravel())
    count = count or int(np.clip(region.area / USUAL_WIDTH_NM**2, 6, 300))

    random = np.random.RandomState(seed)
    traffic = _traffic(places, airports.index, flights, 150 * count, random)
    sites = _sites(region, traffic, count, random)
    cells = [region]
    if count > 1:
        diagram = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=region, ordered=True)
        cells = shapely.intersection(shapely.get_parts(diagram), region)
    numbers: Counter[str] = Counter()
    sectors = []
    for code, cell in zip(airports.index[KDTree(places).query(sites)[1]], cells, strict=True):
        numbers[code] += 1
        shape = shapely.transform(cell, lambda points: points / scale)
        sectors.append(Sector(f"{code}-{numbers[code]}", _geojson(shape)))
    return tuple(sorted(sectors, key=lambda sector: sector.name))


def _mainland(places: Floats) -> Floats:
    group = connected_components(distance_nm(places[:, None], places) <= _REMOTE_NM)[1]
    size = np.bincount(group)
    return places[size[group] >= 0.15 * size.max()]


def _traffic(
    places: Floats, codes: pd.Index, flights: pd.DataFrame | None, size: int, random: np.random.RandomState
) -> Floats:
    """Random points near where aircraft fly."""
    if flights is None or flights.empty:
        here = there = places[random.randint(len(places), size=size)]
    else:
        pairs = flights[["origin", "destination"]].sort_values(["origin", "destination"])
        pairs = pairs.iloc[random.randint(len(pairs), size=size)]
        here, there = (places[codes.get_indexer(pairs[end])] for end in ("origin", "destination"))
    return here + random.rand(size, 1) * (there - here) + random.normal(0, 40, (size, 2))


def _sites(region: shapely.Geometry, traffic: Floats, count: int, random: np.random.RandomState) -> Floats:
    """A few of Lloyd's steps: enough to leave no sliver, too few to make a honeycomb."""
    corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(region)).reshape(-1, 4, 2)
    corners = np.array(sorted(sorted(triangle) for triangle in corners[:, :3].tolist()))
    area = shapely.area(shapely.polygons(corners))
    size = int(_EVEN_SHARE * len(traffic))
    chosen = corners[random.choice(len(area), size, p=area / area.sum())]
    even = (chosen * random.dirichlet([1, 1, 1], size)[..., None]).sum(axis=1)
    busy = traffic[shapely.contains_xy(region, *traffic.T)][: len(traffic) - size]
    points = random.permutation(np.vstack([even, busy]))
    sites = points[:count].copy()
    for _ in range(6):
        nearest = KDTree(sites).query(points)[1]
        held = np.bincount(nearest, minlength=count)[:, None]
        moved = np.stack([np.bincount(nearest, axis, count) for axis in points.T], 1) / np.maximum(held, 1)
        sites = np.where((held > 0) & shapely.contains_xy(region, *moved.T)[:, None], moved, sites)
    return sites[np.lexsort((sites[:, 0], -sites[:, 1]))]


def _geojson(shape: shapely.Geometry) -> dict[str, Any]:
    """Cut at the 180th meridian, as GeoJSON asks."""
    polygons = []
    for turn in (-360, 0, 360):
        for piece in shapely.get_parts(shape & shapely.box(turn - 180, -90, turn + 180, 90)):
            if piece.area > 1e-6:
                ring = shapely.get_coordinates(piece.normalize().exterior)[::-1] - [turn, 0]
                polygons.append([ring.round(3).tolist()])
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}
