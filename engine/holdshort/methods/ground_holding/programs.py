"""The formulations as methods: from their variables to a plan, and from the heuristic to a start."""

from dataclasses import replace
from typing import Any

import numpy as np

from holdshort.arrays import Ints
from holdshort.instance import Instance
from holdshort.methods.ground_holding import formulations
from holdshort.methods.ground_holding.formulations import Variables
from holdshort.methods.ground_holding.priority import RULES, Queues
from holdshort.methods.ground_holding.problem import GroundHolding
from holdshort.methods.program import Program, solve_program
from holdshort.methods.run import Answer, Run


def vbo(instance: Instance, run: Run) -> Answer:
    return solve_program(build_vbo(instance, run), run)


def bs(instance: Instance, run: Run) -> Answer:
    return solve_program(build_bs(instance, run), run)


def abge(instance: Instance, run: Run) -> Answer:
    return solve_program(build_abge(instance, run), run)


def abgi(instance: Instance, run: Run) -> Answer:
    """The heuristic's plan is both the simplex method's first basis and the search's first incumbent."""
    return solve_program(build_abgi(instance, run), run, start_relaxation=True)


def build_vbo(instance: Instance, run: Run) -> Program:
    problem = GroundHolding(instance)
    return _on_ground(problem, *formulations.vbo(problem))


def build_bs(instance: Instance, run: Run) -> Program:
    problem = GroundHolding(instance)
    model, x = formulations.bs(problem)
    return replace(
        _on_ground(problem, model, x),
        read_plan=lambda: problem.plan(np.array([sum(one.value < 0.5 for one in own) for own in x], int)),
    )


def build_abge(instance: Instance, run: Run) -> Program:
    """Chapter 2's model, or chapter 5's where airborne delay is possible and can pay."""
    problem = GroundHolding(instance)
    if not (problem.airborne_delay_can_pay and problem.most_air.any()):
        return _on_ground(problem, *formulations.abge(problem))
    model, x, y = formulations.extended_abge(problem)
    return Program(
        model=model,
        read_plan=lambda: problem.plan(_chosen(x), _chosen(y) - _chosen(x)),
        by_flight=[takeoff + landing for takeoff, landing in zip(x, y, strict=True)],
        unused=problem.unused(delays_in_air=True),
        details={"extended": True},
    )


def build_abgi(instance: Instance, run: Run) -> Program:
    """Section 4.1. The best rule holds the fewest flights over the limit, and then costs least."""
    problem = GroundHolding(instance)
    run.report("Trying the priority rules")
    delays = {rule: Queues(problem, rule, swaps=True).assign() for rule in RULES}
    over = {rule: int((delay > problem.most_ground).sum()) for rule, delay in delays.items()}
    flights = np.arange(len(instance.flights))
    costs = {rule: float(instance.flown_cost(flights, delay, 0).sum()) for rule, delay in delays.items()}
    best = min(RULES, key=lambda rule: (over[rule], costs[rule]))
    start = np.minimum(delays[best], problem.most_ground).tolist()
    program = build_abge(instance, run)

    def write_start() -> bool:
        for own, delay in zip(program.by_flight, start, strict=True):
            for variable in own:
                variable.set_value(int(variable.index()[1] == delay))
        return True

    rule_costs = {rule: None if over[rule] else costs[rule] for rule in RULES}
    details = {**program.details, "rule": best, "rule_costs": rule_costs}
    return replace(program, write_start=write_start, details=details)


def _on_ground(problem: GroundHolding, model: Any, x: Variables) -> Program:
    return Program(
        model=model,
        read_plan=lambda: problem.plan(_chosen(x)),
        by_flight=x,
        unused=problem.unused(delays_in_air=False),
    )


def _chosen(x: Variables) -> Ints:
    return np.array([[one.value > 0.5 for one in own].index(True) for own in x], np.int64)
