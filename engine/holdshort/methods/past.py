"""What has already happened, when a day is planned again from a time."""

from dataclasses import dataclass

import numpy as np

from holdshort.arrays import Bools
from holdshort.methods.earlier_plan import MatchedEarlierPlan
from holdshort.plan.plan import CANCELLED, Plan


@dataclass(frozen=True, eq=False)
class Past:
    """Every take-off, link entry, link exit and landing of `plan` before period `now` stays as it is.

    `plan` numbers flights and links as the instance being solved does, and only its first outcome is
    read. That instance must not let a flight that has `left` be cancelled, nor limit anything before `now`.
    `change_cost` is charged for each take-off or cancellation that is no longer as in `plan`, and again for
    each route.
    """

    plan: Plan
    now: int
    change_cost: float = 0.0

    @property
    def left(self) -> Bools:
        return (self.plan.takeoff[0] != CANCELLED) & (self.plan.takeoff[0] < self.now)

    @property
    def earlier_plan(self) -> MatchedEarlierPlan:
        return MatchedEarlierPlan(
            self.plan, np.ones(len(self.plan.instance.flights), bool), weights=(1, 1, 0)
        )
