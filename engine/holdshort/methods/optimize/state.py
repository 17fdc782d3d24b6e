"""What one run knows so far: its best plan, its bounds, and whether it may end."""

import numpy as np

from holdshort.equity.curve import Line
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.formulation import Score
from holdshort.methods.optimize.incumbent import Incumbent
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.optimize.relaxation import Relaxation
from holdshort.methods.run import Answer, MethodRun


class SearchState:
    """Bounds are in the normalised unit. What is sent to the caller is in the scenario's."""

    patience = tuning.PATIENCE
    bound_share = tuning.BOUND_SHARE
    exact_variables_if_poor = tuning.EXACT_VARIABLES_IF_POOR

    def __init__(self, problem: Problem, run: MethodRun) -> None:
        self.problem, self.run = problem, run
        self.random = np.random.default_rng(run.seed)
        self.best = Incumbent(problem)
        self.cost_bound = 0.0  # among plans within the caps
        self.uncapped_bound = 0.0  # on cost, whatever the caps
        self.objective_bound = -np.inf  # on cost plus any equity weights and costs of changes
        self.inequity_price = 0.0  # the dual price of `Equity.max_inequity` that gave `objective_bound`
        self.lines: list[Line] = []  # under the frontier, in the scenario's unit: one from each pricing
        self.infeasible = False  # proved
        self.is_refined = False  # the root relaxation has been solved a second time, more closely
        self.used_exact = False
        self.rounds = self.neighbourhoods = 0

    @property
    def bound(self) -> float:
        """On the objective."""
        return self.cost_bound if self.problem.formulation.minimises_cost else self.objective_bound

    @property
    def gap(self) -> float:
        return self.gap_of(self.best.score)

    def gap_of(self, score: Score) -> float:
        """Between a plan's objective and the bound, less rounding; inf unless the plan is valid."""
        if not score.is_valid:
            return np.inf
        difference = score.objective - self.bound - self.problem.rounding(score.objective)
        return difference / abs(score.objective) if score.objective else 0.0

    @property
    def is_solved(self) -> bool:
        """Under caps that no plan meets, the search still goes on, for the fairest plan."""
        if self.infeasible and not self.run.equity.is_active:
            return True
        return self.gap <= self.run.gap

    @property
    def is_done(self) -> bool:
        return self.is_solved or self.run.is_over

    @property
    def is_at_neighbourhood_limit(self) -> bool:
        limit = self.run.options.get("neighbourhoods") or np.inf
        return bool(self.neighbourhoods >= limit)

    def size_of(self, root: Relaxation) -> float:
        """What the gap is a share of."""
        return abs(root.estimate)

    def consider(self, columns: Columns) -> None:
        """Keep a plan, given as one column for each aircraft, if it is the best so far."""
        if self.best.consider(columns):
            self.offer()

    def offer(self) -> None:
        if self.best.score.is_valid and self.run.offer is not None:
            self.run.offer(Answer(plan=self.best.plan, lower_bound=self.cost_bound * self.problem.unit))

    def report(self, stage: str) -> None:
        unit, best = self.problem.unit, self.best
        cost = float(best.columns.cost.sum()) * unit if best.score.is_valid else None
        self.run.report(stage, cost, self.cost_bound * unit)
