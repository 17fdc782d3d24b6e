"""Route options and detours for every city pair of a real day, in seconds of processor time.

Shares are by flight, within the 20 centers. Needs HOLDSHORT_SHARED.

    python benchmarks/published_routes.py
"""

import os
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from holdshort.airspace import published
from holdshort.airspace.globe.geometry import distance_nm

FRONT = shapely.LineString([(-88, 45), (-95.5, 32)]).buffer(0.4)


@contextmanager
def timed(what: str) -> Iterator[None]:
    began = time.process_time()
    yield
    print(f"{what}: {time.process_time() - began:.2f} s")


def measure(airspace: published.Airspace, day: Path) -> None:
    table = pd.read_csv(day)
    flights = Counter(zip(table["ORIGIN"], table["DEST"], strict=True))
    with timed(f"{day.name}: options for {len(flights):,} pairs"):
        options = published.route_options(airspace, flights)
    inside = [
        pair for pair in flights if all(published.center_of(airspace, c) in airspace.centers for c in pair)
    ]
    usual, counts = [options[pair][0] for pair in inside], [flights[pair] for pair in inside]
    sources = pd.Series(counts).groupby([route.source.split(":")[0] for route in usual]).sum() / sum(counts)
    stretches = np.repeat(
        [route.nm / distance_nm(route.points[0], route.points[-1]) for route in usual], counts
    )
    print("  usual routes:", ", ".join(f"{source} {share:.1%}" for source, share in sources.items()))
    print(f"  over the great circle at the median: {np.median(stretches) - 1:.1%}")
    blocked = [pair for pair, hit in zip(inside, published.crosses(usual, [FRONT]), strict=True) if hit]
    for pairs in (blocked, inside):
        with timed(f"  detours for {len(pairs):,} pairs"):
            published.find_detours(airspace, pairs, [FRONT])


def main() -> None:
    with timed("Loading the extract"):
        airspace = published.load_airspace()
    for day in sorted(Path(os.environ["HOLDSHORT_SHARED"], "data/schedules").glob("bts_2024-*")):
        measure(airspace, day)


if __name__ == "__main__":
    main()
