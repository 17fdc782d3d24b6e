"""The one way into the lease methods."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import pandas as pd

from holdshort.arrays import Ints
from holdshort.errors import InputError
from holdshort.leases.drafting import RULES, round_robin
from holdshort.leases.problem import Problem
from holdshort.leases.result import Leases
from holdshort.leases.table import DEFAULT, METHODS, TIME_LIMIT
from holdshort.leases.terms import LeaseTerms
from holdshort.methods.run import MethodRun, Progress, require_settings
from holdshort.scenario.problems import quoted

TOLERANCE = 1e-6  # a bound this close to the objective proves it optimal
POLL_SECONDS = 0.05
HEURISTICS = (*(f"round-robin-{rule}" for rule in RULES), "exchange", "sequential-1", "sequential-2")


class UnfinishedError(InputError):
    """A sequential algorithm was stopped before every hour had its leases."""


def share_leases(
    holdings: pd.DataFrame,
    method: str = DEFAULT,
    *,
    terms: LeaseTerms | None = None,
    gap: float = 0.0,
    time_limit: float | None = TIME_LIMIT,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Leases:
    """Give every held slot a lease, as fairly as the method can.

    Parameters
    ----------
    holdings
        A table of `carrier`, `hour`, `slots` and, optionally, `value`.
    method
        The whole integer program, or one of the heuristics.
    terms
        The lengths of leases and the weights of fairness. By default, those of `LeaseTerms()`.
    gap
        It ends once the objective is proved within this share of the best.
    time_limit
        Seconds, after which it returns the best leases so far.
    seed
        Fixes the random choices.
    progress
        Called now and then with the progress so far.
    stop
        Called often. The work ends early once it returns true.

    Returns
    -------
    Leases
        Checked, with a bound if the method proves one.
    """
    unknown = f"There is no method {quoted(method)}. Choose from: {', '.join(METHODS)}."
    require_settings(gap, time_limit, seed, others=[] if method in METHODS else [unknown])
    run = MethodRun(gap=gap, time_limit=time_limit, seed=seed, progress=progress, stop=stop)
    problem = Problem.of(holdings, terms or LeaseTerms())
    if method == "whole":
        return _whole(problem, run)
    run.report(f"Running {method}")
    if (assignment := _heuristic(method, problem, run)) is None:
        raise UnfinishedError(f"{method} was stopped before every hour had its leases. Give it more time.")
    return Leases(problem, assignment, method, run.seconds)


def _heuristic(method: str, problem: Problem, run: MethodRun) -> Ints | None:
    if method.startswith("round-robin"):
        return round_robin(problem, int(method[-1]))
    if method == "exchange":
        return _exchange(problem, run)[0]
    from holdshort.leases.sequential import sequential_1, sequential_2

    return (sequential_1 if method == "sequential-1" else sequential_2)(problem, run)


def _exchange(problem: Problem, run: MethodRun) -> tuple[Ints, float]:
    """Also the bound of the relaxation that aims it."""
    from holdshort.leases.exchange import exchange
    from holdshort.leases.relaxation import relax

    start = min((round_robin(problem, rule) for rule in RULES), key=problem.objective)
    if (relaxed := relax(problem, run)) is None:
        return start, 0.0
    return exchange(problem, start, relaxed.shortfalls, run), relaxed.bound


def _whole(problem: Problem, run: MethodRun) -> Leases:
    from holdshort.leases.program import solve_whole

    found: list[Ints] = []
    heuristics: dict[str, Leases] = {}

    def keep(method: str, assignment: Ints | None, began: float, is_cut_short: bool) -> None:
        """One that was cut short is a fair start, but no fair showing of its method."""
        if assignment is not None:
            found.append(assignment)
            if not is_cut_short:
                heuristics[method] = Leases(problem, assignment, method, time.monotonic() - began)

    def anneal(own: MethodRun) -> float:
        began = time.monotonic()
        assignment, bound = _exchange(problem, own)
        keep("exchange", assignment, began, own.is_over)
        return bound

    ended = threading.Event()
    with ThreadPoolExecutor(1) as beside:  # `exchange` gives the best start, so it has a core to itself
        annealing = beside.submit(anneal, replace(run, stop=ended.is_set))
        try:
            for method in (name for name in HEURISTICS if name != "exchange"):
                run.report(f"Running {method}", min(map(problem.objective, found), default=None))
                began = time.monotonic()
                assignment = _heuristic(method, problem, run)
                keep(method, assignment, began, method.startswith("sequential") and run.is_over)
            while not run.interrupted and wait([annealing], POLL_SECONDS).not_done:
                pass
        finally:
            ended.set()
    heuristics = {method: heuristics[method] for method in HEURISTICS if method in heuristics}
    best, bound = min(found, key=lambda one: (problem.objective(one), one.tobytes())), annealing.result()
    if not run.is_over and bound < (1 - run.gap) * problem.objective(best):
        assignment, solved = solve_whole(problem, best, run, bound)
        best = best if assignment is None else min(best, assignment, key=problem.objective)
        bound = max(solved.bound or 0.0, bound)
    objective = problem.objective(best)
    slack = TOLERANCE * max(problem.terms.hourly_weight, problem.terms.day_weight, objective)
    return Leases(
        problem,
        best,
        "whole",
        run.seconds,
        objective if abs(bound - objective) <= slack else bound,
        heuristics,
    )
