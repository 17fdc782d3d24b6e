"""All the initiatives together: routes first, then slots in order of precedence, then stops and spacings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from holdshort.arrays import Bools, Floats, Ints
from holdshort.errors import InputError
from holdshort.operations.controllers.facility import Spacing
from holdshort.operations.controllers.tables import CANCELLED, NOTHING, Orders
from holdshort.operations.issuing.places import fault
from holdshort.operations.issuing.reroutes import rerouted_by
from holdshort.operations.issuing.schedule import Schedule, about
from holdshort.operations.issuing.slots import Claims, Slots, ration
from holdshort.operations.issuing.ways_around import FlowShapes
from holdshort.operations.orders import NO_STOPS, Routes, Stops, latest_landings, orders_of
from holdshort.scenario.initiative_rules import contradictions, issued_at, label_of, programs_of
from holdshort.scenario.initiatives import AirspaceFlowProgram, Initiative
from holdshort.scenario.problems import quoted
from holdshort.words import listing

Program = tuple[Any, ...]  # its issues, in order


class _Run(NamedTuple):
    """How long a ground delay program delivers flights, in seconds."""

    issue: Initiative  # its first
    start: float
    last_slot: float


@dataclass(eq=False)
class Issued:
    """What the initiatives tell the flights. Arrays are by flight, and times are in seconds."""

    schedule: Schedule
    initiatives: tuple[Initiative, ...]
    routes: Routes
    rerouted_by: Ints  # a position in `initiatives`, or NOTHING
    cancelled: Bools  # by its carrier
    slots: list[Slots] = field(default_factory=list)
    stops: list[tuple[Any, Stops]] = field(default_factory=list)
    spacings: list[tuple[Any, Spacing]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def slot_delay(self, kind: str | None = None) -> Floats:
        """The longest that any program holds each flight, or any of one kind."""
        own = [slots.delay for slots in self.slots if kind in (None, slots.issues[0].kind)]
        return np.max([np.zeros(len(self.cancelled)), *own], axis=0)

    def timed_by_gdp(self) -> Bools:
        own = [slots.listed for slots in self.slots if slots.issues[0].kind == "gdp"]
        return np.any([np.zeros(len(self.cancelled), bool), *own], axis=0)

    def stops_in_order(self) -> list[tuple[Any, Stops]]:
        """The one that ends first comes first, since it may release a flight into another."""
        return sorted(self.stops, key=lambda pair: pair[1].end.max(initial=0))

    def stopped(self) -> Iterator[tuple[Any, Ints, Ints]]:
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


def issue(schedule: Schedule, initiatives: Sequence[Initiative]) -> Issued:
    """A leg that brings an exempt flight's aircraft is exempt too, if it would otherwise bring it late."""
    if found := contradictions(initiatives):
        raise InputError(found)
    instance, flights = schedule.instance, schedule.instance.flights
    latest = latest_landings(instance, flights.previous[None])
    is_feeder = (latest < flights.on_time + instance.max_delay) & ~flights.exempt
    spared = np.zeros(len(flights), bool)
    while True:
        issued = _issue(schedule, tuple(initiatives), spared)
        too_late = is_feeder & ~spared & (issued.due() - flights.departure > latest - flights.on_time)
        if not too_late.any():
            break
        spared |= too_late
    if spared.any():
        names = listing(flights.names[spared].tolist())
        issued.notes.append(f"Exempt, so as to bring the aircraft of an exempt flight in time: {names}.")
    issued.notes[:] = dict.fromkeys(issued.notes)
    return issued


def _issue(schedule: Schedule, initiatives: tuple[Initiative, ...], spared: Bools) -> Issued:
    count, programs = len(schedule.departure), programs_of(initiatives)
    issued = Issued(schedule, initiatives, schedule.usual, np.full(count, NOTHING), np.zeros(count, bool))

    def of_kind(kind: str) -> list[Program]:
        return [issues for issues in programs if issues[0].kind == kind]

    _reroute(issued, of_kind("reroute"))
    _ground_delays(issued, of_kind("gdp"), spared)
    flows = of_kind("afp")
    if not schedule.instance.network.n_links:
        flows += [tuple(map(_as_flow_program, issues)) for issues in of_kind("mit")]
    _flows(issued, flows, spared)
    edct = schedule.departure + issued.slot_delay()
    for stop, issued_time, ended in _in_force(schedule, of_kind("ground_stop")):
        issued.stops.append((stop, _stop(issued, stop, issued_time, ended, spared, edct)))
    for mit, issued_time, ended in _in_force(
        schedule, of_kind("mit") if schedule.instance.network.n_links else []
    ):
        issued.spacings.append((mit, _spacing(issued, mit, issued_time, ended)))
    return issued


def _in_force(schedule: Schedule, programs: list[Program]) -> list[tuple[Any, float, float]]:
    """Each issue in order, when it was issued, and when it was revised or cancelled."""
    found = []
    for issues in programs:
        revised = [*(schedule.seconds(later.issued) for later in issues[1:]), np.inf]
        for one, end in zip(issues, revised, strict=True):
            found.append(
                (one, schedule.seconds(one.issued), min(end, schedule.seconds(one.cancelled, np.inf)))
            )
    return sorted(found, key=lambda entry: issued_at(entry[0]))


def _reroute(issued: Issued, programs: list[Program]) -> None:
    schedule = issued.schedule
    position = {(one.name, one.issued): number for number, one in enumerate(issued.initiatives)}
    for reroute, begin, end in _in_force(schedule, programs):
        on_ground = (begin <= schedule.departure) & (schedule.departure < end)
        flights, routes = rerouted_by(schedule, reroute, on_ground, issued.notes)
        earlier, counts = np.unique(issued.rerouted_by[flights], return_counts=True)
        issued.notes += [
            f"{label_of(reroute)} and {quoted(issued.initiatives[other].name)} both give a route to "
            f"{count:,} of the flights. They fly that of {quoted(reroute.name)}, which comes later."
            for other, count in zip(earlier.tolist(), counts.tolist(), strict=True)
            if other != NOTHING
        ]
        issued.routes = issued.routes.with_changed(flights, routes)
        issued.rerouted_by[flights] = position[reroute.name, reroute.issued]


@lru_cache(maxsize=24)
def _rationed(schedule: Schedule, issues: Program, spared: bytes) -> tuple[Slots, list[str]]:
    """A ground delay program yields to no other, so its slots serve every trial that has it."""
    places, may_wait = schedule.places, ~np.frombuffer(spared, bool)
    due = np.where(
        schedule.instance.flights.destination == places.airport(issues[0]), schedule.arrival, np.nan
    )
    nowhere = np.full(len(due), np.nan)
    notes: list[str] = []
    claims = [Claims(due, places.in_scope(one, notes) & may_wait, nowhere) for one in issues]
    return ration(schedule, issues, claims), notes


def _ground_delays(issued: Issued, programs: list[Program], spared: Bools) -> None:
    schedule, at_airport = issued.schedule, defaultdict[int, list[_Run]](list)
    has_slot = np.zeros(len(spared), bool)
    for issues in programs:
        kept, notes = _rationed(schedule, issues, spared.tobytes())
        slots = replace(kept, issues=issues, slot=kept.slot.copy(), delay=kept.delay.copy())  # for airlines
        issued.notes += notes
        if len(names := list(dict.fromkeys(one.name for one in issues))) > 1:
            issued.notes.append(
                f"{listing([quoted(name) for name in names])} overlap at {issues[0].airport}, "
                "so each is taken as a revision of the one that was issued before it."
            )
        for other in issued.slots if (has_slot & slots.listed).any() else ():
            if (both := other.listed & slots.listed).any():
                raise fault(
                    issues[0],
                    "airport",
                    f"{quoted(other.issues[0].name)} has slots for {both.sum():,} of its flights. Keep one.",
                )
        has_slot |= slots.listed
        run = _Run(issues[0], schedule.seconds(issues[0].start), slots.slot[slots.held].max(initial=-np.inf))
        others = at_airport[schedule.places.airport(issues[0])]
        for first, second in ((one, run) if one.start <= run.start else (run, one) for one in others):
            if first.last_slot >= second.start:
                issued.notes.append(
                    f"{label_of(first.issue)} has slots after {quoted(second.issue.name)} begins, so "
                    "for a time they deliver both rates. Make them one program with hourly rates."
                )
        others.append(run)
        issued.slots.append(slots)


def _flows(issued: Issued, programs: list[Program], spared: Bools) -> None:
    """A flight routes out only if it has no other orders, and meets no other flow program by doing so."""
    if not programs:
        return
    schedule, instance, shapes = (
        issued.schedule,
        issued.schedule.instance,
        FlowShapes(issued.schedule, programs),
    )
    elsewhere = np.where(issued.timed_by_gdp(), issued.slot_delay("gdp"), np.nan)
    is_free = np.all([issued.rerouted_by == NOTHING, *(one.issue == NOTHING for one in issued.slots)], axis=0)
    for program, issues in enumerate(programs):
        claims = []
        for one in issues:
            is_bound = schedule.places.bound_for(one, issued.notes)
            due, way_out = np.where(is_bound, schedule.entry(one, issued.routes), np.nan), None
            if one.route_out and instance.reroutes and instance.network.n_links:
                around = schedule.around(one)
                able = shapes.meets_no_other(program, around, is_free & (around.end > around.begin))
                longer = around.totals(instance.network.min_periods) - instance.flights.fastest
                way_out = np.where(able, longer, np.nan)
            claims.append(
                Claims(due, schedule.places.in_scope(one, issued.notes) & ~spared, elsewhere, way_out)
            )
        slots = ration(schedule, issues, claims)
        for number, one in enumerate(issues):
            if len(flights := np.flatnonzero(slots.routed_out & (slots.issue == number))):
                issued.routes = issued.routes.with_changed(flights, schedule.around(one).only(flights))
        is_free &= slots.issue == NOTHING
        issued.slots.append(slots)


def _as_flow_program(mit: Any) -> AirspaceFlowProgram:
    """With no network nothing can be done in the air, so miles in trail are met by waiting on the ground."""
    if mit.fix:
        raise fault(mit, "fix", "the scenario has no network, and so no fixes. Give a line instead.")
    shared = {key: value for key, value in mit if key in AirspaceFlowProgram.model_fields and key != "kind"}
    return AirspaceFlowProgram(**shared, rates=(max(mit.speed_kt / mit.miles, 1),))


def _stop(issued: Issued, stop: Any, issued_time: float, ended: float, spared: Bools, edct: Floats) -> Stops:
    schedule = issued.schedule
    begin, end = max(schedule.seconds(stop.start), issued_time), min(schedule.seconds(stop.until), ended)
    held = schedule.instance.flights.destination == schedule.places.airport(stop)
    held &= schedule.places.in_scope(stop, issued.notes) & ~spared & (begin < end)
    if stop.exempt_minutes:
        held &= edct >= issued_time + 60 * stop.exempt_minutes
    flights = np.flatnonzero(held)
    # In the period in which it begins, a flight that was due off before that moment has left.
    first = np.where(edct[flights] < begin, -schedule.periods(-begin), schedule.periods(begin))
    return Stops(flights, first, np.full(len(flights), -schedule.periods(-end)))


def _spacing(issued: Issued, mit: Any, issued_time: float, ended: float) -> Spacing:
    """Its rate is spread over the periods without loss, as a capacity's is."""
    schedule, horizon = issued.schedule, issued.schedule.instance.horizon
    if mit.fix:
        with about(mit, "fix"):
            links = schedule.shapes.leaving(mit.fix)
    else:
        links = schedule.entering(mit)
    times = np.array([max(schedule.seconds(mit.start), issued_time), min(schedule.seconds(mit.until), ended)])
    begin, end = schedule.periods(times).clip(0, horizon).tolist()
    capacity, each = np.full(horizon, np.inf), mit.speed_kt / mit.miles * schedule.period / 3600
    capacity[begin:end] = np.diff(np.floor(np.arange(max(end - begin, 0) + 1) * each + 1e-9))
    return Spacing(np.flatnonzero(links), schedule.places.named_traffic(mit, issued.notes), capacity)
