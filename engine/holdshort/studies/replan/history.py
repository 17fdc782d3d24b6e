"""An earlier plan in a changed scenario's terms, and whether its past can be kept."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from holdshort.airspace.filed.editing import with_detours_of
from holdshort.arrays import Bools, Ints, offsets, spans
from holdshort.errors import InputError
from holdshort.instance import Instance, instance_of
from holdshort.methods.past import Past
from holdshort.plan.checking.rules import check, each
from holdshort.plan.excess import with_capacity
from holdshort.plan.loads import steps_of
from holdshort.plan.plan import CANCELLED, Plan
from holdshort.plan.schedule import as_scheduled
from holdshort.plan.words import link_label, zulu
from holdshort.scenario import Scenario
from holdshort.words import listing

CANNOT_KEEP = "The changed scenario does not allow what has already been flown."


def rule_faults(plan: Plan) -> list[str]:
    """The rules that a plan breaks, other than capacities and the ban on cancelling."""
    instance = with_capacity(plan.instance, np.inf)
    flights = replace(instance.flights, may_cancel=np.ones(len(instance.flights), bool))
    return check(replace(plan, instance=replace(instance, flights=flights)))


def only(plan: Plan, flown: Bools) -> Plan:
    """The plan with every other flight cancelled."""
    counts = np.diff(plan.step_start) * np.tile(flown, len(plan.takeoff))
    kept = spans(plan.step_start[:-1], plan.step_start[:-1] + counts)
    times = (np.where(flown, periods, CANCELLED) for periods in (plan.takeoff, plan.landing))
    steps = plan.step_link[kept], plan.step_enter[kept], plan.step_exit[kept]
    return Plan(plan.instance, next(times), next(times), offsets(counts), *steps)


def with_routes_flown(scenario: Scenario, plan: Plan, outcome: int, at: datetime) -> Scenario:
    """The scenario itself, unless its weather no longer calls for a detour on which a flight has left."""
    if scenario.filed_routes.empty or "route" not in (flown := plan.flights):
        return scenario
    flown = flown[(flown["outcome"] == plan.instance.forecast.outcomes[outcome]) & (flown["takeoff"] < at)]
    flights = instance_of(scenario).flat.flights
    allowed = dict(zip(flights["flight"].tolist(), flights["route_names"].tolist(), strict=True))
    routes = flown[["flight", "route"]].to_numpy().tolist()
    if all(route in allowed.get(flight, route).split("|") for flight, route in routes):
        return scenario
    return with_detours_of(scenario, plan.instance.scenario, flown)


def carried_over(old: Plan, outcomes: list[int], new: Instance, now: int) -> Plan:
    """Those outcomes of `old`, one for each of `new`, matched by the names of flights and links.

    A new flight is as scheduled, or cancelled if its time has passed. A route ends where the network no
    longer has its next link. So only the past is sure to be valid, once `require_keepable` has passed.
    """
    was, schedule = old.instance, as_scheduled(new)
    shift = _shift(was, new)
    source = was.flights.names.get_indexer(new.flights.names)
    link_now = _links(was, new)
    takeoff = np.where(old.cancelled, CANCELLED, old.takeoff + shift)
    has_left = ~old.cancelled[outcomes[0]] & (takeoff[outcomes[0]] < now)
    problems = [
        *each(
            has_left & ~was.flights.names.isin(new.flights.names),
            lambda f: (
                f"Flight {was.flights.names[f]} took off at {zulu(was, old.takeoff[outcomes[0], f])}, "
                "but is no longer in flights.csv."
            ),
        ),
        *each(
            has_left & (takeoff[outcomes[0]] < 0) & was.flights.names.isin(new.flights.names),
            lambda f: f"Flight {was.flights.names[f]} took off before the scenario's start.",
        ),
    ]
    flight, link, enter, _ = steps_of(old, outcomes[0])
    problems += each(
        (link_now[link] < 0) & (enter + shift < now),
        lambda s: (
            f"Flight {was.flights.names[flight[s]]} entered link {link_label(was, link[s])} at "
            f"{zulu(was, enter[s])}, but the network no longer has it in that sector."
        ),
    )
    if problems:
        raise InputError([CANNOT_KEEP, *problems])

    # Flights, and their steps, are drawn from one list: the old plan's and then the new schedule's.
    n_old, n_new = old.takeoff.size, len(new.flights)
    picked = np.where(
        source >= 0, np.array(outcomes)[:, None] * len(was.flights) + source, n_old + np.arange(n_new)
    )
    is_due = new.flights.departure >= now
    landing = np.where(old.cancelled, CANCELLED, old.landing + shift)
    times = [
        np.append(own, np.where(is_due, scheduled[0], CANCELLED))[picked]
        for own, scheduled in ((takeoff, schedule.takeoff), (landing, schedule.landing))
    ]
    links = np.append(link_now[old.step_link], schedule.step_link)
    begin = np.append(old.step_start[:-1], len(old.step_link) + schedule.step_start[:n_new])[picked.ravel()]
    counts = np.append(np.diff(old.step_start), np.diff(schedule.step_start)[:n_new] * is_due)[picked.ravel()]
    missing = np.append(np.flatnonzero(links < 0), len(links))
    end = np.minimum(begin + counts, missing[np.searchsorted(missing, begin)])
    step = spans(begin, end)
    enters = np.append(old.step_enter + shift, schedule.step_enter)
    exits = np.append(old.step_exit + shift, schedule.step_exit)
    return Plan(new, times[0], times[1], offsets(end - begin), links[step], enters[step], exits[step])


def _shift(was: Instance, new: Instance) -> int:
    """What to add to a period of the one to have that of the other."""
    if was.clock.period_minutes != new.clock.period_minutes:
        raise InputError(
            f"scenario.toml: period_minutes must stay {was.clock.period_minutes}, as in the earlier plan."
        )
    shift = new.clock.period(was.clock.start)
    if new.clock.time(shift) != was.clock.start:
        raise InputError(
            "scenario.toml: start may move only by whole periods from that of the plan being revised."
        )
    return shift


def _links(was: Instance, new: Instance) -> Ints:
    """Each old link's new number, or −1. Of twins in one sector, the one that takes as long."""

    def keys(instance: Instance) -> list[tuple]:
        network = instance.network
        nodes, sectors = network.nodes.to_numpy(), np.array([*network.sectors, ""], object)
        names = nodes[network.source], nodes[network.target], sectors[network.sector]
        return list(zip(*names, network.min_periods.tolist(), network.max_periods.tolist(), strict=True))

    number = {key[:size]: link for link, key in reversed(list(enumerate(keys(new)))) for size in (3, 5)}
    return np.array([number.get(key, number.get(key[:3], -1)) for key in keys(was)], np.int64)


def require_keepable(past: Past) -> None:
    """Flights that have landed keep every rule but capacity, and those in the air have so far."""
    plan, instance, now = past.plan, past.plan.instance, past.now
    flights, network, names = instance.flights, instance.network, instance.flights.names
    takeoff, airborne = plan.takeoff[0], past.left & (plan.landing[0] >= now)
    landed = only(plan, past.left & ~airborne)
    problems = rule_faults(landed)
    ground, most = takeoff - flights.departure, np.where(flights.exempt, 0, instance.max_delay)
    problems += each(
        airborne & ((ground < 0) | (ground > most)),
        lambda f: (
            f"Flight {names[f]} took off at {zulu(instance, takeoff[f])}, but "
            + (
                "its departure time is now"
                if ground[f] < 0
                else "it is now exempt, and due at"
                if flights.exempt[f]
                else "that is now too long after"
            )
            + f" {zulu(instance, flights.departure[f])}."
        ),
    )
    problems += each(
        ~past.left & flights.exempt & (flights.departure < now),
        lambda f: (
            f"Flight {names[f]} is exempt, but did not take off at {zulu(instance, flights.departure[f])}."
        ),
    )
    flight, link, enter, leave = steps_of(plan)
    is_first = np.diff(flight, prepend=-1) != 0
    climbed = (takeoff + flights.climb)[flight]
    too_quick = (leave < now) & (leave - enter < network.min_periods[link])
    too_slow = np.minimum(leave, now) - enter > network.max_periods[link]
    strays = is_first & (np.minimum(enter, now) != np.minimum(climbed, now))
    strays |= is_first & (enter < now) & (network.source[link] != flights.origin[flight])
    problems += each(
        airborne[flight] & (too_quick | too_slow | strays),
        lambda s: (
            f"Flight {names[flight[s]]} is in the air, and its time on link {link_label(instance, link[s])} "
            f"from {zulu(instance, enter[s])} no longer fits its schedule or the link's minutes."
        ),
    )
    if problems:
        raise InputError([CANNOT_KEEP, *problems])


def events_before(plan: Plan, outcome: int, time: datetime) -> set[tuple]:
    """Every take-off, link entry, link exit and landing before a time, by name and in minutes before it."""
    instance, network, clock = plan.instance, plan.instance.network, plan.instance.clock
    now, names = clock.period(time), instance.flights.names.to_numpy()
    nodes, sectors = network.nodes.to_numpy(), np.array([*network.sectors, ""], object)
    flown = np.flatnonzero(~plan.cancelled[outcome])
    flight, link, enter, leave = steps_of(plan, outcome)
    way = (
        nodes[network.source[link]] + ">" + nodes[network.target[link]] + " " + sectors[network.sector[link]]
    )
    events: set[tuple] = set()
    for kind, who, where, when in (
        ("take-off", flown, nodes[instance.flights.origin[flown]], plan.takeoff[outcome, flown]),
        ("landing", flown, nodes[instance.flights.destination[flown]], plan.landing[outcome, flown]),
        ("link entry", flight, way, enter),
        ("link exit", flight, way, leave),
    ):
        seen = when < now
        minutes = ((now - when[seen]) * clock.period_minutes).tolist()
        events.update(
            (name, kind, *rest) for name, *rest in zip(names[who[seen]], where[seen], minutes, strict=True)
        )
    return events


def changed_past(old: Plan, outcome: int, new: Plan, time: datetime) -> str:
    """The flights whose past differs in any outcome of the new plan; empty if there are none."""
    flown = events_before(old, outcome, time)
    differences = (flown ^ events_before(new, other, time) for other in range(len(new.takeoff)))
    return listing(sorted({event[0] for events in differences for event in events}))
