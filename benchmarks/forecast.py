"""A national day under forecast trees, built as in Balakrishnan and Chandran, section 6.1.5.

Each row is a fresh `holdshort solve` process at 10-minute periods and a gap of 2%. As in the paper, the
trunk counts as a branch. The time limits add up to eight minutes. Needs HOLDSHORT_SHARED and a Unix.

    python benchmarks/forecast.py [--quick]
"""

import argparse
import json
import os
import tempfile
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from command import run

import holdshort
from holdshort.scenario import Branch, Scenario

TIME_LIMITS = {1: 30, 5: 90, 25: 360}  # seconds, by the number of branches
COLUMNS = (
    "Branches", "Outcomes", "Cost", "Lower bound", "Gap", "Seconds", "Time limit",
    "Time a branch, against no tree", "Peak MB",
)  # fmt: skip


def national_day() -> Scenario:
    folder = Path(os.environ["HOLDSHORT_SHARED"], "benchmarks", "us-2024-programs")
    return holdshort.load(folder).replace(period_minutes=10)


def with_random_tree(day: Scenario, branches: int, seed: int = 0) -> Scenario:
    """A binary tree of an odd number of branches, each scaling every capacity by a factor from 0.8 to 1.2.

    Branch lengths are uniform, and scaled so that the longest path ends with the schedule. The paper
    gives no probabilities: here a fork's are uniform from 0.2 to 0.8. Envelopes are not scaled.
    """
    if branches == 1:
        return day
    random = np.random.default_rng(seed)
    parent, chance, leaves = [-1], [1.0], [0]
    while len(parent) < branches:
        forking, share = leaves.pop(random.integers(len(leaves))), round(random.uniform(0.2, 0.8), 2)
        leaves += [len(parent), len(parent) + 1]
        parent += [forking, forking]
        chance += [share, round(1 - share, 2)]

    period, last = timedelta(minutes=day.period_minutes), day.flights["arrival"].max()
    horizon = (last - day.start) // period
    ends = random.uniform(1, horizon, len(parent))
    for node in range(1, len(parent)):
        ends[node] += ends[parent[node]]
    until = [day.start + period * round(end * horizon / ends.max()) for end in ends]
    begin = [day.start, *(until[above] for above in parent[1:])]
    for leaf in leaves:
        until[leaf] = last + timedelta(days=1)

    names = ["", *(f"b{node}" for node in range(1, len(parent)))]
    rows = [
        _scaled_rows(day, start, end, random.uniform(0.8, 1.2)).assign(branch=name)
        for name, start, end in zip(names, begin, until, strict=True)
    ]
    tree = [
        Branch(name=names[n], parent=names[parent[n]] or None, start=begin[n], probability=chance[n])
        for n in range(1, len(parent))
    ]
    return day.replace(branches=tuple(tree), capacity=pd.concat(rows, ignore_index=True))


def _scaled_rows(day: Scenario, start: pd.Timestamp, until: pd.Timestamp, factor: float) -> pd.DataFrame:
    """Every base capacity and every row of the day, scaled, within a window."""
    limited = [("sector", sector.name) for sector in day.sectors if sector.capacity is not None]
    for kind in ("arrival", "departure"):
        limited += [(f"{kind}s", code) for code in day.airports.dropna(subset=f"{kind}_rate")["airport"]]
    base = pd.DataFrame(limited, columns=["kind", "id"]).assign(**{"from": start}, until=until, value="100%")
    rows = pd.concat([base, day.capacity[base.columns]] if len(day.capacity) else [base], ignore_index=True)
    rows["from"], rows["until"] = rows["from"].clip(lower=start), rows["until"].clip(upper=until)
    rows["value"] = [
        f"{float(text.removesuffix('%')) * factor:.2f}{'%' * text.endswith('%')}" for text in rows["value"]
    ]
    return rows[rows["from"] < rows["until"]]


def measure(scenario: Scenario, time_limit: float) -> tuple[dict, float, float]:
    """A fresh solve's summary, seconds and peak megabytes. The command checks the plan."""
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "scenario"), Path(folder, "plan")
        holdshort.save(scenario, source)
        arguments = ["solve", source, "--out", out, "--gap", "0.02", "--time-limit", str(time_limit)]
        seconds, megabytes = run(*arguments, "--quiet")
        return json.loads((out / "summary.json").read_text()), seconds, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a small sample, to prove that it runs")
    quick = parser.parse_args().quick
    small = holdshort.load("southwest-1").replace(period_minutes=10)
    holdshort.solve(with_random_tree(small, 3), gap=0.5, time_limit=5)  # so that no row pays for compiling
    day, first = small if quick else national_day(), None
    print(f"| {' | '.join(COLUMNS)} |\n|{'---|' * len(COLUMNS)}")
    for branches, limit in ({1: 5, 5: 5} if quick else TIME_LIMITS).items():
        summary, seconds, megabytes = measure(with_random_tree(day, branches), limit)
        first = first or seconds
        cells = [
            branches if branches > 1 else "No tree",
            (branches + 1) // 2,
            f"{summary['cost']:,.0f}",
            f"{summary['lower_bound']:,.0f}",
            f"{summary['gap']:.1%}",
            f"{seconds:.0f}",
            limit,
            f"{seconds / branches / first:.2f}",
            f"{megabytes:,.0f}",
        ]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
