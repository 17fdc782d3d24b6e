"""The best plan so far."""

import numpy as np

from holdshort.methods.optimize.goal import Score
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.optimize.tidy import tidied
from holdshort.methods.pricing.days import Days
from holdshort.plan.plan import Plan


class Incumbent:
    """It always fits the capacities, but may strand flights or break caps: `score` tells.

    `days` holds its day for each rotation, in order.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.days = problem.grounded
        self.score = Score(np.inf, np.inf, np.inf)
        self.plan: Plan = problem.ledger.plan_of(self.days)

    def consider(self, days: Days) -> bool:
        """Tidy and keep a plan if it is better. Fairness is judged after tidying, so that no useless delay
        can make a plan look fair."""
        goal, ledger, capacity = self.problem.goal, self.problem.ledger, self.problem.cells.capacity
        before = goal.score(days)
        if not (before.beats(self.score) or (before.stranded == 0 and not self.score.is_valid)):
            return False
        plan = tidied(ledger, ledger.plan_of(days), capacity - days.load(np.ones(len(days)), len(capacity)))
        days = ledger.days_of(plan)
        score = goal.score(days)
        if not score.beats(self.score):
            return False
        self.days, self.plan, self.score = days, plan, score
        return True
