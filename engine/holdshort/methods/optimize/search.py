"""One run of `optimize`, stage by stage.

The problem is to choose one *column* for each aircraft, within capacity and the equity caps. A column is
an aircraft's whole schedule: the routes, times and cancellations of all its flights.
"""

from holdshort.instance import Instance
from holdshort.methods.optimize import tuning
from holdshort.methods.optimize.answer import final_answer
from holdshort.methods.optimize.deadline import Deadline
from holdshort.methods.optimize.dive import dive_from_root
from holdshort.methods.optimize.exact_finish import finish_exactly
from holdshort.methods.optimize.improve import NeighbourhoodSearch
from holdshort.methods.optimize.incumbent import Incumbent
from holdshort.methods.optimize.pricing.columns.table import Columns
from holdshort.methods.optimize.problem import Problem
from holdshort.methods.optimize.relaxation import Relaxation
from holdshort.methods.optimize.root import refine_root, solve_root
from holdshort.methods.optimize.state import SearchState
from holdshort.methods.optimize.warm_start import earlier_columns
from holdshort.methods.rbs import schedule_order_plan
from holdshort.methods.run import Answer, MethodRun
from holdshort.plan.checking.rules import check


def optimize(instance: Instance, run: MethodRun) -> Answer:
    run.report("Finding a first plan")
    problem = Problem(instance, run.equity, run.past, Deadline(lambda: run.is_over))
    state = SearchState(problem, run)
    earlier = earlier_columns(problem, run.warm_start)
    consider_first_plans(state, earlier)
    root = solve_root(state)
    search_from_root(state, root, earlier)
    return final_answer(state, root)


def search_from_root(state: SearchState, root: Relaxation, earlier: Columns | None) -> None:
    """Round the relaxation, and improve the plan."""
    if not state.is_solved:
        dived = dive_from_root(state, root.copy(), earlier)
        # A cheap plan that just misses a cap is sooner mended than a dear one is improved.
        if state.best.score.is_valid and dived.score.objective < state.best.score.objective:
            improve(state, root, dived)
    improve(state, root, state.best)
    finish_exactly(state)
    state.best.polish()


def consider_first_plans(state: SearchState, earlier: Columns | None) -> None:
    """The plan of `rbs`, or the one being revised; and a warm start's plan, if all of it still fits."""
    problem, past = state.problem, state.run.past
    first = schedule_order_plan(problem.instance) if past is None else past.plan
    if first is not None and (past is None or not check(first)):
        state.consider(problem.builder.columns_of(first))
    if earlier is not None:
        fitting = earlier.pack(problem.cells.capacity.copy()).sum()
        if fitting == len(problem.all_cancelled):
            state.consider(earlier)


def improve(state: SearchState, root: Relaxation, incumbent: Incumbent) -> None:
    """Plan neighbourhoods again until the gap is reached or they stop helping."""
    search = NeighbourhoodSearch(incumbent, state.run, state.random)
    # With no plan to find, only the fairest one is sought. Few aircraft have few neighbourhoods.
    patience = tuning.PATIENCE // 8 if state.infeasible else min(state.patience, 10 + len(incumbent.columns))
    failures = 0
    while failures < patience and not state.is_at_neighbourhood_limit and not state.is_done:
        is_time_to_refine = state.neighbourhoods >= tuning.NEIGHBOURHOODS_BEFORE_REFINING and (
            incumbent.score.is_valid or failures > tuning.NEIGHBOURHOODS_BEFORE_REFINING
        )
        if is_time_to_refine and not state.is_refined:
            refine_root(state, root)
            continue
        state.report("Improving the plan")
        state.neighbourhoods += 1
        before = incumbent.score
        if search.step(root):
            if not incumbent.score.is_valid:
                incumbent.polish()
            if incumbent is state.best or state.best.adopt(incumbent):
                state.offer()
        after = incumbent.score
        open_gap = abs(before.objective - max(state.objective_bound, 0))
        is_cheaper = after.objective < before.objective - tuning.LEAST_GAP_CLOSED * open_gap
        failures = 0 if is_cheaper or after.is_closer_to_valid_than(before) else failures + 1
