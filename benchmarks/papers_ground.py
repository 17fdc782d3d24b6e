"""Guastalla's ground holding, `lagrangian` and `subgradient`, beside their papers' claims.

    python benchmarks/papers_ground.py [--quick] [PART ...]

Every solve has the time limit that its table states. Times include building the model.
"""

import argparse
from collections.abc import Iterable, Sequence
from statistics import geometric_mean, mean
from typing import Any

import holdshort
from holdshort import Result, Scenario
from holdshort.samples.ground_holding import Shape, generate

SHAPES = ("V1", "V4", "V7", "BGN2", "BGN13", "BGN26", "BGN32")
SMALL = Shape(2, 120, 70, (10, 20, 10, 10))
SECONDS = {"vbo": 3, "bs": 10, "abge": 10, "abgi": 10, "large": 45, "lagrangian": 20, "subgradient": 150}
THESIS_MEANS = {"H": (2.63, 1.60), "D": (2.97, 1.92), "N": (2.75, 1.50), "I": (2.95, 1.89)}  # Table 3.7
THESIS_BOUNDS = {"A": 100, "B": 90.73, "C": 93.43, "D": 95.05, "E": 92.68, "F": 90.73}  # Table 4-3


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print(f"{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def number(value: float | None) -> str:
    return "none" if value is None else f"{value:,.0f}"


def share(value: float | None, whole: float | None, less: float = 0) -> str:
    return "none" if value is None or not whole else f"{value / whole - less:.2%}"


def timed(result: Result) -> str:
    return f"{result.seconds:.1f}" + ("" if result.status == "optimal" else " (unproved)")


def exactly(scenario: Scenario, method: str, limit: str = "") -> Result:
    return holdshort.solve(scenario, method, gap=0, time_limit=SECONDS[limit or method])


def ground_holding(quick: bool) -> None:
    days = {"Small": generate(SMALL)} if quick else {shape: generate(shape) for shape in SHAPES}
    exactly(generate(SMALL), "abge")  # so that no timed solve pays for imports
    runs = {name: {m: exactly(day, m) for m in ("vbo", "bs", "abge", "abgi")} for name, day in days.items()}
    best = {name: min(run.cost for run in own.values() if run.cost is not None) for name, own in runs.items()}
    table(
        f"Seconds to a proved optimum, with limits of {SECONDS['vbo']} s for `vbo` and {SECONDS['bs']} s "
        "for the others, and relaxations as a share of the best cost.",
        ["Shape", "Flights", "Cost", "`vbo`", "`bs`", "`abge`", "`abgi`", "`vbo` relaxed", "`abge` relaxed"],
        (
            [name, number(len(days[name].flights)), number(best[name]), *map(timed, own.values())]
            + [share(own[method].relaxation, best[name]) for method in ("vbo", "abge")]
            for name, own in runs.items()
        ),
    )

    def ratio(first: str, second: str, figure: str) -> str:
        pairs = [
            [own[m].seconds if figure == "seconds" else own[m].details.get(figure) for m in (first, second)]
            for own in runs.values()
        ]
        return f"{geometric_mean(max(a or 0, 1e-9) / max(b or 0, 1e-9) for a, b in pairs):.2f}"

    table(
        "Ratios, as geometric means over those days.",
        ["", "Total time", "Simplex iterations of the relaxation"],
        (
            [f"`{a}` / `{b}`", ratio(a, b, "seconds"), ratio(a, b, "relaxation_iterations")]
            for a, b in [("abge", "bs"), ("abge", "vbo"), ("abgi", "abge")]
        ),
    )

    def above(rule: str, swaps: bool) -> str:
        options = {"rule": rule, "swaps": swaps}
        costs = {name: holdshort.solve(day, "priority", options=options).cost for name, day in days.items()}
        found = [cost / best[name] - 1 for name, cost in costs.items() if cost is not None]
        return f"{mean(found):.2%} ({len(found)} of {len(days)})" if found else "no plan"

    table(
        "`priority`: mean cost above the best, over the days on which it keeps within the delay limit.",
        ["Rule", "No swaps", "Swaps", "Thesis: no swaps", "Thesis: swaps"],
        (
            [rule, above(rule, False), above(rule, True), *(f"{m:.2f}%" for m in means)]
            for rule, means in THESIS_MEANS.items()
        ),
    )


def large_day(quick: bool) -> None:
    day = generate(SMALL if quick else "OAG")
    runs = [holdshort.solve(day, "priority"), exactly(day, "abgi", "large")]
    table(
        f"{len(day.flights):,} flights, {len(day.airports)} airports, and a limit of {SECONDS['large']} s.",
        ["Method", "Status", "Cost", "Bound", "Seconds"],
        (
            [f"`{r.method}`", r.status, number(r.cost), number(r.lower_bound), f"{r.seconds:.1f}"]
            for r in runs
        ),
    )


def lagrangian(quick: bool) -> None:
    samples = ["southwest-1"] if quick else ["southwest", "southwest-1", "southwest-2", "southwest-3"]

    def row(sample: str, start: str) -> list[Any]:
        options = {"start": start} | ({"iterations": 20} if start == "paper" else {})
        result = holdshort.solve(
            holdshort.load(sample), "lagrangian", time_limit=SECONDS["lagrangian"], options=options
        )
        figures = number(result.cost), number(result.lower_bound), share(result.gap, 1)
        return [f"`{sample}`", start, *figures, len(result.details["iterations"]), f"{result.seconds:.1f}"]

    table(
        f"`lagrangian` to a gap of 1%, with a limit of {SECONDS['lagrangian']} s. "
        "From the paper's start it runs 20 iterations.",
        ["Sample", "Start", "Cost", "Bound", "Gap", "Iterations", "Seconds"],
        (row(sample, start) for start in ("relaxation", "paper") for sample in samples),
    )


def subgradient(quick: bool) -> None:
    dallas, limit = holdshort.load("dallas"), SECONDS["subgradient"]
    free = holdshort.solve(dallas, "exact", gap=0, time_limit=limit)
    if free.cost is None:
        print(f"`exact` found no plan for `dallas` in {limit} s, so `subgradient` has no yardstick.\n")
        return
    # The looser of the thesis's two thresholds: delay comes in whole periods, and cannot be split to 105%.
    cap = 1.2 * free.cost / len(dallas.flights)
    capped = holdshort.solve(dallas, "exact", gap=0, time_limit=limit, max_carrier_cost=cap)

    def solve(cap: float | None, **options: Any) -> Result:
        options |= {"iterations": 20} if quick else {}
        return holdshort.solve(
            dallas, "subgradient", gap=0, time_limit=limit, max_carrier_cost=cap, options=options
        )

    runs = [
        (
            name,
            step,
            best,
            solve(own, step=step, partial_relaxations=not quick and own is not None and step == "polyak"),
        )
        for name, own, best in [("none", None, free), ("120% of the mean", cap, capped)]
        for step in ("polyak", "harmonic")
    ]
    table(
        f"`subgradient` on `dallas`, as shares of the cost that `exact` finds, with limits of {limit} s.",
        ["Cap on burdens", "Step", "`exact`", "Bound", "Repaired plan", "Iterations"],
        (
            [
                name,
                step,
                f"{best.cost} ({best.status})",
                share(run.lower_bound, best.cost),
                share(run.cost, best.cost),
                len(run.details["iterations"]),
            ]
            for name, step, best, run in runs
        ),
    )
    if partial := [row for *_, run in runs for row in run.details.get("partial_relaxations", [])]:
        table(
            "The models of the thesis's Table 4-3, under the cap.",
            ["Model", "Keeps", "Bound", "Thesis", "Ending", "Seconds"],
            (
                [
                    row["model"],
                    ", ".join(row["keeps"]) or "nothing",
                    share(row["bound"], capped.cost),
                    f"{THESIS_BOUNDS[row['model']]:.2f}%",
                    row["ending"],
                    f"{row.get('seconds', 0):.1f}",
                ]
                for row in partial
            ),
        )


PARTS = {part.__name__: part for part in (ground_holding, large_day, lagrangian, subgradient)}


def main(quick: bool, parts: Sequence[str] = ()) -> None:
    for name in parts or PARTS:
        PARTS[name](quick)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--quick", action="store_true", help="small inputs, to see that it runs")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    main(arguments.quick, arguments.parts)
