"""Where each flight's delay comes from. Every array is [outcome, flight]."""

import numpy as np

from holdshort.arrays import Bools, Ints, offsets, spans
from holdshort.plan.timetable import Timetable

PARTS = {
    "late_aircraft_minutes": "Late aircraft",
    "ground_hold_minutes": "Ground hold",
    "longer_route_minutes": "Longer route",
    "slowing_holding_minutes": "Slowing or holding",
}
STATUSES = ("On time", "Exempt", "Delayed", "Rerouted", "Cancelled")


def inbound(plan: Timetable) -> Ints:
    """The last leg that the flight's aircraft flies before it, or −1."""
    if plan.swaps is not None:
        before = plan.swaps
        while (skipped := (before >= 0) & np.take_along_axis(plan.cancelled, before, axis=1)).any():
            before = np.where(skipped, np.take_along_axis(plan.swaps, before, axis=1), before)
        return before
    flights = plan.instance.flights
    last_flown = np.maximum.accumulate(np.where(plan.cancelled, -1, np.arange(len(flights))), axis=1)
    before = np.full(last_flown.shape, -1)
    before[:, 1:] = last_flown[:, :-1]
    return np.where(before >= flights.rotation_start[flights.rotation], before, -1)


def first_legs(plan: Timetable) -> Ints:
    """The flight with which its aircraft's day begins."""
    flights = plan.instance.flights
    if plan.swaps is None:
        return np.tile(flights.rotation_start[flights.rotation], (len(plan.takeoff), 1))
    first = np.where(plan.swaps >= 0, plan.swaps, np.arange(len(flights)))
    for _ in range(len(flights).bit_length()):  # each pass doubles the legs stepped back
        first = np.take_along_axis(first, first, axis=1)
    return first


def ready(plan: Timetable) -> Ints:
    """The first period in which both the schedule and the aircraft's turn allow take-off."""
    flights, before = plan.instance.flights, inbound(plan)
    turned = np.take_along_axis(plan.landing, before, axis=1) + flights.turn
    return np.maximum(np.where(before >= 0, turned, 0), flights.departure)


def rerouted(plan: Timetable) -> Bools:
    """Flown by other waypoints, or through other sectors, than its usual route's."""
    network, markets = plan.instance.network, plan.instance.markets
    market = np.tile(plan.instance.flights.market, len(plan.takeoff))
    counts = np.diff(plan.step_start)
    differs = counts != np.diff(markets.usual_start)[market]
    alike = np.flatnonzero(~differs)
    flown = plan.step_link[spans(plan.step_start[alike], plan.step_start[alike + 1])]
    usual = markets.usual_links[
        spans(markets.usual_start[market[alike]], markets.usual_start[market[alike] + 1])
    ]
    other = (network.target[flown] != network.target[usual]) | (
        network.sector[flown] != network.sector[usual]
    )
    differs[np.repeat(alike, counts[alike])[other]] = True
    return differs.reshape(plan.takeoff.shape) & ~plan.cancelled


def other_routes(first: Timetable, second: Timetable) -> Bools:
    """Flown in both plans, but by other waypoints or through other sectors. They share one network."""
    network, counts = first.instance.network, np.diff(first.step_start)
    differs = counts != np.diff(second.step_start)
    alike = np.flatnonzero(~differs)
    one, other = (p.step_link[spans(p.step_start[alike], p.step_start[alike + 1])] for p in (first, second))
    strays = (network.target[one] != network.target[other]) | (network.sector[one] != network.sector[other])
    differs[np.repeat(alike, counts[alike])[strays]] = True
    return differs.reshape(first.takeoff.shape) & ~first.cancelled & ~second.cancelled


def delay_split(plan: Timetable) -> dict[str, Ints]:
    """`delay_minutes` (late on landing) and the PARTS that sum to it. All are 0 for a cancelled flight."""
    flights = plan.instance.flights
    late, ground = plan.landing - flights.on_time, plan.takeoff - flights.departure
    late_aircraft = np.minimum(ready(plan) - flights.departure, ground)
    at_full_speed = np.diff(offsets(plan.instance.network.min_periods[plan.step_link])[plan.step_start])
    longer_route = at_full_speed.reshape(late.shape) - flights.fastest
    periods = [late, late_aircraft, ground - late_aircraft, longer_route, late - ground - longer_route]
    return {
        name: np.where(plan.cancelled, 0, part) * plan.instance.clock.period_minutes
        for name, part in zip(["delay_minutes", *PARTS], periods, strict=True)
    }


def status_of(plan: Timetable) -> Ints:
    """The last of the STATUSES that is true of each flight."""
    flights = plan.instance.flights
    return np.select(
        [plan.cancelled, rerouted(plan), plan.landing > flights.on_time, flights.exempt], [4, 3, 2, 1]
    )
