"""Lagrangian bounds closing, under either paper's way of moving the multipliers."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from holdshort.lessons.cases import knob
from holdshort.lessons.corridor import Corridor
from holdshort.plan.result import Result
from holdshort.solving import solve

SECONDS = 30.0


@dataclass(frozen=True)
class Case(Corridor):
    method: str = knob("subgradient", "Method", choices=("subgradient", "lagrangian"))


@dataclass(frozen=True, eq=False)
class Worked:
    """`iterations` has `iteration`, `lagrangian_value`, `overloads`, `lower_bound` and `cost`."""

    iterations: pd.DataFrame
    result: Result


def work(case: Case, stop: Callable[[], bool] | None = None) -> Worked:
    # By default lagrangian starts near the best prices, which would leave nothing to watch.
    options = {"start": "paper"} if case.method == "lagrangian" else {}
    result = solve(case.scenario(), case.method, options=options, gap=0, time_limit=SECONDS, stop=stop)
    columns = ["iteration", "lagrangian_value", "overloads", "lower_bound", "cost"]
    table = pd.DataFrame(result.details.get("iterations", []), columns=columns).astype(float)
    return Worked(table, replace(result, memory=None))
