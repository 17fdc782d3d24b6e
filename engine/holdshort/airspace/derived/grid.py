"""Sectors painted on a fine grid, which settles overlaps, slivers and gaps once and for all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from holdshort.airspace.globe.geometry import NM_PER_DEGREE, along_great_circle, holds, middle_longitude, near
from holdshort.arrays import Floats, Ints

NO_SECTOR = -1
PIXELS = (200_000, 700_000)  # between these, the grid is as fine as the sectors need
PIXELS_A_SECTOR = 600
SEAM_PIXELS = 2  # a gap of up to twice this width is a flaw in the drawing, and is closed
_BORDER = SEAM_PIXELS + 2


@dataclass(frozen=True, eq=False)
class Grid:
    """`owner[row, column]` is a sector's number or NO_SECTOR. The outermost pixels have no sector."""

    corner: Floats  # lon, lat of pixel (0, 0)'s centre
    step: Floats  # degrees of lon and lat
    owner: Ints

    @property
    def pixel_nm(self) -> float:
        return float(self.step[1] * NM_PER_DEGREE)

    def points(self, row: Floats | Ints, column: Floats | Ints) -> Floats:
        return self.corner + np.stack([column, row], axis=-1).astype(float) * self.step

    def pixels(self, points: Floats) -> tuple[Ints, Ints]:
        """Row and column. A point off the grid gets a pixel on its rim."""
        n_rows, n_columns = self.owner.shape
        lon = near(points[..., 0], self.corner[0] + self.step[0] * n_columns / 2)
        row = np.rint((points[..., 1] - self.corner[1]) / self.step[1]).clip(0, n_rows - 1)
        column = np.rint((lon - self.corner[0]) / self.step[0]).clip(0, n_columns - 1)
        return row.astype(np.int64), column.astype(np.int64)

    def owners_along(self, here: Floats, there: Floats, samples: int) -> Ints:
        """[pair, sample]: the sector at even steps along the great circle."""
        shares = (np.arange(samples) + 0.5) / samples
        return self.owner[self.pixels(along_great_circle(here, there, shares))]


def paint(sectors: Sequence[Sequence[shapely.Polygon]]) -> Grid:
    """Each sector is given as its pieces. Where sectors overlap, the smallest has the airspace."""
    pieces = np.array([piece for sector in sectors for piece in sector])
    number = np.repeat(np.arange(len(sectors)), [len(sector) for sector in sectors])
    bounds = shapely.bounds(pieces)
    middle = middle_longitude(np.linspace(bounds[:, 0], bounds[:, 2], 9).ravel())
    centre = bounds[:, [0, 2]].mean(axis=1)
    shift = near(centre, middle) - centre
    bounds[:, [0, 2]] += shift[:, None]

    low, high = bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0)
    nm_per_degree = NM_PER_DEGREE * np.array([np.cos(np.radians((low[1] + high[1]) / 2)), 1])
    extent_nm = (high - low) * nm_per_degree
    area = np.bincount(number, shapely.area(pieces)).round(9)
    wanted = PIXELS_A_SECTOR * (high - low).prod() / max(np.median(area[np.unique(number)]), 1e-9)
    step = np.sqrt(extent_nm.prod() / np.clip(wanted, *PIXELS)) / nm_per_degree
    corner = low - (_BORDER - 0.5) * step
    n_columns, n_rows = np.ceil((high - low) / step).astype(int) + 2 * _BORDER
    lon, lat = corner[0] + step[0] * np.arange(n_columns), corner[1] + step[1] * np.arange(n_rows)

    owner = np.full((n_rows, n_columns), NO_SECTOR, np.int32)
    shapely.prepare(pieces)
    for piece in np.argsort(area[number], kind="stable"):
        columns = slice(*np.searchsorted(lon, bounds[piece, [0, 2]]))
        rows = slice(*np.searchsorted(lat, bounds[piece, [1, 3]]))
        window = owner[rows, columns]
        row, column = np.nonzero(window == NO_SECTOR)
        inside = holds(pieces[piece], lon[columns][column] - shift[piece], lat[rows][row])
        window[row[inside], column[inside]] = number[piece]
    return Grid(corner, step, _without_seams(owner))


def _without_seams(owner: Ints) -> Ints:
    painted = owner != NO_SECTOR
    closed = ndimage.binary_closing(painted, np.ones((3, 3), bool), iterations=SEAM_PIXELS)
    return np.where(closed, spread(owner, painted), owner)


def spread(labels: Ints, known: np.ndarray) -> Ints:
    """Every pixel takes the label of the nearest known one."""
    nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    return labels[tuple(nearest)]
