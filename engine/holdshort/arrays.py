"""Array types, and index arithmetic for ragged data."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]


def offsets(lengths: Ints | list[int]) -> Ints:
    """Where each of consecutive runs begins, and then where the last one ends."""
    start = np.zeros(len(lengths) + 1, np.int64)
    start[1:] = np.cumsum(lengths)
    return start


def spans(begin: Ints, end: Ints) -> Ints:
    """`range(begin[i], end[i])` for every i, joined."""
    lengths = end - begin
    starts = offsets(lengths)
    return np.arange(starts[-1]) + np.repeat(begin - starts[:-1], lengths)


def dot(left: Floats, vector: Floats) -> Floats:
    """`left @ vector` without BLAS, whose idle threads spin on the cores that pricing needs."""
    return np.einsum("...i,i->...", left, vector)
