"""A frontier with one more solve in it."""

import dataclasses
import math
from collections.abc import Callable, Iterable

from holdshort.equity.curve import Line, LowerCurve
from holdshort.equity.pareto import non_dominated
from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.methods.baseline import equity_terms
from holdshort.methods.run import Progress, require_settings
from holdshort.runtime.compiling import COMPILING
from holdshort.scenario import Scenario
from holdshort.solving import method_named
from holdshort.studies.frontier.chain import Chain, Settings, Solved
from holdshort.studies.frontier.choosing import LARGE_FROM, Ask
from holdshort.studies.frontier.result import Frontier, Point


def add_point(
    frontier: Frontier,
    inequity: float,
    *,
    gap: float = 0.01,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Frontier:
    """Add a plan to a frontier, between those that it has.

    The plan stands at the inequity that it has. Any point that it beats on both figures goes.

    Parameters
    ----------
    frontier
        What `trace_frontier` returned.
    inequity
        About where the new plan should lie.
    gap, time_limit, seed
        As for `solve`.
    progress
        Called now and then with the progress so far.
    stop
        Called often. The work ends early once it returns true.

    Returns
    -------
    Frontier
        Its `message` says what came of it.
    """
    if not frontier.points:
        raise InputError("This frontier has no plans, so none can be added to it.")
    if not (math.isfinite(inequity) and inequity >= frontier.curve.floor):
        raise InputError(
            f"No plan has an inequity of {inequity:.6g}: the floor is {frontier.curve.floor:.6g}."
        )
    cheapest, began = frontier.points[0], COMPILING.clock()
    scenario, method = cheapest.plan.instance.scenario, cheapest.result.method
    method_named(method)
    require_settings(gap, time_limit, seed)
    settings = Settings(frontier.equity, method, gap, seed, time_limit)
    chain = Chain(scenario, settings, cheapest.result, progress, stop)
    capped = frontier.equity.replace(max_inequity=inequity)
    solved = chain.solve(Ask(capped, is_aim=len(scenario.flights) >= LARGE_FROM), time_limit)
    grown = with_solve(frontier, scenario, solved)
    new = [number for number, pair in enumerate(grown.pairs) if pair not in frontier.pairs]
    message = f"Point {new[0]} is new." if new else "No plan was found there that the others do not beat."
    return dataclasses.replace(grown, seconds=frontier.seconds + COMPILING.clock() - began, message=message)


def with_solve(frontier: Frontier, scenario: Scenario, solved: Solved) -> Frontier:
    equity, result, lines = solved
    points, curve, cap = frontier.points, frontier.curve, equity.max_inequity
    if result.status == "infeasible" and cap is not None:
        curve = dataclasses.replace(curve, floor=max(curve.floor, cap))
    if result.plan is not None:
        value = frontier.inequity_of(result.plan)
        point = Point(
            result, value, equity if cap is None or value <= cap else equity.replace(max_inequity=value)
        )
        points = tuple(non_dominated([*points, point], lambda one: (one.cost, one.inequity)))
    grown = dataclasses.replace(frontier, points=points, curve=curve, solves=frontier.solves + 1)
    return with_lines(grown, scenario, lines)


def with_lines(frontier: Frontier, scenario: Scenario, lines: Iterable[Line]) -> Frontier:
    """Each point's bound is the curve's height at its inequity."""
    curve = frontier.curve.with_lines(lines, equity_terms(instance_of(scenario), frontier.equity))
    if frontier.points:  # only rounding can put the floor above a plan
        curve = dataclasses.replace(curve, floor=min(curve.floor, frontier.points[-1].inequity))
    points = tuple(_on_curve(point, curve) for point in frontier.points)
    return dataclasses.replace(frontier, points=points, curve=curve)


def _on_curve(point: Point, curve: LowerCurve) -> Point:
    bound = curve.at(point.inequity)
    is_optimal = bound >= point.cost - point.plan.instance.cost_rounding(point.cost)
    bound = point.cost if is_optimal else bound
    details = point.result.details | {"fair_bound": bound}
    result = dataclasses.replace(
        point.result, lower_bound=bound, status="optimal" if is_optimal else "feasible", details=details
    )
    return dataclasses.replace(point, result=result)
