"""Large neighbourhood search: improving a plan by planning a few of its aircraft again."""

from functools import reduce

import numpy as np

from holdshort.arrays import Bools
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.dive import Dive
from holdshort.methods.optimize.incumbent import Incumbent
from holdshort.methods.optimize.neighbourhood import choose_aircraft, reduced_costs, relaxation_of
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.recombine import recombine
from holdshort.methods.optimize.relaxation import Relaxation
from holdshort.methods.run import MethodRun

SIZES = np.array(tuning.NEIGHBOURHOOD_SIZES)


class NeighbourhoodSearch:
    """It adapts: sizes that have helped lately are tried more often."""

    def __init__(self, incumbent: Incumbent, run: MethodRun, random: np.random.Generator) -> None:
        self._incumbent, self._run, self._random = incumbent, run, random
        self._formulation = incumbent.problem.formulation
        # For each range of sizes. One that begins above the number of aircraft starts with no weight.
        self._size_weights = np.array([1.0, *(SIZES[1:-1] < len(incumbent.columns))])
        self._margin = np.zeros(len(self._formulation.side))  # aiming under the caps allows for rounding
        self._regret = np.zeros(len(incumbent.columns))  # by rotation: the worst reduced cost that it has had

    def step(self, root: Relaxation) -> bool:
        """Whether one neighbourhood gave a better plan."""
        incumbent, side, random = self._incumbent, self._formulation.side, self._random
        weights = self._size_weights
        size_range = random.choice(len(weights), p=weights / weights.sum())
        size = int(np.exp(random.uniform(*np.log(SIZES[size_range : size_range + 2]))))
        chosen = choose_aircraft(root, incumbent.columns, size, random)
        np.maximum(self._regret, reduced_costs(root, incumbent.columns), out=self._regret)
        again = self._planned_again(root, chosen)
        np.maximum.at(self._regret, again.rotation, reduced_costs(root, again))
        plan = incumbent.columns.take(~chosen).extended(again)
        is_better = incumbent.consider(plan)

        factor = tuning.SIZE_REWARD if is_better else tuning.SIZE_DECAY
        weights[size_range] = np.clip(weights[size_range] * factor, *tuning.SIZE_WEIGHT_LIMITS)
        if incumbent.score.is_valid:
            self._margin = np.maximum(self._margin / 2, side.excess(plan))
        else:
            self._margin = self._margin + np.maximum(side.excess(incumbent.columns), 0) / 2
        return is_better

    def _planned_again(self, root: Relaxation, chosen: Bools) -> Columns:
        plan, run = self._incumbent.columns, self._run
        relaxation = relaxation_of(root, plan, chosen)
        residual, side_residual = relaxation.residual.copy(), relaxation.side_residual.copy()
        relaxation.side_residual -= self._margin
        for _ in range(tuning.NEIGHBOURHOOD_ROUNDS):
            relaxation.price()
            relaxation.solve_master(tuning.NEIGHBOURHOOD_SWEEPS, tuning.DIVE_RHO)
        if chosen.sum() > tuning.MOST_RECOMBINED:
            return self._dive(root, tuning.LARGE_FIXED, tuning.LARGE_NOISE).run(relaxation)
        seen = [relaxation.columns, *relaxation.perturbed_columns(self._random)]
        dived = self._dive(root, tuning.SMALL_FIXED, tuning.SMALL_NOISE).run(relaxation, seen)
        if run.is_over:
            return dived
        known = reduce(Columns.extended, seen, dived)
        return recombine(self._formulation, plan.take(chosen), known, residual, side_residual, run)

    def _dive(self, root: Relaxation, share: float, noises: tuple[float, ...]) -> Dive:
        period_cost = root.problem.scale * self._formulation.mean_weight(root.side_prices)
        urgency = tuning.URGENCY * np.log1p(self._regret / (tuning.URGENT_FROM * period_cost))
        noise = self._random.choice(noises)
        return Dive(self._random, lambda _: self._run.is_over, share, noise=noise, urgency=urgency)
