"""How long rbs, the check, the statistics and the exports take on a national day, and what rbs costs.

HOLDSHORT_SHARED=… python benchmarks/results.py [--quick]
"""

import argparse
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import holdshort
from holdshort import reports as exports
from holdshort.instance import instance_of
from holdshort.methods.rbs import schedule_order_plan
from holdshort.plan.reasons.why import reasons
from holdshort.plan.schedule import as_scheduled
from holdshort.plan.statistics.demand import overloads, sector_heat


def measure(source: str | Path) -> dict[str, str]:
    scenario, rows = holdshort.load(source), {}
    instance = instance_of(scenario)

    def timed(label: str, work: Callable[[], Any]) -> Any:
        began = time.perf_counter()
        answer = work()
        rows[f"{label} (s)"] = f"{time.perf_counter() - began:.2f}"
        return answer

    plan = timed("`rbs` alone", lambda: schedule_order_plan(instance))
    timed("Check", lambda: holdshort.check(plan))
    timed("The plan's four tables", lambda: (plan.flights, plan.trajectories, plan.carriers, plan.loads))
    timed("Overloads and heat map", lambda: (overloads(as_scheduled(instance)), sector_heat(plan)))
    timed("Every reason", lambda: reasons(plan))
    rows["Cost of `rbs`"] = f"{plan.cost:,.0f}"
    for option in ("compression", "detours"):
        result = timed(
            f"`rbs` with {option}", lambda o=option: holdshort.solve(scenario, "rbs", options={o: True})
        )
        rows[f"Cost with {option}"] = f"{result.cost:,.0f}"
    timed("Briefing", lambda: exports.briefing_html(result))
    timed("Flight list as xlsx", lambda: exports.flights_xlsx(result.plan))
    timed("Routes as GeoJSON", lambda: exports.routes_geojson(result.plan))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the northeast sample")
    sources: list[str | Path] = ["northeast"]
    if not parser.parse_args().quick:
        if not os.environ.get("HOLDSHORT_SHARED"):
            parser.error("set HOLDSHORT_SHARED to the folder of real data, or use --quick")
        sources += sorted(Path(os.environ["HOLDSHORT_SHARED"], "benchmarks").glob("us-*"))
    measure("southwest")  # compiles and imports
    columns = {Path(source).name: measure(source) for source in sources}
    print(f"| | {' | '.join(columns)} |\n|---|{'---:|' * len(columns)}")
    for label in columns["northeast"]:
        print(f"| {label} | {' | '.join(column[label] for column in columns.values())} |")


if __name__ == "__main__":
    main()
