"""Real days with a solid front across the Midwest, through the whole `holdshort solve` process.

Each plan is checked against the flattened scenario, and for crossings of the front by geometry that
shares no code with the engine. Needs HOLDSHORT_SHARED and a Unix.

    python benchmarks/real_days.py [--quick]
"""

import argparse
import os
import sys
import tempfile
from datetime import timedelta
from pathlib import Path

import numpy as np
from command import run

import holdshort
from holdshort.instance import instance_of
from holdshort.scenario import Front, Scenario, Sector

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.support.maps import FrontJudge, route_stretch

MAIN_DAY = "bts_2024-09-06.csv.gz"
COLUMNS = (
    "Day", "Sectors", "Flights", "Links", "Route / great circle", "Cost with no limits", "`rbs` cost", "Cost",
    "Gap", "Rerouted", "Cancelled", "Crossings", "Seconds", "Peak MB",
)  # fmt: skip


def midwest_front(day: Scenario) -> Front:
    """From Wisconsin to Missouri at 18Z, moving east for five hours."""
    start = day.flights["departure"].median().floor("D") + timedelta(hours=18)
    line = ((-90.5, 43.5), (-92.0, 40.5), (-94.5, 37.5))
    return Front(name="Squall line", line=line, start=start, until=start + timedelta(hours=5), speed_kt=25)


def without_limits(day: Scenario) -> Scenario:
    return day.replace(
        sectors=tuple(Sector(sector.name, sector.geometry) for sector in day.sectors),
        airports=day.airports.assign(arrival_rate=np.nan, departure_rate=np.nan),
        envelopes=(),
    )


def measure(schedule: Path, sectors: Path | None, folder: Path, time_limit: float) -> list[str]:
    day = holdshort.import_bts(schedule, sectors=sectors).scenario
    front = midwest_front(day)
    scenario = day.replace(fronts=(front,))
    source, flat, out = (folder / name for name in ("scenario", "flat", "plan"))
    holdshort.save(scenario, source)
    seconds, megabytes = run("solve", source, "--out", out, "--time-limit", time_limit)
    run("flatten", source, "--out", flat)
    run("check", flat, out)
    result, instance = holdshort.load_result(scenario, out), instance_of(scenario)
    flights = result.plan.flights
    return [
        schedule.name.removesuffix(".csv.gz"),
        sectors.stem if sectors else "default",
        f"{len(flights):,}",
        f"{instance.network.n_links:,}",
        f"{route_stretch(instance).mean():.3f}",
        f"{holdshort.solve(without_limits(day)).cost:,.0f}",
        f"{holdshort.solve(scenario, 'rbs').cost:,.0f}",
        f"{result.cost:,.0f}",
        f"{result.gap:.2%}",
        f"{flights['rerouted'].sum():,}",
        f"{flights['cancelled'].sum():,}",
        f"{len(FrontJudge(front).crossings(result.plan))}",
        f"{seconds:.1f}",
        f"{megabytes:,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="one day on the default sectors")
    parser.add_argument("--time-limit", type=float, default=300, help="seconds for each solve")
    arguments = parser.parse_args()
    if not os.environ.get("HOLDSHORT_SHARED"):
        sys.exit("Set HOLDSHORT_SHARED to the folder of real data.")
    data = Path(os.environ["HOLDSHORT_SHARED"]) / "data"
    main_day = data / "schedules" / MAIN_DAY
    cases: list[tuple[Path, Path | None]] = [(main_day, None)]
    if not arguments.quick:
        cases += [(main_day, data / "airspace" / f"{name}.geojson") for name in ("high-sectors", "centers")]
        cases += [(path, None) for path in sorted(main_day.parent.glob("*.csv.gz")) if path != main_day]

    holdshort.solve(holdshort.load("southwest"))  # compiles the solver, which a user does only once
    print("|", " | ".join(COLUMNS), "|\n|" + "---|" * len(COLUMNS))
    for schedule, sectors in cases:
        with tempfile.TemporaryDirectory() as folder:
            print(
                "|",
                " | ".join(measure(schedule, sectors, Path(folder), arguments.time_limit)),
                "|",
                flush=True,
            )


if __name__ == "__main__":
    main()
