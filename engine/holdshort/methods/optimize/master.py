"""The restricted master: weights on each aircraft's pooled columns, by an augmented Lagrangian.

A simplex master does not finish at national size. Here each row has a dual price and a *trial price*,
price + ρ × (load − limit), which counts where it is positive. In a sweep the aircraft take turns to move
weight towards their cheapest column at the trial prices; then the prices move towards the trial prices.
The weights are only nearly feasible and prove nothing: bounds come from pricing.
"""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints, dot, offsets
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.master_matrix import MasterMatrix, choose_rows, differences
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.optimize.sweeps import ALWAYS, Multipliers, Turns, sweep


class Pool(NamedTuple):
    """The variables that the master starts from. `Relaxation` describes them."""

    columns: Columns
    first: Ints
    aircraft: Ints
    weight: Floats
    bonus: Floats
    auxiliary: Floats


class Rows(NamedTuple):
    """The limits, and the dual prices that the master starts from."""

    residual: Floats
    prices: Floats
    side_residual: Floats
    side_prices: Floats


class AugmentedMaster:
    """One solve. Its rows are the side constraints, and then `cells`: those that are priced or nearly full.

    An auxiliary variable is treated as one more aircraft with two columns: none of it, and its upper bound.
    """

    def __init__(self, problem: Problem, pool: Pool, rows: Rows, rho: float) -> None:
        formulation, scale = problem.formulation, problem.scale
        self._problem, self._pool, self._n_side = problem, pool, len(rows.side_prices)
        load = pool.columns.load(pool.weight, len(rows.residual))
        self._has_row = np.empty(len(load), bool)
        choose_rows(load, rows.residual, rows.prices, self._has_row)
        self.cells = np.flatnonzero(self._has_row)
        self._cost, activity = formulation.objective(pool.columns), formulation.side.activity(pool.columns)
        on_auxiliary, self._auxiliary_cost = formulation.master_variables()

        side_excess = dot(activity.T, pool.weight) + on_auxiliary @ pool.auxiliary - rows.side_residual
        room = problem.cells.most_load(rows.residual)
        excess = np.append(side_excess, load[self.cells] - room[self.cells])
        # Far enough above each auxiliary variable that one solve does not reach it.
        self._upper = 2 * pool.auxiliary + 2 * np.abs(side_excess).max(initial=0) + 100 * scale

        rho *= formulation.mean_weight(rows.side_prices)
        row_rho = rho * self._rho_factors(rows.prices[self.cells])
        price = np.append(rows.side_prices, rows.prices[self.cells])
        least_curvature = rho * scale * problem.instance.forecast.probability.min(initial=1) + 1e-9
        self._multipliers = Multipliers(price, price + row_rho * excess, row_rho, least_curvature)
        self._work = np.zeros(len(price))
        self._matrix = self._matrix_of(activity, on_auxiliary)

    def solve(self, sweeps: int, damping: float) -> None:
        matrix, deadline = self._matrix, self._problem.deadline
        with_choice = np.flatnonzero(np.diff(matrix.aircraft_start) > 1)
        # While none of its rows is priced, nothing stops an auxiliary variable's step. It must come back
        # before the prices move, or they would leap.
        repeats = np.where(with_choice < len(self._pool.first), 1, tuning.AUXILIARY_STEPS)
        n_resting = len(self._pool.first) if len(self._pool.columns) > tuning.SMALL_POOL else 0
        turns = Turns(
            aircraft=np.repeat(with_choice, repeats),
            next_turn=np.where(np.arange(len(matrix.aircraft_start)) < n_resting, 0, ALWAYS),
            next_look=np.where(np.arange(len(matrix.cost)) < len(self._pool.columns), 0, ALWAYS),
        )
        dual_step, tolerance = damping * tuning.DUAL_STEP, tuning.SWEEP_TOLERANCE * self._problem.scale
        batch = 1 + tuning.SWEEP_BATCH // (len(matrix.row) + len(matrix.cost))
        for done in range(0, sweeps, batch):
            if deadline.has_passed():
                return
            numbers = done, min(done + batch, sweeps)
            if sweep(matrix, self._multipliers, turns, self._work, numbers, dual_step, tolerance):
                return

    def weights(self) -> Floats:
        return self._matrix.weight[: len(self._pool.columns)]

    def auxiliary(self) -> Floats:
        return self._matrix.weight[len(self._pool.columns) + 1 :: 2] * self._upper

    def prices(self) -> tuple[Floats, Floats]:
        """Of the side constraints, and of `cells`. A price that pricing would round to 0 is 0."""
        of_side, of_cells = np.split(self._multipliers.price, [self._n_side])
        return of_side, np.where(of_cells > self._problem.pricer.quantum / 4, of_cells, 0)

    def estimate(self) -> tuple[float, float]:
        """Of the relaxation's optimum; and what that may be short by."""
        price, trial_price, rho, _ = self._multipliers
        # What it would cost to mend the weights' own overloads counts too, or the estimate would be low.
        overload_cost = np.maximum(trial_price - price, 0) / rho * np.maximum(trial_price, 0)
        objective = dot(self._cost, self.weights()) + self._auxiliary_cost @ self.auxiliary()
        of_side, of_cells = np.split(overload_cost, [self._n_side])
        return (
            float(objective + overload_cost.sum()) + self._problem.formulation.side.constant,
            float(of_side.sum() + tuning.CELL_ERROR_SHARE * of_cells.sum()),
        )

    def _rho_factors(self, prices: Floats) -> Floats:
        """A cell's load is in aircraft and a side constraint's in cost, so each row scales ρ its own way."""
        problem = self._problem
        share_free = len(self._pool.first) / len(problem.all_cancelled)
        flights = np.maximum(problem.formulation.side.flights * share_free, tuning.FEWEST_SIDE_FLIGHTS)
        probability = np.maximum(problem.cells.probability[self.cells], tuning.LEAST_PROBABILITY)
        typical = problem.scale * probability
        stiffness = 1.0 if self._n_side else np.sqrt(1 + prices / (tuning.STIFF_PRICE * typical))
        size = np.maximum(problem.cells.capacity[self.cells] / tuning.LARGE_CELL, 1)
        return np.append(2 / (problem.scale * flights), typical * stiffness / size)

    def _matrix_of(self, activity: Floats, on_auxiliary: Floats) -> MasterMatrix:
        pool, upper = self._pool, self._upper
        lengths, rows, amounts = differences(
            pool.columns, pool.first, pool.weight, activity, self._has_row, self.cells
        )
        share, (variable, row) = pool.auxiliary / upper, np.nonzero(on_auxiliary.T)
        return MasterMatrix(
            aircraft_start=np.append(pool.first, len(pool.columns) + 2 * np.arange(len(upper) + 1)),
            start=offsets(np.append(lengths, np.outer(np.count_nonzero(on_auxiliary, axis=0), [0, 1]))),
            row=np.concatenate([rows, row], dtype=np.int32),
            amount=np.concatenate([amounts, on_auxiliary[row, variable] * upper[variable]], dtype=np.float32),
            cost=np.append(self._cost - pool.bonus, np.outer(self._auxiliary_cost * upper, [0, 1])),
            weight=np.append(pool.weight, np.column_stack([1 - share, share])),
        )
