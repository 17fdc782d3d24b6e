"""The first `solve northeast`, with no kernel compiled yet, under a time limit of 3 s.

The gap shows whether compiling ate that limit.
"""

import os
import tempfile
from unittest import mock

from sides import Bench, Side, medians, ratio, show

LIMIT = 3


def measure(bench: Bench) -> None:
    def first(side: Side) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
            usage, summary = bench.written(side, "solve", "northeast", "--time-limit", LIMIT, "--quiet")
        return usage.seconds, summary["gap"]

    bench.warm_up("solve", "northeast", "--out", bench.folder / "warm", "--quiet")  # for the bytecode
    old, new = (zip(*runs, strict=True) for runs in bench.paired(first, is_long=True))
    seconds, gap = zip(old, new, strict=True)
    show(("Seconds", "Ratio", "Gap"), [[medians(*seconds), ratio(*seconds), medians(*gap, ".2%")]])
