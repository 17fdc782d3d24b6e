"""Made-up ground-holding days in the shapes of Guastalla's test cases, which are not public."""

import math
import random
from datetime import UTC, datetime, timedelta

import pandas as pd

from holdshort.errors import InputError
from holdshort.samples.thesis_shapes import SHAPES, Shape
from holdshort.scenario import Costs, Limits, Scenario
from holdshort.scenario.problems import did_you_mean
from holdshort.studies.critical_capacity import tightest_capacities, with_capacities

__all__ = ["SHAPES", "Shape", "generate", "unlimited_day"]

START = datetime(2026, 1, 13, tzinfo=UTC)
PERIOD_MINUTES = 15
PERIODS = 96
_COST_A_PERIOD = 50
_FLIGHT_PERIODS = (3, 8)


def generate(shape: Shape | str, seed: int = 0) -> Scenario:
    """A day of that shape, or of a named one, at the tightest capacities that `priority` can meet."""
    day = unlimited_day(shape, seed)
    return with_capacities(day, tightest_capacities(day))


def unlimited_day(shape: Shape | str, seed: int = 0) -> Scenario:
    """Make up a schedule for the ground-holding problem, with no limits on capacity yet.

    It has the settings of Guastalla's thesis: an hour's delay at most, on the ground, at 50 a period.

    Parameters
    ----------
    shape
        How many airports, flights and connections it has.
    seed
        Fixes the random choices.

    Returns
    -------
    Scenario
        The schedule, to which `with_capacities` adds limits.
    """
    name = shape if isinstance(shape, str) else "Ground holding"
    if isinstance(shape, str):
        if shape not in SHAPES:
            hint = did_you_mean(shape, list(SHAPES)) or " Choose from V1 to V7, BGN1 to BGN32 and OAG."
            raise InputError(f'There is no shape "{shape}".{hint}')
        shape = SHAPES[shape]
    if shape.airports < 2:
        raise InputError(f"A shape needs at least two airports; it has {shape.airports}.")
    draw = random.Random(seed)
    codes = [f"A{number:02}" for number in range(1, shape.airports + 1)]
    rows = [
        row
        for aircraft, legs in enumerate(shape.legs(), 1)
        for row in _itinerary(draw, aircraft, legs, codes, shape.slack)
    ]
    around = [2 * math.pi * number / len(codes) for number in range(len(codes))]
    rate = _COST_A_PERIOD / PERIOD_MINUTES
    return Scenario(
        name=f"{name}, seed {seed}",
        description="Made-up flights and airports, in a shape after the test cases of Guastalla (1997).",
        start=START,
        period_minutes=PERIOD_MINUTES,
        flights=pd.DataFrame(rows),
        airports=pd.DataFrame(
            {
                "airport": codes,
                "lat": [round(38 + 5 * math.sin(angle), 3) for angle in around],
                "lon": [round(-97 + 9 * math.cos(angle), 3) for angle in around],
            }
        ),
        costs=Costs(ground=rate, air=2 * rate),
        limits=Limits(
            max_delay_minutes=4 * PERIOD_MINUTES,
            max_air_delay_minutes=0,
            max_holding_minutes=0,
            turn_minutes=PERIOD_MINUTES,
            cancellations=False,
        ),
    )


def _itinerary(
    draw: random.Random, aircraft: int, legs: int, codes: list[str], slack: tuple[int, int]
) -> list[dict[str, object]]:
    """One aircraft's day, placed at random wherever it fits: so traffic is heaviest around the middle."""
    gaps = [1 + draw.randint(*slack) for _ in range(legs - 1)]
    longest = max(min(_FLIGHT_PERIODS[1], (PERIODS - 1 - sum(gaps)) // legs), 1)
    blocks = [draw.randint(min(_FLIGHT_PERIODS[0], longest), longest) for _ in range(legs)]
    period, at = draw.randrange(max(PERIODS - sum(gaps) - sum(blocks), 1)), draw.choice(codes)
    rows: list[dict[str, object]] = []
    for leg, (block, gap) in enumerate(zip(blocks, [*gaps, 0], strict=True), 1):
        to = draw.choice([code for code in codes if code != at])
        rows.append(
            {
                "flight": f"F{aircraft}-{leg}",
                "carrier": "ALL",
                "tail": f"N{aircraft}",
                "origin": at,
                "destination": to,
                "departure": START + timedelta(minutes=period * PERIOD_MINUTES),
                "arrival": START + timedelta(minutes=(period + block) * PERIOD_MINUTES),
            }
        )
        period, at = period + block + gap, to
    return rows
