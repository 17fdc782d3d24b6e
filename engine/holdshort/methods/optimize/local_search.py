"""Local search: removing the delays and detours that help nobody, one flight at a time.

It books through `dispatch`, but times a route itself: `dispatch.route_search` loses at most 61 periods on
the way, and the plans that are tidied here may lose any number.
"""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.dispatch.booking import book, full_on_link, full_runway
from holdshort.dispatch.tables import (
    NOTHING,
    Bookings,
    Capacities,
    Stage,
    Traffic,
    copy_plan,
    empty_bookings,
    plan_of,
    tables_of,
)
from holdshort.instance.cost_kernel import delay_cost
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.common_routes import common_routes
from holdshort.methods.optimize.deadline import Deadline
from holdshort.methods.optimize.pricing.columns.builder import ColumnBuilder
from holdshort.methods.optimize.pricing.columns.flight_table import (
    CLIMB,
    DEPARTURE,
    FASTEST,
    MAX_GROUND,
    ON_TIME,
    TURN,
    FlightTable,
    flight_table_of,
)
from holdshort.methods.optimize.pricing.inputs.costs import AIR, GROUND, SQUARE
from holdshort.plan.delays import rerouted
from holdshort.plan.plan import CANCELLED, Plan
from holdshort.runtime.compiled import inner, kernel, wide
from holdshort.runtime.recursion import reference
from holdshort.scenario.forecast import NEVER

PLENTY = 1e7  # the room in what is unlimited; finite, so that differences of room can be taken
SAME_COST = 1e-10  # relative, so that it holds however large a cost is


class LocalSearch(NamedTuple):
    flights: FlightTable
    coefficients: Floats
    soonest: Ints  # [flight]: the first period in which it may be moved to take off
    usual_span: Ints  # [flight, 2]: where its usual route lies in `usual_links`
    usual_links: Ints
    capacities: Capacities
    traffic: Traffic
    booked: Bookings  # the plan, which is changed in place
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
    return plan_of(builder.instance, search.booked)


def search_of(builder: ColumnBuilder, plan: Plan, residual: Floats, offers: list[Ints]) -> LocalSearch:
    """The plan and `soonest` come by outcome, so a kernel takes it only through `in_outcome`."""
    instance, past = builder.instance, builder.past
    flights, markets = instance.flights, instance.markets
    usual_span = np.column_stack(
        [markets.usual_start[flights.market], markets.usual_start[flights.market + 1]]
    )
    n_steps = np.diff(plan.step_start).reshape(plan.takeoff.shape)
    most_steps = np.max([*n_steps, *(span[:, 1] - span[:, 0] for span in (usual_span, *offers))], axis=0)
    left = np.append(residual, [0, PLENTY])[builder.cells.number]  # −2 is closed, and −1 unlimited
    booked = empty_bookings(np.stack([left.take(slots, axis=1) for slots in builder.cells.slot]), most_steps)
    copy_plan(plan, booked)
    soonest = np.zeros(n_steps.shape, np.int64)
    if past is not None:
        soonest[:] = np.where(past.left, NEVER, past.now)
    if (earlier_plan := builder.earlier_plan) is not None:
        new_takeoff, new_route = earlier_plan.changes(plan)
        keeps_detour = earlier_plan.has_route & ~new_route & rerouted(plan)
        soonest[earlier_plan.is_known & (~new_takeoff | keeps_detour)] = NEVER
    longest = most_steps.max(initial=0) + 1
    capacities, traffic = tables_of(instance)
    return LocalSearch(
        flights=flight_table_of(instance),
        coefficients=builder.costs.coefficients,
        soonest=soonest,
        usual_span=usual_span,
        usual_links=markets.usual_links.astype(np.int64),
        capacities=capacities,
        traffic=traffic,
        booked=booked,
        route=np.zeros(longest, np.int64),
        periods_on_link=np.zeros((longest, instance.max_air_delay + 1), np.int64),
    )


def in_outcome(search: LocalSearch, outcome: int) -> LocalSearch:
    """A view in which this outcome is number 0, and the only one."""
    names = "room", "vacant", "link", "leave", "steps", "takeoff", "landing"
    own = {name: getattr(search.booked, name)[outcome : outcome + 1] for name in names}
    return search._replace(soonest=search.soonest[outcome], booked=search.booked._replace(**own))


@kernel
def improve_each_flight(whole: LocalSearch) -> bool:
    """One pass. Returns whether any flight moved."""
    search, has_changed = reference(whole), False
    table, rotation_start = search.flights.table, search.flights.rotation_start
    for rotation in range(len(rotation_start) - 1):
        landed = -NEVER
        for flight in range(rotation_start[rotation], rotation_start[rotation + 1]):
            if search.booked.takeoff[0, flight] == CANCELLED:
                continue
            ready = max(landed + table[flight, TURN], search.soonest[flight])
            has_changed |= _improve_flight(search, flight, max(ready - table[flight, DEPARTURE], 0))
            landed = search.booked.landing[0, flight]
    return has_changed


@inner
def _improve_flight(search: LocalSearch, flight: int, least_ground: int) -> bool:
    """Take a flight out of the plan, and put it back in the best way that fits."""
    begin, n_own = search.booked.first_step[flight], search.booked.steps[0, flight]
    usual_begin = search.usual_span[flight, 0]
    n_usual = search.usual_span[flight, 1] - usual_begin
    is_on_usual = n_own == n_usual
    for step in range(n_own):
        is_on_usual = (
            is_on_usual and search.booked.link[0, begin + step] == search.usual_links[usual_begin + step]
        )
    max_late = search.booked.landing[0, flight] - search.flights.table[flight, ON_TIME]
    if max_late < least_ground or (is_on_usual and max_late == least_ground):
        return False

    book(search.capacities, search.traffic, search.booked, wide(0), flight, -1.0)
    has_moved = False
    if not is_on_usual:
        for step in range(n_own):
            search.route[step] = search.booked.link[0, begin + step]
        has_moved = _try_route(search, flight, n_own, least_ground, max_late, is_on_usual)
    for step in range(n_usual):  # last, so that it can win a tie with the best timing of the other
        search.route[step] = search.usual_links[usual_begin + step]
    has_moved |= _try_route(search, flight, n_usual, least_ground, max_late, not is_on_usual)
    book(search.capacities, search.traffic, search.booked, wide(0), flight, 1.0)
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
        detour += search.capacities.min_periods[search.route[step]]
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
                search,
                flight,
                search.booked.takeoff[0, flight] - departure,
                search.booked.landing[0, flight] - on_time,
            )
            wins_tie = takeoff < search.booked.takeoff[0, flight] or (wins_ties and not has_moved)
            is_better = cost <= best * (1 + SAME_COST) if wins_tie else cost < best * (1 - SAME_COST)
            slowed = max(lost - flights.max_holding, 0)
            while slowed <= lost and not search.periods_on_link[n_links, slowed]:
                slowed += 1
            if (
                is_better
                and slowed <= lost
                and _has_runway(search, 2 * search.traffic.destination[flight] + 1, on_time + late)
            ):
                search.booked.takeoff[0, flight], search.booked.landing[0, flight] = takeoff, on_time + late
                last_exit = takeoff + table[flight, CLIMB] + table[flight, FASTEST] + detour + slowed
                _write_steps(search, flight, n_links, last_exit, slowed)
                has_moved = True
    return has_moved


@inner
def _can_fly(search: LocalSearch, flight: int, n_links: int, takeoff: int, most_lost: int) -> bool:
    """Whether the route fits from this take-off, at any speeds. Fills `periods_on_link`."""
    if not _has_runway(search, 2 * search.traffic.origin[flight], takeoff):
        return False
    periods_on_link = search.periods_on_link
    for lost in range(most_lost + 1):
        periods_on_link[0, lost] = lost == 0
    earliest_entry = takeoff + search.flights.table[flight, CLIMB]
    for step in range(n_links):
        link, is_reached = search.route[step], False
        quickest = search.capacities.min_periods[link]
        for lost in range(most_lost + 1):
            periods_on_link[step + 1, lost] = 0
            for slower in range(min(lost, search.capacities.max_periods[link] - quickest) + 1):
                entry = earliest_entry + lost - slower
                if periods_on_link[step, lost - slower] and _has_link(
                    search, flight, link, entry, entry + quickest + slower
                ):
                    periods_on_link[step + 1, lost], is_reached = quickest + slower, True
                    break
        if not is_reached:
            return False
        earliest_entry += quickest
    return True


@inner
def _write_steps(search: LocalSearch, flight: int, n_links: int, last_exit: int, slowed: int) -> None:
    """Give the flight `search.route`, reading its speeds back from `periods_on_link`."""
    search.booked.steps[0, flight] = n_links
    leave, begin = last_exit, search.booked.first_step[flight]
    for step in range(n_links - 1, -1, -1):
        link, periods = search.route[step], search.periods_on_link[step + 1, slowed]
        search.booked.link[0, begin + step], search.booked.leave[0, begin + step] = link, leave
        leave -= periods
        slowed -= periods - search.capacities.min_periods[link]


@inner
def _delay_cost(search: LocalSearch, flight: int, ground: int, late: int) -> float:
    rates = search.coefficients
    return float(
        delay_cost(rates[flight, GROUND], rates[flight, AIR], rates[flight, SQUARE], ground, late - ground)
    )


@inner
def _has_runway(search: LocalSearch, movement: int, period: int) -> bool:
    return full_runway(search.capacities, search.booked, Stage(0, 1, 0, 0), movement, period) == NOTHING


@inner
def _has_link(search: LocalSearch, flight: int, link: int, enter: int, leave: int) -> bool:
    return (
        full_on_link(search.capacities, search.booked, Stage(0, 1, 0, 0), flight, link, enter, leave)[0]
        == NOTHING
    )
