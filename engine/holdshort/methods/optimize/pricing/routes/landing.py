"""What the route search makes of the labels that reach the destination.

Each function tries some lanes of a state, with each length of holding, and returns whether a cutoff fell.
"""

from holdshort.methods.optimize.pricing.inputs.costs import TIE
from holdshort.methods.optimize.pricing.routes.labels import (
    HOW_AIR,
    HOW_GROUND,
    HOW_LATE,
    HOW_SUBGRAPH,
    Labels,
    Landings,
    RouteQuery,
)
from holdshort.runtime.compiled import inlined
from holdshort.runtime.lanes import LANES, first_lane


@inlined
def land_by_landing(
    labels: Labels, landings: Landings, query: RouteQuery, state: int, ground: int, air: int, lanes: int
) -> bool:
    """For a pass from the first leg on."""
    leg, has_landed, left = query.leg, False, lanes
    while left:
        lane = first_lane(left)
        left &= left - 1  # clears that lane's bit
        paid = labels.paid[state * LANES + lane]
        cost = landings.takeoff_cost[ground + lane] + query.air_cost * air + paid
        earliest = ground + lane + air
        latest = min(earliest + min(query.max_holding, query.max_air - air), query.max_late)
        for late in range(earliest, latest + 1):
            if cost < landings.cutoff[late]:
                has_landed = True
                landed = cost + landings.landing_cost[leg, late]
                by = late
                while by <= query.max_late and landed < landings.best[leg, by]:
                    landings.best[leg, by], landings.paid[leg, by] = landed, paid
                    landings.how[leg, by, HOW_GROUND], landings.how[leg, by, HOW_AIR] = ground + lane, air
                    landings.how[leg, by, HOW_LATE], landings.how[leg, by, HOW_SUBGRAPH] = (
                        late,
                        query.subgraph,
                    )
                    landings.cutoff[by] = min(
                        landings.cutoff[by], landed - landings.landing_cost[leg, by] - TIE
                    )
                    by += 1
            cost += query.air_cost
    return has_landed


@inlined
def land_by_takeoff(
    labels: Labels, landings: Landings, query: RouteQuery, state: int, ground: int, air: int, lanes: int
) -> bool:
    """For a pass from the last leg back. A take-off serves an aircraft that is ready then or sooner."""
    has_landed, left = False, lanes
    while left:
        lane = first_lane(left)
        left &= left - 1
        own = ground + lane
        cost = landings.takeoff_cost[own] + query.air_cost * air + labels.paid[state * LANES + lane]
        latest = min(own + air + min(query.max_holding, query.max_air - air), query.max_late)
        for late in range(own + air, latest + 1):
            total = cost - landings.cutoff[late]
            if total < landings.allowance[own]:
                has_landed, landings.best[query.leg, own] = True, total
                for ready in range(own + 1):
                    landings.ready_cutoff[ready] = min(landings.ready_cutoff[ready], total - TIE)
                fill_allowance(landings, query.max_ground)
            cost += query.air_cost
    return has_landed


@inlined
def fill_allowance(landings: Landings, max_ground: int) -> None:
    highest = landings.ready_cutoff[0]
    for ground in range(max_ground + 1):
        landings.allowance[ground] = highest = max(highest, landings.ready_cutoff[ground])
