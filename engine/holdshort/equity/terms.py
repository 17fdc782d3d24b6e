"""Equity settings as numbers, by carrier, for one instance."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from holdshort.arrays import Floats
from holdshort.equity.settings import Equity, Measure
from holdshort.errors import InputError
from holdshort.instance import Instance
from holdshort.plan.plan import Plan
from holdshort.scenario.problems import did_you_mean

TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Form:
    """A measure of inequity. Each carrier or pool has a term: `matrix` @ carriers' costs − `offset`."""

    matrix: Floats
    offset: Floats
    flights: Floats  # of each term's carrier or pool
    is_sum: bool  # the measure is the sum of the terms' absolute values; otherwise the largest term

    def value(self, costs: Floats) -> float:
        terms = self.matrix @ costs - self.offset
        return float(np.abs(terms).sum() if self.is_sum else terms.max())


def form_of(instance: Instance, measure: Measure, pool_below: int = 0) -> Form:
    counts = instance.flights.per_carrier
    small = counts < pool_below
    members = np.vstack([np.eye(len(counts))[~small], *([small] if small.any() else [])])
    flights = members @ counts
    burdens = members / flights[:, None]
    if measure in ("excess", "deviation"):
        return Form(burdens - 1 / counts.sum(), np.zeros(len(flights)), flights, measure == "deviation")
    offset = burdens @ rbs_costs(instance) if measure == "rbs_loss" else np.zeros(len(flights))
    return Form(burdens, offset, flights, False)


def inequity(plan: Plan, measure: Measure = "burden", pool_below: int = 0) -> float:
    return form_of(plan.instance, measure, pool_below).value(plan.carrier_costs)


@lru_cache(maxsize=4)
def rbs_costs(instance: Instance) -> Floats:
    from holdshort.methods.rbs import schedule_order_plan

    plan = schedule_order_plan(instance)
    if plan is None:
        raise InputError("Carriers cannot be compared with rbs, because rbs finds no plan for this scenario.")
    return plan.carrier_costs


def burden_caps(equity: Equity, instance: Instance) -> Floats:
    """The highest burden allowed for each carrier; inf where there is none."""
    caps = by_carrier(instance, equity.carrier_caps, equity.max_carrier_cost)
    return (
        np.minimum(caps, rbs_costs(instance) / instance.flights.per_carrier)
        if equity.no_worse_than_rbs
        else caps
    )


def delay_shares(equity: Equity, instance: Instance) -> Floats:
    """The highest share of the total delay allowed for each carrier."""
    return np.minimum(by_carrier(instance, equity.delay_shares, equity.max_delay_share), 1)


def by_carrier(instance: Instance, own: dict[str, float], common: float | None) -> Floats:
    carriers = instance.flights.carriers.tolist()
    if unknown := [name for name in own if name not in carriers]:
        raise InputError(
            f'No flight has the carrier "{name}".{did_you_mean(name, carriers)}' for name in unknown
        )
    return np.array([own.get(name, np.inf if common is None else common) for name in carriers], float)


def carrier_delays(plan: Plan) -> Floats:
    """Each carrier's expected periods late. A cancelled flight has none."""
    flights = plan.instance.flights
    late = plan.instance.forecast.probability @ np.where(plan.cancelled, 0, plan.landing - flights.on_time)
    return np.bincount(flights.carrier, late, len(flights.carriers)).astype(float)


def broken_caps(equity: Equity, plan: Plan) -> list[str]:
    """A sentence for each cap that the plan breaks."""
    instance, delays = plan.instance, carrier_delays(plan)

    def is_over(value: float, cap: float) -> bool:
        return value > cap + TOLERANCE * max(abs(cap), 1)

    carriers = instance.flights.carriers
    shares = delays / (delays.sum() or 1)
    broken = [
        f"{name}'s burden is {burden:.6g}, over its cap of {cap:.6g}"
        for name, burden, cap in zip(carriers, plan.burdens, burden_caps(equity, instance), strict=True)
        if is_over(burden, cap)
    ] + [
        f"{name} has {share:.2%} of the delay, over its cap of {cap:.2%}"
        for name, share, cap in zip(carriers, shares, delay_shares(equity, instance), strict=True)
        if is_over(share, cap)
    ]
    if equity.max_inequity is not None:
        value = inequity(plan, equity.measure, equity.pool_below)
        if is_over(value, equity.max_inequity):
            broken.append(f"inequity is {value:.6g}, over its cap of {equity.max_inequity:.6g}")
    return broken
