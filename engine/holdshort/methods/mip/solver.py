"""Solving a Pyomo model: its limits, its start, and what may be said of the answer."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from holdshort.arrays import Floats
from holdshort.methods.mip.highs import Ending, Job, State, run_here
from holdshort.methods.mip.matrix import Matrix, Size, compiled
from holdshort.methods.mip.worker import run_apart

APART_FROM = 30_000  # nonzeros; a smaller model leaves HiGHS no stage long enough to overrun a deadline


@dataclass(frozen=True)
class Solved:
    """`ending` is "solved" (to within the gap), "infeasible" (proved), "unbounded" or "stopped".

    `objective` is None where no point was found. `bound` is true whatever the ending: no point does
    better. `start_objective` is that of the start, where one was given that is whole and feasible.
    """

    ending: Ending
    objective: float | None
    bound: float | None
    size: Size
    seconds: float
    nodes: int = 0
    start_objective: float | None = None


class Solver:
    """A linear model, compiled once and solved any number of times. Later edits to it are not seen."""

    def __init__(self, model: Any) -> None:
        self.matrix, self.variables, self.sense = compiled(model)

    def solve(
        self,
        *,
        gap: float = 0.0,
        time_limit: float | None = None,
        stop: Callable[[], bool] | None = None,
        seed: int = 0,
        relax: bool = False,
        warm_start: bool = False,
        progress: Callable[[float | None, float | None], None] | None = None,
        on_solution: Callable[[float, float | None], None] | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> Solved:
        """Solve, and leave the best point in the model's variables, with whole numbers rounded.

        `relax` drops integrality. `warm_start` starts from the variables' present values. `progress`
        hears (objective, bound) whenever either improves; `on_solution` hears the same once each better
        point is in the variables. `options` are HiGHS's own.
        """
        began = time.monotonic()
        matrix = self.matrix.relaxed() if relax else self.matrix
        start = np.array([one.value for one in self.variables], float) if warm_start else None
        best = _Best(matrix, self.sense)
        if start is not None and matrix.admits(start):
            best.take(State(point=start))
        start_objective = best.objective

        def tell(state: State) -> None:
            if best.take(state) and on_solution is not None:
                assert best.point is not None and best.objective is not None
                self._load(best.point)
                on_solution(best.objective, best.bound)
            if progress is not None:
                progress(best.objective, best.bound)

        job = Job(matrix, gap, math.inf if time_limit is None else time_limit, seed, start, options or {})
        must_obey = stop is not None or math.isfinite(job.seconds)
        stop = stop or (lambda: False)
        if job.seconds <= 0 or stop():
            last = State()
        else:
            run = run_apart if must_obey and matrix.size.nonzeros >= APART_FROM else run_here
            last = run(job, tell, stop)
        best.take(last)
        if best.point is not None:
            self._load(best.point)
        ending = "stopped" if last.ending == "infeasible" and best.point is not None else last.ending
        bound = best.bound if last.ending in ("solved", "stopped") else None
        seconds = time.monotonic() - began
        return Solved(ending, best.objective, bound, matrix.size, seconds, best.nodes, start_objective)

    def _load(self, point: Floats) -> None:
        for variable, value in zip(self.variables, point.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)


def solve_model(model: Any, **settings: Any) -> Solved:
    """Compile and solve once. See `Solver.solve` for the settings; the time limit includes compiling."""
    began = time.monotonic()
    solver = Solver(model)
    if settings.get("time_limit") is not None:
        settings["time_limit"] -= time.monotonic() - began
    return solver.solve(**settings)


class _Best:
    """The best point and bound heard of. The matrix minimises; `objective` and `bound` are the model's."""

    def __init__(self, matrix: Matrix, sense: int) -> None:
        self.matrix, self.sense = matrix, sense
        self.point: Floats | None = None
        self.least, self.floor, self.nodes = math.inf, -math.inf, 0

    def take(self, state: State) -> bool:
        """True if the state brings a better point."""
        self.floor, self.nodes = max(self.floor, state.bound), max(self.nodes, state.nodes)
        if state.point is None:
            return False
        point = np.where(self.matrix.is_integer, np.round(state.point) + 0.0, state.point)
        if (value := self.matrix.objective(point)) >= self.least:
            return False
        self.point, self.least = point, value
        return True

    @property
    def objective(self) -> float | None:
        return None if self.point is None else self.sense * self.least

    @property
    def bound(self) -> float | None:
        return self.sense * min(self.floor, self.least) if math.isfinite(self.floor) else None
