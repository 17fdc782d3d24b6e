"""Every lease method on the made-up sample and on a real day at LaGuardia, with equal slot values.

    python benchmarks/leases.py [--quick]

Exits 1 if the default method takes over a minute, loses to a heuristic, or leaves a carrier with ten
slots or more over 2% short of the average lease.
"""

import argparse
import os
import sys
import time
from pathlib import Path

import pandas as pd

from holdshort.leases import Leases, holdings_at, sample_holdings, share_leases
from holdshort.leases.sources import schedule_of
from holdshort.leases.table import DEFAULT, METHODS, TIME_LIMIT

REAL_DAY = "data/schedules/bts_2024-09-05.csv.gz"


def cases(quick: bool) -> dict[str, pd.DataFrame]:
    found = {"Sample": sample_holdings().assign(value=1.0)}
    if shared := os.environ.get("HOLDSHORT_SHARED"):
        found["LGA, 5 September 2024"] = holdings_at(
            schedule_of(str(Path(shared) / REAL_DAY), None, []), "LGA"
        )
    else:
        print("HOLDSHORT_SHARED is not set, so LGA is left out.", file=sys.stderr)
    return {name: table.query("8 <= hour <= 9") if quick else table for name, table in found.items()}


def years_short(leases: Leases) -> float:
    return max(0.0, leases.carriers.query("slots >= 10")["years_short"].max())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two hours of each day, and a short time limit")
    quick, failures = parser.parse_args().quick, []
    print("| Holdings | Method | Objective | Hourly | Whole day | Furthest short | Bound | Gap | Seconds |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, holdings in cases(quick).items():
        began = time.monotonic()
        whole = share_leases(holdings, time_limit=10 if quick else TIME_LIMIT)
        seconds = time.monotonic() - began
        others = [share_leases(holdings, method, time_limit=None) for method in METHODS if method != DEFAULT]
        for leases in (whole, *others):
            parts = [f"{leases.figures[part]:.3f}" for part in ("objective", "hourly", "whole_day")]
            proof = ["", ""] if leases.gap is None else [f"{leases.lower_bound:.3f}", f"{leases.gap:.0%}"]
            label = f"{name}, {holdings['slots'].sum()} slots" if leases is whole else ""
            cells = [label, f"`{leases.method}`", *parts, f"{years_short(leases):.1%}", *proof]
            print(f"| {' | '.join(cells)} | {leases.seconds:.1f} |", flush=True)
        claims = {
            "took over a minute": seconds > 60,
            "lost to a heuristic": whole.objective > min(other.objective for other in others),
            "left a carrier over 2% short": years_short(whole) > 0.02,
        }
        failures += [f"{name}: the default method {claim}." for claim, holds in claims.items() if holds]
    print(*failures, sep="\n", file=sys.stderr)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
