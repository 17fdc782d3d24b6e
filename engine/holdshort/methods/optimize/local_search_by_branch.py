"""Local search under a forecast, where what a flight does in one outcome binds it in others.

Each branch in turn is searched as if it were the only outcome. It moves the flights that take off once it is
known and do the same in all the outcomes below it. They move alike in all of those, within the least
capacity that any leaves, and never to before the branch is known. So no outcome acts on what it cannot know.
"""

import numpy as np

from holdshort.arrays import Bools, Floats, Ints, spans
from holdshort.dispatch.tables import Bookings, plan_of
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.deadline import Deadline
from holdshort.methods.optimize.local_search import LocalSearch, improve_each_flight, in_outcome, search_of
from holdshort.methods.optimize.pricing.columns.builder import ColumnBuilder
from holdshort.plan.plan import CANCELLED, Plan
from holdshort.scenario.forecast import NEVER


def local_search_by_branch(builder: ColumnBuilder, plan: Plan, residual: Floats, deadline: Deadline) -> Plan:
    """As `local_search`, for a plan with any number of outcomes."""
    forecast, whole = builder.instance.forecast, search_of(builder, plan, residual, [])
    is_due = np.ones(len(forecast.parent), bool)
    for branch in list(range(len(is_due))) * tuning.MOST_PASSES:
        if not is_due.any() or deadline.has_passed():
            break
        outcomes = np.flatnonzero(forecast.below[branch])
        if is_due[branch] and _improve_branch(whole, outcomes, int(forecast.known_from[branch])):
            is_due |= forecast.below[:, outcomes].any(axis=1)  # those above it and below it
        is_due[branch] = False
    return plan_of(builder.instance, whole.booked)


def _improve_branch(whole: LocalSearch, outcomes: Ints, known: int) -> bool:
    """Change `whole` in place. Returns whether any flight moved."""
    below, first = slice(outcomes[0], outcomes[-1] + 1), in_outcome(whole, outcomes[0])
    booked = whole.booked
    soonest = np.maximum(whole.soonest[below].max(axis=0), known)
    can_move = _are_alike(booked, below, booked.takeoff[outcomes[0]] >= soonest)
    if not can_move.any():
        return False
    least_left = booked.room[below].min(axis=0, keepdims=True)
    own = first.booked._replace(
        room=least_left.copy(),
        takeoff=booked.takeoff[below].max(axis=0, keepdims=True),
        landing=np.where(can_move, first.booked.landing, _latest_landings(whole, below)),
    )
    search = first._replace(soonest=np.where(can_move, soonest, NEVER), booked=own)
    if not improve_each_flight(search):
        return False
    for _ in range(tuning.MOST_PASSES):
        if not improve_each_flight(search):
            break

    moved = np.flatnonzero(can_move)
    step = spans(booked.first_step[moved], booked.first_step[moved + 1])
    booked.takeoff[below, moved], booked.landing[below, moved] = own.takeoff[:, moved], own.landing[:, moved]
    booked.steps[below, moved] = own.steps[:, moved]
    booked.link[below, step], booked.leave[below, step] = own.link[:, step], own.leave[:, step]
    booked.room[below] += own.room - least_left
    return True


def _are_alike(booked: Bookings, below: slice, chosen: Bools) -> Bools:
    """Those of these flights that do the same in all these outcomes."""
    for values in (booked.takeoff[below], booked.landing[below], booked.steps[below]):
        chosen = chosen & (values == values[0]).all(axis=0)
    flights = np.flatnonzero(chosen)
    begin, counts = booked.first_step[flights], booked.steps[below.start, flights]
    step = spans(begin, begin + counts)
    for values in (booked.link[below].take(step, axis=1), booked.leave[below].take(step, axis=1)):
        chosen[np.repeat(flights, counts)[(values != values[0]).any(axis=0)]] = False
    return chosen


def _latest_landings(whole: LocalSearch, below: slice) -> Ints:
    """By flight: when its aircraft is down, from it or an earlier leg, in the latest of these outcomes."""
    sizes = np.diff(whole.flights.rotation_start)
    apart = NEVER * np.repeat(np.arange(len(sizes)), sizes)  # so that no rotation's maximum reaches the next
    landing = np.where(whole.booked.takeoff[below] == CANCELLED, 0, whole.booked.landing[below]).max(axis=0)
    return np.asarray(np.maximum.accumulate(landing + apart) - apart)
