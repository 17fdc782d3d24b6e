"""Capacity cells: one resource in one period, in the outcomes that cannot yet be told apart."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.instance import Instance
from holdshort.instance.resources import CAPACITY_TOLERANCE

UNLIMITED = -1
CLOSED = -2


@dataclass(frozen=True, eq=False)
class CapacityCells:
    """Only what has some capacity, and not an unlimited one, is numbered as a cell.

    A slot is a period within a branch. Slots are numbered by period and then by outcome, so those of one
    period below one branch are consecutive, and with no forecast a slot is its period.
    """

    slot: Ints  # [outcome, period]
    number: Ints  # [resource, slot]: a cell, UNLIMITED or CLOSED
    capacity: Floats  # by cell
    with_overshoot: Ints  # the cells whose load can lie just above capacity, as `Resources.overshoot` says
    probability: Floats  # that the cell comes about

    def __len__(self) -> int:
        return len(self.capacity)

    def most_load(self, residual: Floats) -> Floats:
        """The room that a relaxation must allow in each cell, for its bound to hold for every valid plan."""
        if not len(self.with_overshoot):
            return residual
        room = residual.copy()
        room[self.with_overshoot] += CAPACITY_TOLERANCE
        return room

    def conditional(self, prices: Floats, chosen: Ints | slice = slice(None)) -> Floats:
        """Each chosen cell's price, given that it comes about."""
        return prices[chosen] * self._inverse_probability[chosen]

    @cached_property
    def _inverse_probability(self) -> Floats:
        return (self.probability > 0) / np.maximum(self.probability, 1e-300)

    def by_outcome(self, prices: Floats) -> Floats:
        """Prices as [outcome, resource, period], each given that its outcome is certain."""
        table = np.append(self.conditional(prices), [0, 0]).astype(np.float32)[self.number]
        return np.stack([table[:, slots] for slots in self.slot])

    def from_outcomes(self, table: Floats) -> Floats:
        """The inverse of `by_outcome`."""
        given = np.zeros(len(self) + 2)
        for slots, prices in zip(self.slot, table, strict=True):
            given[self.number[:, slots]] = prices
        return given[:-2] * self.probability


def cells_of(instance: Instance, soft: bool = False) -> CapacityCells:
    """If `soft`, what is closed is a cell too, so that it can be overloaded at a price."""
    branch = instance.forecast.branch_at(instance.horizon).T
    begins = np.ones(branch.shape, bool)
    begins[:, 1:] = branch[:, 1:] != branch[:, :-1]
    slot = np.cumsum(begins).reshape(branch.shape).T - 1
    period, outcome = np.nonzero(begins)
    capacity = instance.resources.capacity[outcome, :, period].T
    is_cell = ((capacity > 0) | soft) & (capacity < np.inf)
    number = np.where(capacity > 0, UNLIMITED, CLOSED).astype(np.int32, order="C")
    number[is_cell] = np.arange(is_cell.sum())
    probability = np.bincount(slot.ravel(), np.repeat(instance.forecast.probability, instance.horizon))
    return CapacityCells(
        slot=np.ascontiguousarray(slot, np.int32),
        number=number,
        capacity=capacity[is_cell].astype(float),
        with_overshoot=number[is_cell & (instance.resources.overshoot > 0)[:, None]],
        probability=np.broadcast_to(probability.astype(float), capacity.shape)[is_cell],
    )
