"""The trade between fairness in each hour and fairness over the day."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from holdshort.equity.pareto import non_dominated
from holdshort.errors import InputError
from holdshort.leases.result import Leases
from holdshort.leases.solving import share_leases
from holdshort.leases.terms import LeaseTerms

WIDEST_RATIO = 30.0


def lease_frontier(
    holdings: pd.DataFrame,
    *,
    terms: LeaseTerms | None = None,
    points: int = 7,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> list[Leases]:
    """Trade fairness in each hour against fairness over the day.

    The exchange search is run under several ratios of the two weights. No result is proved optimal.

    Parameters
    ----------
    holdings
        A table of `carrier`, `hour`, `slots` and, optionally, `value`.
    terms
        The lengths of leases and the weights of fairness. By default, those of `LeaseTerms()`.
    points
        How many ratios to try.
    seed
        Fixes the random choices.
    progress
        Called now and then with the progress so far.
    stop
        Called often. The work ends early once it returns true.

    Returns
    -------
    list of Leases
        Those that no other beats on both counts, the fairest by the hour first.
    """
    if not 2 <= points <= 100:
        raise InputError(f"The frontier takes from 2 to 100 points, not {points}.")
    found: list[Leases] = []
    for number, ratio in enumerate(np.geomspace(1 / WIDEST_RATIO, WIDEST_RATIO, points).tolist(), 1):
        if found and stop is not None and stop():
            break
        if progress is not None:
            progress(f"Point {number} of {points}")
        weighted = replace(terms or LeaseTerms(), hourly_weight=1.0, day_weight=float(f"{ratio:.2g}"))
        found.append(
            share_leases(holdings, "exchange", terms=weighted, time_limit=None, seed=seed, stop=stop)
        )
    return non_dominated(found, lambda leases: (leases.figures["hourly"], leases.figures["whole_day"]))
