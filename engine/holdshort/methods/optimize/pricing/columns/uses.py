"""The capacity cells that records use."""

import numpy as np

from holdshort.arrays import Bools, Floats, Ints
from holdshort.methods.optimize.pricing.columns.table import BRANCH, FLIGHT, HEADER, N_STEPS, TAKEOFF
from holdshort.methods.optimize.pricing.inputs.cells import CLOSED
from holdshort.plan.plan import CANCELLED
from holdshort.runtime.compiled import kernel


@kernel
def list_uses(
    record: Ints,
    entry: Ints,
    owner: Ints,
    number: Ints,
    slot: Ints,
    outcomes: Ints,
    ends: Ints,
    sector: Ints,
    movements: tuple[Ints, Ints, Floats],
    counted: Ints,
    bounds: tuple[int, int],
    span: Ints,
    cell: Ints,
    amount: Floats,
    is_open: Bools,
) -> int:
    """List each column's uses, as far as they fit within `bounds`, and return how many there are.

    A flight's entries repeat what it does before their branches part; `counted` lets that count once.
    It is 0 for each cell at first.
    """
    movement_start, movement_resource, movement_amount = movements
    size, mark = bounds[0], 1
    for item in range(len(entry)):
        at, column = entry[item], owner[item]
        flight, steps = record[at + FLIGHT], record[at + N_STEPS]
        if item == 0 or owner[item - 1] != column:
            span[column, 0] = size
        if item and (owner[item - 1] != column or record[entry[item - 1] + FLIGHT] != flight):
            mark += 1
        first, last = outcomes[record[at + BRANCH], 0], outcomes[record[at + BRANCH], 1]
        enter = record[at + TAKEOFF] + ends[flight, 2]
        # The movements are the link entries, then the take-off, then the landing.
        for step in range(steps + 2 if record[at + TAKEOFF] != CANCELLED else 0):
            inside = 0
            if step < steps:
                movement, leave = np.int64(record[at + HEADER + 2 * step]), record[at + HEADER + 2 * step + 1]
                inside = leave - enter if sector[movement] >= 0 else 0
                begin, enter = enter, leave
            else:
                movement, begin = ends[flight, step - steps], record[at + TAKEOFF + step - steps]
            for use in range(inside + movement_start[movement + 1] - movement_start[movement]):
                if use < inside:
                    resource, period, taken = sector[movement], begin + use, np.float32(1)
                else:
                    which = movement_start[movement] + use - inside
                    resource, period, taken = movement_resource[which], begin, movement_amount[which]
                for each in range(slot[first, period], slot[last, period] + 1):
                    found = number[resource, each]
                    if found == CLOSED:
                        is_open[column] = False
                    if found < 0 or (len(counted) and counted[found] == mark):
                        continue
                    if len(counted):
                        counted[found] = mark
                    if size < bounds[1]:
                        cell[size], amount[size] = found, taken
                    size += 1
        span[column, 1] = size
    return size - bounds[0]
