"""What offloading costs, and how unevenly it falls."""

from typing import Literal

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.errors import InputError
from holdshort.offload.area import Area
from holdshort.scenario.problems import Problems, quoted

Efficiency = Literal["flights", "minutes", "distance"]
Measure = Literal["worst", "absolute", "squared"]

EFFICIENCIES: dict[Efficiency, str] = {
    "flights": "Flights offloaded",
    "minutes": "Minutes in the area offloaded",
    "distance": "Extra distance (nm)",
}
MEASURES: dict[Measure, str] = {
    "worst": "Highest share minus the overall share",
    "absolute": "Total absolute deviation of shares",
    "squared": "Total squared deviation of shares",
}


def losses(area: Area, efficiency: Efficiency) -> Floats:
    """What offloading each flight loses: the three forms of (3.1)."""
    if efficiency == "distance":
        unknown, problems = np.isnan(area.extra_nm), Problems()
        if unknown.all():
            raise InputError('To minimise distance, the crossings need a column "extra_nm" for every flight.')
        names = area.crossings["flight"]
        problems.in_rows(
            area.crossings,
            "crossings.csv",
            names.isin(area.flights[unknown]) & ~names.duplicated(),
            lambda at: f"flight {quoted(names.iloc[at])} has no extra_nm.",
        )
        problems.raise_if_any()
        return area.extra_nm
    return area.minutes if efficiency == "minutes" else np.ones(len(area.flights))


def inequity(counts: Ints, sizes: Ints, measure: Measure) -> float:
    """(3.2) to (3.4), for carriers that lose `counts` of their `sizes` flights."""
    deviation = (counts * sizes.sum() - counts.sum() * sizes) / (sizes * sizes.sum())  # exactly 0 if even
    if measure == "worst":
        return float(deviation.max())
    return float((np.abs(deviation) if measure == "absolute" else deviation**2).sum())


def topped_up(counts: Ints, sizes: Ints, total: int, measure: Measure) -> Ints:
    """The fairest counts that are at least `counts` and sum to `total`.

    With the total fixed, each measure is a sum or a maximum of one convex term a carrier, so taking the
    least harmful flight each time is exact. From zero counts, it bounds every choice of `total` flights.
    """
    carrier = np.repeat(np.arange(len(sizes)), sizes - counts)
    nth = np.concatenate([np.arange(have, size) for have, size in zip(counts, sizes, strict=True)])
    before, after = ((nth + more) / sizes[carrier] - total / sizes.sum() for more in (0, 1))
    power = 1 if measure == "absolute" else 2
    harm = after if measure == "worst" else np.abs(after) ** power - np.abs(before) ** power
    taken = carrier[np.argsort(harm, kind="stable")[: total - counts.sum()]]
    return counts + np.bincount(taken, minlength=len(sizes))
