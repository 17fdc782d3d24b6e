"""Compression: the slots that cancellations free are refilled, each offered to its own carrier first."""

import numpy as np

from holdshort.methods.rbs.rationing import Rationing


def compress(rationing: Rationing) -> int:
    """Move flights up, and none back. Returns how many moved.

    A flight that takes a freed slot leaves its own to the same owner, and so on down the queue. What is
    then still free, such as time gained for an aircraft's later legs, goes out in schedule order.
    """
    instance, queue, delay = rationing.instance, rationing.queue, rationing.delay
    carrier, resource = instance.flights.carrier, queue.slot // instance.horizon
    before = delay.copy()
    movable = ~rationing.has_detour

    freed = np.flatnonzero(rationing.unused >= 0)
    for owner in freed[np.argsort((queue.slot % instance.horizon + rationing.unused)[freed], kind="stable")]:
        rivals = np.flatnonzero(movable & (resource == resource[owner]))
        vacant = queue.slot[owner] + rationing.unused[owner]
        while True:
            held = queue.slot[rivals] + delay[rivals]
            able = (delay[rivals] > 0) & (queue.slot[rivals] <= vacant) & (vacant < held)
            offers = np.lexsort((held, carrier[rivals] != carrier[owner]))
            for rival in offers[able[offers]]:
                offered = vacant - queue.slot[rivals[rival]]
                if rationing.move_up(rivals[rival], offered, offered):
                    vacant = held[rival]
                    break
            else:
                break

    moved = len(freed) > 0
    while moved:
        late = queue.order[(movable & (delay > 0))[queue.order]]
        moved = sum(rationing.move_up(flight, 0, delay[flight] - 1) for flight in late.tolist()) > 0
    return int((delay < before).sum())
