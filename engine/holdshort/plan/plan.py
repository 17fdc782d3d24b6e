"""A plan: a timetable, with the tables in which users read it."""

from collections.abc import Callable
from functools import cached_property

import pandas as pd

from holdshort.plan.tables import carriers_table, flights_table, loads_table, trajectories_table
from holdshort.plan.timetable import CANCELLED, Flown, Timetable

__all__ = ["CANCELLED", "Flown", "Plan"]


class Plan(Timetable):
    """What every flight does, in every outcome.

    Read it through `cost` and the tables `flights`, `trajectories`, `carriers` and `loads`. Each table is a
    copy: editing it leaves the plan as it is.

    Attributes
    ----------
    instance
        The scenario in whole periods and arrays. `instance.scenario` is the one that was planned.
    takeoff, landing
        The period of each, by outcome and flight, or −1 for a cancelled flight.
    step_start, step_link, step_enter, step_exit
        The links flown and their periods, as `trajectories` lists them.
    swaps
        The leg whose aircraft each flight takes, if any aircraft are swapped.
    """

    @property
    def flights(self) -> pd.DataFrame:
        """A row for each flight and outcome: its times, its delay split and its cost."""
        return self._table(flights_table)

    @property
    def trajectories(self) -> pd.DataFrame:
        """A row for each link flown."""
        return self._table(trajectories_table)

    @property
    def carriers(self) -> pd.DataFrame:
        """Totals by carrier."""
        return self._table(carriers_table)

    @property
    def loads(self) -> pd.DataFrame:
        """The schedule's and the plan's load against capacity, by resource and period."""
        return self._table(loads_table)

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {}

    def _table(self, make: Callable[[Timetable], pd.DataFrame]) -> pd.DataFrame:
        if make.__name__ not in self._tables:
            self._tables[make.__name__] = make(self)
        return self._tables[make.__name__].copy(deep=False)
