"""Our own heuristic: simulated annealing over exchanges of leases.

An hour's worst shortfall does not fall until every carrier that ties for it has gained, so single moves
seldom lower it. The first cooling therefore aims at the shortfall that the relaxation chose for each hour,
and charges every carrier's excess over it. A second, from a low temperature, has the true objective.
"""

import numpy as np

from holdshort.arrays import Floats, Ints, offsets
from holdshort.leases.problem import Problem
from holdshort.methods.run import MethodRun
from holdshort.runtime.compiled import inner, kernel

AIMED_STAGES, TRUE_STAGES = 35, 15
MOVES_A_SLOT = 400  # in each stage
MOST_MOVES = 400_000
HOTTEST, REHEATED, COLDEST = 3e-2, 4e-3, 3e-5  # in units of the objective, with weights that average 1


def exchange(problem: Problem, start: Ints, aims: Floats, run: MethodRun) -> Ints:
    """The best assignment met on the way from `start`, which it may be. `aims` are shortfalls, by hour."""
    if run.is_over:
        return start
    terms, count = problem.terms, len(problem.years)
    by_hour = start.transpose(1, 0, 2)
    hour, carrier, length = (
        np.repeat(axis.ravel(), by_hour.ravel()) for axis in np.indices(by_hour.shape, np.int64)
    )
    hour_starts = offsets(problem.slots.sum(axis=0))
    own_slots, own_starts = np.argsort(carrier, kind="stable"), offsets(problem.sizes)
    fair = problem.slots.T * problem.fair_worth
    per_hour = np.divide(1.0, fair, out=np.zeros(fair.shape), where=fair > 0)
    per_day = np.ascontiguousarray(problem.values.T / problem.sizes)
    hourly, day = (
        2 * np.array([terms.hourly_weight, terms.day_weight]) / (terms.hourly_weight + terms.day_weight)
    )
    # The lighter term decides among plans that tie on the heavier, so cooling goes on down to its scale.
    coldest = COLDEST * max(min(weight for weight in (hourly, day) if weight), 0.01)
    moves = min(MOVES_A_SLOT * len(length), MOST_MOVES)
    random = np.random.default_rng(run.seed)

    none = np.zeros(len(problem.hours))
    stages = [(temperature, aims, 1.0) for temperature in np.geomspace(HOTTEST, 10 * coldest, AIMED_STAGES)]
    stages += [(temperature, none, 0.0) for temperature in np.geomspace(REHEATED, coldest, TRUE_STAGES)]

    best = now = start
    for temperature, aim, charge in stages:
        if run.is_over:
            break
        shortfalls = np.ascontiguousarray(problem.shortfalls(now).T)
        excess = (shortfalls - aim[:, None]).clip(min=0)
        _anneal(
            (hour, carrier, length, hour_starts, own_slots, own_starts),
            (problem.worth, per_hour, per_day),
            (shortfalls, excess.max(axis=1) + charge * excess.sum(axis=1), aim, charge),
            problem.deviations(now),
            (now.sum(axis=0), now.sum(axis=(0, 1)), np.zeros((2, 4), np.int64)),
            (hourly, day, 0.0 if terms.surplus_only else 1.0, temperature),
            moves,
            int(random.integers(2**31)),
        )
        cells = (carrier * len(problem.hours) + hour) * count + length
        now = np.bincount(cells, minlength=start.size).reshape(start.shape)
        best = min(best, now, key=problem.objective)
    return best


@kernel
def _anneal(
    slots: tuple,
    rates: tuple,
    hours: tuple,
    deviation: Floats,
    counts: tuple,
    weights: tuple,
    moves: int,
    seed: int,
) -> None:
    """Try `moves` moves at one temperature. Slots are numbered hour by hour, and `length` is the state.

    A move gives two or four slots new lengths. Making it leaves their old lengths in its place, so making
    it again undoes it. `hours`, `deviation` and `counts` are running totals that follow the state.
    """
    np.random.seed(seed)
    move = counts[2]
    for _ in range(moves):
        size = _propose(slots, counts, move)
        if size:
            rise = _make(move, size, slots, rates, hours, deviation, counts, weights)
            if rise > 0 and rise > -weights[3] * np.log(np.random.random()):
                _make(move, size, slots, rates, hours, deviation, counts, weights)


@inner
def _between(begin: int, end: int) -> int:
    return begin + int(np.random.random() * (end - begin))


@inner
def _propose(slots: tuple, counts: tuple, move: Ints) -> int:
    """Fill `move` with slots and their new lengths, keeping expiries even. Returns how many, perhaps 0."""
    hour, carrier, length, hour_starts, own_slots, own_starts = slots
    in_hour, in_year, _ = counts
    kind, a = np.random.random(), _between(0, len(hour))
    if kind < 0.25:  # move one of an hour's spare leases to another year, and one elsewhere back
        b = _between(0, len(hour))
        old, new = length[a], length[b]
        if in_hour[hour[a], old] <= in_hour[hour[a], new]:
            return 0
        move[0, 0], move[1, 0], move[0, 1], move[1, 1] = a, new, b, old
        if in_year[old] > in_year[new] and kind < 0.1:
            return 1
        return 2 if in_hour[hour[b], new] > in_hour[hour[b], old] else 0
    b = _between(hour_starts[hour[a]], hour_starts[hour[a] + 1])
    if carrier[a] == carrier[b] or length[a] == length[b]:
        return 0
    move[0, 0], move[1, 0], move[0, 1], move[1, 1] = a, length[b], b, length[a]
    if kind < 0.5:
        return 2
    # A second swap, in this hour or another, that gives a's carrier back about the years that it lost.
    c = own_slots[_between(own_starts[carrier[a]], own_starts[carrier[a] + 1])]
    if kind < 0.75:
        c = min(max(a + _between(-3, 4), 0), len(hour) - 1)
    wanted = length[c] + length[a] - length[b] + _between(-1, 2)
    begin, end = hour_starts[hour[c]], hour_starts[hour[c] + 1]
    for d in range(begin, end):
        if (
            carrier[d] == carrier[b]
            and length[d] == wanted
            and carrier[c] == carrier[a]
            and c != a
            and d != b
        ):
            move[0, 2], move[1, 2], move[0, 3], move[1, 3] = c, length[d], d, length[c]
            return 4
    return 0


@inner
def _make(
    move: Ints,
    size: int,
    slots: tuple,
    rates: tuple,
    hours: tuple,
    deviation: Floats,
    counts: tuple,
    weights: tuple,
) -> float:
    """Make the move, and return the rise in the objective."""
    hour, carrier, length = slots[0], slots[1], slots[2]
    worth, per_hour, per_day = rates
    shortfall, hour_cost, aim, charge = hours
    hourly_weight, day_weight, shortfall_counts, _ = weights
    rise = 0.0
    for at in range(size):
        slot, new = move[0, at], move[1, at]
        t, i, old = hour[slot], carrier[slot], length[slot]
        move[1, at], length[slot] = old, new
        counts[0][t, old] -= 1
        counts[0][t, new] += 1
        counts[1][old] -= 1
        counts[1][new] += 1
        gain = worth[new] - worth[old]
        shortfall[t, i] -= gain * per_hour[t, i]
        rise -= day_weight * max(deviation[i], -shortfall_counts * deviation[i])
        deviation[i] += gain * per_day[t, i]
        rise += day_weight * max(deviation[i], -shortfall_counts * deviation[i])
    for at in range(size):
        t = hour[move[0, at]]
        if at == 0 or t != hour[move[0, at - 1]]:
            most = total = 0.0
            for i in range(shortfall.shape[1]):
                excess = max(shortfall[t, i] - aim[t], 0.0)
                most, total = max(most, excess), total + excess
            rise += hourly_weight * (most + charge * total - hour_cost[t])
            hour_cost[t] = most + charge * total
    return rise
