"""A linear relaxation that gives a lower bound, and says which hours should bear the shortfall.

Leases come in whole years, so an hour's worst shortfall rises in steps: a lone slot is 8% short with five
years of ten, and not short at all with six. The plain relaxation glides between the steps. This one is
the convex hull of a disjunction (Balas, 1979): each hour has a copy of its variables for each *level*,
the range from one step to the next, and in a copy each carrier gets the whole years that the level needs.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from holdshort.arrays import Floats, Ints
from holdshort.leases.problem import Problem
from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import Highs, Matrix

MOST_STEPS = 5  # of an hour. Each adds a copy of it, and those of the larger holdings add little to the bound
LEAST_STEP = 1e-3
ROUNDING = 1e-9


@dataclass(frozen=True)
class Relaxed:
    bound: float
    shortfalls: Floats  # [hour]: where its most used level begins


def relax(problem: Problem, run: MethodRun) -> Relaxed | None:
    """None if the run was over first."""
    if run.is_over:
        return None
    program, count = _Program(), len(problem.years)
    steps = [_steps(problem, hour) for hour in range(len(problem.hours))]
    shares = [program.variables(len(levels)) for levels in steps]
    copies = []  # for each level of each hour: the hour, and the [holder, length] variables
    for hour, (levels, share) in enumerate(zip(steps, shares, strict=True)):
        program.require(share, 1, 1, 1)
        for level, used in zip(pairwise([*levels, math.inf]), share, strict=True):
            copies.append((hour, _add_level(program, problem, hour, level, used)))
    leases = np.vstack([copy for _, copy in copies])
    hours = np.concatenate([np.full(len(copy), hour) for hour, copy in copies])
    carriers = np.concatenate([np.flatnonzero(problem.slots[:, hour]) for hour, _ in copies])
    expiring = problem.slots.sum() / count
    for length in range(count):
        program.require(leases[:, length], 1, math.floor(expiring), math.ceil(expiring))
    for carrier, size in enumerate(problem.sizes.tolist()):
        (deviation,) = program.variables(1, problem.terms.day_weight)
        program.require([deviation], 1, problem.least_deviations[carrier])
        own = carriers == carrier
        value = np.outer(problem.values[carrier, hours[own]], problem.worth).ravel() / size
        for sign in (1,) if problem.terms.surplus_only else (1, -1):
            target = sign * problem.targets[carrier] / size
            program.require([deviation, *leases[own].ravel()], [1, *-sign * value], -target)
    matrix = program.matrix(unit=max(problem.terms.hourly_weight, problem.terms.day_weight))
    end = Highs(matrix, options={"solver": "ipm"}).run(run.seconds_left, run.stop)
    if end.ending != "solved" or end.point is None:
        return None
    chosen = [levels[end.point[share].argmax()] for levels, share in zip(steps, shares, strict=True)]
    return Relaxed(max(end.bound, 0.0), np.array(chosen))


def _least_shortfalls(problem: Problem, slots: int) -> Floats:
    """Of a holding, for each total of years from `slots` up. Even lengths are worth the most."""
    shorter, longer = np.divmod(np.arange(slots, slots * len(problem.years) + 1), slots)
    worth = np.r_[0, problem.worth, 0]
    return 1 - ((slots - longer) * worth[shorter] + longer * worth[shorter + 1]) / (
        slots * problem.fair_worth
    )


def _steps(problem: Problem, hour: int) -> list[float]:
    """Where the hour's levels begin: a lone slot's first two steps, and lower ones of the small holdings."""
    lone = _least_shortfalls(problem, 1)
    steps = lone[lone > LEAST_STEP][::-1][:2].tolist()
    for slots in np.unique(problem.slots[problem.slots[:, hour] > 1, hour]).tolist() if steps else ():
        for step in _least_shortfalls(problem, slots).tolist():
            if 0 < step < steps[0] and min(abs(step - other) for other in (0, *steps)) > LEAST_STEP:
                steps.append(step)
    return [0.0, *sorted(step - ROUNDING for step in steps[:MOST_STEPS])]


def _add_level(
    program: "_Program", problem: Problem, hour: int, level: tuple[float, float], used: int
) -> Ints:
    """The hour with a worst shortfall from `low` to below `high`, all scaled by the variable `used`."""
    (low, high), count = level, len(problem.years)
    holdings = problem.slots[problem.slots[:, hour] > 0, hour].tolist()
    (worst,) = program.variables(1, problem.terms.hourly_weight)
    leases = program.variables(len(holdings) * count).reshape(-1, count)
    program.require([worst, used], [1, -low], 0)
    for slots, own in zip(holdings, leases, strict=True):
        program.require([*own, used], [*[1] * count, -slots], 0, 0)
        least = _least_shortfalls(problem, slots)
        too_few = int((least >= high).sum())
        if slots == 1:
            program.require(own[:too_few], 1, 0, 0)
            program.require([worst, *own], [1, *-least.clip(min=low)], 0)
        else:
            program.require([*own, used], [*problem.years, -slots - too_few], 0)
            program.require([worst, *own, used], [1, *problem.worth / (slots * problem.fair_worth), -1], 0)
    each = sum(holdings) / count
    for alike in leases.T:
        program.require([*alike, used], [*[1] * len(alike), -math.floor(each)], 0)
        program.require([*alike, used], [*[-1] * len(alike), math.ceil(each)], 0)
    return leases


class _Program:
    """Rows gathered one at a time. Pyomo would take longer to build this program than HiGHS to solve it."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._rows: list[tuple[Ints, Floats, float, float]] = []

    def variables(self, count: int, cost: float = 0.0) -> Ints:
        self._costs += [cost] * count
        return np.arange(len(self._costs) - count, len(self._costs))

    def require(self, variables: ArrayLike, factors: ArrayLike, least: float, most: float = math.inf) -> None:
        columns = np.asarray(variables, np.int64)
        self._rows.append((columns, np.full(len(columns), factors, float), least, most))

    def matrix(self, unit: float) -> Matrix:
        columns, factors, least, most = zip(*self._rows, strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        entries = sparse.csr_array(
            (np.concatenate(factors), np.concatenate(columns), starts), (len(least), len(self._costs))
        )
        return Matrix.of(np.array(self._costs), entries, np.array(least), np.array(most), unit=unit)
