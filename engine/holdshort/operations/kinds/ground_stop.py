"""Ground stops: no take-offs for an airport, whatever slots the flights hold."""

import numpy as np

from holdshort.arrays import Bools, Floats
from holdshort.instance import Instance
from holdshort.operations.issuing.issued import Issued
from holdshort.operations.issuing.places import ABSENT, Places, remark
from holdshort.operations.kinds.footprints import Footprint, at_airport
from holdshort.operations.kinds.kind import Kind, Programs, in_force
from holdshort.operations.kinds.words import scope_words
from holdshort.operations.orders import Stops
from holdshort.scenario.airlines import codes_of
from holdshort.scenario.initiatives import GroundStop
from holdshort.scenario.problems import did_you_mean
from holdshort.words import listing


class GroundStopKind(Kind[GroundStop]):
    sweeps = ("scope_nm",)

    def short_title(self, one: GroundStop) -> str:
        return f"GS {one.airport[:8]}".rstrip()

    def summary(self, one: GroundStop) -> str:
        by = f" by {listing(one.carriers, 3)}" if one.carriers else ""
        return f"No take-offs{by}, from {scope_words(one)}"

    def footprint(self, places: Places, one: GroundStop, with_scope: bool) -> Footprint:
        return at_airport(places, one, with_scope)

    def issue(self, issued: Issued, programs: Programs[GroundStop]) -> None:
        edct = issued.schedule.departure + issued.slot_delay()
        for stop, issued_time, ended in in_force(issued.schedule, programs):
            issued.stops.append((stop, _stop(issued, stop, issued_time, ended, edct)))


def _stop(issued: Issued, stop: GroundStop, issued_time: float, ended: float, edct: Floats) -> Stops:
    schedule = issued.schedule
    begin, end = max(schedule.seconds(stop.start), issued_time), min(schedule.seconds(stop.until), ended)
    held = schedule.instance.flights.destination == schedule.places.airport(stop)
    held &= schedule.places.in_scope(stop, issued.notes) & ~issued.spared & (begin < end)
    if stop.carriers and schedule.places.airport(stop) != ABSENT:
        held &= _of_carriers(schedule.instance, stop, issued.notes)
    if stop.exempt_minutes:
        held &= edct >= issued_time + 60 * stop.exempt_minutes
    flights = np.flatnonzero(held)
    # In the period in which it begins, a flight that was due off before that moment has left.
    first = np.where(edct[flights] < begin, -schedule.periods(-begin), schedule.periods(begin))
    return Stops(flights, first, np.full(len(flights), -schedule.periods(-end)))


def _of_carriers(instance: Instance, stop: GroundStop, notes: list[str]) -> Bools:
    """By flight: flown by one of its `carriers`, or sold by one, where flights.csv has a `group`."""
    table = instance.flat.flights.iloc[instance.flights.row]
    groups = table["group"].fillna("").astype(str) if "group" in table else table["carrier"]
    airlines = [table["carrier"].str.upper(), groups.replace("", None).str.upper()]
    chosen = np.zeros(len(table), bool)
    for carrier in stop.carriers:
        own = np.any([names.isin(codes_of(carrier)) for names in airlines], axis=0)
        if not own.any():
            hint = did_you_mean(carrier, instance.flights.carriers)
            notes.append(remark(stop, "carriers", f"the scenario has no {carrier}.{hint}"))
        chosen |= own
    if chosen.any() and not (airlines[1].notna() & (airlines[0] != airlines[1])).any():
        cause = "no flight has another airline as its group, so no regional partner is held."
        notes.append(remark(stop, "carriers", cause))
    return chosen
