"""Sectors cut into compact cells, with a waypoint on each border between two cells."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from holdshort.airspace.derived.grid import NO_SECTOR, Grid, spread
from holdshort.airspace.globe.geometry import NM_PER_DEGREE, near
from holdshort.arrays import Floats, Ints

OUTSIDE = -1
CELLS = 290  # large sectors are cut until the map has about this many cells
SMALLEST_CUT_NM = 85.0  # but into cells no narrower than this
SCRAP_NM = 25.0  # a sector's outlying piece of less than this squared joins its neighbours
SHORT_BORDER = 0.2  # of the narrower cell's width: too short for a waypoint


@dataclass(frozen=True, eq=False)
class Cells:
    cell: Ints  # [row, column] of the grid, or OUTSIDE
    gates: Floats  # lon, lat
    sides: Ints  # [gate, 2]: the cells that it joins; the first may be OUTSIDE


def cut_into_cells(grid: Grid, period_nm: float) -> Cells:
    """`period_nm` is a period's flight. No link takes less, so narrower cells would slow every flight."""
    pieces = _pieces(grid)
    flat = [_in_nm(grid, *piece) for piece in pieces]
    area = np.array([_area_nm2(grid, rows) for rows, _ in pieces])
    length = np.array([_length_nm(points) for points in flat])

    def counts(width: float) -> Ints:
        return np.maximum(np.rint(np.maximum(area / width**2, length / (1.8 * width))), 1).astype(int)

    width = max(SMALLEST_CUT_NM, 1.4 * period_nm)
    while counts(width).sum() > max(CELLS, 1.15 * len(pieces)):
        width *= 1.03
    cell = np.full(grid.owner.shape, OUTSIDE, np.int32)
    first = 0
    for piece, points, count in zip(pieces, flat, counts(width), strict=True):
        cell[piece] = first + _clusters(points, count)
        first += count
    cell = np.where(grid.owner == NO_SECTOR, OUTSIDE, spread(cell, cell != OUTSIDE))
    return Cells(cell, *_gates(grid, cell))


def _pieces(grid: Grid) -> list[tuple[Ints, Ints]]:
    """The rows and columns of each sector's connected pieces, less the scraps."""
    pieces = []
    for sector, window in enumerate(ndimage.find_objects(grid.owner + 1)):
        if window is None:
            continue
        labels, _ = ndimage.label(grid.owner[window] == sector)
        sizes = np.bincount(labels.ravel())[1:]
        for label in np.flatnonzero(sizes >= min(sizes.max(), (SCRAP_NM / grid.pixel_nm) ** 2)):
            rows, columns = np.nonzero(labels == label + 1)
            pieces.append((rows + window[0].start, columns + window[1].start))
    return pieces


def _in_nm(grid: Grid, rows: Ints, columns: Ints) -> Floats:
    points = grid.points(rows, columns)
    offset = (points - points.mean(axis=0)) * NM_PER_DEGREE
    offset[:, 0] *= np.cos(np.radians(points[:, 1]))
    return offset


def _area_nm2(grid: Grid, rows: Ints) -> float:
    lat = grid.corner[1] + rows * grid.step[1]
    return float(np.cos(np.radians(lat)).sum() * grid.step.prod() * NM_PER_DEGREE**2)


def _length_nm(centred: Floats) -> float:
    """That of the rectangle with the same spread along its long axis."""
    return float(np.sqrt(12 * np.linalg.eigvalsh(centred.T @ centred / len(centred))[-1]))


def _clusters(points: Floats, count: int) -> Ints:
    """Lloyd's algorithm, from points spread as far apart as they go."""
    if count == 1:
        return np.zeros(len(points), np.int64)
    from scipy.cluster.vq import vq

    sample = points[np.random.RandomState(0).permutation(len(points))[: 80 * count]]
    centres = np.empty((count, 2))
    apart = np.square(sample).sum(axis=1)
    for number in range(count):
        centres[number] = sample[apart.argmax()]
        to_new = np.square(sample - centres[number]).sum(axis=1)
        apart = np.minimum(apart, to_new) if number else to_new
    for _ in range(12):
        nearest = vq(sample, centres, check_finite=False)[0]
        size = np.bincount(nearest, minlength=count)[:, None]
        total = np.stack([np.bincount(nearest, axis, count) for axis in sample.T], axis=1)
        centres = np.where(size > 0, total / np.maximum(size, 1), centres)
    return vq(points, centres, check_finite=False)[0]


def _gates(grid: Grid, cell: Ints) -> tuple[Floats, Ints]:
    """A gate at the middle of each border. A cell's outer border has one toward each compass quarter."""
    steps, pairs = [], []
    for down, right in ((1, 0), (0, 1)):
        rows, columns = np.nonzero(
            cell[: cell.shape[0] - down, : cell.shape[1] - right] != cell[down:, right:]
        )
        steps.append(np.stack([rows + down / 2, columns + right / 2], axis=1))
        pairs.append(np.stack([cell[rows, columns], cell[rows + down, columns + right]], axis=1))
    place, sides = np.concatenate(steps), np.sort(np.concatenate(pairs), axis=1).astype(np.int64)

    inside = np.nonzero(cell != OUTSIDE)
    size = np.maximum(np.bincount(cell[inside]), 1)
    centre = np.stack([np.bincount(cell[inside], axis) / size for axis in inside], axis=1)
    bearing = np.arctan2(*(place - centre[sides[:, 1]]).T)
    quarter = np.where(sides[:, 0] == OUTSIDE, np.rint(bearing / (np.pi / 2)).astype(int) % 4, 0)
    key = ((sides[:, 0] + 1) * len(size) + sides[:, 1]) * 4 + quarter
    _, border, length = np.unique(key, return_inverse=True, return_counts=True)

    middle = np.stack([np.bincount(border, axis) / length for axis in place.T], axis=1)
    by_distance = np.lexsort((np.square(place - middle[border]).sum(axis=1).round(6), border))
    chosen = by_distance[np.cumsum(length) - length]
    place, sides = place[chosen], sides[chosen]
    narrower = np.sqrt(np.append(size, np.inf)[sides].min(axis=1))
    kept = length >= SHORT_BORDER * narrower * np.where(sides[:, 0] == OUTSIDE, 2, 1)
    gates = grid.points(*place[kept].T)
    gates[:, 0] = near(gates[:, 0], 0)
    return gates.clip([-180, -90], [180, 90]).round(3), sides[kept]
