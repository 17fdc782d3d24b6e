"""Equity settings as numbers, by carrier, for one instance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from holdshort.arrays import Floats
from holdshort.errors import InputError
from holdshort.instance import Instance
from holdshort.plan.plan import Plan
from holdshort.scenario.equity import Equity, Measure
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


def form_of(
    instance: Instance, measure: Measure, pool_below: int = 0, baseline: Floats | None = None
) -> Form:
    """`baseline` is each carrier's cost under `rbs`, which only `rbs_loss` needs."""
    counts = instance.flights.per_carrier
    small = counts < pool_below
    members = np.vstack([np.eye(len(counts))[~small], *([small] if small.any() else [])])
    flights = members @ counts
    burdens = members / flights[:, None]
    if measure in ("excess", "deviation"):
        return Form(burdens - 1 / counts.sum(), np.zeros(len(flights)), flights, measure == "deviation")
    offset = burdens @ _required(baseline) if measure == "rbs_loss" else np.zeros(len(flights))
    return Form(burdens, offset, flights, False)


def _required(baseline: Floats | None) -> Floats:
    if baseline is None:
        raise InputError("Carriers cannot be compared with rbs, because rbs finds no plan for this scenario.")
    return baseline


@dataclass(frozen=True, eq=False)
class EquityTerms:
    """`baseline` is each carrier's cost under `rbs`, where the settings compare with it and it has a plan."""

    equity: Equity
    instance: Instance
    baseline: Floats | None = None

    @cached_property
    def form(self) -> Form:
        return form_of(self.instance, self.equity.measure, self.equity.pool_below, self.baseline)

    @cached_property
    def burden_caps(self) -> Floats:
        """The highest burden allowed for each carrier; inf where there is none."""
        caps = by_carrier(self.instance, self.equity.carrier_caps, self.equity.max_carrier_cost)
        if self.equity.no_worse_than_rbs:
            return np.minimum(caps, _required(self.baseline) / self.instance.flights.per_carrier)
        return caps

    @cached_property
    def delay_shares(self) -> Floats:
        """The highest share of the total delay allowed for each carrier."""
        return np.minimum(by_carrier(self.instance, self.equity.delay_shares, self.equity.max_delay_share), 1)

    def inequity(self, plan: Plan) -> float:
        return self.form.value(plan.carrier_costs)

    def broken_caps(self, plan: Plan) -> list[str]:
        """A sentence for each cap that the plan breaks. Of each kind, the one furthest over is first."""
        equity, instance, delays = self.equity, self.instance, carrier_delays(plan)

        def is_over(value: float, cap: float, unit: float = plan.instance.cost_unit) -> bool:
            return value > cap + TOLERANCE * max(abs(cap), unit)

        carriers = instance.flights.carriers
        shares = delays / (delays.sum() or 1)
        burdens = sorted(zip(carriers, plan.burdens, self.burden_caps, strict=True), key=_room)
        broken = [
            f"{name}'s burden is {burden:.6g}, over its cap of {cap:.6g}"
            for name, burden, cap in burdens
            if is_over(burden, cap)
        ] + [
            f"{name} has {share:.2%} of the delay, over its cap of {cap:.2%}"
            for name, share, cap in sorted(zip(carriers, shares, self.delay_shares, strict=True), key=_room)
            if is_over(share, cap, unit=1)
        ]
        if equity.max_inequity is not None:
            value = self.inequity(plan)
            if is_over(value, equity.max_inequity):
                broken.append(f"inequity is {value:.6g}, over its cap of {equity.max_inequity:.6g}")
        return broken


def _room(capped: tuple[str, float, float]) -> float:
    _, value, cap = capped
    return cap - value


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
