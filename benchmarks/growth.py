"""How the time of `apply` grows with overlapping initiatives, and with flights under --airlines.

Each figure is processor seconds, with its ratio to the one before. Sizes double, so 2 is growth in step.
The days are made up. To time another version, put its `engine` folder on PYTHONPATH.

python benchmarks/growth.py [--quick]
"""

import argparse
import sys
import time
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

from holdshort import Scenario, apply_initiatives
from holdshort.operations import applied_files
from holdshort.scenario.initiatives import Initiative

sys.path.append(str(Path(__file__).resolve().parents[1]))
from tests.support.crowds import KINDS, busy_day, overlapping, short_of_slots

Case = tuple[Scenario, list[Initiative]]


def seconds(case: Case, airlines: bool) -> float:
    began = time.process_time()
    applied_files(apply_initiatives(*case, airlines=airlines))
    return time.process_time() - began


def show_row(label: str, make: Callable[[int], Case], sizes: Sequence[int], airlines: bool) -> None:
    seconds(make(sizes[0]), airlines)  # loads the libraries and kernels
    times = [seconds(make(size), airlines) for size in sizes]
    ratios = ["", *(f" (×{later / earlier:.1f})" for earlier, later in pairwise(times))]
    print(
        label, *(f"{own:.2f}{ratio}" for own, ratio in zip(times, ratios, strict=True)), sep=" | ", flush=True
    )


def flights_in(count: int, hours: int, carriers: int) -> Case:
    return busy_day(count, hours, carriers), [short_of_slots(count, hours)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="only the two smallest sizes")
    steps = (1, 2) if parser.parse_args().quick else (1, 2, 4, 8)

    sizes = [125 * step for step in steps]
    print("Overlapping initiatives", *sizes, sep=" | ")
    for kind in KINDS:
        show_row(
            kind, lambda count, kind=kind: (busy_day(1, network=True), overlapping(kind, count)), sizes, False
        )

    sizes = [1_200 * step for step in steps]
    print("\nFlights in one program", *sizes, sep=" | ")
    show_row("One carrier, a fuller day", lambda count: flights_in(count, 10, 1), sizes, True)
    show_row("One carrier, a longer day", lambda count: flights_in(count, count // 60, 1), sizes, True)
    show_row("A carrier for every 20", lambda count: flights_in(count, 10, count // 20), sizes, True)


if __name__ == "__main__":
    main()
