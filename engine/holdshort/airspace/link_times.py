"""Links' lengths as whole periods."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from holdshort.arrays import Floats, Ints

CRUISE_KT = 490.0
MOST_SLOWING_MINUTES = 15
_SLOWING = 0.3  # of a link's time
_LEANS = np.linspace(0, 0.45, 16)
_SOURCES = 16


def link_periods(
    pairs: Ints, length_nm: Floats, en_route: Ints, period_minutes: int
) -> tuple[Floats, Floats]:
    """The least and the most periods on each link. `en_route` are the links that set the rounding.

    Fastest paths seek out the links that round down, and no link takes less than a period. So no fixed
    rule suits every map and period. A link rounds down if that gains it no more than some share of its
    time, and the share is the least with which long fastest paths keep to cruising speed.
    """
    exact = length_nm / CRUISE_KT * 60 / period_minutes

    def rounded(lean: float) -> Floats:
        return np.maximum(np.ceil(exact - np.minimum(lean * exact, max(0.5, 2 * lean))), 1)

    def total(periods: Floats) -> float:
        size = int(pairs.max()) + 1
        graph = csr_array((periods[en_route] + 1e-9, tuple(pairs[en_route].T)), shape=(size, size))
        sources = np.unique(pairs[en_route])
        times = dijkstra(graph, directed=False, indices=sources[:: len(sources) // _SOURCES + 1])
        return float(times[np.isfinite(times)].sum())

    low, high = 0, len(_LEANS) - 1 if len(en_route) else 0
    true_total = total(exact) if high else 0
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if total(rounded(_LEANS[middle])) <= true_total else (middle + 1, high)
    fastest = rounded(_LEANS[low])
    slowing = np.minimum(np.rint(_SLOWING * fastest), max(MOST_SLOWING_MINUTES // period_minutes, 1))
    return fastest, fastest + slowing
