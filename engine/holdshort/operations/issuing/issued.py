"""The orders that initiatives have given: routes, slots, stops and spacings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from holdshort.arrays import Bools, Floats, Ints
from holdshort.operations.controllers.facility import Spacing
from holdshort.operations.controllers.tables import CANCELLED, NOTHING, Orders
from holdshort.operations.issuing.schedule import Schedule
from holdshort.operations.issuing.slots import Slots
from holdshort.operations.orders import NO_STOPS, Routes, Stops, orders_of
from holdshort.scenario.initiatives import GroundStop, Initiative, MilesInTrail


@dataclass(eq=False)
class Issued:
    """What the initiatives tell the flights. Arrays are by flight, and times are in seconds."""

    schedule: Schedule
    initiatives: tuple[Initiative, ...]
    spared: Bools  # exempt, since it brings the aircraft of an exempt flight
    routes: Routes
    rerouted_by: Ints  # a position in `initiatives`, or NOTHING
    cancelled: Bools  # by its carrier
    slots: list[Slots] = field(default_factory=list)
    stops: list[tuple[GroundStop, Stops]] = field(default_factory=list)
    spacings: list[tuple[MilesInTrail, Spacing]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def before_any(cls, schedule: Schedule, initiatives: tuple[Initiative, ...], spared: Bools) -> Self:
        """Every flight as scheduled, on its usual route."""
        count = len(spared)
        return cls(
            schedule, initiatives, spared, schedule.usual, np.full(count, NOTHING), np.zeros(count, bool)
        )

    def slot_delay(self) -> Floats:
        """The longest that any program holds each flight."""
        return np.max([np.zeros(len(self.cancelled)), *(slots.delay for slots in self.slots)], axis=0)

    def gdp_delay(self) -> Floats:
        """How long each flight is held for a slot to land, which wins over any other slot."""
        own = [slots.delay for slots in self.slots if slots.are_for_landing]
        return np.max([np.zeros(len(self.cancelled)), *own], axis=0)

    def timed_by_gdp(self) -> Bools:
        own = [slots.listed for slots in self.slots if slots.are_for_landing]
        return np.any([np.zeros(len(self.cancelled), bool), *own], axis=0)

    def stops_in_order(self) -> list[tuple[GroundStop, Stops]]:
        """The one that ends first comes first, since it may release a flight into another."""
        return sorted(self.stops, key=lambda pair: pair[1].end.max(initial=0))

    def stopped(self) -> Iterator[tuple[GroundStop, Ints, Ints]]:
        """Each ground stop, the flights whose slot or schedule falls within it, and their new periods."""
        due = self.schedule.periods(self.schedule.departure + self.slot_delay())
        for stop, (flight, begin, end) in self.stops_in_order():
            caught = (begin <= due[flight]) & (due[flight] < end)
            due[flight[caught]] = end[caught]
            yield stop, flight[caught], end[caught]

    def due(self) -> Ints:
        """The period in which each flight is to take off, or CANCELLED."""
        due = self.schedule.periods(self.schedule.departure + self.slot_delay())
        for _, flights, periods in self.stopped():
            due[flights] = periods
        return np.where(self.cancelled, CANCELLED, due)

    def orders(self) -> Orders:
        stops = Stops(*map(np.concatenate, zip(NO_STOPS, *(own for _, own in self.stops), strict=True)))
        return orders_of(self.schedule.instance, self.due(), self.routes, self.rerouted_by != NOTHING, stops)
