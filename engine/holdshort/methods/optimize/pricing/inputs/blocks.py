"""Blocks: the parts of the problem that only capacity and equity tie together. Each chooses one column."""

from dataclasses import dataclass

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.instance import Instance
from holdshort.methods.optimize import tuning
from holdshort.scenario.forecast import NEVER


@dataclass(frozen=True, eq=False)
class Blocks:
    """A block is a rotation within one branch and those below it. With no forecast it is the rotation.

    If a fork is known before an aircraft's first departure, what it does on one side binds nothing on the
    other. Each side is then a block of its own. One column for both would have to be generated again for
    each pairing of their schedules. Blocks are numbered by rotation and then by branch.
    """

    rotation: Ints
    branch: Ints
    probability: Floats  # of the branch
    of: Ints  # [rotation, outcome]

    def __len__(self) -> int:
        return len(self.rotation)


def blocks_of(instance: Instance, splits: bool) -> Blocks:
    """Unless it `splits`, each rotation is one block."""
    flights, forecast = instance.flights, instance.forecast
    first_departure = flights.departure[flights.rotation_start[:-1]]
    probability = forecast.below @ forecast.probability
    probability[0] = 1
    # A block is priced in proportion to its probability, so one that is all but impossible would not be.
    is_too_unlikely = np.isin(forecast.parent, forecast.parent[probability < tuning.LEAST_PROBABILITY])
    begins = np.where(is_too_unlikely | (not splits), NEVER, forecast.known_from)
    begins[0] = 0
    root = np.zeros((flights.n_rotations, forecast.n_outcomes), np.int64)
    for branch in range(1, len(begins)):
        begins[branch] = max(begins[branch], begins[forecast.parent[branch]])
        root[np.ix_(first_departure >= begins[branch], forecast.below[branch])] = branch
    is_new = np.diff(root, prepend=-1) != 0
    return Blocks(
        rotation=np.flatnonzero(is_new) // forecast.n_outcomes,
        branch=root[is_new],
        probability=probability[root[is_new]],
        of=np.cumsum(is_new).reshape(root.shape) - 1,
    )
