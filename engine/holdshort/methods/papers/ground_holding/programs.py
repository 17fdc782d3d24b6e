"""The formulations as methods: from their variables to a plan, and from the heuristic to a start."""

from dataclasses import replace
from typing import Any

import numpy as np

from holdshort.arrays import Ints
from holdshort.instance import Instance
from holdshort.methods.integer_programming.footprint import require_room
from holdshort.methods.integer_programming.program import (
    IntegerProgram,
    build_and_solve,
    solve_program,
    why_over,
)
from holdshort.methods.papers.ground_holding import formulations
from holdshort.methods.papers.ground_holding.formulations import Variables
from holdshort.methods.papers.ground_holding.priority import RULES, Queues
from holdshort.methods.papers.ground_holding.problem import GroundHolding
from holdshort.methods.run import Answer, MethodRun
from holdshort.runtime.mip import OutOfTimeError

BYTES_A_VARIABLE, BYTES_A_NONZERO = 2000, 120


def vbo(instance: Instance, run: MethodRun) -> Answer:
    return build_and_solve(build_vbo, instance, run)


def bs(instance: Instance, run: MethodRun) -> Answer:
    return build_and_solve(build_bs, instance, run)


def abge(instance: Instance, run: MethodRun) -> Answer:
    return build_and_solve(build_abge, instance, run)


def abgi(instance: Instance, run: MethodRun) -> Answer:
    """The heuristic's plan is both the simplex method's first basis and the search's first incumbent."""
    try:
        return solve_program(build_abgi(instance, run), instance, run, start_relaxation=True)
    except OutOfTimeError:
        problem = GroundHolding(instance)
        delay, details = _best_rule(problem)
        plan = None if details["rule_costs"][details["rule"]] is None else problem.plan(delay)
        return Answer(plan=plan, message=f"{why_over(run)} before the model was built.", details=details)


def build_vbo(instance: Instance, run: MethodRun) -> IntegerProgram:
    problem = GroundHolding(instance)
    _require_room("vbo", problem, run, families=1, nonzeros_each=4)
    return _on_ground(problem, *formulations.vbo(problem, run))


def build_bs(instance: Instance, run: MethodRun) -> IntegerProgram:
    problem = GroundHolding(instance)
    _require_room("bs", problem, run, families=1, nonzeros_each=6)
    model, x = formulations.bs(problem, run)
    return replace(
        _on_ground(problem, model, x),
        read_plan=lambda: problem.plan(np.array([sum(one.value < 0.5 for one in own) for own in x], int)),
    )


def build_abge(instance: Instance, run: MethodRun) -> IntegerProgram:
    """Chapter 2's model, or chapter 5's where airborne delay is possible and can pay."""
    problem = GroundHolding(instance)
    is_extended = problem.airborne_delay_can_pay and bool(problem.most_air.any())
    # Cumulative sums put each variable into a row for nearly every delay.
    _require_room("abge", problem, run, families=1 + is_extended, nonzeros_each=4 + instance.max_delay)
    if not is_extended:
        return _on_ground(problem, *formulations.abge(problem, run))
    model, x, y = formulations.extended_abge(problem, run)
    return IntegerProgram(
        model=model,
        read_plan=lambda: problem.plan(_chosen(x), _chosen(y) - _chosen(x)),
        by_flight=[takeoff + landing for takeoff, landing in zip(x, y, strict=True)],
        unused=problem.unused(delays_in_air=True),
        details={"extended": True},
    )


def build_abgi(instance: Instance, run: MethodRun) -> IntegerProgram:
    """Section 4.1."""
    problem = GroundHolding(instance)
    run.report("Trying the priority rules")
    delays, details = _best_rule(problem)
    start = np.minimum(delays, problem.most_ground).tolist()
    program = build_abge(instance, run)

    def write_start() -> bool:
        for own, delay in zip(program.by_flight, start, strict=True):
            for variable in own:
                variable.set_value(int(variable.index()[1] == delay))
        return True

    return replace(program, write_start=write_start, details=program.details | details)


def _best_rule(problem: GroundHolding) -> tuple[Ints, dict[str, Any]]:
    """The delays of the rule that holds the fewest flights over the limit, and then costs least."""
    delays = {rule: Queues(problem, rule, swaps=True).assign() for rule in RULES}
    over = {rule: int((delay > problem.most_ground).sum()) for rule, delay in delays.items()}
    flights = np.arange(len(problem.instance.flights))
    costs = {rule: float(problem.instance.flown_cost(flights, delays[rule], 0).sum()) for rule in RULES}
    best = min(RULES, key=lambda rule: (over[rule], costs[rule]))
    rule_costs = {rule: None if over[rule] else costs[rule] for rule in RULES}
    return delays[best], {"rule": best, "rule_costs": rule_costs}


def _require_room(
    method: str, problem: GroundHolding, run: MethodRun, families: int, nonzeros_each: int
) -> None:
    variables = families * int((problem.most_ground + 1).sum())
    bytes_each = BYTES_A_VARIABLE + nonzeros_each * BYTES_A_NONZERO
    require_room(method, variables, bytes_each, run.options["memory_gb"])


def _on_ground(problem: GroundHolding, model: Any, x: Variables) -> IntegerProgram:
    return IntegerProgram(
        model=model,
        read_plan=lambda: problem.plan(_chosen(x)),
        by_flight=x,
        unused=problem.unused(delays_in_air=False),
    )


def _chosen(x: Variables) -> Ints:
    return np.array([[one.value > 0.5 for one in own].index(True) for own in x], np.int64)
