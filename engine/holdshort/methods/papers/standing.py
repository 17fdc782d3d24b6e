"""What a method of multipliers has so far: its best plan and its best bound."""

import math
from typing import Any

import numpy as np

from holdshort.errors import InputError
from holdshort.instance import Instance
from holdshort.methods.integer_programming.program import why_over
from holdshort.methods.run import Answer, MethodRun
from holdshort.plan.plan import Plan


def infeasible_above(instance: Instance) -> float:
    """No valid plan costs this much, so a bound above it proves that there is none."""
    flights, every = instance.flights, np.arange(len(instance.flights))
    flown = [instance.flown_cost(every, instance.max_delay - air, air) for air in (0, instance.max_air_delay)]
    dearest = float(np.max([*flown, flights.cancel_cost * flights.may_cancel], axis=0).sum())
    return 1.001 * (dearest + instance.cost_unit)  # with room for a bound that was summed in float32


def is_within_gap(plan: Plan, bound: float, gap: float) -> bool:
    return plan.cost - bound <= gap * plan.cost + plan.instance.cost_rounding(plan.cost)


class Standing:
    def __init__(self, instance: Instance, run: MethodRun) -> None:
        self.run = run
        self.plan: Plan | None = None
        self.bound = 0.0
        self.unit, self.ceiling = instance.cost_unit, infeasible_above(instance)

    @property
    def cost(self) -> float | None:
        return None if self.plan is None else self.plan.cost

    @property
    def is_infeasible(self) -> bool:
        return self.bound > self.ceiling

    @property
    def is_done(self) -> bool:
        return self.is_infeasible or (
            self.plan is not None and is_within_gap(self.plan, self.bound, self.run.gap)
        )

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, self.unit * round(bound / self.unit, 6))  # the rest is float rounding

    def prove_infeasible(self) -> None:
        self.bound = math.inf

    def take(self, plan: Plan) -> bool:
        """True if it is the best so far."""
        if self.plan is not None and plan.cost >= self.plan.cost:
            return False
        self.plan = plan
        if self.run.offer is not None:
            self.run.offer(Answer(plan=plan, lower_bound=self.bound))
        return True

    def report(self, stage: str) -> None:
        self.run.report(stage, self.cost, None if self.is_infeasible else self.bound)

    def answer(self, **more: Any) -> Answer:
        if self.is_infeasible:
            return Answer(infeasible=True, message="No plan meets every limit.", **more)
        why = why_over(self.run) if self.run.is_over else "The iterations ended"
        message = f"{why} before {'a plan was found' if self.plan is None else 'the gap was reached'}."
        return Answer(
            plan=self.plan,
            lower_bound=self.bound,
            message="Reached the gap." if self.is_done else message,
            **more,
        )


def require_option(run: MethodRun, name: str, above: float, below: float = math.inf) -> None:
    if not above < run.options[name] < below:
        limits = f"above {above:g}" + (f" and below {below:g}" if math.isfinite(below) else "")
        raise InputError(f'Option {name} = "{run.options[name]}": it must be {limits}.')
