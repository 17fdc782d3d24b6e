"""How far the master may move prices in one round."""

import numpy as np

from holdshort.methods.optimize.relaxation import Relaxation

FIRST, LEAST, MOST = 5.0, 2.0, 200.0  # in sweeps
FEWEST_SWEEPS = 10  # a shorter stride takes these at a slower pace, so that the weights still settle
SMALL_POOL, SMALL_POOL_SWEEPS = 2000, 300


class Stride:
    """A pool of few days has wild prices, so they are trusted only as far as pricing bears them out.

    As in a bundle method, the stride grows when the bound rises by much of what the pool promised, and
    shrinks when it falls. A small pool is solved outright, since a round then costs next to nothing.
    """

    def __init__(self) -> None:
        self._length, self._bound = FIRST, -np.inf

    def round(self, relaxation: Relaxation, stiffness: float) -> float:
        """Solve the master and price every aircraft. Returns the bound."""
        if len(relaxation.days) <= SMALL_POOL:
            relaxation.balance(SMALL_POOL_SWEEPS, stiffness)
        else:
            sweeps = max(int(self._length), FEWEST_SWEEPS)
            relaxation.balance(sweeps, stiffness, pace=min(self._length / FEWEST_SWEEPS, 1))
        last, self._bound = self._bound, relaxation.price()
        if last > -np.inf:
            kept = (self._bound - last) / max(relaxation.promised - last, 1e-9)
            self._length = min(
                max(self._length * (1.5 if kept > 0.3 else 1.1 if kept > 0 else 0.8), LEAST), MOST
            )
        return self._bound
