"""The master's sweeps. Unsigned indices spare the test for a negative one, which keeps the loops tight."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.methods.optimize.master_matrix import MasterMatrix
from holdshort.methods.optimize.tuning import IDLE_SWEEPS, RESTING_GAIN, RESTING_SWEEPS
from holdshort.runtime.compiled import inlined, kernel

ALWAYS = -1  # in `Turns`


class Multipliers(NamedTuple):
    price: Floats  # by row
    trial_price: Floats  # price + rho × (load − limit)
    rho: Floats
    least_curvature: float  # limits a step that no priced row resists yet


class Turns(NamedTuple):
    """Who moves in a sweep. What rarely gains anything waits for the sweep of some number, unless ALWAYS."""

    aircraft: Ints  # in order; one may come several times
    next_turn: Ints  # by aircraft
    next_look: Ints  # by column, while it has no weight


@kernel
def sweep(
    matrix: MasterMatrix,
    multipliers: Multipliers,
    turns: Turns,
    work: Floats,
    numbers: tuple[int, int],
    dual_step: float,
    tolerance: float,
) -> bool:
    """Make the sweeps in the range `numbers`. Returns True as soon as one gains less than `tolerance`.

    Each aircraft moves weight from its dearest column in use to its cheapest, by a Newton step.
    """
    price, trial_price, weight = multipliers.price, multipliers.trial_price, matrix.weight
    little = 0.0
    for number in range(numbers[0], numbers[1]):
        gain = 0.0
        for each in turns.aircraft:
            if turns.next_turn[each] > number:
                continue
            cheapest, dearest, slope = _extreme_columns(matrix, trial_price, each, turns.next_look, number)
            step = 0.0
            if slope > 1e-9:
                curvature = _curvature(matrix, multipliers, cheapest, dearest, work)
                step = min(weight[dearest], slope / max(curvature, multipliers.least_curvature))
                _add_weight(matrix, multipliers, cheapest, step)
                _add_weight(matrix, multipliers, dearest, -step)
                gain += step * slope
            if step * slope <= little and turns.next_turn[each] != ALWAYS:
                turns.next_turn[each] = number + 2 + each % RESTING_SWEEPS
        little = RESTING_GAIN * gain / max(len(turns.aircraft), 1)
        for row in range(len(price)):
            change = dual_step * (max(trial_price[row], 0.0) - price[row])
            price[row] += change
            trial_price[row] += change
            gain += change * change / multipliers.rho[row]
        if gain < tolerance:
            return True
    return False


@inlined
def _extreme_columns(
    matrix: MasterMatrix, trial_price: Floats, aircraft: int, next_look: Ints, number: int
) -> tuple[int, int, float]:
    """At the trial prices: an aircraft's cheapest column, its dearest in use, and their difference."""
    cheapest = dearest = -1
    low, high = np.inf, -np.inf
    for column in range(matrix.aircraft_start[aircraft], matrix.aircraft_start[aircraft + 1]):
        if matrix.weight[column] == 0:
            if next_look[column] > number:
                continue
            if next_look[column] != ALWAYS:
                next_look[column] = number + IDLE_SWEEPS
        value = matrix.cost[column]
        for at in range(np.uint64(matrix.start[column]), np.uint64(matrix.start[column + 1])):
            value += matrix.amount[at] * max(trial_price[np.uint32(matrix.row[at])], 0.0)
        if value < low:
            cheapest, low = column, value
        if value > high and matrix.weight[column] > 0:
            dearest, high = column, value
    return cheapest, dearest, high - low


@inlined
def _curvature(matrix: MasterMatrix, multipliers: Multipliers, one: int, other: int, work: Floats) -> float:
    """Σ ρ × (the two columns' difference)², over the rows with a positive trial price."""
    start, rho, trial_price = matrix.start, multipliers.rho, multipliers.trial_price
    for at in range(np.uint64(start[one]), np.uint64(start[one + 1])):
        work[np.uint32(matrix.row[at])] = matrix.amount[at]
    curvature = 0.0
    for at in range(np.uint64(start[other]), np.uint64(start[other + 1])):
        row = np.uint32(matrix.row[at])
        difference, work[row] = work[row] - matrix.amount[at], 0
        curvature += rho[row] * difference * difference * (trial_price[row] > 0)
    for at in range(np.uint64(start[one]), np.uint64(start[one + 1])):  # the rows that only `one` has
        row = np.uint32(matrix.row[at])
        difference, work[row] = work[row], 0
        curvature += rho[row] * difference * difference * (trial_price[row] > 0)
    return curvature


@inlined
def _add_weight(matrix: MasterMatrix, multipliers: Multipliers, column: int, step: float) -> None:
    matrix.weight[column] += step
    for at in range(np.uint64(matrix.start[column]), np.uint64(matrix.start[column + 1])):
        row = np.uint32(matrix.row[at])
        multipliers.trial_price[row] += step * matrix.amount[at] * multipliers.rho[row]
