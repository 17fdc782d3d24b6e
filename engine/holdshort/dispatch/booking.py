"""Asking for the capacity that is left, and taking it."""

import numpy as np

from holdshort.dispatch.tables import NOTHING, Bookings, Capacities, Stage, Traffic, Workspace
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.runtime.compiled import inlined, inner, wide


@inlined
def lowest_bit(bits: int) -> int:
    position = 0
    while not (bits >> position) & 1:
        position += 1
    return position


@inlined
def bits_up_to(last: int) -> int:
    return (1 << (last + 1)) - 1 if last >= 0 else 0


@inlined
def vacancies(booked: Bookings, stage: Stage, resource: int, period: int) -> int:
    """Bit i is set if one more aircraft fits in `period` + i, in every outcome of the stage."""
    start = max(period, 0)
    word, shift, bits = start >> 6, np.uint64(start & 63), -1
    for outcome in range(stage.low, stage.high):
        low = np.uint64(booked.vacant[outcome, resource, word])
        high = np.uint64(booked.vacant[outcome, resource, word + 1])
        bits &= wide((low >> shift) | (high << (np.uint64(63) - shift) << np.uint64(1)))
    return bits << (start - period)


@inlined
def binds(capacities: Capacities, resource: int, flight: int) -> bool:
    return (
        resource < capacities.first_spacing or capacities.spaced[resource - capacities.first_spacing, flight]
    )


@inlined
def can_enter(
    capacities: Capacities, booked: Bookings, stage: Stage, flight: int, link: int, period: int, bits: int
) -> int:
    """Those of the `bits`, counted from `period`, with which it can enter and fly the link at full speed."""
    for entry in range(capacities.limit_start[link], capacities.limit_start[link + 1]):
        if binds(capacities, capacities.limit[entry], flight):
            bits &= vacancies(booked, stage, capacities.limit[entry], period)
    for spent in range(capacities.min_periods[link]):
        bits = can_stay(capacities, booked, stage, link, period + spent, bits)
    return bits


@inlined
def can_stay(
    capacities: Capacities, booked: Bookings, stage: Stage, link: int, period: int, bits: int
) -> int:
    """Those of the `bits`, counted from `period`, in which the link's sector has room."""
    if bits and capacities.sector[link] >= 0:
        return bits & vacancies(booked, stage, capacities.sector[link], period)
    return bits


@inlined
def full_runway(capacities: Capacities, booked: Bookings, stage: Stage, movement: int, period: int) -> int:
    """The resource that has no room for this take-off or landing, or NOTHING."""
    full = NOTHING
    for entry in range(capacities.runway_start[movement], capacities.runway_start[movement + 1]):
        for outcome in range(stage.low, stage.high):
            if (
                booked.room[outcome, capacities.runway[entry], period]
                < capacities.runway_amount[entry] - CAPACITY_TOLERANCE
            ):
                full = capacities.runway[entry]
    return full


@inner
def full_on_link(
    capacities: Capacities, booked: Bookings, stage: Stage, flight: int, link: int, enter: int, leave: int
) -> tuple[int, int]:
    """The resource that has no room for this step, or NOTHING, and the period."""
    for outcome in range(stage.low, stage.high):
        for entry in range(capacities.limit_start[link], capacities.limit_start[link + 1]):
            resource = capacities.limit[entry]
            if booked.room[outcome, resource, enter] < 1 - CAPACITY_TOLERANCE and binds(
                capacities, resource, flight
            ):
                return resource, enter
        if capacities.sector[link] >= 0:
            for period in range(enter, leave):
                if booked.room[outcome, capacities.sector[link], period] < 1 - CAPACITY_TOLERANCE:
                    return capacities.sector[link], period
    return NOTHING, enter


@inner
def fits(
    capacities: Capacities, traffic: Traffic, booked: Bookings, outcome: int, flight: int, later: int
) -> bool:
    """Whether there is room for the flight's route and times, were they all so many periods `later`."""
    stage, movement = Stage(outcome, outcome + 1, 0, 0), 2 * traffic.destination[flight] + 1
    takeoff, landing = booked.takeoff[outcome, flight] + later, booked.landing[outcome, flight] + later
    if (
        full_runway(capacities, booked, stage, movement, landing) != NOTHING
        or full_runway(capacities, booked, stage, 2 * traffic.origin[flight], takeoff) != NOTHING
    ):
        return False
    enter = takeoff + traffic.climb[flight]
    for step in range(booked.first_step[flight], booked.first_step[flight] + booked.steps[outcome, flight]):
        link, leave = wide(booked.link[outcome, step]), booked.leave[outcome, step] + later
        if full_on_link(capacities, booked, stage, flight, link, enter, leave)[0] != NOTHING:
            return False
        enter = leave
    return True


@inner
def book(
    capacities: Capacities, traffic: Traffic, booked: Bookings, outcome: int, flight: int, sign: float
) -> None:
    """Take the capacity that the flight's route and times use. A `sign` of −1 gives it back."""
    book_runway(
        capacities, booked, outcome, 2 * traffic.origin[flight], booked.takeoff[outcome, flight], sign
    )
    movement = 2 * traffic.destination[flight] + 1
    book_runway(capacities, booked, outcome, movement, booked.landing[outcome, flight], sign)
    enter = booked.takeoff[outcome, flight] + traffic.climb[flight]
    for step in range(booked.first_step[flight], booked.first_step[flight] + booked.steps[outcome, flight]):
        link, leave = booked.link[outcome, step], wide(booked.leave[outcome, step])
        for entry in range(capacities.limit_start[link], capacities.limit_start[link + 1]):
            if binds(capacities, capacities.limit[entry], flight):
                _take(booked, outcome, capacities.limit[entry], enter, sign)
        if capacities.sector[link] >= 0:
            for period in range(enter, leave):
                _take(booked, outcome, capacities.sector[link], period, sign)
        enter = leave


@inner
def book_route(
    capacities: Capacities,
    traffic: Traffic,
    booked: Bookings,
    stage: Stage,
    work: Workspace,
    flight: int,
    steps: int,
    takeoff: int,
    landing: int,
) -> None:
    """Give the flight the route in `work` and these times, and book them in every outcome of the stage."""
    for outcome in range(stage.low, stage.high):
        for step in range(steps):
            booked.link[outcome, booked.first_step[flight] + step] = work.link[step]
            booked.leave[outcome, booked.first_step[flight] + step] = work.leave[step]
        booked.steps[outcome, flight] = steps
        booked.takeoff[outcome, flight], booked.landing[outcome, flight] = takeoff, landing
        book(capacities, traffic, booked, outcome, flight, 1.0)


@inner
def postpone(booked: Bookings, outcome: int, flight: int, periods: int) -> None:
    """Shift all the times of a flight that is not booked."""
    booked.takeoff[outcome, flight] += periods
    booked.landing[outcome, flight] += periods
    for step in range(booked.first_step[flight], booked.first_step[flight] + booked.steps[outcome, flight]):
        booked.leave[outcome, step] += periods


@inlined
def book_runway(
    capacities: Capacities, booked: Bookings, outcome: int, movement: int, period: int, sign: float
) -> None:
    """As `book`, for one take-off or landing."""
    for entry in range(capacities.runway_start[movement], capacities.runway_start[movement + 1]):
        booked.room[outcome, capacities.runway[entry], period] -= sign * capacities.runway_amount[entry]


@inlined
def _take(booked: Bookings, outcome: int, resource: int, period: int, amount: float) -> None:
    booked.room[outcome, resource, period] -= amount
    if booked.room[outcome, resource, period] < 1 - CAPACITY_TOLERANCE:
        booked.vacant[outcome, resource, period >> 6] &= ~(1 << (period & 63))
    elif amount < 0:
        booked.vacant[outcome, resource, period >> 6] |= 1 << (period & 63)
