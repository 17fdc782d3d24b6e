"""An earlier plan, held by names and clock times so that it survives edits to its scenario."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from holdshort.arrays import Floats, Ints, offsets
from holdshort.plan.timetable import Timetable
from holdshort.scenario.clock import Clock

_EPOCH = pd.Timestamp(0, tz="UTC")


@dataclass(frozen=True, eq=False)
class EarlierPlan:
    """Laid out as a `Timetable` is. Times are in seconds since 1970, and NaN for a cancelled flight."""

    flights: pd.Index
    outcomes: tuple[str, ...]
    likeliest: int  # of the outcomes; the first, where that is not known
    takeoff: Floats  # [outcome, flight]
    landing: Floats
    nodes: pd.Index
    sectors: pd.Index
    step_start: Ints
    step_source: Ints  # in `nodes`
    step_target: Ints
    step_sector: Ints  # in `sectors`, or −1
    step_exit: Floats

    @classmethod
    def of(cls, plan: Timetable) -> Self:
        instance, network, link = plan.instance, plan.instance.network, plan.step_link
        clock = instance.clock
        return cls(
            flights=instance.flights.names,
            outcomes=instance.forecast.outcomes,
            likeliest=int(instance.forecast.probability.argmax()),
            takeoff=np.where(plan.cancelled, np.nan, seconds_of(clock, plan.takeoff)),
            landing=np.where(plan.cancelled, np.nan, seconds_of(clock, plan.landing)),
            nodes=network.nodes,
            sectors=network.sectors,
            step_start=plan.step_start,
            step_source=network.source[link],
            step_target=network.target[link],
            step_sector=network.sector[link],
            step_exit=seconds_of(clock, plan.step_exit),
        )

    @classmethod
    def of_tables(cls, flights: pd.DataFrame, trajectories: pd.DataFrame) -> Self:
        """The tables have typed times, NaT for a cancelled flight, and every flight in every outcome."""
        flight, names = pd.factorize(flights["flight"])
        outcome, outcomes = pd.factorize(flights["outcome"])
        times = np.full((2, max(len(outcomes), 1), len(names)), np.nan)
        times[:, outcome, flight] = [_seconds(flights[column]) for column in ("takeoff", "landing")]
        owner = outcomes.get_indexer(trajectories["outcome"]) * len(names)
        owner += names.get_indexer(trajectories["flight"])
        order = np.lexsort((_seconds(trajectories["enter"]), owner))
        ends, nodes = pd.factorize(pd.concat([trajectories["from"], trajectories["to"]]))
        sector, sectors = pd.factorize(trajectories["sector"].mask(trajectories["sector"] == ""))
        return cls(
            flights=names,
            outcomes=tuple(outcomes) or ("",),
            likeliest=0,
            takeoff=times[0],
            landing=times[1],
            nodes=nodes,
            sectors=sectors,
            step_start=offsets(np.bincount(owner, minlength=times[0].size)),
            step_source=ends[: len(order)][order],
            step_target=ends[len(order) :][order],
            step_sector=sector[order],
            step_exit=_seconds(trajectories["exit"])[order],
        )

    def outcomes_for(self, names: tuple[str, ...]) -> Ints:
        """The outcome of each name, or else the likeliest."""
        own = self.outcomes
        return np.array([own.index(name) if name in own else self.likeliest for name in names], np.int64)


def seconds_of(clock: Clock, periods: Ints) -> Floats:
    """When each period begins."""
    return (pd.Timestamp(clock.start) - _EPOCH).total_seconds() + 60.0 * clock.period_minutes * periods


def periods_of(clock: Clock, seconds: Floats) -> Floats:
    """The period that holds each time."""
    elapsed = seconds - (pd.Timestamp(clock.start) - _EPOCH).total_seconds()
    return np.floor(elapsed / (60 * clock.period_minutes) + 1e-6)


def _seconds(times: pd.Series) -> Floats:
    return (pd.to_datetime(times, utc=True) - _EPOCH).dt.total_seconds().to_numpy(float)
