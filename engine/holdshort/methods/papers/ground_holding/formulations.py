"""The thesis's integer programs: three for ground holding (chapter 2), and one with airborne delay (5).

All index a flight's variables by its delay δ, which names the period r + δ of the thesis's x(f, t).
Redundant constraints are left out by the rules of section 2.5.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy.sparse import csr_array

from holdshort.arrays import Ints
from holdshort.instance.cost import delay_cost
from holdshort.instance.resources import uses
from holdshort.methods.papers.ground_holding.problem import GroundHolding
from holdshort.methods.papers.rows import Row, add_rows, weighted_sum
from holdshort.methods.run import MethodRun

# For each flight and delay, the (weight, variable or 1) terms whose sum is 1 if it has exactly that delay.
Choice = list[list[list[tuple[float, Any]]]]
Variables = list[list[Any]]


def vbo(problem: GroundHolding, run: MethodRun) -> tuple[Any, Variables]:
    """Vranas, Bertsimas and Odoni, (2.1) to (2.5): x is 1 if the flight lands *at* that delay."""
    model = pyo.ConcreteModel("vbo")
    x = _binaries(model, "x", problem.most_ground + 1)
    _ground_objective(model, problem, _at(x))
    add_rows(model, "capacity", capacity(problem, landings=_at(x)), run)
    add_rows(model, "assignment", assignment(x), run)
    add_rows(model, "coupling", mean_coupling(problem, x), run)
    return model, x


def bs(problem: GroundHolding, run: MethodRun) -> tuple[Any, Variables]:
    """Bertsimas and Stock, (2.6) to (2.11): x is 1 if the flight has landed *by* that delay.

    By (2.9) each flight's last variable is 1, so it is substituted out.
    """
    model = pyo.ConcreteModel("bs")
    x = _binaries(model, "x", problem.most_ground)
    landed = [[*own, 1] for own in x]
    choice: Choice = [
        [[(1, now), (-1, own[delay - 1])] if delay else [(1, now)] for delay, now in enumerate(own)]
        for own in landed
    ]
    _ground_objective(model, problem, choice)
    add_rows(model, "capacity", capacity(problem, landings=choice), run)
    add_rows(model, "assignment", stays_landed(x), run)
    add_rows(model, "coupling", landed_by_coupling(problem, landed), run)
    return model, x


def abge(problem: GroundHolding, run: MethodRun) -> tuple[Any, Variables]:
    """Andreatta, Brunetta and Guastalla, (2.12) to (2.16): VBO's variables, coupled at every delay."""
    model = pyo.ConcreteModel("abge")
    x = _binaries(model, "x", problem.most_ground + 1)
    _ground_objective(model, problem, _at(x))
    add_rows(model, "capacity", capacity(problem, landings=_at(x), takeoffs=_at(x)), run)
    add_rows(model, "assignment", assignment(x), run)
    add_rows(model, "coupling", percentile_coupling(problem, x, x), run)
    return model, x


def extended_abge(problem: GroundHolding, run: MethodRun) -> tuple[Any, Variables, Variables]:
    """(5.1) to (5.9): x chooses the delay at take-off, and y the delay on landing."""
    instance = problem.instance
    model = pyo.ConcreteModel("abge")
    x = _binaries(model, "x", problem.most_ground + 1)
    y = _binaries(model, "y", np.minimum(problem.most_ground + problem.most_air, instance.max_delay) + 1)
    rates = _rates(problem)
    terms = [
        *_priced(_at(x), lambda f, delay: (rates[f][0] - rates[f][1]) * delay),
        *_priced(_at(y), lambda f, delay: delay_cost(*rates[f], 0, delay)),
    ]
    model.cost = pyo.Objective(expr=weighted_sum(terms))
    add_rows(model, "capacity", capacity(problem, landings=_at(y), takeoffs=_at(x)), run)
    add_rows(model, "assignment", assignment(x), run)
    add_rows(model, "landing_assignment", assignment(y), run)
    add_rows(model, "no_time_made_up", no_time_made_up(x, y), run)
    add_rows(model, "airborne_limit", airborne_limit(problem, x, y), run)
    add_rows(model, "coupling", percentile_coupling(problem, y, x), run)
    return model, x, y


def capacity(problem: GroundHolding, landings: Choice, takeoffs: Choice | None = None) -> Iterator[Row]:
    """(2.2), (2.7), (2.13), (5.2) and (5.3); an envelope counts both kinds of movement in one row.

    A row is redundant if it would hold with every flight that could be there.
    """
    flights, resources = problem.instance.flights, problem.instance.resources
    limit = resources.most_load[0]
    is_limited = np.isfinite(limit).any(axis=1)
    terms: dict[tuple[int, int], list[tuple[float, Any]]] = defaultdict(list)
    most: dict[tuple[int, int], float] = defaultdict(float)

    def count(choice: Choice, use: csr_array, airports: Ints, scheduled: Ints) -> None:
        used = [[(r, a) for r, a in uses(use, row) if a and is_limited[r]] for row in range(use.shape[0])]
        for own, airport, first in zip(choice, airports.tolist(), scheduled.tolist(), strict=True):
            for resource, amount in used[airport]:
                for period, movement in enumerate(own, first):
                    terms[resource, period] += [(amount * weight, one) for weight, one in movement]
                    most[resource, period] += amount

    count(landings, resources.landing_use, flights.destination, flights.on_time)
    if takeoffs is not None:
        count(takeoffs, resources.takeoff_use, flights.origin, flights.departure)
    for cell in sorted(terms):
        if most[cell] > limit[cell]:
            yield Row(cell, terms[cell], upper=float(limit[cell]))


def assignment(x: Variables) -> Iterator[Row]:
    """(2.3), (2.14), (5.4) and (5.5): each flight has one delay."""
    for f, own in enumerate(x):
        yield Row(f, [(1, one) for one in own], 1, 1)


def stays_landed(x: Variables) -> Iterator[Row]:
    """(2.8). A flight's first and last rows are only its variables' bounds."""
    for f, own in enumerate(x):
        for delay in range(1, len(own)):
            yield Row((f, delay), [(1, own[delay]), (-1, own[delay - 1])], lower=0)


def mean_coupling(problem: GroundHolding, x: Variables) -> Iterator[Row]:
    """(2.4): the next flight's delay is at least this one's less the slack."""
    for f in problem.connections:
        terms = [*enumerate(x[f]), *((-delay, one) for delay, one in enumerate(x[f + 1]))]
        yield Row(f, terms, upper=int(problem.slack[f]))


def landed_by_coupling(problem: GroundHolding, landed: Variables) -> Iterator[Row]:
    """(2.10): the next flight has landed by δ − slack only if this one has by δ."""
    for f in problem.connections:
        slack, after = int(problem.slack[f]), landed[f + 1]
        for delay in range(slack, len(landed[f]) - 1):
            yield Row((f, delay), [(1, landed[f][delay]), (-1, after[min(delay - slack, len(after) - 1)])], 0)


def percentile_coupling(problem: GroundHolding, landing: Variables, takeoff: Variables) -> Iterator[Row]:
    """(2.15) and (5.7): the next flight's delay is at most δ − slack only if this one's is at most δ."""
    for f in problem.connections:
        slack = int(problem.slack[f])
        for delay in range(slack, len(landing[f]) - 1):
            yield Row((f, delay), _excess(landing[f], delay, takeoff[f + 1], delay - slack), lower=0)


def no_time_made_up(x: Variables, y: Variables) -> Iterator[Row]:
    """(5.6), whose sign is misprinted: a flight lands at least as late as it took off."""
    for f, (takeoff, landing) in enumerate(zip(x, y, strict=True)):
        for delay in range(len(takeoff) - 1):
            yield Row((f, delay), _excess(takeoff, delay, landing, delay), lower=0)


def airborne_limit(problem: GroundHolding, x: Variables, y: Variables) -> Iterator[Row]:
    """Not in the thesis: a flight takes no more delay in the air than the scenario allows."""
    for f, (takeoff, landing, most) in enumerate(zip(x, y, problem.most_air.tolist(), strict=True)):
        for delay in range(len(landing) - 1 - most):
            yield Row((f, delay), _excess(landing, delay + most, takeoff, delay), lower=0)


def _excess(first: list[Any], first_by: int, second: list[Any], second_by: int) -> list[tuple[float, Any]]:
    """One cumulative sum less another."""
    return [*((1, one) for one in first[: first_by + 1]), *((-1, one) for one in second[: second_by + 1])]


def _binaries(model: Any, name: str, counts: Ints) -> Variables:
    index = [(f, delay) for f, count in enumerate(counts.tolist()) for delay in range(count)]
    variable = pyo.Var(index, domain=pyo.Binary)
    model.add_component(name, variable)
    each = iter(variable.values())
    return [[next(each) for _ in range(count)] for count in counts.tolist()]


def _at(x: Variables) -> Choice:
    return [[[(1, one)] for one in own] for own in x]


def _priced(choice: Choice, cost: Callable[[int, int], float]) -> Iterator[tuple[float, Any]]:
    for f, own in enumerate(choice):
        for delay, terms in enumerate(own):
            yield from ((cost(f, delay) * weight, one) for weight, one in terms)


def _rates(problem: GroundHolding) -> list[tuple[float, float, float]]:
    """Each flight's rates for ground, air and long delay."""
    flights = problem.instance.flights
    return np.column_stack(flights.delay_rates(np.arange(len(flights)))).tolist()


def _ground_objective(model: Any, problem: GroundHolding, choice: Choice) -> None:
    """(2.1), (2.6) and (2.12), with the scenario's cost of long delays."""
    rates = _rates(problem)
    terms = _priced(choice, lambda f, delay: delay_cost(*rates[f], delay, 0))
    model.cost = pyo.Objective(expr=weighted_sum(terms))
