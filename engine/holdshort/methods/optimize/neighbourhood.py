"""Choosing aircraft to plan again together. A `plan` here has one column for each rotation, in order."""

import numpy as np

from holdshort.arrays import Bools, Floats
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.relaxation import Relaxation


def choose_aircraft(root: Relaxation, plan: Columns, size: int, random: np.random.Generator) -> Bools:
    """About `size` aircraft: a few that the relaxation would treat better, and those in their way."""
    if size >= len(plan):
        return np.ones(len(plan), bool)
    n_cells, promise = len(root.residual), _promise(root, plan)
    residual = root.residual - plan.load(np.ones(len(plan)), n_cells)
    cell_value = root.prices + tuning.FULL_CELL_WORTH * root.problem.scale * (residual < 1)

    # Sorting exponentials over weights draws without replacement, in proportion to the weights.
    drawn = np.argsort(random.exponential(size=len(plan)) / promise)
    chosen = np.zeros(len(plan), bool)
    chosen[drawn[: max(size // 10, 1)]] = True
    while (count := int(chosen.sum())) < size:
        available = residual + plan.load(chosen.astype(float), n_cells)
        wanted = root.columns.load(root.weight * chosen[root.aircraft], n_cells)
        # Add aircraft that hold what the chosen ones want, or that want what the chosen ones would free.
        holds = plan.dual_costs(cell_value * np.clip(wanted - available, 0, 1), root.residual)
        wants = root.columns.dual_costs(root.prices * np.clip(available - wanted, 0, 1), root.residual)
        relatedness = holds + root.by_aircraft(np.add, root.weight * wants) / 2 + 1e-6 * promise
        relatedness = np.where(chosen, -1, relatedness * random.uniform(0.2, 1, len(plan)))
        n_added = min(max(count // 2, 2), size - count)
        chosen[np.argsort(-relatedness)[:n_added]] = True
    return chosen


def reduced_costs(root: Relaxation, columns: Columns) -> Floats:
    """How much more each column costs at the root's prices than its aircraft's cheapest."""
    side_prices = root.problem.formulation.dual_feasible(root.side_prices)
    cheapest = root.by_aircraft(np.minimum, root.priced_costs(root.columns, side_prices, root.prices))
    return np.maximum(root.priced_costs(columns, side_prices, root.prices) - cheapest[columns.rotation], 0)


def _promise(root: Relaxation, plan: Columns) -> Floats:
    """For each aircraft, a positive guess at what planning it again could gain.

    That is its column's reduced cost: those and the prices of unused capacity add up to the gap. Where the
    plan treats carriers worse than a cap or the relaxation allows, their aircraft come first.
    """
    side = root.problem.formulation.side
    promise = reduced_costs(root, plan) + 1e-3 * root.problem.scale

    auxiliary = root.auxiliary[: len(side.auxiliary_cost)]
    excess = (side.total_activity(plan) + side.on_auxiliary @ auxiliary - side.limit) / side.flights
    if not (excess > 0).any():
        return promise
    is_among_worst = excess >= excess.max() / 2
    contribution = np.maximum(side.activity(plan)[:, is_among_worst].sum(axis=1), 0)
    return np.where(contribution > 0, promise + contribution / 10, promise / 100)


def relaxation_of(root: Relaxation, plan: Columns, chosen: Bools) -> Relaxation:
    """The relaxation of the chosen aircraft, with the others flying as in `plan`."""
    others = plan.take(~chosen)
    relaxation = root.copy()
    relaxation.keep(chosen[root.aircraft])
    relaxation.add(plan.take(chosen))
    relaxation.residual -= others.load(np.ones(len(others)), len(relaxation.residual))
    relaxation.side_residual -= root.problem.formulation.side.total_activity(others)
    return relaxation
