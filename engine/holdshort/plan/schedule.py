"""The published schedule, as a plan."""

from functools import lru_cache

import numpy as np

from holdshort.arrays import offsets, spans
from holdshort.instance import Instance
from holdshort.plan.plan import Plan


@lru_cache(maxsize=2)
def as_scheduled(instance: Instance) -> Plan:
    """Every flight on time on its usual route, in every outcome. It may overload any resource."""
    flights, markets, n_outcomes = instance.flights, instance.markets, instance.forecast.n_outcomes
    begin, end = markets.usual_start[flights.market], markets.usual_start[flights.market + 1]
    link, counts = markets.usual_links[spans(begin, end)], end - begin
    elapsed = offsets(instance.network.min_periods[link])
    shift = np.repeat(flights.departure + flights.climb - elapsed[offsets(counts)[:-1]], counts)
    return Plan(
        instance,
        takeoff=np.tile(flights.departure, (n_outcomes, 1)),
        landing=np.tile(flights.on_time, (n_outcomes, 1)),
        step_start=offsets(np.tile(counts, n_outcomes)),
        step_link=np.tile(link, n_outcomes),
        step_enter=np.tile(elapsed[:-1] + shift, n_outcomes),
        step_exit=np.tile(elapsed[1:] + shift, n_outcomes),
    )
