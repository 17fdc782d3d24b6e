"""The whole `solve` command, to a proved 0.5%.

The release cannot read the real sample day, so it gets that day as `flatten` writes it, with the network
already derived. This checkout is timed on the same flat files, and on the sample as it is.
Ten times the traffic is run once.
"""

import json
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from race import NATIONAL, scenario_named
from sides import Bench, Side, medians, ratio, show

import holdshort

GAP = 0.005
SAMPLE = "us-national"
TIMES = 10
COLUMNS = ("Scenario", "Seconds", "Ratio", "CPU seconds", "Ratio", "Peak MB", "Ratio", "Cost", "Gap")


def multiplied(day: holdshort.Scenario) -> holdshort.Scenario:
    """Each aircraft TIMES times over, and TIMES times every capacity. Its rows are shares, or closures."""
    flights = day.flights
    copies = [
        flights.assign(
            flight=flights["flight"] + f"/{n}",
            tail=flights["tail"].mask(flights["tail"] != "", flights["tail"] + f"/{n}"),
        )
        for n in range(TIMES)
    ]
    assert day.capacity["value"].str.fullmatch(r".*%|0").all()
    rates = {rate: day.airports[rate] * TIMES for rate in ("arrival_rate", "departure_rate")}
    return day.replace(
        flights=pd.concat(copies, ignore_index=True),
        airports=day.airports.assign(**rates),
        sectors=tuple(
            holdshort.Sector(s.name, s.geometry, s.capacity and s.capacity * TIMES) for s in day.sectors
        ),
        envelopes=tuple(envelope.replace(rate=envelope.rate * TIMES) for envelope in day.envelopes),
    )


def compared(
    bench: Bench, name: str, for_release: object, for_now: object, repeats: int | None = None
) -> list[str]:
    def solved(side: Side) -> tuple[float, ...]:
        source, out = for_release if side is bench.old else for_now, bench.folder / side.name
        usage = side.holdshort("solve", source, "--out", out, "--gap", GAP, "--quiet")
        summary = json.loads((out / "summary.json").read_text())
        gap = 1 - summary["lower_bound"] / summary["cost"]
        return usage.seconds, usage.cpu_seconds, usage.megabytes, summary["cost"], gap

    old, new = (zip(*runs, strict=True) for runs in bench.paired(solved, repeats))
    seconds, cpu, megabytes, cost, gap = zip(old, new, strict=True)
    return [
        name,
        *(medians(*seconds), ratio(*seconds), medians(*cpu), ratio(*cpu)),
        *(medians(*megabytes, ",.0f"), ratio(*megabytes), medians(*cost, ",.0f"), medians(*gap, ".2%")),
    ]


def rows(bench: Bench) -> Iterable[list[str]]:
    for name in NATIONAL:
        source: Path = bench.shared / "benchmarks" / name
        yield compared(bench, name, source, source)
    if not bench.quick:
        flat = bench.folder / "flat"
        bench.new.holdshort("flatten", SAMPLE, "--out", flat)
        yield compared(bench, f"{SAMPLE}, flat for both", flat, flat)
        yield compared(bench, f"{SAMPLE}, flat for the release", flat, SAMPLE)
        larger = bench.folder / "larger"
        holdshort.save(multiplied(scenario_named(NATIONAL[1])), larger)
        yield compared(bench, f"{NATIONAL[1]}, {TIMES} times the traffic", larger, larger, repeats=1)


def measure(bench: Bench) -> None:
    bench.warm_up("solve", "northeast", "--out", bench.folder / "warm", "--gap", GAP, "--quiet")
    show(COLUMNS, rows(bench))
