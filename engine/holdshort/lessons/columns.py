"""Column generation, round by round, with the prices that it puts on sectors."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from holdshort.arrays import Floats
from holdshort.instance import instance_of
from holdshort.lessons.corridor import Corridor as Case
from holdshort.methods.papers.columns.search import column_rounds
from holdshort.methods.run import MethodRun
from holdshort.plan.result import Result
from holdshort.solving import solve

SECONDS = 30.0


@dataclass(frozen=True, eq=False)
class Worked:
    """`rounds` has `iteration`, `master`, `lower_bound`, `cost`, `columns` and `added`."""

    rounds: pd.DataFrame
    prices: Floats  # [round, sector, period]
    result: Result


def work(case: Case) -> Worked:
    scenario = case.scenario()
    instance = instance_of(scenario)
    rounds = column_rounds(instance, MethodRun(gap=0, time_limit=SECONDS))
    prices = np.array([one.pop("prices")[: len(instance.network.sectors)] for one in rounds])
    result = solve(scenario, "columns", gap=0, time_limit=SECONDS)
    return Worked(pd.DataFrame(rounds).astype({"cost": float}), prices, replace(result, memory=None))
