"""Links' lengths as whole periods."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from holdshort.arrays import Floats, Ints

CRUISE_KT = 490.0
MOST_SLOWING_MINUTES = 15
_SLOWING = 0.3  # of a link's time
_LEANS = tuple(step / 40 for step in range(19))
_SOURCES = 10


def link_periods(pairs: Ints, length_nm: Floats, on_map: Ints, period_minutes: int) -> tuple[Floats, Floats]:
    """The least and the most periods on each link. `on_map` are the links that set the rounding.

    Fastest paths seek out the links that round down, and no link takes less than a period. So no fixed
    rule suits every map and period. A link rounds down if that gains it no more than some share of its
    time, and the share is the one with which fastest paths come closest to cruising speed.
    """
    exact = length_nm / CRUISE_KT * 60 / period_minutes

    def rounded(lean: float) -> Floats:
        return np.maximum(np.ceil(exact - np.minimum(lean * exact, max(0.5, 2 * lean))), 1)

    def total(periods: Floats) -> float:
        size = int(pairs.max()) + 1
        graph = csr_array((periods[on_map] + 1e-9, tuple(pairs[on_map].T)), shape=(size, size))
        sources = np.unique(pairs[on_map])
        times = dijkstra(graph, directed=False, indices=sources[:: len(sources) // _SOURCES + 1])
        return float(times[np.isfinite(times)].sum())

    lean = 0.1
    if len(on_map):
        true_total = total(exact)
        lean = min(_LEANS, key=lambda lean: round(abs(total(rounded(lean)) / true_total - 1), 6))
    fastest = rounded(lean)
    return fastest, slowest_periods(fastest, period_minutes)


def slowest_periods(fastest: Floats | Ints, period_minutes: int) -> Floats:
    return fastest + np.minimum(np.rint(_SLOWING * fastest), max(MOST_SLOWING_MINUTES // period_minutes, 1))
