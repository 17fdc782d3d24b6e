"""The plans found so far, and the choice among them."""

import numpy as np

from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.incumbent import Incumbent
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.state import SearchState


class Candidates:
    """Each is scored by the true problem, with no cost of changes. The state keeps the cheapest."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._found: list[Incumbent] = []

    def add(self, columns: Columns, polish: bool = True) -> Incumbent:
        plan = Incumbent(self._state.problem)
        plan.consider(columns)
        if polish and columns.revised.any():
            plan.polish()
        self._found.append(plan)
        if self._state.best.adopt(plan):
            self._state.offer()
        return plan

    def is_within_gap(self, plan: Incumbent) -> bool:
        return self._state.gap_of(plan.score) <= self._state.run.gap

    def steadiest(self) -> Incumbent:
        """The one with the fewest changes among those within the gap.

        Where that gap is proved of none, it is measured from the cheapest plan instead of from the bound.
        """
        best, gap = self._state.best, self._state.run.gap
        plans = [plan for plan in (*self._found, best) if plan.score.is_valid]
        near = [plan for plan in plans if self.is_within_gap(plan)] or [
            plan
            for plan in plans
            if plan.score.objective * (1 - gap)
            <= best.score.objective + best.problem.rounding(best.score.objective)
        ]
        return min(near, key=lambda plan: (round(_upheaval(plan), 6), plan.score.objective), default=best)


def _upheaval(plan: Incumbent) -> float:
    earlier_plan = plan.problem.builder.earlier_plan
    assert earlier_plan is not None
    newly_cancelled = plan.plan.cancelled & ~earlier_plan.plan.cancelled
    expected = plan.problem.instance.forecast.probability @ np.count_nonzero(newly_cancelled, axis=1)
    return float(plan.columns.revised.sum() + tuning.CANCELLATION_CHANGES * expected)
