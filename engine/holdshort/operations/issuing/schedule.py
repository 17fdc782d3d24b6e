"""The day as initiatives see it. Times are seconds from the scenario's start, and are not rounded."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from holdshort.arrays import Bools, Floats, Ints, offsets
from holdshort.errors import InputError
from holdshort.instance import Instance
from holdshort.operations.controllers.facility import Facility
from holdshort.operations.issuing.places import Places, remark
from holdshort.operations.issuing.route_search import quickest_routes
from holdshort.operations.orders import Routes
from holdshort.scenario.initiatives import Initiative, Shape

if TYPE_CHECKING:
    from holdshort.operations.issuing.shapes import Shapes

_REMEMBERED = 64


class Schedule:
    """All that does not depend on the initiatives. Arrays are by flight."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.facility, self.places = instance, Facility(instance), Places(instance)
        self.period = 60 * instance.clock.period_minutes
        self.usual = Routes.usual(instance)
        table, start = instance.flat.flights, pd.Timestamp(instance.clock.start)
        self.departure, self.arrival = (
            (table[column] - start).dt.total_seconds().to_numpy()[instance.flights.row]
            for column in ("departure", "arrival")
        )
        self.by_name = np.argsort(instance.flights.names.argsort())
        self._around: dict[Shape, Routes] = {}

    @cached_property
    def shapes(self) -> "Shapes":
        from holdshort.operations.issuing.shapes import Shapes  # geometry libraries are slow to import

        return Shapes(self.instance)

    def seconds(self, time: datetime | None, otherwise: float = -np.inf) -> float:
        return otherwise if time is None else (time - self.instance.clock.start).total_seconds()

    def times(self, seconds: Floats) -> pd.DatetimeIndex:
        return pd.Timestamp(self.instance.clock.start) + pd.to_timedelta(np.round(seconds, 6), unit="s")

    def periods(self, seconds: Floats | float) -> Ints:
        """The period that holds each time."""
        return np.floor(np.asarray(seconds) / self.period + 1e-9).astype(np.int64)

    def entering(self, initiative: Initiative) -> Bools:
        """The links that cross its line or enter its area."""
        line, area = initiative.shape
        with about(initiative, "area" if area else "line"):
            return self.shapes.entering(line, area)

    def entry(self, initiative: Initiative, routes: Routes) -> Floats:
        """When each flight is due to enter its line or area, or NaN. It counts from the link that does."""
        flights, network = self.instance.flights, self.instance.network
        if not network.n_links:
            shares = self.shapes.entry_shares(*initiative.shape)
            return np.round(self.departure + shares[flights.market] * (self.arrival - self.departure))
        hits = np.append(np.flatnonzero(self.entering(initiative)[routes.link]), len(routes.link))
        first, flown = hits[np.searchsorted(hits, routes.begin)], offsets(network.min_periods[routes.link])
        entry = self.departure + (flights.climb + flown[first] - flown[routes.begin]) * self.period
        return np.where(first < routes.end, entry, np.nan)

    def around(self, initiative: Initiative) -> Routes:
        """For each flight whose usual route enters its line or area, the quickest that does not, if any."""
        key, market = initiative.shape, self.instance.flights.market
        if (found := self._around.get(key)) is None:
            banned = self.entering(initiative)
            crossing = np.flatnonzero(self.usual.totals(banned))
            markets, which = np.unique(market[crossing], return_inverse=True)
            routes = quickest_routes(self.facility, markets, banned).only(which)
            begin, end = np.zeros((2, len(market)), np.int64)
            begin[crossing], end[crossing] = routes.begin, routes.end
            if len(self._around) > _REMEMBERED:
                self._around.clear()
            found = self._around[key] = Routes(begin, end, routes.link)
        return found


@contextmanager
def about(initiative: Initiative, key: str) -> Iterator[None]:
    """Make any error name the initiative and the key."""
    try:
        yield
    except InputError as error:
        raise InputError(remark(initiative, key, problem) for problem in error.problems) from None
