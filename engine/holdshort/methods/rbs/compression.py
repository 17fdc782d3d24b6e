"""Compression: the slots that cancellations free are refilled, each offered to its own carrier first."""

import numpy as np

from holdshort.methods.rbs.rationing import Rationing
from holdshort.methods.rbs.slots import SLACK


def compress(rationing: Rationing) -> int:
    """Move flights up, and none back. Returns how many moved.

    A flight that takes a freed slot leaves its own to the same owner, and so on down the queue. What is
    then still free, such as time gained for an aircraft's later legs, goes out in schedule order.
    """
    instance, queue, delay = rationing.instance, rationing.queue, rationing.delay
    carrier, resource = instance.flights.carrier, queue.slot // instance.horizon
    before = delay.copy()
    movable = np.ones(len(delay), bool)
    movable[list(rationing.in_the_air)] = False

    freed = np.flatnonzero(rationing.unused >= 0)
    for owner in freed[np.argsort((queue.slot % instance.horizon + rationing.unused)[freed], kind="stable")]:
        rivals = np.flatnonzero(movable & (resource == resource[owner]))
        vacant = queue.slot[owner] + rationing.unused[owner]
        while True:
            held = queue.slot[rivals] + delay[rivals]
            able = (delay[rivals] > 0) & (queue.slot[rivals] <= vacant) & (vacant < held)
            offers = np.lexsort((held, carrier[rivals] != carrier[owner]))
            for rival in offers[able[offers]]:
                if _move(rationing, rivals[rival], [vacant - queue.slot[rivals[rival]]]):
                    vacant = held[rival]
                    break
            else:
                break

    moved = len(freed) > 0
    while moved:
        late = queue.order[(movable & (delay > 0))[queue.order]]
        moved = sum(_move(rationing, flight, range(delay[flight])) for flight in late.tolist()) > 0
    return int((delay < before).sum())


def _move(rationing: Rationing, flight: int, delays: list[int] | range) -> bool:
    """Give the flight the first of these delays that its aircraft and the capacities allow, if any."""
    needs, free, delay = rationing.needs, rationing.free, rationing.delay
    trials = np.array(delays)
    for leg in range(flight - 1, rationing.first_leg[flight] - 1, -1):
        if delay[leg] >= 0:
            trials = trials[trials >= rationing.landing[leg] - rationing.turn_by[flight]]
            break
    if not len(trials):
        return False
    own = slice(needs.start[flight], needs.start[flight + 1])
    cells, amounts = needs.cell[own], needs.amount[own]
    free[cells + delay[flight]] += amounts
    fitting = trials[(free[cells + trials[:, None]] >= amounts - SLACK).all(axis=1)]
    if len(fitting):
        rationing.landing[flight] += fitting[0] - delay[flight]
        delay[flight] = fitting[0]
    free[cells + delay[flight]] -= amounts
    return len(fitting) > 0
