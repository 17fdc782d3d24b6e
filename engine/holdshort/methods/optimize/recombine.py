"""The integer program over a neighbourhood's known columns, solved by HiGHS."""

import numpy as np
from scipy.sparse import csc_array, hstack, vstack

from holdshort.arrays import Floats, offsets, spans
from holdshort.instance.resources import CAPACITY_TOLERANCE
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.formulation import Formulation
from holdshort.methods.optimize.pricing.columns.table import USE, USE_END, Columns
from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import Highs, Matrix, SolverError


def recombine(
    formulation: Formulation,
    start: Columns,
    others: Columns,
    residual: Floats,
    side_residual: Floats,
    run: MethodRun,
) -> Columns:
    """One column for each aircraft of `start`, which fit `residual` together; HiGHS starts from them."""

    columns = _distinct(start.extended(others))
    use = spans(columns.span[:, USE], columns.span[:, USE_END])
    cells, row = np.unique(columns.storage.cell[use], return_inverse=True)
    column_start = offsets(columns.span[:, USE_END] - columns.span[:, USE])
    uses = csc_array(
        (columns.storage.amount[use].astype(float), row, column_start), (len(cells), len(columns))
    ).tocsr()
    uses.sum_duplicates()
    binding = uses.sum(axis=1) > residual[cells] + CAPACITY_TOLERANCE
    group = np.unique(columns.rotation, return_inverse=True)[1]
    choice = csc_array((np.ones(len(columns)), group, np.arange(len(columns) + 1)))
    on_auxiliary = np.hstack([formulation.side.on_auxiliary, -np.eye(len(side_residual))])
    beside = np.vstack([on_auxiliary, np.zeros((len(start) + binding.sum(), on_auxiliary.shape[1]))])
    matrix = hstack(
        [vstack([csc_array(formulation.side.activity(columns).T), choice, uses[binding]]), csc_array(beside)],
        format="csc",
    )

    violation_cost = np.full(len(side_residual), tuning.VIOLATION_COST * formulation.weights.max())
    program = Matrix.of(
        np.concatenate([formulation.objective(columns), formulation.side.auxiliary_cost, violation_cost]),
        matrix,
        np.repeat([-np.inf, 1, -np.inf], [len(side_residual), len(start), binding.sum()]),
        np.concatenate([side_residual, np.ones(len(start)), residual[cells][binding] + CAPACITY_TOLERANCE]),
        upper=np.append(np.ones(len(columns)), np.full(on_auxiliary.shape[1], np.inf)),
        integers=len(columns),
    )
    try:
        highs = Highs(program, gap=1e-3, options={"mip_max_nodes": tuning.RECOMBINE_NODES})
        highs.start_from(np.where(program.is_integer, np.arange(matrix.shape[1]) < len(start), np.nan))
        point = highs.run(run.seconds_left, run.stop).point
    except SolverError:  # the plan in hand is still good
        return start
    if point is None:
        return start
    chosen = columns.take(point[: len(columns)] > 0.5)
    is_whole = np.array_equal(np.sort(chosen.rotation), np.sort(start.rotation))
    return chosen if is_whole and chosen.pack(residual.copy()).all() else start


def _distinct(columns: Columns) -> Columns:
    """The first of each set of equal columns, in their order."""
    start, record = columns.records()
    first = {
        record[start[column] : start[column + 1]].tobytes(): column
        for column in reversed(range(len(columns)))
    }
    return columns.take(np.sort(list(first.values())))
