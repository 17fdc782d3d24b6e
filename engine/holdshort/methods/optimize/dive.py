"""From fractions to one day for each aircraft."""

from collections.abc import Callable

import numpy as np

from holdshort.methods.optimize.relaxation import Relaxation
from holdshort.methods.pricing.days import Days

SHARE = 0.06  # of the free aircraft, fixed at each step
HURRIED_SHARE = 0.7
LEAST = 200
SIZE_BIAS = 0.1
STAYS = 0.99  # a day with a bonus and this weight is fixed at once
FULL_PRICING = 3  # all free aircraft are priced again once in so many steps
SWEEPS, STIFFNESS = 50, 4.0


def dive(
    relaxation: Relaxation,
    random: np.random.Generator,
    hurry: Callable[[int], bool],
    noise: float = 0.0,
    share: float = SHARE,
    seen: list[Days] | None = None,
) -> Days:
    """Fix a few aircraft to their heaviest days, let the rest adapt, and repeat. Uses up `relaxation`.

    Aircraft that pay the most tolls go first, as big items do in packing: left to the end they would find
    no room, and cost a cancellation. `hurry` is told how many are still free, and says whether to finish
    in a few steps. `seen` collects the days that the master uses on the way.
    """
    goal, scale = relaxation.problem.goal, relaxation.problem.pricer.scale
    fixed = relaxation.days.take(np.zeros(0, np.int64))
    step, least = 0, len(relaxation.first) // LEAST + 1
    while True:
        if seen is not None:
            seen.append(relaxation.days.take(relaxation.weight > 0))
        weight = relaxation.weight + (noise + 1e-6) * random.random(len(relaxation.weight))
        heaviest = relaxation.least(-weight)
        size = np.log1p(relaxation.days.take(heaviest).tolls(relaxation.prices, relaxation.room) / scale)
        stays = (relaxation.bonus[heaviest] > 0) & (weight[heaviest] > STAYS) & (step == 0)
        heaviest = heaviest[np.lexsort([-weight[heaviest] - SIZE_BIAS * size, ~stays])]
        hurried = hurry(len(heaviest))
        candidates = relaxation.days.take(heaviest)
        most = max(int((HURRIED_SHARE if hurried else share) * len(heaviest)), int(stays.sum()), least)
        admitted = candidates.admit(relaxation.room, most)
        fixed = fixed.extended(candidates.take(admitted))
        if admitted.all():
            return fixed
        relaxation.row_room -= goal.total_sides(candidates.take(admitted))

        banned = None
        if admitted.any():
            relaxation.keep(~np.isin(relaxation.group, relaxation.group[heaviest[admitted]]))
        else:  # each of those days collides with itself
            relaxation.cautious, banned = True, np.isin(np.arange(len(weight)), heaviest)
        step += 1
        everyone = step % FULL_PRICING == 0 and not hurried
        relaxation.price(np.full(len(relaxation.first), everyone), banned)
        relaxation.balance(SWEEPS, STIFFNESS)
