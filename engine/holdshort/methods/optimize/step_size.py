"""How far the master may move the dual prices between two pricings."""

import numpy as np

from holdshort.arrays import Bools
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.relaxation import Relaxation


class StepSize:
    """Stabilises column generation as a proximal bundle method does.

    The pool predicts how much new prices will raise the bound. The step, counted in sweeps of the master,
    grows when pricing bears that out, and shrinks when the bound falls.
    """

    def __init__(self, sweeps: float) -> None:
        self.sweeps, self._bound = sweeps, -np.inf

    def take_step(self, relaxation: Relaxation, rho: float, among: Bools | None = None) -> float:
        """Solve the master and price every aircraft. Returns the bound; with `among`, only a guess at it."""
        if relaxation.n_aircraft < tuning.FEW_AIRCRAFT and len(relaxation.columns) <= tuning.SMALL_POOL:
            relaxation.solve_master(tuning.SMALL_POOL_SWEEPS, rho)
        else:
            sweeps = max(int(self.sweeps), tuning.FEWEST_SWEEPS)
            relaxation.solve_master(sweeps, rho, damping=min(self.sweeps / tuning.FEWEST_SWEEPS, 1))
        before, self._bound = self._bound, relaxation.price(among)
        if among is not None:  # the others would gain as much
            self._bound += (self._bound - relaxation.predicted_bound) * (1 / among.mean() - 1)
        if before > -np.inf:
            self._adapt((self._bound - before) / max(relaxation.predicted_bound - before, 1e-9))
        return self._bound

    def _adapt(self, share_of_predicted_rise: float) -> None:
        if share_of_predicted_rise > tuning.SERIOUS_STEP:
            self.sweeps *= tuning.STEP_GROWTH
        elif share_of_predicted_rise > 0:
            self.sweeps *= tuning.STEP_SLOW_GROWTH
        else:
            self.sweeps *= tuning.STEP_SHRINKAGE
        self.sweeps = min(max(self.sweeps, tuning.SHORTEST_STEP), tuning.LONGEST_STEP)
