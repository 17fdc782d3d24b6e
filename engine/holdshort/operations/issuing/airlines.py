"""The airlines' answer to their slots: substitution and cancellation, and then compression."""

import numpy as np

from holdshort.arrays import Bools
from holdshort.operations.issuing.compression import compress
from holdshort.operations.issuing.issued import Issued
from holdshort.operations.issuing.slots import Slots
from holdshort.operations.issuing.substitution import Substitution


def answer(issued: Issued) -> dict[str, int]:
    """Change the slots in place, and count the flights that were swapped, cancelled and moved up.

    A carrier knows its own costs and rotations, and nothing of what controllers will do. A flight that holds
    slots in two programs stays as it is.
    """
    holders = sum(slots.held.astype(np.int64) for slots in issued.slots)
    movable = [slots.held & _is_open(slots) & (holders == 1) for slots in issued.slots]
    carrier, swapped = issued.schedule.instance.flights.carrier, 0
    substitution = Substitution(issued, movable)
    for slots, able in zip(issued.slots, movable, strict=True):
        before, flights = slots.slot.copy(), np.flatnonzero(able)
        flights = flights[np.argsort(carrier[flights], kind="stable")]
        for own in np.split(flights, np.flatnonzero(np.diff(carrier[flights])) + 1):
            substitution.substitute(slots, own)
        swapped += int((able & ~issued.cancelled & (slots.slot != before)).sum())
    moved_up = 0
    for slots, able in zip(issued.slots, movable, strict=True):
        holes = np.flatnonzero(slots.listed & _is_open(slots) & issued.cancelled)
        moved_up += compress(slots, np.flatnonzero(able & ~issued.cancelled), holes, carrier)
    return {"swapped": swapped, "cancelled": int(issued.cancelled.sum()), "moved_up": moved_up}


def _is_open(slots: Slots) -> Bools:
    """Its slot is one of the program's last issue, and still binds."""
    return (slots.issue == len(slots.issues) - 1) & ~slots.released
