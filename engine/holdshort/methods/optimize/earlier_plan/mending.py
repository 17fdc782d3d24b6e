"""The first plan: each aircraft keeps its earlier schedule if that still fits, and the others give way."""

import numpy as np

from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.dive import Dive
from holdshort.methods.optimize.pricing.columns.table import Columns, gather
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.optimize.relaxation import Relaxation
from holdshort.methods.optimize.state import SearchState


def kept_columns(problem: Problem) -> Columns:
    """The earlier schedules that can still be flown, each by itself."""
    earlier_plan, capacity = problem.builder.earlier_plan, problem.cells.capacity
    assert earlier_plan is not None
    start, record = problem.builder.records_of(earlier_plan.plan)
    # The others may lie outside the horizon, where no use can be looked up.
    flyable = earlier_plan.is_flyable[problem.builder.blocks.rotation]
    columns = problem.builder.columns(*gather(record, start[:-1][flyable], start[1:][flyable]))
    fits = np.isfinite(columns.dual_costs(np.zeros(len(capacity)), capacity))
    return columns.take(fits & (columns.forbidden == 0))


def mended(state: SearchState, kept: Columns) -> Columns:
    problem = state.problem.without_equity()
    earlier_plan, flights = problem.builder.earlier_plan, problem.instance.flights
    assert earlier_plan is not None
    n_new = np.bincount(flights.rotation, ~earlier_plan.is_known, flights.n_rotations)
    kept = kept.take(
        np.argsort(n_new[problem.builder.blocks.rotation[kept.rotation]], kind="stable")
    )  # a new flight gives way
    residual = problem.cells.capacity.copy()
    staying = kept.take(kept.pack(residual))
    others = problem.all_cancelled.take(~np.isin(problem.all_cancelled.rotation, staying.rotation))
    if not len(others):
        return staying
    relaxation = Relaxation(
        problem.charging(tuning.MENDING_CHANGE_COST * problem.scale), others, np.ones(len(others))
    )
    relaxation.residual = residual
    for _ in range(tuning.MENDING_ROUNDS):
        relaxation.price()
        relaxation.solve_master(tuning.DIVE_SWEEPS, tuning.DIVE_RHO)
    dive = Dive(state.random, lambda _: state.run.is_over, tuning.MENDING_FIXED)
    return staying.extended(dive.run(relaxation))
