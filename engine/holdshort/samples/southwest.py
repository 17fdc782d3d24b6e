"""Four airports and 42 sectors, after section 4 of Bertsimas and Stock Patterson (2000).

The paper's schedule and sectors are not public. These have its sizes and its kinds of weather.
"""

import random
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np
import pandas as pd
import shapely

from holdshort.samples.day import clear_sample
from holdshort.samples.schedule import Carrier, Demand
from holdshort.scenario import Front, Limits, Scenario

START = datetime(2026, 3, 12, 13, tzinfo=UTC)
_OUTLINE = [
    (-117.2, 35.0), (-116.9, 38.6), (-114.6, 42.2), (-108.5, 42.7), (-103.2, 41.6), (-102.6, 38.2),
    (-105.2, 34.0), (-109.6, 31.8), (-114.2, 32.3),
]  # fmt: skip
_CARRIERS = (
    Carrier("Alder", 0.34, {"DEN": 1}),
    Carrier("Birch", 0.28, {"PHX": 1}),
    Carrier("Cedar", 0.22, {"SLC": 1}),
    Carrier("Dogwood", 0.16, {"LAS": 1}),
)
_MADE_UP = (
    "Made-up flights, carriers, sectors and weather around Denver, Las Vegas, Phoenix and Salt Lake City."
)
_PAPER = "Bertsimas and Stock Patterson (2000)"
_BANDS = 6


@cache
def _clear(flights: int) -> Scenario:
    demand = Demand(START, flights, _CARRIERS, first_hour=7.5, last_hour=15, seed=1)
    return clear_sample(demand, ["DEN", "LAS", "PHX", "SLC"], _OUTLINE, 42, runway_limits=False)


def southwest() -> Scenario:
    front = Front(
        name="Cold front",
        line=((-109.9, 41.2), (-107.6, 39.4), (-105.8, 36.7)),
        width_nm=30,
        start=START + timedelta(hours=2),
        until=START + timedelta(hours=6),
        heading_deg=225,
        speed_kt=55,
        recovery_minutes=60,
    )
    return _clear(200).replace(
        name="Southwest: a front from the north-east",
        description=f"{_MADE_UP} A front forms west of Denver and moves south-west. After {_PAPER}.",
        fronts=(front,),
    )


def random_weather() -> Scenario:
    draw = random.Random(1)

    def capacity(steps_behind: int) -> int:
        """Uniform with a standard deviation of one, about a mean that climbs from zero."""
        return max(round(steps_behind + draw.uniform(-(3**0.5), 3**0.5)), 0)

    story = "Sector capacities are drawn at random, about zero at the front and higher behind it."
    return _paper_weather(1, "random capacities", story, 71, 50, capacity)


def slow_weather() -> Scenario:
    story = "A band of closed sectors moves on every 65 minutes; behind it, each regains one aircraft a step."
    return _paper_weather(2, "a slow front", story, 71, 65, lambda steps_behind: steps_behind)


def fast_weather() -> Scenario:
    story = (
        "A band of closed sectors moves on every 45 minutes; behind it, sectors regain two aircraft a step."
    )
    return _paper_weather(3, "a fast front", story, 200, 45, lambda steps_behind: 2 * steps_behind)


def _paper_weather(
    number: int, title: str, story: str, flights: int, minutes: int, capacity: Callable[[int], int]
) -> Scenario:
    """The front crosses from the north-east in steps of `minutes`, one band of sectors at a time."""
    day = _clear(flights)
    centres = shapely.get_coordinates([shapely.geometry.shape(s.geometry).centroid for s in day.sectors])
    rank = np.argsort(np.argsort(-(0.8 * centres[:, 0] + centres[:, 1])))
    first, step = START + timedelta(minutes=80), timedelta(minutes=minutes)
    rows = []
    for sector, band in zip(day.sectors, (rank * _BANDS // len(rank)).tolist(), strict=True):
        assert sector.capacity is not None
        behind = 0
        while (value := capacity(behind)) < sector.capacity:
            begin = first + (band + behind) * step
            rows.append(("sector", sector.name, begin, begin + step, str(value), "Front"))
            behind += 1
    return day.replace(
        name=f"Southwest, weather {'I' * number}: {title}",
        description=f"{_MADE_UP} {story} After weather scenario {'I' * number} of {_PAPER}.",
        limits=Limits(max_delay_minutes=360, cancellations=False),
        capacity=pd.DataFrame(rows, columns=["kind", "id", "from", "until", "value", "note"]),
    )
