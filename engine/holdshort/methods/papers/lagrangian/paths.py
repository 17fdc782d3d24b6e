"""Timed paths across the airspace: the cheapest at given multipliers, and what one uses."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from holdshort.arrays import Floats, offsets
from holdshort.errors import UnsupportedError
from holdshort.instance import Instance
from holdshort.instance.resources import uses
from holdshort.methods.papers.corridors import Corridor, corridors
from holdshort.methods.run import MethodRun
from holdshort.runtime.compiled import kernel
from holdshort.runtime.mip import OutOfTimeError

MOST_ARCS = 150_000_000  # in space and time, over all markets; each iteration visits every one
_PER_NM = 1e-12  # too small to matter, except that the shortest of equally cheap routes wins

Use = list[
    tuple[int, float]
]  # (cell, amount); the cell of a resource and a period is resource × horizon + period


class Path(NamedTuple):
    """From entering the airspace at `entry`: each step's (link, enter, exit), and then periods of holding."""

    market: int
    entry: int
    steps: tuple[tuple[int, int, int], ...]
    holding: int

    @property
    def end(self) -> int:
        """When the descent begins."""
        return (self.steps[-1][2] if self.steps else self.entry) + self.holding


class Airspace:
    """The sector nodes of the flow network, where flow is conserved (2).

    With capacity relaxed, nothing ties one unit of flow there to another, so each takes a cheapest path.
    """

    def __init__(self, instance: Instance, run: MethodRun) -> None:
        self.instance = instance
        self.capacity = instance.resources.capacity[0].astype(float)
        self.most_load = instance.resources.most_load[0]
        self.corridors: list[Corridor] = []
        size = 0
        for corridor in corridors(instance):
            if run.is_over:
                raise OutOfTimeError
            self.corridors.append(corridor)
            if (size := size + (len(corridor.link) + 100) * instance.horizon) > MOST_ARCS:
                raise UnsupportedError(
                    f"The method lagrangian cannot hold this scenario: its flow network has over "
                    f"{MOST_ARCS:,} arcs. Use optimize, or take fewer airports or longer periods."
                )
        self._longest = int(instance.network.max_periods.clip(max=instance.horizon).max(initial=0))
        self._cheapest: list[Floats] = []
        self._via: list[np.ndarray] = []
        resources, limited = instance.resources, np.isfinite(self.capacity).any(axis=1)
        self._takeoff, self._landing, self._entry = (
            _rows(use, limited) for use in (resources.takeoff_use, resources.landing_use, resources.entry_use)
        )
        self._sector = [s if s >= 0 and limited[s] else -1 for s in instance.network.sector.tolist()]

    def movement_prices(self, use: csr_array, multipliers: Floats) -> Floats:
        """[airport or link, period]: inf where even one movement would be too many."""
        prices = use @ multipliers
        place = np.repeat(np.arange(use.shape[0]), np.diff(use.indptr))
        entry, period = np.nonzero(self.most_load[use.indices] < use.data[:, None])
        prices[place[entry], period] = np.inf
        return prices

    def search(self, multipliers: Floats) -> Floats:
        """[market, entry, periods beyond the fastest route]: the least price, or inf. `path` finds it."""
        instance, network = self.instance, self.instance.network
        horizon = instance.horizon
        padded = np.vstack([multipliers, np.zeros(horizon)])  # sector −1 is none
        closed = np.vstack([self.capacity < 1, np.zeros(horizon, bool)])
        inside, shut = (np.pad(table.cumsum(axis=1), ((0, 0), (1, 0))) for table in (padded, closed))
        entering = self.movement_prices(instance.resources.entry_use, multipliers)
        entering += _PER_NM * instance.cost_unit * network.length_nm[:, None]
        prices = np.full((network.n_links, self._longest + 1, horizon), np.inf)
        for periods in range(1, self._longest + 1):
            links = np.flatnonzero((network.min_periods <= periods) & (periods <= network.max_periods))
            sector, last = network.sector[links], horizon + 1 - periods
            price = (inside[sector, periods:] - inside[sector, :last]) + entering[links, :last]
            prices[links, periods, :last] = np.where(
                shut[sector, periods:] > shut[sector, :last], np.inf, price
            )
        least = np.full((len(self.corridors), horizon, instance.max_air_delay + 1), np.inf)
        self._via = []
        for market, one in enumerate(self.corridors):
            cheapest = np.full((len(one.place), horizon), np.inf)
            cheapest[0] = 0
            self._via.append(np.zeros(cheapest.shape, np.int32))
            _relax_arcs(one.tail, one.head, one.link, one.enter, one.leave, prices, cheapest, self._via[-1])
            least[market][:, one.ends >= 0] = cheapest[one.ends[one.ends >= 0]].T
        return least

    def arcs(self, market: int, entry: int, extra: int) -> list[int]:
        """The corridor's arcs along a cheapest path of the last search."""
        corridor, via = self.corridors[market], self._via[market]
        arcs, state = [], corridor.ends[extra]
        while state:
            arcs.append(int(via[state, entry]))
            state = corridor.tail[arcs[-1]]
        return arcs[::-1]

    def path(self, market: int, entry: int, arcs: list[int], holding: int) -> Path:
        one = self.corridors[market]
        columns = one.link[arcs], entry + one.enter[arcs], entry + one.leave[arcs]
        return Path(market, entry, tuple(zip(*(column.tolist() for column in columns), strict=True)), holding)

    def usual_path(self, market: int, entry: int, holding: int) -> Path:
        links = self.instance.markets.usual_route(market)
        times = (entry + offsets(self.instance.network.min_periods[links])).tolist()
        return Path(market, entry, tuple(zip(links.tolist(), times, times[1:], strict=False)), holding)

    def takeoff_use(self, airport: int, period: int) -> Use:
        return [(row * self.instance.horizon + period, amount) for row, amount in self._takeoff[airport]]

    def use(self, path: Path, descent: int) -> Use:
        """What a path takes of limited resources, up to its landing."""
        horizon, airport = self.instance.horizon, self.instance.markets.destination[path.market]
        use = [(row * horizon + path.end + descent, amount) for row, amount in self._landing[airport]]
        for link, enter, leave in path.steps:
            use += [(row * horizon + enter, amount) for row, amount in self._entry[link]]
            if (sector := self._sector[link]) >= 0:
                use += [(sector * horizon + period, 1.0) for period in range(enter, leave)]
        return use


def _rows(use: csr_array, limited: np.ndarray) -> list[list[tuple[int, float]]]:
    return [[entry for entry in uses(use, row) if limited[entry[0]]] for row in range(use.shape[0])]


@kernel
def _relax_arcs(
    tail: np.ndarray,
    head: np.ndarray,
    link: np.ndarray,
    enter: np.ndarray,
    leave: np.ndarray,
    prices: np.ndarray,
    cheapest: np.ndarray,
    via: np.ndarray,
) -> None:
    """`cheapest[state, entry]` is the least price so far. The arcs' order settles a state before its use."""
    for arc in range(len(tail)):
        before, after, last = cheapest[tail[arc]], cheapest[head[arc]], via[head[arc]]
        price = prices[link[arc], leave[arc] - enter[arc], enter[arc] :]
        for entry in range(len(price)):
            if before[entry] + price[entry] < after[entry]:
                after[entry] = before[entry] + price[entry]
                last[entry] = arc
