"""The iterations: shortest paths, a repair now and then, and a step on the multipliers."""

from typing import Any

import numpy as np

from holdshort.instance import Instance
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.methods.baseline import broken_caps
from holdshort.methods.papers.standing import Standing, require_option
from holdshort.methods.papers.subgradient.dual import NEGLIGIBLE, Ascent, Dual, Relaxed, Sides
from holdshort.methods.papers.subgradient.network import SpaceTime
from holdshort.methods.papers.subgradient.repair import Repair
from holdshort.methods.run import Answer, MethodRun


def subgradient(instance: Instance, run: MethodRun) -> Answer:
    for name in ("iterations", "idle", "repair_every"):
        require_option(run, name, above=0)
    run.report("Building the space-time network")
    dual = Dual(SpaceTime(instance), run.equity)
    ascent = Ascent(dual, run.options["step"], run.options["idle"])
    standing, repair = Standing(instance, run), Repair(dual, run)
    log: list[dict[str, Any]] = []
    unfair_cost = np.inf  # of the cheapest repair that broke a cap
    for iteration in range(run.options["iterations"]):
        if run.is_over:
            break
        multipliers = ascent.multipliers
        if (relaxed := dual.solve(multipliers)) is None:
            standing.prove_infeasible()
            break
        standing.raise_bound(relaxed.value)
        broken = _broken(relaxed, dual)
        is_last = ascent.has_settled or iteration == run.options["iterations"] - 1
        candidates = [] if any(broken.values()) else [relaxed.paths]
        if is_last or iteration % run.options["repair_every"] == 0:
            candidates += filter(None, [repair.paths(relaxed, multipliers)])
        for plan in map(dual.network.plan, candidates):
            if broken_caps(run.equity, plan):
                unfair_cost = min(unfair_cost, plan.cost)
            else:
                standing.take(plan)
        size = ascent.step(relaxed, _target(standing, unfair_cost, dual.unit))
        log.append(_logged(iteration, relaxed, multipliers, standing) | broken | {"step": size})
        standing.report(f"Subgradient iteration {iteration + 1}")
        if standing.is_done or is_last:
            break
    details: dict[str, Any] = {
        "variables": dual.barred.size,
        "constraints": len(dual.probability) * int(dual.network.first_vertex[-1]),
        "iterations": log,
    }
    if run.options["partial_relaxations"] and not standing.is_infeasible:
        from holdshort.methods.papers.subgradient.partial import partial_relaxations

        details["partial_relaxations"] = partial_relaxations(dual, ascent.best, run)
    chance = np.maximum(dual.probability, NEGLIGIBLE)[:, None]
    prices = (ascent.best.capacity / chance).reshape(instance.resources.capacity.shape)
    return standing.answer(details=details, prices=prices)


def _target(standing: Standing, unfair_cost: float, unit: float) -> float:
    """What (4.15) takes for the optimum: a plan's cost, or until there is one, a guess above the bound."""
    if standing.cost is not None:
        return standing.cost
    return max(unfair_cost if np.isfinite(unfair_cost) else 0, 1.2 * standing.bound + unit)


def _broken(relaxed: Relaxed, dual: Dual) -> dict[str, int]:
    excess = relaxed.excess
    return {
        "overloads": int((excess.capacity > CAPACITY_TOLERANCE).sum()),
        "carriers_over_cap": int((excess.equity > dual.cost_tolerance).sum()),
        "anticipations": int(np.count_nonzero(excess.anticipation)),
    }


def _logged(iteration: int, relaxed: Relaxed, multipliers: Sides, standing: Standing) -> dict[str, Any]:
    return {
        "iteration": iteration,
        "lagrangian_value": relaxed.value,
        "lower_bound": standing.bound,
        "cost": standing.cost,
        "priced_cells": int(np.count_nonzero(multipliers.capacity)),
    }
