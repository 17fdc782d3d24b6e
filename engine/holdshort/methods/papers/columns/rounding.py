"""The two-stage heuristic of section 4.2.4."""

import numpy as np
from scipy.sparse import csc_array

from holdshort.arrays import Bools, Floats, Ints
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.runtime.compiled import kernel


def rounded(
    matrix: csc_array,
    limits: Floats,
    weight: Floats,
    benefit: Floats,
    epsilon: float,
    random: np.random.Generator,
) -> Bools:
    """Which columns are chosen. One is rounded up only if it fits with those before it.

    First each is drawn with its weight as the probability, kept `epsilon` away from 0 and 1; the heaviest go
    first. Then the rest are tried, by falling benefit.
    """
    drawn = np.flatnonzero(random.random(len(weight)) < np.clip(weight, epsilon, 1 - epsilon))
    by_benefit = np.argsort(-benefit, kind="stable")
    order = np.append(drawn[np.argsort(-weight[drawn], kind="stable")], by_benefit[benefit[by_benefit] > 0])
    chosen = np.zeros(len(weight), bool)
    _pack(
        matrix.indptr.astype(np.int64),
        matrix.indices.astype(np.int64, copy=False),
        matrix.data,
        limits.copy(),
        order,
        chosen,
    )
    return chosen


@kernel
def _pack(start: Ints, row: Ints, amount: Floats, limits: Floats, order: Ints, chosen: Bools) -> None:
    """A column cannot be taken twice, since its aircraft's row has a limit of one."""
    for column in order:
        fits = True
        for entry in range(start[column], start[column + 1]):
            if amount[entry] > limits[row[entry]] + CAPACITY_TOLERANCE:
                fits = False
                break
        if fits:
            chosen[column] = True
            for entry in range(start[column], start[column + 1]):
                limits[row[entry]] -= amount[entry]
