"""Which sector holds an aircraft, given its place and its height."""

from collections.abc import Sequence

import numpy as np
import shapely

from holdshort.airspace.derived.grid import NO_SECTOR
from holdshort.airspace.globe.geometry import holds, near, polygons_of
from holdshort.arrays import Floats, Ints
from holdshort.scenario import Sector


def sector_at(sectors: Sequence[Sector], points: Floats, height: Floats) -> Ints:
    """Positions in `sectors`, or NO_SECTOR. Where sectors overlap, the smallest has the airspace."""
    order = np.argsort(lon := near(points[:, 0], 0))
    lon, lat, height = lon[order], points[order, 1], height[order]
    owner = np.full(len(order), NO_SECTOR)
    pieces = [polygons_of(sector.geometry) for sector in sectors]

    def size(number: int) -> tuple[float, float, str]:
        sector = sectors[number]
        depth = (sector.ceiling_ft or np.inf) - (sector.floor_ft or 0)
        return round(sum(piece.area for piece in pieces[number]), 9), depth, sector.name

    for number in sorted(range(len(sectors)), key=size):
        floor, ceiling = sectors[number].floor_ft or 0, sectors[number].ceiling_ft or np.inf
        for piece in pieces[number]:
            shapely.prepare(piece)
            west, south, east, north = piece.bounds
            for turn in (-360, 0, 360):
                band = slice(*np.searchsorted(lon, [west - turn - 1e-9, east - turn + 1e-9]))
                is_close = (owner[band] == NO_SECTOR) & (south <= lat[band]) & (lat[band] <= north)
                at = band.start + np.flatnonzero(
                    is_close & (floor <= height[band]) & (height[band] < ceiling)
                )
                if len(at):
                    owner[at[holds(piece, lon[at] + turn, lat[at])]] = number
    found = np.empty_like(owner)
    found[order] = owner
    return found
