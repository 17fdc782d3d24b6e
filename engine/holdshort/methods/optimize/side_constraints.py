"""The equity settings as linear constraints, which stand beside the capacity constraints."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats
from holdshort.equity import Equity
from holdshort.equity.terms import TOLERANCE, Form
from holdshort.instance import Instance
from holdshort.methods.baseline import equity_terms
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.pricing.inputs.costs import NormalisedCosts, in_units


class _SideRow(NamedTuple):
    on_cost: Floats
    on_delay: Floats
    limit: float
    flights: float  # how many it concerns


class SideConstraints:
    """The rows `on_cost` · cost + `on_delay` · delay + `on_auxiliary` · z ≤ `limit`.

    Cost and delay are by carrier. The auxiliary variables z ≥ 0 make the measure of inequity linear, and
    add `auxiliary_cost` · z + `constant` to the objective. The caps on carriers come first, and the rows
    of the measure after them. Rows are in units of cost, so a row's dual price is the weight that it adds
    to a carrier.
    """

    def __init__(self, instance: Instance, equity: Equity, n_groups: int, costs: NormalisedCosts) -> None:
        self.form: Form | None = None
        self.max_inequity: float | None = None
        self.inequity_weight = equity.weight * len(instance.flights)  # in the objective
        self.constant = 0.0
        self._level = 0.0  # that the measure's rows hold each term to, but for the auxiliary variables
        rows = _carrier_caps(instance, equity, costs) if equity.is_active else []
        self.n_carrier_caps = len(rows)
        on_auxiliary: Floats = np.zeros((0, 0))
        if equity.weight > 0 or equity.max_inequity is not None:
            form = equity_terms(instance, equity).form
            self.form = replace(form, offset=in_units(form.offset, costs.unit))
            if equity.max_inequity is not None:
                self.max_inequity = float(in_units(equity.max_inequity, costs.unit))
            measure_rows, on_auxiliary = self._linearised(self.form)
            rows += measure_rows
        self.on_cost = np.array([row.on_cost for row in rows]).reshape(-1, n_groups)
        self.on_delay = np.array([row.on_delay for row in rows]).reshape(-1, n_groups)
        self.limit = np.array([row.limit for row in rows], float)
        self.flights = np.array([row.flights for row in rows], float)
        n_auxiliary = on_auxiliary.shape[1]
        self.on_auxiliary = np.vstack([np.zeros((self.n_carrier_caps, n_auxiliary)), on_auxiliary])
        self.auxiliary_cost = np.full(n_auxiliary, self.inequity_weight)
        self.is_cap = ~(self.on_auxiliary < 0).any(axis=1)  # the other rows only define auxiliary variables

    def __len__(self) -> int:
        return len(self.limit)

    def activity(self, columns: Columns) -> Floats:
        """[column, row]: what each column adds to each row's left-hand side."""
        of_cost = np.einsum("cg,rg->cr", columns.cost, self.on_cost)
        if not self.on_delay.any():
            return of_cost
        return of_cost + np.einsum("cg,rg->cr", columns.delay, self.on_delay)

    def total_activity(self, columns: Columns) -> Floats:
        return self.on_cost @ columns.cost.sum(axis=0) + self.on_delay @ columns.delay.sum(axis=0)

    def excess(self, plan: Columns) -> Floats:
        """How far a whole plan is over each row. A row that only defines an auxiliary variable never is."""
        excess = self.total_activity(plan) - self.limit
        if self.form is not None and len(self.auxiliary_cost):
            excess[self.n_carrier_caps :] = -np.inf
            if self.max_inequity is not None:
                excess[-1] = (self.form.value(plan.cost.sum(axis=0)) - self.max_inequity) * self.flights[-1]
        is_real = excess > TOLERANCE / 2 * np.maximum(np.abs(self.limit), 1)
        return np.where(is_real, excess, np.minimum(excess, 0))

    def slope(self, prices: Floats) -> tuple[float, float]:
        """What a plan pays the measure's rows at most: `slope` × its inequity − `allowance`.

        The objective's constant counts as paid. So a bound at these prices holds for cost plus that payment.
        """
        assert self.form is not None
        first, count = self.n_carrier_caps, len(self.form.flights)
        end = first + count * (1 + self.form.is_sum)
        by_term = (prices * self.flights)[first:end]
        slope = float(np.abs(by_term[:count] - by_term[count:]).max() if self.form.is_sum else by_term.sum())
        return slope, slope * self._level + float(prices[end:] @ self.limit[end:]) - self.constant

    def auxiliary_at(self, costs: Floats) -> Floats:
        """The least values that the auxiliary variables can have, with these costs by carrier."""
        if self.form is None or not len(self.auxiliary_cost):
            return np.zeros(0)
        terms = self.form.matrix @ costs - self.form.offset
        return np.abs(terms) if self.form.is_sum else np.maximum(terms.max(keepdims=True) - self._level, 0)

    def _linearised(self, form: Form) -> tuple[list[_SideRow], Floats]:
        """The measure's rows, and their coefficients on the auxiliary variables."""
        nothing = np.zeros(form.matrix.shape[1])

        def terms_at_most(level: float, sign: int = 1) -> list[_SideRow]:
            return [
                _SideRow(sign * flights * term, nothing, (offset + level) * flights, flights)
                for term, offset, flights in zip(form.matrix, form.offset, form.flights, strict=True)
            ]

        if form.is_sum:  # one z for each term's absolute value
            least = 0.0
            rows = terms_at_most(0.0) + terms_at_most(0.0, sign=-1)
            on_auxiliary = -np.vstack([np.diag(form.flights)] * 2)
        elif self.inequity_weight == 0:  # a cap on the largest term is a cap on each, and needs no z
            self._level = self.max_inequity or 0.0
            rows = terms_at_most(self._level)
            return rows, np.zeros((len(rows), 0))
        else:  # one z: how far the largest term is above the least that it can be
            self._level = least = float((-form.offset).max())
            rows = terms_at_most(least)
            on_auxiliary = -form.flights[:, None]
        self.constant = self.inequity_weight * least
        if self.max_inequity is not None:
            size = float(form.flights.mean())
            rows.append(_SideRow(nothing, nothing, (self.max_inequity - least) * size, size))
            on_auxiliary = np.vstack([on_auxiliary, np.full(on_auxiliary.shape[1], size)])
        return rows, on_auxiliary


def _carrier_caps(instance: Instance, equity: Equity, costs: NormalisedCosts) -> list[_SideRow]:
    """The caps on carriers' burdens, and then those on their shares of the delay."""
    terms, counts = equity_terms(instance, equity), instance.flights.per_carrier
    only, nothing = np.eye(len(counts)), np.zeros(len(counts))
    on_burdens = [
        _SideRow(only[carrier], nothing, cap * counts[carrier], counts[carrier])
        for carrier, cap in enumerate(in_units(terms.burden_caps, costs.unit))
        if cap < np.inf
    ]
    on_shares = [
        _SideRow(nothing, (only[carrier] - share) * costs.scale, 0, counts[carrier])
        for carrier, share in enumerate(terms.delay_shares)
        if share < 1
    ]
    return on_burdens + on_shares
