"""Zhong's sequential algorithms 1 and 2: one small integer program for each hour in turn."""

import numpy as np
from scipy import sparse

from holdshort.arrays import Bools, Floats, Ints
from holdshort.leases.problem import Problem
from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import Highs, Matrix

MOST_ROUNDS = 3
HOUR_NODES = 20  # a limit in nodes, not seconds, gives the same leases on every machine
HOUR_GAP = 0.002  # of the hour's worst shortfall
EXCESS_COST = 100.0  # far above any shortfall, so the threshold holds wherever the hour's leases allow


def sequential_1(problem: Problem, run: MethodRun) -> Ints | None:
    """Solve the hours in order, each under the threshold and with targets that make up for the others."""
    assignment = problem.empty()
    everyone = np.ones(len(problem.carriers), bool)
    for _ in range(MOST_ROUNDS):
        before = assignment.copy()
        for hour in range(len(problem.hours)):
            if run.is_over:
                return before if before.any() else None
            ahead = _ahead(problem, assignment, without=hour)
            owed = np.where(_beyond(problem, ahead), -ahead, 0.0)
            assignment[:, hour] = _best_hour(problem, hour, owed, ahead, everyone)
        if not _beyond(problem, _ahead(problem, assignment)).any() or (assignment == before).all():
            break
    return assignment


def sequential_2(problem: Problem, run: MethodRun) -> Ints | None:
    """Solve each hour for itself, then again with a constraint for each carrier beyond the threshold."""
    assignment = problem.empty()
    nothing, watched = np.zeros(len(problem.carriers)), np.zeros(len(problem.carriers), bool)
    for hour in range(len(problem.hours)):
        if run.is_over:
            return None
        assignment[:, hour] = _best_hour(problem, hour, nothing, nothing, watched)
    for _ in range(MOST_ROUNDS):
        before = assignment.copy()
        for hour in range(len(problem.hours)):
            beyond = _beyond(problem, _ahead(problem, assignment))
            watched |= beyond
            if problem.slots[beyond, hour].any() and not run.is_over:
                ahead = _ahead(problem, assignment, without=hour)
                assignment[:, hour] = _best_hour(problem, hour, nothing, ahead, watched)
        if (assignment == before).all():
            break
    return assignment


def _ahead(problem: Problem, assignment: Ints, without: int | None = None) -> Floats:
    """Each carrier's value so far, less that of average leases on the same slots."""
    gains = (assignment @ (problem.worth - problem.fair_worth)) * problem.values
    return gains.sum(axis=1) - (0 if without is None else gains[:, without])


def _beyond(problem: Problem, ahead: Floats) -> Bools:
    return np.abs(ahead) > problem.terms.threshold * problem.targets + 1e-9


def _best_hour(problem: Problem, hour: int, owed: Floats, ahead: Floats, watched: Bools) -> Ints:
    """The thesis's SHSAP, (5.6) to (5.11), as [carrier, length].

    `owed` raises a carrier's target for the hour. A `watched` carrier, `ahead` by so much in the other
    hours, must end within the threshold; a priced excess keeps the hour solvable where it cannot.
    Columns: the leases, then the worst shortfall, then each carrier's excess.
    """
    present = np.flatnonzero(problem.slots[:, hour])
    slots, values, pool = problem.slots[present, hour], problem.values[present, hour], problem.pool[hour]
    targets, count, lengths = problem.targets[present], len(present), len(pool)
    fair = slots * problem.fair_worth
    each = sparse.eye_array(count)
    worth = sparse.kron(each, problem.worth[None])
    aim = (fair + owed[present] / values).clip(slots * problem.worth[0], slots * problem.worth[-1])
    share = sparse.diags_array(values / targets) @ worth
    on_target = (fair * values - ahead[present]) / targets
    leeway = np.where(watched[present], problem.terms.threshold, np.inf)
    unbounded = np.full(count, np.inf)
    families = [
        ([sparse.kron(np.ones((1, count)), sparse.eye_array(lengths)), None, None], pool, pool),
        ([sparse.kron(each, np.ones((1, lengths))), None, None], slots, slots),
        ([worth, sparse.coo_array(aim[:, None]), None], aim, unbounded),
        ([share, None, each], on_target - leeway, unbounded),
        ([share, None, -each], -unbounded, on_target + leeway),
    ]
    blocks, lower, upper = zip(*families, strict=True)
    leases = count * lengths
    cost = np.r_[np.zeros(leases), 1.0, np.full(count, EXCESS_COST)]
    sides = np.concatenate(lower), np.concatenate(upper)
    matrix = Matrix.of(cost, sparse.block_array(blocks), *sides, integers=leases)
    highs = Highs(matrix, gap=1e-4, options=_OPTIONS)
    # Any deal of the pool is feasible, so the node limit always leaves a solution.
    dealt = np.repeat(np.arange(count), slots) * lengths + np.repeat(np.arange(lengths), pool)
    highs.start_from(np.append(np.bincount(dealt, minlength=leases), np.full(1 + count, np.nan)))
    point = highs.run().point
    assert point is not None
    best = np.zeros((len(problem.carriers), lengths), np.int64)
    best[present] = np.rint(point[:leases]).reshape(count, lengths)
    return best


_OPTIONS = {"mip_max_nodes": HOUR_NODES, "mip_abs_gap": HOUR_GAP, "mip_allow_restart": False}
