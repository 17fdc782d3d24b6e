"""The check's rules for aircraft swaps and banks, read from the scenario's own columns."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from holdshort.arrays import Floats
from holdshort.plan.checking.replay import first_leg
from holdshort.plan.plan import Plan
from holdshort.words import listing


def swap_faults(plan: Plan) -> Iterator[str]:
    """With any of these the aircraft's days are not defined, so no other rule can be tried."""
    if plan.swaps is None:
        return
    swaps, flights = plan.swaps, plan.instance.flights
    is_array = isinstance(swaps, np.ndarray) and swaps.dtype.kind == "i" and swaps.shape == plan.takeoff.shape
    if not is_array or ((swaps < -1) | (swaps >= len(flights))).any():
        yield "The plan is malformed: swaps does not name a flight, or −1, for each flight and outcome."
        return
    names, group = flights.names, plan.instance.flat.flights["swap_group"].to_numpy()[flights.row]
    scheduled_next = {int(flights.previous[flight]): flight for flight in flights.continuing.tolist()}
    for outcome, follows in enumerate(swaps):
        for flight in np.flatnonzero(follows != flights.previous).tolist():
            other = scheduled_next.get(int(follows[flight]))
            if flights.previous[flight] < 0 or other is None:
                yield (
                    f"Flight {names[flight]} changes aircraft, "
                    "but only flights that continue a rotation can exchange theirs."
                )
            elif not group[flight] or any(
                key[flight] != key[other] for key in (group, flights.carrier, flights.origin)
            ):
                yield (
                    f"Flight {names[flight]} takes the aircraft of {names[other]}, "
                    "but they do not share a swap_group, a carrier and an origin."
                )
        for inbound in np.flatnonzero(np.bincount(follows[follows >= 0], minlength=1) > 1).tolist():
            takers = listing(names[follows == inbound].tolist())
            yield f"The aircraft of {names[inbound]} goes on as {takers} at once."
        if (circling := follows[first_leg(plan, outcome)] >= 0).any():
            yield f"Flights {listing(names[circling].tolist())} follow one another in a circle."


def spread_minutes(plan: Plan) -> Floats:
    """By outcome: the sum over banks of the time from the first landing to the last."""
    instance, flights = plan.instance, plan.instance.flights
    bank = instance.flat.flights["bank"].to_numpy()[flights.row]
    totals = []
    for landing, counted in zip(plan.landing, ~plan.cancelled & (bank != ""), strict=True):
        banks = pd.Series(landing[counted]).groupby([bank[counted], flights.destination[counted]])
        totals.append((banks.max() - banks.min()).sum())
    return np.array(totals, float) * instance.clock.period_minutes
