"""An offloading frontier, and its tables."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from holdshort.arrays import Bools
from holdshort.equity import pareto
from holdshort.equity.pareto import percent
from holdshort.offload.area import Area
from holdshort.offload.objectives import Efficiency, Measure

_UNITS = {"flights": "flights offloaded", "minutes": "minutes offloaded", "distance": "nm flown"}


@dataclass(frozen=True, eq=False)
class Choice:
    """Flights to offload. `loss` is the efficiency objective. `proved`: no choice dominates this one."""

    flights: tuple[str, ...] = field(repr=False)
    loss: float
    inequity: float
    proved: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Offloading:
    """The choices of flights to take out of an area.

    Attributes
    ----------
    area
        The crossings and the capacities.
    points
        The choices, from the most efficient to the fairest. Tables number them from 0.
    method, efficiency, measure
        As given to `offload_frontier`.
    seconds
        How long it took.
    message
        Why it ended.
    """

    area: Area = field(repr=False)
    points: tuple[Choice, ...]
    method: str
    efficiency: Efficiency
    measure: Measure
    seconds: float
    message: str = ""

    @property
    def practical(self) -> int:
        """How many points lose at most twice the least, or three if that is more.

        Small carriers' shares move in big steps, so the last of the inequity may go only with most flights.
        """
        within = sum(point.loss <= 2 * self.points[0].loss for point in self.points)
        return min(max(within, 3), len(self.points))

    @property
    def knee(self) -> int | None:
        """Among the practical points."""
        return pareto.knee([(point.loss, point.inequity) for point in self.points[: self.practical]])

    @property
    def unexplored_area(self) -> float:
        return pareto.unexplored_area((point.loss, point.inequity) for point in self.points)

    @property
    def table(self) -> pd.DataFrame:
        """A row a point. `spare` of its flights could all be put back: they go only to even the shares."""
        masks, area = [self._mask(number) for number in range(len(self.points))], self.area
        table = pd.DataFrame(
            {
                "point": np.arange(len(masks)),
                "offloaded": np.array([mask.sum() for mask in masks], int),
                "inequity": np.array([point.inequity for point in self.points], float),
                "minutes": np.array([area.minutes[mask].sum() for mask in masks], float),
                "extra_nm": np.array([area.extra_nm[mask].sum() for mask in masks], float),
                "spare": np.array([self._spare(mask).sum() for mask in masks], int),
                "proved": np.array([point.proved for point in self.points], bool),
                "knee": np.arange(len(masks)) == self.knee,
            }
        )
        return table.drop(columns="extra_nm") if np.isnan(area.extra_nm).any() else table

    def trade(self, point: int) -> str:
        """A sentence that sets a point against the most efficient."""
        first, chosen, unit = self.points[0], self.points[point], _UNITS[self.efficiency]
        if chosen is first:
            return f"The most efficient choice offloads {len(first.flights):,} of the area's flights."
        more = chosen.loss - first.loss
        unit = unit.replace("s ", " ", 1) if more == 1 else unit
        return (
            f"For {more:,.6g} more {unit}, inequity falls by {percent(1 - chosen.inequity / first.inequity)}."
        )

    def flights(self, point: int) -> pd.DataFrame:
        """A point's offloaded flights, in order of entry."""
        area, mask = self.area, self._mask(point)
        by_flight = area.crossings.sort_values("enter", kind="stable").groupby("flight")
        names = area.flights[mask]
        table = pd.DataFrame(
            {
                "flight": names,
                "carrier": area.carriers[area.carrier[mask]],
                "sectors": by_flight["sector"].unique().loc[names].map(" ".join).to_numpy(str),
                "enter": by_flight["enter"].min().loc[names].array,
                "exit": by_flight["exit"].max().loc[names].array,
                "minutes": area.minutes[mask],
                "spare": self._spare(mask)[mask],
            }
        )
        return table.sort_values(["enter", "flight"], ignore_index=True)

    def carriers(self, point: int) -> pd.DataFrame:
        area = self.area
        counts = area.counts(self._mask(point))
        share = counts / area.per_carrier
        return pd.DataFrame(
            {
                "carrier": area.carriers,
                "flights": area.per_carrier,
                "offloaded": counts,
                "share": share,
                "deviation": share - counts.sum() / len(area.flights),
            }
        )

    def _mask(self, point: int) -> Bools:
        return self.area.flights.isin(self.points[point].flights)

    def _spare(self, offloaded: Bools) -> Bools:
        member, capacity = self.area.crowding
        room, spare = capacity - member[~offloaded].sum(axis=0), np.zeros_like(offloaded)
        for flight in np.flatnonzero(offloaded):
            if (room >= member[flight]).all():
                room, spare[flight] = room - member[flight], True
        return spare
