"""A flow-constrained area as arrays: all that a formulation sees."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from holdshort.arrays import Bools, Floats, Ints
from holdshort.errors import InputError
from holdshort.offload.crossings import checked_crossings
from holdshort.scenario.problems import did_you_mean, quoted

Capacity = float | Mapping[str, float]


class Stay(NamedTuple):
    """A flight is inside from `enter` up to, but not at, `exit`. Times are ranks among all instants."""

    flight: int
    sector: int
    enter: int
    exit: int


@dataclass(frozen=True, eq=False)
class Area:
    """`stays` are in order of flight and entry. None is empty, and a flight's stays in a sector are apart."""

    crossings: pd.DataFrame
    flights: pd.Index
    carriers: pd.Index
    carrier: Ints
    sectors: pd.Index
    capacity: Floats  # whole numbers; inf is unlimited
    stays: tuple[Stay, ...]
    minutes: Floats  # each flight's time in the area
    extra_nm: Floats  # how much further each flight would fly around it; NaN if unknown

    @cached_property
    def per_carrier(self) -> Ints:
        return np.bincount(self.carrier)

    def counts(self, offloaded: Bools) -> Ints:
        """How many flights each carrier loses."""
        return np.bincount(self.carrier[offloaded], minlength=len(self.carriers))

    @cached_property
    def crowds(self) -> list[tuple[int, list[int]]]:
        """Each sector and group of flights that overfill it together. A group inside another is left out."""
        events = sorted(
            (stay.sector, time, enters, stay.flight)
            for stay in self.stays
            for time, enters in ((stay.exit, False), (stay.enter, True))
        )
        crowds, inside, was_filling = [], set[int](), False
        for sector, _, enters, flight in events:
            if was_filling and not enters and len(inside) > self.capacity[sector]:
                crowds.append((sector, sorted(inside)))
            (inside.add if enters else inside.remove)(flight)
            was_filling = enters
        return crowds

    @cached_property
    def crowding(self) -> tuple[Bools, Floats]:
        """[flight, crowd]: who is in each; and how many of them fit."""
        member = np.zeros((len(self.flights), len(self.crowds)), bool)
        for number, (_, flights) in enumerate(self.crowds):
            member[flights, number] = True
        return member, self.capacity[[sector for sector, _ in self.crowds]]


def area_of(crossings: pd.DataFrame, capacity: Capacity) -> Area:
    """`capacity` is one number for every sector, or each sector's own."""
    table = checked_crossings(crossings)
    flight, flights = pd.factorize(table["flight"])
    sector, sectors = pd.factorize(table["sector"], sort=True)
    by_flight = table.groupby(flight)
    carrier, carriers = pd.factorize(by_flight["carrier"].first(), sort=True)
    time, instants = pd.factorize(pd.concat([table["enter"], table["exit"]]), sort=True)

    stays: list[Stay] = []
    for stay in sorted(map(Stay._make, np.column_stack([flight, sector, *time.reshape(2, -1)]).tolist())):
        if stays and stays[-1][:2] == stay[:2] and stay.enter <= stays[-1].exit:
            stays[-1] = stays[-1]._replace(exit=max(stays[-1].exit, stay.exit))
        elif stay.enter < stay.exit:
            stays.append(stay)
    stays.sort(key=lambda stay: (stay.flight, stay.enter))

    clock = ((instants - instants[0]) / pd.Timedelta(minutes=1)).to_numpy()
    minutes, counted_until = np.zeros(len(flights)), np.zeros(len(flights))
    for stay in stays:
        minutes[stay.flight] += max(clock[stay.exit] - max(clock[stay.enter], counted_until[stay.flight]), 0)
        counted_until[stay.flight] = max(counted_until[stay.flight], clock[stay.exit])
    return Area(
        crossings=table,
        flights=flights,
        carriers=carriers,
        carrier=carrier,
        sectors=sectors,
        capacity=_capacities(capacity, sectors),
        stays=tuple(stays),
        minutes=minutes,
        extra_nm=by_flight["extra_nm"].first().to_numpy(float),
    )


def _capacities(capacity: Capacity, sectors: pd.Index) -> Floats:
    given = dict(capacity) if isinstance(capacity, Mapping) else dict.fromkeys(sectors, capacity)
    if missing := [name for name in sectors if name not in given]:
        spare = given.keys() - set(sectors)
        raise InputError(f"Sector {quoted(n)} has no capacity.{did_you_mean(n, spare)}" for n in missing)
    if bad := {value for value in given.values() if math.isnan(value) or value < 0}:
        raise InputError(f"A capacity must be 0 aircraft or more; it is {value:g}." for value in bad)
    return np.floor([float(given[name]) for name in sectors])
