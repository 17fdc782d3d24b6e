"""Local search under a forecast, where what a flight does in one outcome binds it in others.

Each branch in turn is searched as if it were the only outcome. It moves the flights that take off once it is
known and do the same in all the outcomes below it. They move alike in all of those, within the least
capacity that any leaves, and never to before the branch is known. So no outcome acts on what it cannot know.
"""

import numpy as np

from holdshort.arrays import Bools, Floats, Ints, spans
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.deadline import Deadline
from holdshort.methods.optimize.local_search import LocalSearch, improve_each_flight, in_outcome, search_of
from holdshort.methods.optimize.pricing.columns.builder import ColumnBuilder
from holdshort.methods.optimize.pricing.inputs.cells import CapacityCells
from holdshort.plan.plan import CANCELLED, Plan
from holdshort.scenario.forecast import NEVER

PLENTY = 1e7  # the residual capacity of what is unlimited


def local_search_by_branch(builder: ColumnBuilder, plan: Plan, residual: Floats, deadline: Deadline) -> Plan:
    """As `local_search`, for a plan with any number of outcomes."""
    forecast, whole = builder.instance.forecast, search_of(builder, plan, residual, [])
    is_due = np.ones(len(forecast.parent), bool)
    for branch in list(range(len(is_due))) * tuning.MOST_PASSES:
        if not is_due.any() or deadline.has_passed():
            break
        outcomes = np.flatnonzero(forecast.below[branch])
        if is_due[branch] and _improve_branch(
            whole, builder.cells, outcomes, int(forecast.known_from[branch])
        ):
            is_due |= forecast.below[:, outcomes].any(axis=1)  # those above it and below it
        is_due[branch] = False
    begin = whole.step_start[:-1]
    steps = [
        own.take(spans(begin, begin + counts), axis=0)
        for own, counts in zip(whole.steps, whole.n_steps, strict=True)
    ]
    link, leave = np.concatenate(steps).T
    return Plan.from_exits(builder.instance, whole.takeoff, whole.landing, whole.n_steps.ravel(), link, leave)


def _improve_branch(whole: LocalSearch, cells: CapacityCells, outcomes: Ints, known: int) -> bool:
    """Change `whole` in place. Returns whether any flight moved."""
    below, first = slice(outcomes[0], outcomes[-1] + 1), in_outcome(whole, outcomes[0])
    soonest = np.maximum(whole.soonest[below].max(axis=0), known)
    can_move = _are_alike(whole, below, first.takeoff >= soonest)
    if not can_move.any():
        return False
    # Indexed by a cell's number, which is −2 where closed and −1 where unlimited.
    left = np.append(whole.residual, [0, PLENTY])
    least_left = np.zeros((len(cells.number), cells.slot.shape[1]))
    least_left[:, known:] = np.inf
    for slots in cells.slot[below]:
        own = left.take(cells.number.take(slots[known:], axis=1))
        np.minimum(least_left[:, known:], own, out=least_left[:, known:])
    search = first._replace(
        soonest=np.where(can_move, soonest, NEVER),
        cell_number=np.arange(least_left.size, dtype=np.int32).reshape(least_left.shape),
        residual=least_left.flatten(),
        takeoff=whole.takeoff[below].max(axis=0),
        landing=np.where(can_move, first.landing, _latest_landings(whole, below)),
    )
    if not improve_each_flight(search):
        return False
    for _ in range(tuning.MOST_PASSES):
        if not improve_each_flight(search):
            break

    moved = np.flatnonzero(can_move)
    is_moved = np.repeat(can_move, 2 * np.diff(whole.step_start)).reshape(-1, 2)
    whole.takeoff[below, moved], whole.landing[below, moved] = search.takeoff[moved], search.landing[moved]
    for other in outcomes[1:]:  # the first outcome's were changed in place
        whole.n_steps[other, moved] = search.n_steps[moved]
        np.copyto(whole.steps[other], search.steps, where=is_moved)
    freed = search.residual.reshape(least_left.shape) - least_left
    resource, period = np.nonzero(freed)
    begin, end = cells.slot[outcomes[0], period], cells.slot[outcomes[-1], period] + 1
    cell = cells.number[np.repeat(resource, end - begin), spans(begin, end)]
    whole.residual[cell[cell >= 0]] += np.repeat(freed[resource, period], end - begin)[cell >= 0]
    return True


def _are_alike(whole: LocalSearch, below: slice, chosen: Bools) -> Bools:
    """Those of these flights that do the same in all these outcomes."""
    for values in (whole.takeoff[below], whole.landing[below], whole.n_steps[below]):
        chosen = chosen & (values == values[0]).all(axis=0)
    flights, steps = np.flatnonzero(chosen), whole.steps[below]
    begin, counts = whole.step_start[flights], whole.n_steps[below][0, flights]
    at, differs = spans(begin, begin + counts), np.zeros(steps.shape[1:], bool)
    for other in steps[1:]:
        differs |= other != steps[0]
    chosen[np.repeat(flights, counts)[(differs[:, 0] | differs[:, 1])[at]]] = False
    return chosen


def _latest_landings(whole: LocalSearch, below: slice) -> Ints:
    """By flight: when its aircraft is down, from it or an earlier leg, in the latest of these outcomes."""
    sizes = np.diff(whole.flights.rotation_start)
    apart = NEVER * np.repeat(np.arange(len(sizes)), sizes)  # so that no rotation's maximum reaches the next
    landing = np.where(whole.takeoff[below] == CANCELLED, 0, whole.landing[below]).max(axis=0)
    return np.asarray(np.maximum.accumulate(landing + apart) - apart)
