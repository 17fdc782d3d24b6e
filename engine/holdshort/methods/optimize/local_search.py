"""Local search: removing the delays and detours that help nobody, one flight at a time."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints, offsets, spans
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.common_routes import common_routes
from holdshort.methods.optimize.deadline import Deadline
from holdshort.methods.optimize.pricing.columns.builder import ColumnBuilder
from holdshort.methods.optimize.pricing.columns.flight_table import (
    CLIMB,
    DEPARTURE,
    DESTINATION,
    FASTEST,
    MAX_GROUND,
    ON_TIME,
    ORIGIN,
    TURN,
    FlightTable,
    flight_table_of,
)
from holdshort.methods.optimize.pricing.inputs.cells import CLOSED
from holdshort.methods.optimize.pricing.inputs.costs import AIR, GROUND, SQUARE
from holdshort.plan.delays import rerouted
from holdshort.plan.plan import CANCELLED, Plan
from holdshort.runtime.compiled import inner, kernel, wide
from holdshort.runtime.recursion import reference
from holdshort.scenario.forecast import NEVER

SECTOR, MIN_PERIODS, MAX_PERIODS = range(3)  # the fields of `LocalSearch.links`
LINK, EXIT = range(2)  # the fields of a step
SAME_COST = 1e-10  # relative, so that it holds however large a cost is


class LocalSearch(NamedTuple):
    flights: FlightTable
    coefficients: Floats
    soonest: Ints  # [flight]: the first period in which it may be moved to take off
    links: Ints  # [link, field]
    usual_span: Ints  # [flight, 2]: where its usual route lies in `usual_links`
    usual_links: Ints
    # Capacity. A movement is a link entry, a take-off or a landing, as in `ColumnBuilder.movements`.
    cell_number: Ints
    residual: Floats
    movement_start: Ints
    movement_resource: Ints
    movement_amount: Floats
    # The plan, which is changed in place. Each flight has space for the steps of any route that it tries.
    takeoff: Ints
    landing: Ints
    step_start: Ints
    n_steps: Ints
    steps: Ints  # [step, field]
    # Scratch.
    route: Ints  # the links being tried
    periods_on_link: Ints  # [links flown, periods lost]: on the last of them; 0 if it cannot get so far


def local_search(builder: ColumnBuilder, plan: Plan, residual: Floats, deadline: Deadline) -> Plan:
    """The plan once no flight can do better alone, on its own route or its usual one, landing no later.

    Better is cheaper; at the same cost, on the usual route or else on a commoner detour; and then, leaving
    earlier. `residual` is what the plan leaves of each cell. The plan has one outcome. A flight that keeps an
    earlier take-off or detour stays as it is.
    """
    offers = common_routes(plan)
    search = in_outcome(search_of(builder, plan, residual, offers), 0)
    for span in offers:  # each stands in for the usual route, so that it wins ties
        soonest = np.where(span[:, 1] > span[:, 0], search.soonest, NEVER)
        improve_each_flight(
            search._replace(usual_span=span, usual_links=plan.step_link.astype(np.int64), soonest=soonest)
        )
    for _ in range(tuning.MOST_PASSES):
        if not improve_each_flight(search) or deadline.has_passed():
            break
    begin = search.step_start[:-1]
    link, leave = search.steps.take(spans(begin, begin + search.n_steps), axis=0).T
    return Plan.from_exits(
        builder.instance, search.takeoff[None], search.landing[None], search.n_steps, link, leave
    )


def search_of(builder: ColumnBuilder, plan: Plan, residual: Floats, offers: list[Ints]) -> LocalSearch:
    """The plan and `soonest` come by outcome, so a kernel takes it only through `in_outcome`."""
    instance, past = builder.instance, builder.past
    flights, network, markets = instance.flights, instance.network, instance.markets
    usual_span = np.column_stack(
        [markets.usual_start[flights.market], markets.usual_start[flights.market + 1]]
    )
    n_steps = np.diff(plan.step_start).reshape(plan.takeoff.shape)
    step_start = offsets(
        np.max([*n_steps, *(span[:, 1] - span[:, 0] for span in (usual_span, *offers))], axis=0)
    )
    steps = np.zeros((len(n_steps), step_start[-1], 2), np.int64)
    for own, counts, first in zip(steps, n_steps, plan.step_start[:-1].reshape(n_steps.shape), strict=True):
        into, taken = spans(step_start[:-1], step_start[:-1] + counts), spans(first, first + counts)
        own[into, LINK], own[into, EXIT] = plan.step_link[taken], plan.step_exit[taken]
    soonest = np.zeros(n_steps.shape, np.int64)
    if past is not None:
        soonest[:] = np.where(past.left, NEVER, past.now)
    if (earlier_plan := builder.earlier_plan) is not None:
        new_takeoff, new_route = earlier_plan.changes(plan)
        keeps_detour = earlier_plan.has_route & ~new_route & rerouted(plan)
        soonest[earlier_plan.is_known & (~new_takeoff | keeps_detour)] = NEVER
    most_steps = np.diff(step_start).max(initial=0) + 1
    movement_start, movement_resource, movement_amount = builder.movements
    return LocalSearch(
        flights=flight_table_of(instance),
        coefficients=builder.costs.coefficients,
        soonest=soonest,
        links=np.column_stack([network.sector, network.min_periods, network.max_periods]).astype(np.int64),
        usual_span=usual_span,
        usual_links=markets.usual_links.astype(np.int64),
        cell_number=builder.cells.number,
        residual=residual.copy(),
        movement_start=movement_start,
        movement_resource=movement_resource,
        movement_amount=movement_amount,
        takeoff=plan.takeoff.astype(np.int64),
        landing=plan.landing.astype(np.int64),
        step_start=step_start,
        n_steps=n_steps,
        steps=steps,
        route=np.zeros(most_steps, np.int64),
        periods_on_link=np.zeros((most_steps, instance.max_air_delay + 1), np.int64),
    )


def in_outcome(search: LocalSearch, outcome: int) -> LocalSearch:
    names = "soonest", "takeoff", "landing", "n_steps", "steps"
    return search._replace(**{name: getattr(search, name)[outcome] for name in names})


@kernel
def improve_each_flight(whole: LocalSearch) -> bool:
    """One pass. Returns whether any flight moved."""
    search, has_changed = reference(whole), False
    table, rotation_start = search.flights.table, search.flights.rotation_start
    for rotation in range(len(rotation_start) - 1):
        landed = -NEVER
        for flight in range(rotation_start[rotation], rotation_start[rotation + 1]):
            if search.takeoff[flight] == CANCELLED:
                continue
            ready = max(landed + table[flight, TURN], search.soonest[flight])
            has_changed |= _improve_flight(search, flight, max(ready - table[flight, DEPARTURE], 0))
            landed = search.landing[flight]
    return has_changed


@inner
def _improve_flight(search: LocalSearch, flight: int, least_ground: int) -> bool:
    """Take a flight out of the plan, and put it back in the best way that fits."""
    begin, n_own = search.step_start[flight], search.n_steps[flight]
    usual_begin = search.usual_span[flight, 0]
    n_usual = search.usual_span[flight, 1] - usual_begin
    is_on_usual = n_own == n_usual
    for step in range(n_own):
        is_on_usual = (
            is_on_usual and search.steps[begin + step, LINK] == search.usual_links[usual_begin + step]
        )
    max_late = search.landing[flight] - search.flights.table[flight, ON_TIME]
    if max_late < least_ground or (is_on_usual and max_late == least_ground):
        return False

    _occupy_all(search, flight, -1.0)
    has_moved = False
    if not is_on_usual:
        for step in range(n_own):
            search.route[step] = search.steps[begin + step, LINK]
        has_moved = _try_route(search, flight, n_own, least_ground, max_late, is_on_usual)
    for step in range(n_usual):  # last, so that it can win a tie with the best timing of the other
        search.route[step] = search.usual_links[usual_begin + step]
    has_moved |= _try_route(search, flight, n_usual, least_ground, max_late, not is_on_usual)
    _occupy_all(search, flight, 1.0)
    return has_moved


@inner
def _try_route(
    search: LocalSearch, flight: int, n_links: int, least_ground: int, max_late: int, wins_ties: bool
) -> bool:
    """Move the flight to each timing of `search.route` that beats its present one. Returns whether any did.

    At the same cost an earlier take-off wins, and if `wins_ties` so does the first timing found.
    """
    flights, table = search.flights, search.flights.table
    departure, on_time = table[flight, DEPARTURE], table[flight, ON_TIME]
    detour = -table[flight, FASTEST]
    for step in range(n_links):
        detour += search.links[search.route[step], MIN_PERIODS]
    has_moved = False
    for ground in range(least_ground, min(max_late - detour, table[flight, MAX_GROUND]) + 1):
        takeoff = departure + ground
        most_lost = min(max_late - ground, flights.max_air_delay) - detour
        if not _can_fly(search, flight, n_links, takeoff, most_lost):
            continue
        for lost in range(most_lost + 1):  # by flying slower and by holding
            late = ground + detour + lost
            cost = _delay_cost(search, flight, ground, late)
            best = _delay_cost(
                search, flight, search.takeoff[flight] - departure, search.landing[flight] - on_time
            )
            wins_tie = takeoff < search.takeoff[flight] or (wins_ties and not has_moved)
            is_better = cost <= best * (1 + SAME_COST) if wins_tie else cost < best * (1 - SAME_COST)
            slowed = max(lost - flights.max_holding, 0)
            while slowed <= lost and not search.periods_on_link[n_links, slowed]:
                slowed += 1
            if (
                is_better
                and slowed <= lost
                and _fits(search, _landing(search, flight), on_time + late, wide(0))
            ):
                search.takeoff[flight], search.landing[flight] = takeoff, on_time + late
                last_exit = takeoff + table[flight, CLIMB] + table[flight, FASTEST] + detour + slowed
                _write_steps(search, flight, n_links, last_exit, slowed)
                has_moved = True
    return has_moved


@inner
def _can_fly(search: LocalSearch, flight: int, n_links: int, takeoff: int, most_lost: int) -> bool:
    """Whether the route fits from this take-off, at any speeds. Fills `periods_on_link`."""
    if not _fits(search, _takeoff(search, flight), takeoff, wide(0)):
        return False
    periods_on_link = search.periods_on_link
    for lost in range(most_lost + 1):
        periods_on_link[0, lost] = lost == 0
    earliest_entry = takeoff + search.flights.table[flight, CLIMB]
    for step in range(n_links):
        link, is_reached = search.route[step], False
        quickest = search.links[link, MIN_PERIODS]
        for lost in range(most_lost + 1):
            periods_on_link[step + 1, lost] = 0
            for slower in range(min(lost, search.links[link, MAX_PERIODS] - quickest) + 1):
                entry = earliest_entry + lost - slower
                if periods_on_link[step, lost - slower] and _fits(search, link, entry, quickest + slower):
                    periods_on_link[step + 1, lost], is_reached = quickest + slower, True
                    break
        if not is_reached:
            return False
        earliest_entry += quickest
    return True


@inner
def _write_steps(search: LocalSearch, flight: int, n_links: int, last_exit: int, slowed: int) -> None:
    """Give the flight `search.route`, reading its speeds back from `periods_on_link`."""
    search.n_steps[flight] = n_links
    leave, begin = last_exit, search.step_start[flight]
    for step in range(n_links - 1, -1, -1):
        link, periods = search.route[step], search.periods_on_link[step + 1, slowed]
        search.steps[begin + step, LINK], search.steps[begin + step, EXIT] = link, leave
        leave -= periods
        slowed -= periods - search.links[link, MIN_PERIODS]


@inner
def _delay_cost(search: LocalSearch, flight: int, ground: int, late: int) -> float:
    costs = search.coefficients
    linear = costs[flight, GROUND] * ground + costs[flight, AIR] * (late - ground)
    return float(linear + costs[flight, SQUARE] * late * late)


@inner
def _takeoff(search: LocalSearch, flight: int) -> int:
    """The number of that movement."""
    return int(len(search.links) + search.flights.table[flight, ORIGIN])


@inner
def _landing(search: LocalSearch, flight: int) -> int:
    return int(len(search.links) + search.flights.n_airports + search.flights.table[flight, DESTINATION])


@inner
def _occupy_all(search: LocalSearch, flight: int, times: float) -> None:
    """Take a flight's movements out of the residual capacity; with `times` −1, give them back."""
    _occupy(search, _takeoff(search, flight), search.takeoff[flight], wide(0), times)
    _occupy(search, _landing(search, flight), search.landing[flight], wide(0), times)
    entry, begin = search.takeoff[flight] + search.flights.table[flight, CLIMB], search.step_start[flight]
    for step in range(begin, begin + search.n_steps[flight]):
        _occupy(search, search.steps[step, LINK], entry, search.steps[step, EXIT] - entry, times)
        entry = search.steps[step, EXIT]


@inner
def _fits(search: LocalSearch, movement: int, period: int, duration: int) -> bool:
    return _occupy(search, movement, period, duration, 0.0)


@inner
def _occupy(search: LocalSearch, movement: int, period: int, duration: int, times: float) -> bool:
    """Take one movement out of the residual capacity so many `times`. Returns whether it fitted before.

    A link's entry also occupies its sector for `duration` periods.
    """
    fits = True
    if duration and search.links[movement, SECTOR] >= 0:
        for inside in range(period, period + duration):
            fits &= _occupy_cell(
                search, search.cell_number[search.links[movement, SECTOR], inside], 1.0, times
            )
    for use in range(search.movement_start[movement], search.movement_start[movement + 1]):
        cell = search.cell_number[search.movement_resource[use], period]
        fits &= _occupy_cell(search, cell, np.float64(search.movement_amount[use]), times)
    return fits


@inner
def _occupy_cell(search: LocalSearch, cell: int, amount: float, times: float) -> bool:
    if cell < 0:
        return cell != CLOSED
    fits = bool(search.residual[cell] >= amount - CAPACITY_TOLERANCE)
    search.residual[cell] -= times * amount
    return fits
