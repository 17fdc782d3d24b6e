"""How fair an assignment is, as tables."""

import numpy as np
import pandas as pd

from holdshort.arrays import Ints
from holdshort.leases.problem import Problem


def leases_table(problem: Problem, assignment: Ints) -> pd.DataFrame:
    carrier, hour, length = np.nonzero(assignment)
    return pd.DataFrame(
        {
            "carrier": pd.array([problem.carriers[at] for at in carrier], "str"),
            "hour": np.array(problem.hours)[hour],
            "years": problem.years[length],
            "slots": assignment[carrier, hour, length],
        }
    )


def hours_table(problem: Problem, assignment: Ints) -> pd.DataFrame:
    worst = problem.worst_shortfalls(assignment)
    shortest = problem.shortfalls(assignment).argmax(axis=0)
    slots = problem.slots.sum(axis=0)
    return pd.DataFrame(
        {
            "hour": problem.hours,
            "slots": slots,
            "average_years": assignment.sum(axis=0) @ problem.years / slots,
            "worst_shortfall": worst,
            "worst_carrier": [
                problem.carriers[at] if y > 1e-12 else "" for at, y in zip(shortest, worst, strict=True)
            ],
        }
    )


def carriers_table(problem: Problem, assignment: Ints) -> pd.DataFrame:
    sizes, expiring = problem.sizes, assignment.sum(axis=1)
    deviations = problem.deviations(assignment)
    totals = problem.targets + deviations * sizes
    average_years = expiring @ problem.years / sizes
    return pd.DataFrame(
        {
            "carrier": problem.carriers,
            "slots": sizes,
            "average_years": average_years,
            "years_short": 1 - average_years / np.average(average_years, weights=sizes),
            "target": problem.targets / sizes,
            "average_deviation": deviations,
            "total_deviation": deviations * sizes,
            "deviation_share": totals / problem.targets - 1,
            "total_against_airport": totals - sizes * totals.sum() / sizes.sum(),
            "most_expiring": expiring.max(axis=1),
            "expiry_unevenness": _unevenness(expiring),
        }
    )


def expiries_table(problem: Problem, assignment: Ints) -> pd.DataFrame:
    """How many of each carrier's leases end in each year, with a row for every pair."""
    index = pd.MultiIndex.from_product([problem.carriers, problem.years], names=["carrier", "year"])
    return pd.Series(assignment.sum(axis=1).ravel(), index, name="slots").reset_index()


def figures(problem: Problem, assignment: Ints) -> dict[str, float]:
    """The objective's parts, and the thesis's EMA, EMB and EMC for surplus and for shortfall."""
    hourly, day = problem.objective_parts(assignment)
    sizes, deviations = problem.sizes, problem.deviations(assignment)
    found = {
        "objective": problem.objective(assignment),
        "hourly": hourly,
        "whole_day": day,
        "worst_hourly_shortfall": float(problem.worst_shortfalls(assignment).max()),
    }
    weightings = {
        "equal": np.ones(len(sizes)),
        "by_size": sizes / sizes.sum(),
        "by_root_size": np.sqrt(sizes) / np.sqrt(sizes).sum(),
    }
    for side, sign in (("surplus", 1), ("shortfall", -1)):
        for name, weights in weightings.items():
            found[f"{side}_{name}"] = float(weights @ (sign * deviations).clip(min=0))
    found["expiry_unevenness"] = float(np.average(_unevenness(assignment.sum(axis=1)), weights=sizes))
    return found


def _unevenness(expiring: Ints) -> np.ndarray:
    """The share of each carrier's leases that would have to end in another year to be as even as can be."""
    sizes, count = expiring.sum(axis=1), expiring.shape[1]
    even = sizes[:, None] // count + (np.arange(count) < sizes[:, None] % count)
    return (-np.sort(-expiring, axis=1) - even).clip(min=0).sum(axis=1) / sizes
