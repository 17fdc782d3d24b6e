"""Compression: refilling the slots of cancelled flights."""

import numpy as np

from holdshort.arrays import Bools, Floats, Ints
from holdshort.operations.issuing.slots import Slots
from holdshort.runtime.compiled import kernel

_EMPTY = -1


def compress(slots: Slots, flights: Ints, cancelled: Ints, carrier: Ints) -> int:
    """Each hole goes to its owner's next flight that can make it, or else to anybody's next.

    That flight's slot becomes the hole, with the same owner. Returns how many flights moved up.
    """
    if not len(flights) or not len(cancelled):
        return 0
    holders = np.append(flights, cancelled)
    order = np.argsort(slots.slot[holders], kind="stable")
    holders, is_hole = holders[order], order >= len(flights)
    times, holes = slots.slot[holders], np.flatnonzero(is_hole)
    owners, holders[holes] = carrier[holders[holes]], _EMPTY
    has_moved = np.zeros(len(carrier), bool)
    soonest = slots.due + slots.least
    _fill(times, holders, holes, owners, soonest, carrier, has_moved, np.empty((2, len(times) + 1)))
    places = np.flatnonzero((holders != _EMPTY) & has_moved[holders])
    moved = holders[places]
    slots.slot[moved], slots.delay[moved] = times[places], times[places] - slots.due[moved]
    return len(moved)


@kernel
def _fill(
    times: Floats,
    holders: Ints,
    holes: Ints,
    owners: Ints,
    soonest: Floats,
    carrier: Ints,
    has_moved: Bools,
    ahead: Floats,
) -> None:
    """`times` and `holders` are by place in the slot list, and `holes` are places.

    `ahead[0, place]` is the soonest that any of the owner's flights from there on can come, and `ahead[1]`
    that of anybody's. A hole only moves down the list, so both stay true for the places still before it.
    """
    last = len(times)
    ahead[0, last] = ahead[1, last] = np.inf
    for number, hole in enumerate(holes):
        for place in range(last - 1, hole, -1):
            flight = holders[place]
            time = np.inf if flight == _EMPTY else soonest[flight]
            ahead[0, place] = min(ahead[0, place + 1], time if carrier[flight] == owners[number] else np.inf)
            ahead[1, place] = min(ahead[1, place + 1], time)
        for place in range(hole + 1, last):
            flight = holders[place]
            if ahead[1, place] > times[hole]:
                break
            is_able = flight != _EMPTY and soonest[flight] <= times[hole] < times[place]
            if is_able and (carrier[flight] == owners[number] or ahead[0, place] > times[hole]):
                holders[hole], holders[place], has_moved[flight] = flight, _EMPTY, True
                hole = place
