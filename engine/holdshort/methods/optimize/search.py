"""One run of `optimize`, from the first plan to the last improvement."""

from functools import reduce

import numpy as np

from holdshort.arrays import dot
from holdshort.equity.terms import broken_caps
from holdshort.instance import Instance
from holdshort.methods.optimize.dive import SHARE, dive
from holdshort.methods.optimize.incumbent import Incumbent
from holdshort.methods.optimize.memory import Memory, earlier_days, first_relaxation, remember
from holdshort.methods.optimize.neighbourhood import around, neighbourhood
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.optimize.recombine import recombine
from holdshort.methods.optimize.relaxation import Relaxation
from holdshort.methods.pricing.days import Days
from holdshort.methods.rbs import schedule_order_plan
from holdshort.methods.run import Answer, Run
from holdshort.plan.check import check

STIFFNESS = 2.0
BOUND_SHARE = 0.25  # of the gap asked for, that the bound may at first be short by
TIME_FOR_BOUND = 0.6  # of a time limit, at most, before the dive begins
LOYALTY = 2.0  # the bonus for keeping a day, in gaps per aircraft
PATIENCE = 40  # neighbourhoods in a row that close none of the gap
RECOMBINED = 40  # HiGHS recombines the days of at most so many aircraft


def optimize(instance: Instance, run: Run) -> Answer:
    return Search(instance, run).answer()


class Search:
    def __init__(self, instance: Instance, run: Run) -> None:
        self.run, self.random = run, np.random.default_rng(run.seed)
        run.report("Finding a first plan")
        self.problem = Problem(instance, run.equity, run.past)
        self.goal = self.problem.goal
        self.best = Incumbent(self.problem)
        self.bound = 0.0  # on cost, among plans within the caps
        self.plain_bound = 0.0  # on cost, whatever the caps
        self.objective_bound = -np.inf
        self.infeasible = False
        self.rounds = self.neighbourhoods = 0
        self.margin = np.zeros(len(self.goal.limit))  # aiming under a cap by this much allows for rounding

    def answer(self) -> Answer:
        run, problem = self.run, self.problem
        first = schedule_order_plan(problem.instance) if run.past is None else run.past.plan
        if first is not None and (run.past is None or not check(first)):
            self._consider(problem.ledger.days_of(first))
        earlier = earlier_days(problem, run.warm_start)
        if earlier is not None and earlier.admit(problem.cells.capacity.copy()).sum() == len(
            problem.grounded
        ):
            self._consider(earlier)

        root = first_relaxation(problem.plain(), run.warm_start)
        tolerance = max(BOUND_SHARE * run.gap, 2e-4)
        if root.problem is not problem:
            self._add_equity(root, tolerance)
        self._settle(root, tolerance)
        if not self._is_solved():
            self._dive(root.copy(), earlier)
        if not self._is_done():
            self._improve(root)
        return self._final(root)

    def _add_equity(self, root: Relaxation, tolerance: float) -> None:
        """The caps' prices make sense only once the cells have theirs, from this run or an earlier one."""
        memory = self.run.warm_start and self.run.warm_start.memory
        if isinstance(memory, Memory) and memory.instance is self.problem.instance and self.run.past is None:
            self.bound = self.plain_bound = memory.plain_bound
        else:
            self._relax(root, 4 * tolerance if self.goal.is_cost else tolerance, TIME_FOR_BOUND)
        root.pursue(self.problem)
        if isinstance(memory, Memory) and len(memory.row_prices) == len(root.row_prices):
            root.row_prices = memory.row_prices.copy()

    def _settle(self, root: Relaxation, tolerance: float) -> None:
        """Solve the relaxation. Where it would rather pay a penalty than obey, raise the stakes."""
        stiffness = STIFFNESS
        for _ in range(3):
            self._relax(root, tolerance, TIME_FOR_BOUND, stiffness)
            over = root.extra[len(self.goal.extra_cost) :][~self.goal.is_relative] > 1e-3 * self.goal.scale
            if self._is_done() or self.best.score.is_valid:
                return
            if dot(root.weight, root.days.stranded) < 1e-3 and not over.any():
                return
            if root.is_hopeless():
                self.infeasible = True
                return
            self.goal.penalty *= 10
            self.goal.most_weight *= 10
            stiffness *= 10

    def _relax(
        self, root: Relaxation, tolerance: float, time_share: float, stiffness: float = STIFFNESS
    ) -> None:
        """Generate columns until the bound is within `tolerance` of the master, or stops rising."""
        reached, stalled, soundest = -np.inf, 0, root.prices
        for number in range(1000):
            # Early prices are wild, for want of days to choose from: precision would be wasted on them.
            root.balance(min(5 + 2 * number, 200) if len(root.days) > 2000 else 300, stiffness)
            bound = root.price()
            self.rounds += 1
            if root.problem is self.problem:
                self.objective_bound = max(self.objective_bound, bound)
            if root.problem.goal.is_cost:
                self.bound = max(self.bound, self.problem.raised(bound))
                if not len(root.row_prices):
                    self.plain_bound = max(self.plain_bound, self.problem.raised(bound))
            self._report("Pricing capacity")
            size = abs(root.estimate) + 1e-6 * self.goal.scale
            stalled = 0 if bound > reached + tolerance * size / 20 else stalled + 1
            if bound > reached:
                reached, soundest = bound, root.prices.copy()
            is_late = self.run.seconds_left < (1 - time_share) * (self.run.time_limit or 0)
            if root.estimate - reached <= tolerance * size or stalled >= 20 or is_late or self._is_done():
                root.prices = soundest
                return

    def _dive(self, relaxation: Relaxation, earlier: Days | None) -> None:
        """An `earlier` day gets a small bonus, so that it stays wherever staying costs next to nothing."""
        began, total = self.run.seconds, len(relaxation.first)
        if earlier is not None:
            earlier = earlier.take(np.isfinite(earlier.tolls(relaxation.prices, relaxation.room)))
            relaxation.add(
                earlier, bonus=LOYALTY * max(self.run.gap, 1e-3) * max(relaxation.estimate, 1e-3) / total
            )
            relaxation.balance(100, 2 * STIFFNESS)

        def hurry(free: int) -> bool:
            self._report(f"Fixing aircraft: {total - free:,} of {total:,}")
            return self.run.interrupted or self.run.seconds_left < 0.1 * (self.run.seconds - began)

        self._consider(dive(relaxation, self.random, hurry))
        self.best.tidy()

    def _improve(self, root: Relaxation) -> None:
        """Plan neighbourhoods again, of many sizes, until the gap is reached or they stop helping."""
        count, failures = len(self.best.days), 0
        while failures < min(PATIENCE, 10 + count) and not self._is_done():
            if self.neighbourhoods == 2:
                self._relax(root, 1e-6 if count < 200 else 2e-4, 1.0)
            self._report("Improving the plan")
            self.neighbourhoods += 1
            size = int(np.exp(self.random.uniform(np.log(12), np.log(min(800, max(2 * count, 24))))))
            before = self.best.score
            self._replan(root, neighbourhood(root, self.best.days, size, self.random))
            after, left = self.best.score, abs(before.objective - max(self.objective_bound, 0))
            helped = after[:2] < (before.stranded, 0.98 * before.violation)
            failures = 0 if helped or after.objective < before.objective - 0.01 * left else failures + 1

    def _replan(self, root: Relaxation, chosen: np.ndarray) -> None:
        plan, goal = self.best.days, self.goal
        part = around(root, plan, chosen)
        room, row_room = part.room.copy(), part.row_room.copy()
        part.row_room -= self.margin
        for _ in range(4):
            part.price()
            part.balance(100, 2 * STIFFNESS)
        seen: list[Days] | None = [part.days] if chosen.sum() <= RECOMBINED else None
        noise = self.random.choice([0.0, 0.3, 1.5 if seen else 0.1])
        found = dive(part, self.random, lambda _: self.run.is_over, noise, max(SHARE, 0.1), seen)
        if seen and not self.run.is_over:
            found = recombine(
                goal, plan.take(chosen), reduce(Days.extended, seen, found), room, row_room, self.run
            )
        whole = plan.take(~chosen).extended(found)
        self._consider(whole)
        if not self.best.score.is_valid:
            self.margin = self.margin + np.maximum(goal.overshoot(self.best.days), 0) / 2
        else:
            self.margin = np.maximum(self.margin / 2, np.maximum(goal.overshoot(whole), 0))

    def _consider(self, days: Days) -> None:
        if self.best.consider(days) and self.best.score.is_valid and self.run.offer is not None:
            self.run.offer(Answer(plan=self.best.plan, lower_bound=self.bound))

    def _report(self, stage: str) -> None:
        self.run.report(stage, self.best.cost, self.bound)

    def _is_solved(self) -> bool:
        score = self.best.score
        bound = self.bound if self.goal.is_cost else self.objective_bound
        is_close = score.objective - bound <= (self.run.gap + 1e-7) * abs(score.objective)
        return (score.is_valid and is_close) or (self.infeasible and not self.run.equity.is_active)

    def _is_done(self) -> bool:
        return self._is_solved() or self.run.is_over

    def _final(self, root: Relaxation) -> Answer:
        run, best = self.run, self.best
        best.tidy()
        details: dict[str, float] = {"rounds": self.rounds, "neighbourhoods": self.neighbourhoods}
        if not self.goal.is_cost and best.score.is_valid:
            details |= {"objective": best.score.objective, "objective_bound": max(self.objective_bound, 0.0)}
        if run.interrupted:
            message = "Stopped on request."
        elif best.score.is_valid and self._is_solved():
            message = "Reached the gap."
        else:
            message = "Reached the time limit." if run.is_over else "The plan stopped improving."
        is_unfair = best.score.stranded == 0 and not best.score.is_valid
        verdict = "No plan exists" if self.infeasible else "No plan was found"
        if is_unfair:
            message = (
                f"{verdict} within the caps. In the fairest found, {broken_caps(run.equity, best.plan)[0]}."
            )
        elif not best.score.is_valid:
            message = f"{verdict} that flies every flight that may not be cancelled."
        return Answer(
            plan=best.plan if best.score.is_valid else None,
            lower_bound=self.bound,
            infeasible=self.infeasible,
            message=message,
            details=details,
            prices=self.problem.cells.by_outcome(root.prices),
            fairest=best.plan if is_unfair else None,
            memory=remember(root, self.plain_bound),
        )
