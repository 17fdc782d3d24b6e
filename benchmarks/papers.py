"""What each paper claims, measured on made-up instances of its size.

docs/reference/papers.md explains the tables.

python benchmarks/papers.py [--quick] [--only 1998|columns|ground]
"""

import argparse

import numpy as np
import papers_ground
from papers_ground import number, table

import holdshort
from holdshort import Result, Scenario
from holdshort.airspace.limits.adding import clear_day
from holdshort.importers.capacities import fit_sector_capacities
from holdshort.instance import instance_of
from holdshort.methods.rbs import schedule_order_plan
from holdshort.samples.ground_holding import generate
from holdshort.scenario import Sector

# Tables I and III of the 1998 paper: the percentage of flights that its relaxation and VBO's leave split.
CLAIMED_SPLIT = {"V1": (0, 6.3), "V2": (4, 8.4), "V3": (0, 12.8), "V4": (0, 16.8)}
# Section 5 of that paper: flights, hours, and variables.
SECTOR_DAYS = [(278, 7, 18_733), (1002, 8, 69_497)]


def percent(share: float | None) -> str:
    return "none" if share is None else f"{share:.1%}"


def split(result: Result) -> str:
    return percent(result.details.get("fractional_share"))


def ground_holding_row(shape: str) -> list[str]:
    day = generate(shape)
    strong = holdshort.solve(day, "tfmp", gap=0, time_limit=8, options={"form": "maghp"})
    weak = holdshort.solve(day, "vbo", gap=0.5, time_limit=3)  # only its relaxation is wanted
    flights, (claimed, claimed_weak) = instance_of(day).flights, CLAIMED_SPLIT[shape]
    return [
        f"{len(flights.continuing) / len(flights):.0%}",
        number(weak.relaxation),
        number(strong.relaxation),
        f"{number(strong.cost)} ({strong.status})",
        f"{split(strong)} ({claimed}%)",
        f"{split(weak)} ({claimed_weak}%)",
    ]


def sector_day(count: int, hours: int) -> Scenario:
    """Some of `northeast`'s aircraft on their usual routes, with the least sector capacity that rbs meets."""
    day = clear_day(holdshort.load("northeast"))
    since = (day.flights["departure"] - day.flights["departure"].quantile(0.2)).dt.total_seconds() / 3600
    day = day.replace(
        flights=day.flights[since.between(0, hours)].sort_values(["tail", "departure"]).head(count),
        sectors=tuple(Sector(sector.name, sector.geometry) for sector in day.sectors),
        costs=holdshort.Costs(),
        limits=day.limits.replace(max_delay_minutes=30, cancellations=False, reroutes=False),
    )
    roomy = tightest = fit_sector_capacities(day)
    for share in np.arange(0.95, 0, -0.05):
        sectors = (Sector(one.name, one.geometry, (one.capacity or 0) * share) for one in roomy.sectors)
        if schedule_order_plan(instance_of(tighter := roomy.replace(sectors=tuple(sectors)))) is None:
            break
        tightest = tighter
    return tightest


def sector_row(count: int, hours: int, claimed_variables: int) -> list[str]:
    day = sector_day(count, hours)
    result = holdshort.solve(day, "tfmp", gap=0, time_limit=20)
    return [
        f"{len(day.flights):,}",
        f"{number(result.details.get('variables'))} ({claimed_variables:,})",
        number(result.relaxation),
        f"{number(result.cost)} ({result.status})",
        f"{split(result)} (0%)",
        f"{result.seconds:.0f}",
    ]


def columns_row(name: str, seconds: float) -> list[str]:
    day = holdshort.load(name)
    result = holdshort.solve(day, "columns", gap=0.001, time_limit=seconds)
    details = result.details
    return [
        f"`{name}`, {len(day.flights):,} flights",
        f"{result.seconds:.0f} of {seconds:.0f}",
        str(details["rounds"]),
        f"{details['master_seconds'] / details['pricing_seconds']:.1f}",
        split(result),
        *map(number, (result.lower_bound, details["rounded_cost"], result.cost)),
        percent(result.gap),
    ]


def bertsimas_stock_patterson(quick: bool) -> None:
    table(
        "1998: multi-airport ground holding, 1,000 flights (the paper's figure in brackets).",
        ["Continued", "`vbo` relaxation", "`tfmp` relaxation", "Cost", "Split by `tfmp`", "Split by `vbo`"],
        map(ground_holding_row, list(CLAIMED_SPLIT)[: 1 if quick else None]),
    )
    table(
        "1998: with sectors (the paper's figure in brackets).",
        ["Flights", "Variables", "Relaxation", "Cost", "Split", "Seconds"],
        (sector_row(*size) for size in SECTOR_DAYS[: 1 if quick else None]),
    )


def balakrishnan_chandran(quick: bool) -> None:
    days = [("southwest", 5.0)] if quick else [("southwest", 5.0), ("northeast", 15.0), ("national", 55.0)]
    table(
        "Balakrishnan and Chandran: `columns`, asked for a gap of 0.1%.",
        ["Sample", "Seconds", "Rounds", "Master ÷ pricing time", "Split", "Bound", "Rounded", "Cost", "Gap"],
        (columns_row(*day) for day in days),
    )


def main() -> None:
    parts = {
        "1998": bertsimas_stock_patterson,
        "columns": balakrishnan_chandran,
        "ground": papers_ground.main,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="the smallest instance of each table")
    parser.add_argument("--only", choices=list(parts), help="one part")
    arguments = parser.parse_args()
    holdshort.solve(holdshort.load("southwest-1"), "columns")  # so that no table pays for compiling
    for name, part in parts.items():
        if arguments.only in (None, name):
            part(arguments.quick)


if __name__ == "__main__":
    main()
