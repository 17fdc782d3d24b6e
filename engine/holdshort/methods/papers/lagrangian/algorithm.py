"""The six steps of section 3, and the log of its tables."""

import contextlib
import math
from typing import Any

import numpy as np

from holdshort.arrays import Floats
from holdshort.instance import Instance
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.methods.baseline import broken_caps
from holdshort.methods.integer_programming.program import tolerances
from holdshort.methods.papers.lagrangian.aggregate import Aggregate
from holdshort.methods.papers.lagrangian.everett import Everett
from holdshort.methods.papers.lagrangian.lower_bound import LinearRelaxation
from holdshort.methods.papers.lagrangian.packing import Packing, Pair, PathList
from holdshort.methods.papers.lagrangian.paths import Airspace
from holdshort.methods.papers.lagrangian.relaxed import POSITIVE, Relaxed
from holdshort.methods.papers.lagrangian.rounding import round_flow
from holdshort.methods.papers.standing import Standing, require_option
from holdshort.methods.run import Answer, MethodRun
from holdshort.runtime.mip import OutOfTimeError, Solver

PAPER_MULTIPLIER, PAPER_STEP = 10.0, 0.8  # the multiplier is in units of cost
NEAR_STEP, NEAR_SPREAD, NEAR_ITERATIONS = 0.2, 0.1, 5  # of a short run from near the relaxation's prices
_FLOOR_SHARE = 0.1  # of a period's ground delay
_UNAIDED_ITERATIONS = 10  # before the relaxation's own paths join the list
_SMALL_LIST = 500  # pairs; a longer list is packed again only once it has grown
_GROWTH = 1.15
_NODES = 100  # of one packing's search: more paths help more than a longer search does
_ROUGH_GAP = 0.05  # for a list that cannot yet reach the run's gap


def lagrangian(instance: Instance, run: MethodRun) -> Answer:
    require_option(run, "iterations", above=0)
    require_option(run, "growth", above=1)
    require_option(run, "shrinkage", above=0, below=1)
    try:
        generation = _Generation(instance, run)
    except OutOfTimeError:
        return Standing(instance, run).answer()
    with contextlib.suppress(OutOfTimeError):
        generation.bound()
        if not generation.standing.is_infeasible:
            generation.iterate()
    return generation.answer()


class _Generation:
    def __init__(self, instance: Instance, run: MethodRun) -> None:
        run.report("Building the flow network")
        self.instance, self.run, self.standing = instance, run, Standing(instance, run)
        self.airspace = Airspace(instance, run)
        self.relaxed = Relaxed(Aggregate(instance, run), self.airspace, run)
        self.relaxation = LinearRelaxation(self.relaxed)
        self.paths = PathList(self.airspace)
        self.log: list[dict[str, Any]] = []
        self._draw = np.random.default_rng(run.seed)
        self._best: list[Pair] | None = None
        self._packed = self._searched = -1  # the list's length when it was last packed, and last in full

    def bound(self) -> None:
        """Step 1."""
        self.standing.report("Solving the linear relaxation")
        flow = self.relaxed.solve(np.zeros(self.airspace.capacity.shape), self.run)
        if flow is None:
            self.standing.prove_infeasible()
            return
        self.standing.raise_bound(flow.value)
        for bound in self.relaxation.bounds(flow, self.run):
            self.standing.raise_bound(bound)
            self.standing.report("Solving the linear relaxation")
            if self.standing.is_infeasible:
                return

    def iterate(self) -> None:
        """Steps 2 to 6."""
        run, standing = self.run, self.standing
        everett = self._first_multipliers()
        for iteration in range(run.options["iterations"]):
            began = run.seconds
            flow = self.relaxed.solve(everett.multipliers, run)
            assert flow is not None, "multipliers change only costs"
            standing.raise_bound(flow.value)
            row: dict[str, Any] = {
                "iteration": iteration,
                "lagrangian_seconds": run.seconds - began,
                "lagrangian_value": flow.value,
                "overloads": int((flow.load > self.airspace.capacity + CAPACITY_TOLERANCE).sum()),
            }
            self.paths.add(round_flow(self.relaxed, flow, run.options["rounding"], self._draw))
            began = run.seconds
            # The last third of a time limit is kept for a last packing.
            is_last = iteration == run.options["iterations"] - 1 or run.seconds_left < run.seconds / 2
            if run.options["start"] == "relaxation" and (is_last or iteration >= _UNAIDED_ITERATIONS):
                self._add_relaxations_paths()
            row |= {"paths": len(self.paths.paths), "packing": self._pack(is_last)}
            row |= {
                "packing_seconds": run.seconds - began,
                "cost": standing.cost,
                "lower_bound": standing.bound,
            }
            self.log.append(row)
            standing.report(f"Lagrangian iteration {iteration + 1}")
            if standing.is_done:
                return
            everett.update(flow.load)
            if run.options["start"] == "relaxation" and (iteration + 1) % NEAR_ITERATIONS == 0:
                everett = self._first_multipliers()

    def answer(self) -> Answer:
        details = {"commodities": int(self.relaxed.commodity.max()) + 1, "iterations": self.log}
        details |= self.relaxed.size()
        prices = None if self.relaxation.value is None else self.relaxation.prices[None]
        return self.standing.answer(relaxation=self.relaxation.value, prices=prices, details=details)

    def _first_multipliers(self) -> Everett:
        """The paper's constant, or the relaxation's prices, shaken so that their ties break anew."""
        capacity, options, unit = self.airspace.capacity, self.run.options, self.instance.cost_unit
        multipliers: Floats = PAPER_MULTIPLIER * unit * (np.isfinite(capacity) & (capacity > 0))
        step = PAPER_STEP
        if options["start"] == "relaxation":
            shaken = self._draw.uniform(1 - NEAR_SPREAD, 1 + NEAR_SPREAD, capacity.shape)
            multipliers, step = self.relaxation.prices * shaken, NEAR_STEP
        floor = _FLOOR_SHARE * (float(self.instance.flights.ground_cost.mean()) or unit)
        growth, shrinkage = options["growth"], options["shrinkage"]
        return Everett(capacity, multipliers, step=step, growth=growth, shrinkage=shrinkage, floor=floor)

    def _add_relaxations_paths(self) -> None:
        """Everett's multipliers can circle the optimum and never show some of the paths that it needs."""
        size = len(self.paths.pairs)
        self.paths.add(self.relaxation.paths)
        if len(self.paths.pairs) > size:
            self._packed = -1

    def _pack(self, is_last: bool) -> str:
        """Step 4. Returns what came of it, for the log."""
        run, standing, size = self.run, self.standing, len(self.paths.pairs)
        is_due = size > self._packed and (size <= _SMALL_LIST or size >= _GROWTH * self._packed)
        if not (is_due or (is_last and size > self._searched)):
            return "skipped"
        self._packed = size
        packing = Packing(self.airspace, self.paths.pairs, run)
        solver = Solver(packing.model, lambda: run.is_over, standing.unit)
        limits: dict[str, Any] = {"stop": run.stop, "seed": run.seed}
        least = solver.solve(relax=True, time_limit=run.seconds_left, **limits)
        if least.bound is None:
            return "infeasible" if least.ending == "infeasible" else "stopped"
        enough = standing.bound / (1 - run.gap)
        gap = max(1 - least.bound / enough if enough else 0, 0 if is_last else run.gap / 2)
        if least.bound <= enough + POSITIVE * standing.unit or is_last or size <= _SMALL_LIST:
            self._searched = size
        elif least.bound < (standing.cost or math.inf) * (1 - _ROUGH_GAP):
            gap = max(_ROUGH_GAP, (1 - enough / least.bound) / 2)
        else:
            return "skipped"
        if self._best is not None:
            packing.write_start(self._best)
        solved = solver.solve(
            gap=gap,
            time_limit=run.seconds_left,
            warm_start=self._best is not None,
            options={"mip_max_nodes": _NODES} | tolerances(self.instance),
            **limits,
        )
        if solved.objective is None:
            return "infeasible" if solved.ending == "infeasible" else "stopped"
        chosen = packing.chosen()
        plan = self.paths.plan(chosen)
        if broken_caps(run.equity, plan) or not standing.take(plan):
            return "no better"
        self._best = chosen
        return "better"
