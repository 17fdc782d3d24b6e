"""The whole slot assignment problem, Zhong's (5.1) to (5.5), as one integer program in Pyomo.

The thesis takes the number of leases of each length in each hour as given. Here the program chooses it,
under the two rules that keep expiries even.
"""

import math

import numpy as np
import pyomo.environ as pyo

from holdshort.arrays import Ints
from holdshort.leases.problem import Problem
from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import Solved, solve_model


def solve_whole(
    problem: Problem, start: Ints | None, run: MethodRun, known: float = 0.0
) -> tuple[Ints | None, Solved]:
    """`known` is a bound from elsewhere, which progress reports never fall below."""
    model = build(problem)
    if start is not None:
        _write(model, problem, start)
    solved = solve_model(
        model,
        gap=run.gap,
        time_limit=run.seconds_left,
        stop=run.stop,
        seed=run.seed,
        warm_start=start is not None,
        progress=lambda objective, bound: run.report(
            "Solving the whole program", objective, max(bound or 0.0, known)
        ),
    )
    if solved.objective is None:
        return None, solved
    assignment = problem.empty()
    for cell, variable in model.leases.items():
        assignment[cell] = round(variable.value)
    return assignment, solved


def build(problem: Problem) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel("slot_leases")
    model.held = pyo.Set(initialize=[tuple(cell) for cell in np.argwhere(problem.slots).tolist()], dimen=2)
    model.carriers = pyo.RangeSet(0, len(problem.carriers) - 1)
    model.hours = pyo.RangeSet(0, len(problem.hours) - 1)
    model.lengths = pyo.RangeSet(0, len(problem.years) - 1)
    model.leases = pyo.Var(
        model.held,
        model.lengths,
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, i, t, k: (0, int(problem.slots[i, t])),
    )
    model.worst = pyo.Var(model.hours, domain=pyo.NonNegativeReals)
    model.deviation = pyo.Var(model.carriers, bounds=lambda _, i: (float(problem.least_deviations[i]), None))
    for family in (
        one_lease_a_slot,
        even_within_hours,
        even_over_years,
        hourly_shortfalls,
        whole_day_deviations,
        single_slot_shortfalls,
    ):
        family(model, problem)
    model.unfairness = pyo.Objective(
        expr=problem.terms.hourly_weight * sum(model.worst.values())
        + problem.terms.day_weight * sum(model.deviation.values())
    )
    return model


def one_lease_a_slot(model: pyo.ConcreteModel, problem: Problem) -> None:
    """(5.3), as an equality."""
    model.one_lease_a_slot = pyo.Constraint(
        model.held, rule=lambda m, i, t: sum(m.leases[i, t, k] for k in m.lengths) == int(problem.slots[i, t])
    )


def even_within_hours(model: pyo.ConcreteModel, problem: Problem) -> None:
    """In place of (5.2)."""

    def rule(m: pyo.ConcreteModel, t: int, k: int) -> tuple:
        share = problem.slots[:, t].sum() / len(problem.years)
        holders = np.flatnonzero(problem.slots[:, t]).tolist()
        return math.floor(share), sum(m.leases[i, t, k] for i in holders), math.ceil(share)

    model.even_within_hours = pyo.Constraint(model.hours, model.lengths, rule=rule)


def even_over_years(model: pyo.ConcreteModel, problem: Problem) -> None:
    share = problem.slots.sum() / len(problem.years)
    model.even_over_years = pyo.Constraint(
        model.lengths,
        rule=lambda m, k: (math.floor(share), sum(m.leases[i, t, k] for i, t in m.held), math.ceil(share)),
    )


def hourly_shortfalls(model: pyo.ConcreteModel, problem: Problem) -> None:
    """(5.4) and (5.5)."""

    def rule(m: pyo.ConcreteModel, i: int, t: int) -> object:
        shares = problem.worth / (problem.slots[i, t] * problem.fair_worth)
        return m.worst[t] >= 1 - sum(share * m.leases[i, t, k] for k, share in enumerate(shares.tolist()))

    model.hourly_shortfalls = pyo.Constraint(model.held, rule=rule)


def whole_day_deviations(model: pyo.ConcreteModel, problem: Problem) -> None:
    """The max(0, ADG) of (5.1), and its mirror where shortfall counts too."""

    def rule(m: pyo.ConcreteModel, i: int, sign: int) -> object:
        value = sum(
            float(problem.values[i, t] * problem.worth[k]) * m.leases[i, t, k]
            for t in np.flatnonzero(problem.slots[i]).tolist()
            for k in m.lengths
        )
        return m.deviation[i] >= sign * (value - float(problem.targets[i])) / int(problem.sizes[i])

    signs = [1] if problem.terms.surplus_only else [1, -1]
    model.whole_day_deviations = pyo.Constraint(model.carriers, signs, rule=rule)


def single_slot_shortfalls(model: pyo.ConcreteModel, problem: Problem) -> None:
    """Cuts off no assignment: a lone slot cannot offset half a short lease with half a long one."""
    shortfalls = (1 - problem.worth / problem.fair_worth).clip(min=0).tolist()
    model.single_slot_shortfalls = pyo.Constraint(
        [cell for cell in model.held if problem.slots[cell] == 1],
        rule=lambda m, i, t: m.worst[t] >= sum(p * m.leases[i, t, k] for k, p in enumerate(shortfalls)),
    )


def _write(model: pyo.ConcreteModel, problem: Problem, assignment: Ints) -> None:
    for cell, variable in model.leases.items():
        variable.value = int(assignment[cell])
    for t, worst in enumerate(problem.worst_shortfalls(assignment).tolist()):
        model.worst[t].value = worst
    for i, deviation in enumerate(problem.deviations(assignment).tolist()):
        counted = deviation if problem.terms.surplus_only else abs(deviation)
        model.deviation[i].value = max(counted, model.deviation[i].lb)
