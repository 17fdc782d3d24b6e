"""Made-up holdings of the size that Zhong studied: 16 hours, 21 carriers, 35 to 40 slots an hour."""

import random
from collections import Counter

import pandas as pd

from holdshort.leases.holdings import tidy

NAME = "sample"
HOURS = range(7, 23)
CARRIERS = (  # trees, so that none is taken for a real airline
    "Alder Birch Cedar Dogwood Elm Fir Ginkgo Hazel Ironwood Juniper Kapok Larch Maple Nutmeg Oak Pine "
    "Quince Rowan Spruce Teak Willow"
)
PEAKS = {7: 1.2, 8: 1.4, 9: 1.2, 16: 1.2, 17: 1.5, 18: 1.5, 19: 1.2, 21: 0.8, 22: 0.7}


def sample_holdings() -> pd.DataFrame:
    """A made-up airport with a few large carriers, many small ones, and dearer slots at the peaks.

    Returns
    -------
    DataFrame
        `carrier`, `hour`, `slots` and `value`.
    """
    draw = random.Random(5).random  # the one stream that Python promises never to change
    carriers = CARRIERS.split()
    weights = [1 / (rank + 1) ** 1.6 for rank in range(1, len(carriers) + 1)]
    held: Counter[tuple[str, int]] = Counter()
    for hour in HOURS:
        for _ in range(35 + int(6 * draw())):
            # A race of exponential clocks picks each carrier in proportion to its weight.
            winner = max(zip(carriers, weights, strict=True), key=lambda entry: draw() ** (1 / entry[1]))
            held[winner[0], hour] += 1
    rows = [(carrier, hour, slots, PEAKS.get(hour, 1.0)) for (carrier, hour), slots in held.items()]
    return tidy(pd.DataFrame(rows, columns=["carrier", "hour", "slots", "value"]))
