"""The kernel of the model: one program's slots, one airport's queue, and the aircraft that meet them."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Bools, Floats, Ints
from holdshort.instance.cost_kernel import delay_cost
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.operations.advice.closures import Closures
from holdshort.operations.controllers.queue import pop, push
from holdshort.runtime.compiled import inlined, inner, kernel, wide

ELSEWHERE, ARRIVES, DEPARTS = 0, 1, 2
OUTSIDE, EXEMPT, HELD = 0, 1, 2
HOUR = 3600.0


class Legs(NamedTuple):
    """Each aircraft's legs in order, from the first that matters. Times are periods."""

    flight: Ints
    role: Ints  # at the airport
    is_first: Bools
    origin: Ints
    destination: Ints
    departure: Ints
    duration: Ints
    turn: Ints
    most_in_air: Ints  # by slowing and holding
    seniority: Ints  # counts the legs from 0
    by_seniority: Ints
    carrier: Ints
    ground_cost: Floats
    air_cost: Floats
    cancel_cost: Floats
    max_delay: int
    long_delay_cost: Floats


class Claims(NamedTuple):
    """The legs that may need a slot, in order of `due`. Times are seconds."""

    leg: Ints
    departure: Floats
    due: Floats
    expected: Floats  # `due`, with the delay from a program of higher precedence
    by_expected: Ints
    longest_wait: Floats  # beyond which it would rather route out
    way_out: Ints  # periods
    period: float


class Setting(NamedTuple):
    """What the rest of the day does to the legs: [outcome, leg], in periods."""

    outcome: Ints
    weight: Floats  # by outcome
    other_due: Ints  # by leg: its take-off under the other initiatives
    inbound: Ints  # when the aircraft of a first leg is ready
    longer: Ints  # by leg: for a route that another initiative gave it
    late: Ints  # as it landed, after queueing elsewhere
    queued: Ints  # how long that took
    queued_in_air: Ints
    capacity: Floats  # [outcome, runway limit, period]
    amount: Floats  # [role, runway limit]


class Terms(NamedTuple):
    """A program, in seconds, and a ground stop, in periods. Other arrays than `rates` are by claim."""

    start: float
    until: float
    rates: Floats
    scope: Ints  # OUTSIDE, EXEMPT or HELD
    route_out: bool
    stop_begin: int
    stop_end: int
    stop_scope: Ints


class Work(NamedTuple):
    due: Ints
    longer: Ints
    stop_end: Ints
    ground: Ints
    air: Ints
    heap: Ints
    taken: Ints
    room: Floats
    costs: Floats  # by carrier: the result


@kernel
def carrier_costs(
    legs: Legs, claims: Claims, setting: Setting, closures: Closures, terms: Terms, work: Work
) -> None:
    """Ration the slots, and serve the legs that use the airport in the order in which they are ready."""
    count = len(legs.role)
    for leg in range(count):
        work.due[leg], work.longer[leg], work.stop_end[leg] = setting.other_due[leg], setting.longer[leg], 0
    for at in range(len(claims.leg)):
        if terms.stop_scope[at] == HELD:
            work.stop_end[claims.leg[at]] = terms.stop_end
    _ration(legs, claims, terms, work)
    for carrier in range(len(work.costs)):
        work.costs[carrier] = 0.0
    for case in range(len(setting.weight)):
        for limit in range(work.room.shape[0]):
            for period in range(work.room.shape[1]):
                work.room[limit, period] = setting.capacity[case, limit, period]
        size, first = wide(0), 0
        while size or first < count:
            if first < count:  # every aircraft begins its day before the queue is served
                leg, first = first, first + 1
                while first < count and not legs.is_first[first]:
                    first += 1
                place, landed = legs.origin[leg], setting.inbound[case, leg]
            else:
                leg = legs.by_seniority[work.heap[0] % count]
                size = pop(work.heap, size)
                landed = _serve(legs, setting, terms, work, case, leg)
                place, leg = legs.destination[leg] if landed >= 0 else legs.origin[leg], leg + 1
                if leg == count or legs.is_first[leg]:
                    continue
            size = _fly_on(legs, setting, closures, terms, work, case, size, leg, place, landed)


@inner
def _ration(legs: Legs, claims: Claims, terms: Terms, work: Work) -> None:
    """As `issuing.slots` does for a program that is issued once, before its flights leave."""
    n_taken, last = 0, len(terms.rates) - 1
    for scope in (EXEMPT, HELD):
        hour, before, previous, passed = 0, 0.0, -1, 0  # where the flights have got to
        slot_hour, slot_before = 0, 0.0  # and the slots
        for position in range(len(claims.leg)):
            at = claims.by_expected[position] if scope == EXEMPT else position
            if terms.scope[at] != scope or not terms.start <= claims.due[at] < terms.until:
                continue
            leg, hours = claims.leg[at], (claims.expected[at] - terms.start) / HOUR
            if legs.role[leg] == ARRIVES:  # a flow program yields to this one
                work.due[leg] = legs.departure[leg]
            while hour < last and hour + 1 <= hours:
                hour, before = hour + 1, before + terms.rates[hour]
            slot = max(previous + 1, int(np.ceil(before + terms.rates[hour] * (hours - hour) - 1e-7)))
            if scope == EXEMPT:
                work.taken[n_taken], n_taken, previous = slot, n_taken + 1, slot
                continue
            while passed < n_taken and work.taken[passed] <= slot:
                slot, passed = slot + (work.taken[passed] == slot), passed + 1
            while slot_hour < last and slot_before + terms.rates[slot_hour] <= slot + 1e-9:
                slot_hour, slot_before = slot_hour + 1, slot_before + terms.rates[slot_hour]
            time = terms.start + np.rint(HOUR * (slot_hour + (slot - slot_before) / terms.rates[slot_hour]))
            wait = max(time - claims.due[at], 0.0)
            if terms.route_out and wait > claims.longest_wait[at]:
                work.longer[leg], previous = claims.way_out[at], slot - 1
            else:
                due = int(np.floor((claims.departure[at] + wait) / claims.period + 1e-9))
                work.due[leg], previous = max(work.due[leg], due), slot


@inlined
def _fly_on(
    legs: Legs,
    setting: Setting,
    closures: Closures,
    terms: Terms,
    work: Work,
    case: int,
    size: int,
    leg: int,
    place: int,
    landed: int,
) -> int:
    """Fly an aircraft's legs up to its next at the airport, which joins the queue. Returns its size."""
    while True:
        ready = max(work.due[leg], landed + legs.turn[leg] if landed >= 0 else 0)
        if terms.stop_begin <= ready < work.stop_end[leg]:
            ready = work.stop_end[leg]
        ground, air = ready - legs.departure[leg], work.longer[leg]
        if ground <= legs.max_delay:
            at = setting.outcome[case], legs.flight[leg], ground // closures.stride
            ground, air = ground + closures.on_ground[at], max(air, closures.in_air[at])
        # A queue elsewhere is as long whoever waits in it, so a leg that comes later waits that much less.
        queued = min(max(setting.late[case, leg] - ground - air, 0), setting.queued[case, leg])
        in_air = min(queued, setting.queued_in_air[case, leg])
        ground, air = ground + queued - in_air, air + in_air
        if place != legs.origin[leg] or ground + air > legs.max_delay:
            work.costs[legs.carrier[leg]] += setting.weight[case] * legs.cancel_cost[leg]
        elif legs.role[leg] == ELSEWHERE:
            _charge(legs, setting, work, case, leg, ground, air)
            place, landed = legs.destination[leg], legs.departure[leg] + legs.duration[leg] + ground + air
        else:
            work.ground[leg], work.air[leg] = ground, air
            return push(work.heap, size, ready * len(legs.role) + legs.seniority[leg])
        leg += 1
        if leg == len(legs.role) or legs.is_first[leg]:
            return size


@inlined
def _serve(legs: Legs, setting: Setting, terms: Terms, work: Work, case: int, leg: int) -> int:
    """Give it the first free runway time. Returns its landing, or −1 if it is cancelled."""
    role, ground, air = legs.role[leg], work.ground[leg], work.air[leg]
    while True:
        wanted = legs.departure[leg] + ground + (legs.duration[leg] + air if role == ARRIVES else 0)
        last = min(wanted + legs.max_delay - ground - air, work.room.shape[1] - 1)
        period, limit = wanted, 0
        while period <= last and limit < work.room.shape[0]:
            is_full = work.room[limit, period] < setting.amount[role, limit] - CAPACITY_TOLERANCE
            period, limit = (period + 1, 0) if is_full else (period, limit + 1)
        if period > last:
            work.costs[legs.carrier[leg]] += setting.weight[case] * legs.cancel_cost[leg]
            return -1
        held = min(period - wanted, max(legs.most_in_air[leg] - air, 0)) if role == ARRIVES else 0
        ground += period - wanted - held
        if not terms.stop_begin <= legs.departure[leg] + ground < work.stop_end[leg]:
            break
        ground = work.stop_end[leg] - legs.departure[leg]  # it waited so long that the stop caught it
    for limit in range(work.room.shape[0]):
        work.room[limit, period] -= setting.amount[role, limit]
    _charge(legs, setting, work, case, leg, ground, air + held)
    return legs.departure[leg] + legs.duration[leg] + ground + air + held


@inlined
def _charge(legs: Legs, setting: Setting, work: Work, case: int, leg: int, ground: int, air: int) -> None:
    cost = delay_cost(legs.ground_cost[leg], legs.air_cost[leg], legs.long_delay_cost[leg], ground, air)
    work.costs[legs.carrier[leg]] += setting.weight[case] * cost
