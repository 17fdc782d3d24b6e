"""One run of `columns`: the paper's Figure 8."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from holdshort.arrays import Bools, Floats
from holdshort.errors import InputError
from holdshort.instance import Instance
from holdshort.methods.integer_programming.modelling import Sheet
from holdshort.methods.integer_programming.program import IntegerProgram, tolerances, why_over
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.papers.columns.final import add_pool
from holdshort.methods.papers.columns.master import Master
from holdshort.methods.papers.columns.rounding import rounded
from holdshort.methods.papers.standing import infeasible_above, is_within_gap
from holdshort.methods.run import Answer, MethodRun
from holdshort.methods.table import METHODS
from holdshort.plan.plan import Plan
from holdshort.runtime.mip import OutOfTimeError, Solver

LP_GAP = 1e-4  # the paper's 0.01%
LONGEST_SECONDS = 1800.0  # the paper's time limit, where the user gives none
TIME_FOR_COLUMNS = 0.8  # of the time limit; the integer program has the rest
RAISES = 3  # of the penalty on a cancellation that is not allowed, tenfold each


def columns(instance: Instance, run: MethodRun) -> Answer:
    search = ColumnGeneration(instance, run)
    search.generate()
    search.finish()
    return search.answer()


def build(instance: Instance, run: MethodRun) -> IntegerProgram:
    """The final integer program, which exists only once its columns have been generated."""
    search = ColumnGeneration(instance, run)
    search.generate()
    return search.program()


def column_rounds(instance: Instance, run: MethodRun) -> list[dict[str, Any]]:
    """Each round's figures, as in `details["iterations"]`, with its `prices` by resource and period."""
    rounds: list[dict[str, Any]] = []
    search = ColumnGeneration(instance, run)
    cells = search.problem.cells
    search.generate(lambda figures: rounds.append(figures | {"prices": cells.by_outcome(search.prices)[0]}))
    return rounds


class ColumnGeneration:
    """Costs here include the penalty on each cancellation that is not allowed, which relaxes the problem."""

    def __init__(self, instance: Instance, run: MethodRun) -> None:
        run = replace(
            run,
            options={name: one.default for name, one in METHODS["columns"].options.items()}
            | dict(run.options),
        )
        if run.options["roundings"] < 1 or not 0 <= run.options["epsilon"] <= 0.5:
            raise InputError("The option roundings must be 1 or more, and epsilon from 0 to 0.5.")
        run.report("Generating columns")
        self.run = run if run.time_limit is not None else replace(run, time_limit=LONGEST_SECONDS)
        self.problem = Problem(instance, run.equity, splits=False)  # the paper's column is a whole tree
        self.random = np.random.default_rng(run.seed)
        self.formulation, self.all_cancelled = self.problem.formulation, self.problem.all_cancelled
        capacity, self.unit = self.problem.cells.capacity, instance.cost_unit
        self.master = Master(self.all_cancelled, capacity, self.unit, run.options["simplex"], run.seed)
        self.prices: Floats = np.zeros(len(self.problem.cells))
        self.chosen: Bools = np.zeros(0, bool)  # the best choice among the pool's first columns
        self.plan: Plan | None = None
        self.lp_bound, self.infeasible = 0.0, False
        self.details: dict[str, Any] = {"pricing_seconds": 0.0, "master_seconds": 0.0}
        self.log: list[dict[str, Any]] = []
        self._consider(self.chosen)

    @property
    def bound(self) -> float:
        return self.problem.rounded_up(self.lp_bound / self.unit) * self.unit

    @property
    def cost(self) -> float | None:
        return None if self.plan is None else self.plan.cost

    def generate(self, on_round: Callable[[dict[str, Any]], None] | None = None) -> None:
        """Where the relaxation would rather pay the penalty than fly a flight, the penalty is raised."""
        master, raises = self.master, 0
        while not self._is_solved() and self._seconds_for_columns() > 0:
            found = self._price()
            value = self._nothing_flown() - master.value
            figures: dict[str, Any] = {
                "iteration": len(self.log),
                "master": value,
                "lower_bound": self.lp_bound,
            }
            figures |= {
                "cost": self.cost,
                "columns": len(master.columns),
                "added": len(found),
            }
            self.log.append(figures)
            if on_round is not None:
                on_round(figures)
            if self._is_solved():
                return
            if len(found) and value - self.lp_bound > min(LP_GAP, self.run.gap / 10) * value:
                master.add(found, self._benefit(found))
            elif self._forbidden(master.weight) > 1e-6 and raises < RAISES:
                self.formulation.big_m, raises = 10 * self.formulation.big_m, raises + 1
                master.revalue(self._benefit(master.columns))
            else:
                return
            self._solve_master()
            self._round()

    def finish(self) -> None:
        """Solve the integer program over the pool, from the heuristic's best."""
        run = self.run
        self.details["rounded_cost"] = self.cost
        if self._is_solved() or run.is_over:
            return
        self._report("Solving the integer program")
        try:
            sheet = Sheet("columns", self.problem.instance, run)
            x = add_pool(sheet, self.master, self._nothing_flown())
            solver = Solver(sheet.model, give_up=lambda: run.is_over, unit=self.unit)
        except OutOfTimeError:
            return
        for variable, is_chosen in zip(x, self._padded(self.chosen).tolist(), strict=True):
            variable.set_value(int(is_chosen))

        def take(*_: float | None) -> None:
            self._consider(_chosen(x))
            self._report("Solving the integer program")

        solved = solver.solve(
            gap=run.gap / 10,
            time_limit=run.seconds_left,
            stop=lambda: run.interrupted or self._is_solved(),
            seed=run.seed,
            warm_start=True,
            options=tolerances(self.problem.instance),
            on_solution=take,
        )
        take()
        self.details |= {"nodes": solved.nodes, "program_seconds": solved.seconds}

    def program(self) -> IntegerProgram:
        sheet = Sheet("columns", self.problem.instance, self.run)
        x = add_pool(sheet, self.master, self._nothing_flown())
        return IntegerProgram(
            model=sheet.model,
            read_plan=lambda: self.problem.builder.plan_of(self._columns(_chosen(x))),
            unused=("the columns outside its pool",),
        )

    def answer(self) -> Answer:
        master = self.master
        matrix = master.matrix()
        details = self.details | {
            "rounds": len(self.log),
            "iterations": self.log,
            "variables": len(master.columns),
            "integer_variables": len(master.columns),
            "constraints": matrix.shape[0],
            "nonzeros": matrix.nnz,
            "master_value": self._nothing_flown() - master.value,
            "fractional_share": float(np.isin(self.problem.instance.flights.rotation, master.split).mean()),
        }
        return Answer(
            plan=self.plan,
            lower_bound=self.bound,
            infeasible=self.infeasible,
            relaxation=None if self.infeasible else self.lp_bound,
            message=self._message(),
            details=details,
            prices=self.problem.cells.by_outcome(self.prices),
        )

    def _price(self) -> Columns:
        """Each aircraft's best column, where it beats all in the pool; and the bound of section 4.2.3."""
        pricer, capacity, pool = self.problem.pricer, self.problem.cells.capacity, self.master.columns
        began, prices = self.run.seconds, pricer.rounded(self.prices / self.unit)  # it works in that unit
        cutoffs = self.formulation.objective(self.all_cancelled)
        np.minimum.at(
            cutoffs, pool.rotation, self.formulation.objective(pool) + pool.dual_costs(prices, capacity)
        )
        values, found = pricer.price(
            self.all_cancelled.rotation, cutoffs, prices, capacity, self.formulation.coefficients(np.zeros(0))
        )
        least = pricer.lower_bounds(self.all_cancelled.rotation, values)
        capacity_value = prices @ self.problem.cells.most_load(capacity)
        self.lp_bound = max(self.lp_bound, float(least.sum() - capacity_value) * self.unit)
        self.infeasible = self.plan is None and self.lp_bound > infeasible_above(self.problem.instance)
        self.details["pricing_seconds"] += self.run.seconds - began
        self._report("Generating columns")
        return self.master.unknown(found)

    def _solve_master(self) -> None:
        began = self.run.seconds
        if (prices := self.master.solve(self._seconds_for_columns(), self.run.stop)) is not None:
            self.prices = prices
        self.details["master_seconds"] += self.run.seconds - began

    def _round(self) -> None:
        master, options = self.master, self.run.options
        matrix, limits = master.matrix(), master.limits
        tries = (
            rounded(matrix, limits, master.weight, master.benefit, options["epsilon"], self.random)
            for _ in range(options["roundings"])
        )
        self._consider(min(tries, key=self._score))
        self._report("Generating columns")

    def _consider(self, chosen: Bools) -> None:
        if len(self.chosen) and self._score(chosen) >= self._score(self.chosen):
            return
        self.chosen = chosen
        if not (columns := self._columns(chosen)).forbidden.any():
            self.plan = self.problem.builder.plan_of(columns)
            if self.run.offer is not None and chosen.any():
                self.run.offer(Answer(plan=self.plan, lower_bound=self.bound))

    def _score(self, chosen: Bools) -> tuple[int, float]:
        """Less is better."""
        chosen = self._padded(chosen)
        return round(self._forbidden(chosen)), -float(self.master.benefit @ chosen)

    def _forbidden(self, weight: Floats | Bools) -> float:
        """How many flights are cancelled that may not be."""
        columns, all_cancelled = self.master.columns, self.all_cancelled.forbidden
        return float(all_cancelled.sum() - (all_cancelled[columns.rotation] - columns.forbidden) @ weight)

    def _padded(self, chosen: Bools) -> Bools:
        return np.pad(chosen, (0, len(self.master.columns) - len(chosen)))

    def _columns(self, chosen: Bools) -> Columns:
        flown = self.master.columns.take(self._padded(chosen))
        return self.all_cancelled.take(~np.isin(self.all_cancelled.rotation, flown.rotation)).extended(flown)

    def _benefit(self, columns: Columns) -> Floats:
        objective = self.formulation.objective
        return (objective(self.all_cancelled)[columns.rotation] - objective(columns)) * self.unit

    def _nothing_flown(self) -> float:
        return float(self.formulation.objective(self.all_cancelled).sum()) * self.unit

    def _seconds_for_columns(self) -> float:
        left = self.run.seconds_left - (1 - TIME_FOR_COLUMNS) * (self.run.time_limit or math.inf)
        return 0.0 if self.run.interrupted else max(left, 0.0)

    def _is_solved(self) -> bool:
        return self.infeasible if self.plan is None else is_within_gap(self.plan, self.bound, self.run.gap)

    def _report(self, stage: str) -> None:
        self.run.report(stage, self.cost, self.bound)

    def _message(self) -> str:
        if self.plan is None and not self.infeasible and self._seconds_for_columns() <= 0:
            return f"{why_over(self.run)} before a plan was found."
        if self.plan is None:
            verdict = "No plan exists" if self.infeasible else "No plan was found"
            return f"{verdict} that flies every flight that may not be cancelled."
        if self._is_solved():
            return "Reached the gap."
        return (
            f"{why_over(self.run)}." if self._seconds_for_columns() <= 0 else "The pool holds no better plan."
        )


def _chosen(x: list[Any]) -> Bools:
    return np.array([variable.value > 0.5 for variable in x], bool)
