"""The master's matrix and the columns' uses, built in parts, against plain sums."""

import numpy as np
import pytest

import holdshort
from holdshort.equity import Equity
from holdshort.methods.optimize import master_matrix
from holdshort.methods.optimize.pricing.columns import builder
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.optimize.relaxation import Relaxation
from holdshort.methods.rbs import schedule_order_plan
from holdshort.plan.loads import load_of
from tests.methods.optimize.test_pricing import cheapest, priced
from tests.methods.optimize.test_trees import forked


@pytest.mark.parametrize("share_with_rows", [0.05, 1])
def test_each_column_is_its_difference_from_its_aircrafts_heaviest(share_with_rows, monkeypatch):
    """With a row for every cell, the entries outgrow the first guess at their number."""
    monkeypatch.setattr(master_matrix, "SMALL_POOL", 0)
    (problem, prices), random = priced(holdshort.load("southwest"), seed=1), np.random.default_rng(1)
    columns = problem.all_cancelled.extended(cheapest(problem, prices)[1])
    columns = columns.extended(cheapest(problem, prices[::-1].copy())[1])
    pool = Relaxation(problem, columns, random.random(len(columns)))
    has_row, activity = random.random(len(prices)) < share_with_rows, random.integers(0, 3, (len(columns), 2))
    cells = np.flatnonzero(has_row)
    lengths, rows, amounts = master_matrix.differences(
        pool.columns, pool.first, pool.weight, activity.astype(float), has_row, cells
    )

    def dense(column):
        return np.append(
            activity[column], pool.columns.take(np.array([column])).load(np.ones(1), len(prices))[cells]
        )

    heaviest, owner = pool.argmin_by_aircraft(-pool.weight), np.repeat(np.arange(len(columns)), lengths)
    for column, aircraft in enumerate(pool.aircraft):
        found = np.bincount(rows[owner == column], amounts[owner == column], 2 + len(cells))
        assert np.allclose(found, dense(column) - dense(heaviest[aircraft]), atol=1e-6)


def test_columns_use_what_their_plan_does_in_every_outcome(monkeypatch):
    monkeypatch.setattr(builder, "COLUMNS_ON_ONE_CORE", 1)
    problem = Problem(forked(holdshort.load("southwest")), Equity())
    plan, cells = schedule_order_plan(problem.instance), problem.cells
    columns = problem.builder.columns_of(plan)
    load = columns.load(np.ones(len(columns)), len(cells))
    for outcome, slots in enumerate(cells.slot):
        number = cells.number[:, slots]
        assert np.allclose(load[number[number >= 0]], load_of(plan, outcome)[number >= 0], atol=1e-5)
