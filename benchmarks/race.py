"""The methods side by side: how soon each has a plan, and how soon it proves each gap.

Each runs in a process of its own, with its kernels already compiled, and its clock starts once the
scenario is read. The slow ones stop at PATIENCE times what `optimize` took to reach 1%. Also writes a plot
of gap against time. Needs HOLDSHORT_SHARED and a Unix.

    python benchmarks/race.py [--quick] [--plot race.html] [SCENARIO ...]
"""

import argparse
import json
import os
import resource
import subprocess
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any

import holdshort

NATIONAL = ["us-2024-programs", "us-2024-squall", "us-2008-squall"]
GAPS = [0.05, 0.01, 0.005]
PATIENCE, LEAST_LIMIT = 20, 60.0
Trace = dict[str, Any]


def scenario_named(name: str) -> holdshort.Scenario:
    if name == "northeast":
        return holdshort.load(name)
    if name == "southwest-narrow":  # its limits narrowed until the direct program finishes
        day = holdshort.load("southwest")
        narrow = {"max_delay_minutes": 60, "max_air_delay_minutes": 5, "max_holding_minutes": 5}
        return day.replace(limits=day.limits.replace(**narrow))
    return holdshort.load(Path(os.environ["HOLDSHORT_SHARED"]) / "benchmarks" / name)


def trace_here(name: str, method: str, limit: float) -> Trace:
    for loaded in ("optimize", "columns"):
        holdshort.solve(holdshort.load("southwest-1"), loaded)
    scenario, events = scenario_named(name), []

    def note(progress: holdshort.Progress) -> None:
        events.append((progress.seconds, progress.stage.split(":")[0], progress.cost, progress.gap))

    try:
        result = holdshort.solve(scenario, method, gap=GAPS[-1], time_limit=limit, progress=note)
    except holdshort.InputError as refusal:
        return {"refusal": str(refusal), "events": []}
    events.append((result.seconds, "", result.cost, result.gap))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return {"events": events, "megabytes": peak}


def trace_apart(name: str, method: str, limit: float) -> Trace:
    command = [sys.executable, __file__, name, "--only", method, "--limit", str(limit)]
    return json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def time_to(trace: Trace, gap: float | None) -> float | None:
    """To a proved gap; or, with None, to any plan."""
    for seconds, _, cost, proved in trace["events"]:
        if cost is not None and (gap is None or (proved is not None and proved <= gap)):
            return seconds
    return None


def row(name: str, method: str, trace: Trace) -> str:
    if "refusal" in trace:
        return f"| {name} | `{method}` | refused: too large |" + " |" * 7
    seconds, _, cost, gap = trace["events"][-1]
    times = [time_to(trace, goal) for goal in (None, *GAPS)]
    cells = ["–" if reached is None else f"{reached:.1f}" for reached in times]
    cells += [f"{seconds:.1f}", "–" if cost is None else f"{cost:,.0f}", "–" if gap is None else f"{gap:.2%}"]
    return f"| {name} | `{method}` | {' | '.join(cells)} | {trace['megabytes']:,.0f} |"


def stages(trace: Trace) -> str:
    spent: Counter[str] = Counter()
    for (began, stage, *_), (ended, *_) in pairwise(trace["events"]):
        spent[stage] += ended - began
    return ", ".join(f"{stage.lower()} {seconds:.1f} s" for stage, seconds in spent.items())


def plot(traces: dict[tuple[str, str], Trace], path: Path) -> None:
    import plotly.express as px

    points = [
        {"scenario": name, "method": method, "seconds": seconds, "gap, %": max(100 * gap, 0.01)}
        for (name, method), trace in traces.items()
        for seconds, _, _, gap in trace["events"]
        if gap is not None
    ]
    axes = {"x": "seconds", "y": "gap, %", "log_x": True, "log_y": True}
    figure = px.line(points, **axes, color="method", facet_col="scenario", line_shape="hv", markers=True)
    figure.for_each_annotation(lambda title: title.update(text=title.text.removeprefix("scenario=")))
    figure.update_traces(marker_size=3).update_layout(template="simple_white").write_html(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=[*NATIONAL, "northeast", "southwest-narrow"])
    parser.add_argument("--quick", action="store_true", help="the smallest scenario, for 5 s a method")
    parser.add_argument("--plot", type=Path, default=Path("race.html"))
    parser.add_argument("--only", help=argparse.SUPPRESS)
    parser.add_argument("--limit", type=float, help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.only:
        print(json.dumps(trace_here(asked.scenarios[0], asked.only, asked.limit)))
        return
    print("| Scenario | Method | First plan, s | 5%, s | 1%, s | 0.5%, s | Ended, s | Cost | Gap | Peak MB |")
    print("|---|---|" + "--:|" * 8)
    traces: dict[tuple[str, str], Trace] = {}
    names = ["southwest-narrow"] if asked.quick else asked.scenarios
    for name in names:
        limit = 5.0 if asked.quick else LEAST_LIMIT
        for method in ("optimize", "columns", "exact", "rbs"):
            trace = traces[name, method] = trace_apart(name, method, limit)
            print(row(name, method, trace), flush=True)
            if method == "optimize" and not asked.quick:
                limit = max(PATIENCE * (time_to(trace, 0.01) or 0), LEAST_LIMIT)
    print("\nWhere `optimize` spends its time:\n")
    for name in names:
        print(f"- {name}: {stages(traces[name, 'optimize'])}")
    plot(traces, asked.plot)


if __name__ == "__main__":
    main()
