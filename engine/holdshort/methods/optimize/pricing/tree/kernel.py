"""The kernel of pricing under a forecast, or from a time: the cheapest policy for each block.

Like the plain search it bounds first and searches last. `tables.py` bounds every leg from both sides,
`cutoffs.py` finds where the gap between them matters, and `legs.py` searches routes only there.
"""

from typing import NamedTuple

from holdshort.arrays import Floats, Ints
from holdshort.instance.cost_kernel import most_delay
from holdshort.methods.optimize.pricing.batch import Batch
from holdshort.methods.optimize.pricing.inputs.costs import AIR, GROUND, REROUTE, SQUARE, TIE
from holdshort.methods.optimize.pricing.tree.cutoffs import fill_cutoffs
from holdshort.methods.optimize.pricing.tree.decisions import cost_to_go
from holdshort.methods.optimize.pricing.tree.legs import search_legs
from holdshort.methods.optimize.pricing.tree.policy import write_policy
from holdshort.methods.optimize.pricing.tree.states import (
    END_BRANCH,
    FIRST_FLIGHT,
    FIRST_LEG,
    N_DELAYS,
    N_ENTRIES,
    N_LEGS,
    ON_GROUND,
    ROOT,
    SUBTREE_END,
    TreeSearch,
    forget_states,
)
from holdshort.methods.optimize.pricing.tree.tables import (
    AFTER,
    LOWER,
    UPPER,
    fill_tables,
    row_of,
)
from holdshort.runtime.compiled import inlined, kernel
from holdshort.runtime.lanes import LANES
from holdshort.runtime.recursion import reference


class Beginnings(NamedTuple):
    """Where the search of each block begins."""

    rotation: Ints  # by block
    branch: Ints
    least_likely: Floats  # the probability of its least likely outcome, given its branch
    state: Ints  # by rotation, and from `Starts`
    step_start: Ints
    steps: Ints


@kernel
def price_trees(whole: TreeSearch, batch: Batch, beginnings: Beginnings, path: Ints, stack: Ints) -> int:
    """Lower the values, and record the trees that did so. Returns how many are done when the table fills.

    A value is expected given its block's branch. A tree with nothing left to fly has no entry; its record is
    one long, to tell it from no tree.
    """
    search, rotation_start = reference(whole), whole.flights.rotation_start
    step_start, steps = beginnings.step_start, beginnings.steps
    for item in range(len(batch.rotations)):
        block = batch.rotations[item]
        rotation, root = beginnings.rotation[block], beginnings.branch[block]
        cutoff = batch.values[item] * (1 - 1e-10) - 100 * TIE
        if cutoff <= 0:
            continue
        search.current[FIRST_FLIGHT] = rotation_start[rotation]
        search.current[N_LEGS] = rotation_start[rotation + 1] - rotation_start[rotation]
        kind, leg, ground, when, where, where_as_before = beginnings.state[rotation]
        search.current[ROOT], search.current[END_BRANCH] = root, search.branch[root, SUBTREE_END]
        value = _fill_all_tables(
            search, leg, when if kind == ON_GROUND else -1, cutoff, beginnings.least_likely[block]
        )
        forget_states(search)
        if kind != ON_GROUND:
            charge = search.coefficients[rotation_start[rotation] + leg, REROUTE] * (where_as_before >= 0)
            value = cost_to_go(search, (kind, root, leg, ground, when, where), cutoff - charge)
            value = value + charge if value < cutoff - charge else cutoff
            if charge:  # it may also keep to its route
                kept = cost_to_go(search, (kind, root, leg, ground, when, where_as_before), cutoff)
                if kept <= value:
                    value, where = kept, where_as_before
        end = -1
        if value < cutoff:
            n_flown = step_start[rotation + 1] - step_start[rotation]
            for step in range(n_flown):
                path[leg, step, 0], path[leg, step, 1] = steps[step_start[rotation] + step]
            state = kind, root, leg, ground, when, where
            end = write_policy(search, state, n_flown, path, stack, batch.record, batch.record_start[item])
        if search.current[N_ENTRIES] == len(search.entry):
            return item
        if end >= 0:
            batch.values[item], batch.record_end[item] = value, max(end, batch.record_start[item] + 1)
    return len(batch.rotations)


@inlined
def _fill_all_tables(search: TreeSearch, leg: int, late: int, cutoff: float, least_likely: float) -> float:
    """For an aircraft that has landed so `late` from a leg, the least cost, if that is under the cutoff.

    If `late` is negative it is still flying that leg, and the result means nothing.
    """
    costs, first, most = search.coefficients, search.current[FIRST_FLIGHT], max(late, 0)
    for flight in range(first + max(leg, 0), first + search.current[N_LEGS]):
        rate, limit = min(costs[flight, GROUND], costs[flight, AIR]), search.flights.max_delay
        most = max(most, most_delay(rate, costs[flight, SQUARE], limit, cutoff / least_likely))
    search.current[FIRST_LEG], search.current[N_DELAYS] = leg, (most // LANES + 1) * LANES
    rows, at = search.tables.rows, max(late, 0)
    for side in range(LOWER, UPPER + 1):
        fill_tables(search, side)
        if rows[row_of(search, AFTER + LOWER, leg, search.current[ROOT]) + at] >= cutoff and late >= 0:
            return cutoff
    fill_cutoffs(search, late, cutoff)
    search_legs(search)
    return float(rows[row_of(search, AFTER + UPPER, leg, search.current[ROOT]) + at])
