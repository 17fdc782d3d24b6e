"""The master's rows, and its matrix. Unsigned indices spare the test for a negative one."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Bools, Floats, Ints
from holdshort.methods.optimize.pricing.columns.table import USE, USE_END, Columns, prefetch_uses
from holdshort.methods.optimize.tuning import NEARLY_FULL, SMALL_POOL
from holdshort.runtime.compiled import inlined, kernel, wide
from holdshort.runtime.threads import in_parts


class MasterMatrix(NamedTuple):
    """Sparse, by column. Each column is stored as its difference from its aircraft's heaviest column.

    Weight only moves between columns of one aircraft, so what they have in common never matters.
    """

    aircraft_start: Ints  # an aircraft's columns are consecutive
    start: Ints
    row: Ints
    amount: Floats
    cost: Floats
    weight: Floats


class _Part(NamedTuple):
    """The entries of some consecutive aircraft, as one thread finds them."""

    aircraft_start: Ints
    row: Ints
    amount: Floats
    work: Floats  # zero for each row, before and after
    listed: np.ndarray  # holds the uses of any two columns


@kernel
def choose_rows(load: Floats, residual: Floats, prices: Floats, has_row: Bools) -> None:
    """The cells that are priced or nearly full."""
    for cell in range(len(load)):
        has_row[cell] = (prices[cell] > 0) | ((load[cell] > 0) & (load[cell] > residual[cell] - NEARLY_FULL))


def differences(
    columns: Columns, first: Ints, weight: Floats, activity: Floats, has_row: Bools, cells: Ints
) -> tuple[Ints, Ints, Floats]:
    """How many entries each column has in a MasterMatrix, and then their rows and amounts.

    `activity` is dense and gives the first rows. `cells` are those that have a row, and give the others.
    """
    n_side, storage, start = activity.shape[1], columns.storage, np.append(first, len(columns))
    row_of_cell = np.empty(len(has_row), np.int32)
    row_of_cell[cells] = n_side + np.arange(len(cells))
    uses, lengths = columns.span[:, USE_END] - columns.span[:, USE], np.zeros(len(columns), np.int64)
    shared = columns.span, storage.cell, storage.amount, weight, activity, has_row, row_of_cell

    def fill(aircraft: slice) -> tuple[Ints, Floats]:
        own = start[aircraft.start : aircraft.stop + 1]
        longest = int(uses[own[0] : own[-1]].max())
        size = int(own[-1] - own[0]) * n_side + 2 * longest + 1 + int(uses[own[0] : own[-1]].sum()) // 4
        while True:  # the size is a guess
            scratch = np.zeros(n_side + len(cells)), np.empty(2 * longest + 1, np.uint64)
            part = _Part(own, np.empty(size, np.int32), np.empty(size, np.float32), *scratch)
            if (filled := _fill(*shared, part, lengths)) >= 0:
                return part.row[:filled], part.amount[:filled]
            size *= 4

    rows, amounts = zip(
        *in_parts(len(first), fill, 1 if len(columns) > SMALL_POOL else len(first)), strict=True
    )
    return lengths, np.concatenate(rows), np.concatenate(amounts)


@kernel
def _fill(
    span: Ints,
    cell: Ints,
    amount: Floats,
    weight: Floats,
    activity: Floats,
    has_row: Bools,
    row_of_cell: Ints,
    part: _Part,
    lengths: Ints,
) -> int:
    """Returns the number of entries, or −1 if the part has no room for them."""
    size, n_side, work, listed = 0, activity.shape[1], part.work, part.listed
    for aircraft in range(len(part.aircraft_start) - 1):
        first, end = part.aircraft_start[aircraft], part.aircraft_start[aircraft + 1]
        heaviest = first
        for column in range(first, end):
            if weight[column] > weight[heaviest]:
                heaviest = column
        n_subtracted = _list_uses(span, cell, has_row, heaviest, listed, 0) if end - first > 1 else 0
        for column in range(first, end):
            prefetch_uses(span, cell, amount, column)
            if column != heaviest:
                count, begin = _list_uses(span, cell, has_row, column, listed, n_subtracted), size
                if size + n_side + count >= len(part.row):
                    return -1
                for at in range(count):
                    used = amount[listed[at]]
                    work[row_of_cell[cell[listed[at]]]] += used if at >= n_subtracted else -used
                for row in range(n_side - 1, -1, -1):
                    work[row] = activity[column, row] - activity[heaviest, row]
                    size = _move_entry(work, row, part, size)
                for at in range(count):
                    size = _move_entry(work, row_of_cell[cell[listed[at]]], part, size)
                lengths[column] = size - begin
    return size


@inlined
def _list_uses(span: Ints, cell: Ints, has_row: Bools, column: int, listed: np.ndarray, begin: int) -> int:
    """List from `begin` those of a column's uses that have a row. Returns where the list ends."""
    count = np.uint64(begin)
    for use in range(np.uint64(span[column, USE]), np.uint64(span[column, USE_END])):
        listed[count] = use
        count += np.uint64(has_row[np.uint32(cell[use])])
    return wide(count)


@inlined
def _move_entry(work: Floats, row: int, part: _Part, size: int) -> int:
    """Move `work[row]` to the end of the entries, unless it is zero. Returns the new size."""
    entry = work[row]
    part.row[size], part.amount[size], work[row] = row, entry, 0
    return size + (1 if entry != 0 else 0)
