"""Six origins, one destination and two outcomes, after section 4.3 of Zhong (2012).

The thesis's flights and network are not public. These have its sizes, shares and capacities.
"""

import random
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from holdshort.airspace.globe.sphere import great_circle_nm
from holdshort.scenario import Branch, Limits, Scenario

START = datetime(2026, 5, 14, 19, tzinfo=UTC)
_PERIOD = timedelta(minutes=15)
_NM_A_PERIOD = 110
_AIRPORTS = {
    "DFW": (32.897, -97.038), "DEN": (39.862, -104.673), "LAS": (36.080, -115.152), "XNA": (36.282, -94.307),
    "LIT": (34.729, -92.224), "SHV": (32.447, -93.826), "AEX": (31.327, -92.549),
}  # fmt: skip
_WAYPOINTS = {
    "NE": (34.0, -95.7), "NW": (34.0, -98.4), "SE": (31.8, -95.7), "SW": (31.8, -98.4),
    "NORTH": (35.4, -97.0), "EAST": (33.3, -94.3), "SOUTH": (30.5, -94.3), "OZARK": (35.1, -94.2),
    "PLAINS": (37.0, -101.0), "CAPROCK": (34.9, -101.9), "MESA": (35.2, -108.0), "DESERT": (32.9, -107.6),
    "BASIN": (32.3, -102.3),
}  # fmt: skip
_AIRWAYS = [
    "XNA OZARK NE DFW", "LIT OZARK", "LIT EAST NE", "XNA NORTH NW DFW", "OZARK NORTH", "OZARK EAST",
    "SHV EAST", "SHV SE DFW", "AEX EAST", "AEX SOUTH SE", "AEX SE", "SHV SOUTH", "DEN PLAINS NW",
    "DEN CAPROCK NW", "PLAINS CAPROCK SW DFW", "LAS MESA CAPROCK", "MESA PLAINS", "LAS DESERT BASIN SW",
    "MESA BASIN NW", "DESERT CAPROCK BASIN", "MESA DESERT", "NE NW SW SE", "NW NE SE SW", "SOUTH SW",
    "PLAINS NORTH NE",
]  # fmt: skip
# The area that the storm would constrain lies north-east of Dallas.
_CONSTRAINED = ["NE>DFW", "OZARK>NE", "EAST>NE", "NORTH>NE", "NW>DFW"]
_CARRIERS = {"Alder": 58, "Birch": 43, "Cedar": 29, "Dogwood": 14}
_ORIGINS = {"DEN": 18, "LAS": 12, "XNA": 36, "LIT": 36, "SHV": 24, "AEX": 18}
_DEPARTURE_PERIODS = 6


def dallas(seed: int = 1) -> Scenario:
    draw, place = random.Random(seed), _AIRPORTS | _WAYPOINTS

    def minutes(source: str, to: str) -> int:
        return 15 * max(
            round(float(great_circle_nm(*np.array([*place[source], *place[to]]))) / _NM_A_PERIOD), 1
        )

    ends = [pair for airway in _AIRWAYS for pair in pairwise(airway.split())]
    links = pd.DataFrame([(*pair, minutes(*pair)) for pair in ends], columns=["from", "to", "minutes"])
    known, end = START + 3 * _PERIOD, START + 28 * _PERIOD
    rows = [("links", f"{source}>{to}", START, end, "48", "", "12 a period") for source, to in ends]
    rows += [("links", name, known, START + 20 * _PERIOD, "24", "storm", "Storm") for name in _CONSTRAINED]
    return Scenario(
        name="Dallas: a storm that may come",
        description="Made-up flights, carriers, airways and weather into Dallas/Fort Worth. After 45 minutes "
        "it is known whether a storm halves the northern approaches. After chapter 4 of Zhong (2012).",
        start=START,
        period_minutes=15,
        flights=_flights(draw, links),
        airports=pd.DataFrame(
            [(code, *at) for code, at in _AIRPORTS.items()], columns=["airport", "lat", "lon"]
        ),
        waypoints=pd.DataFrame(
            [(n, *at) for n, at in _WAYPOINTS.items()], columns=["waypoint", "lat", "lon"]
        ),
        links=links,
        capacity=pd.DataFrame(rows, columns=["kind", "id", "from", "until", "value", "branch", "note"]),
        limits=Limits(
            max_delay_minutes=120, max_air_delay_minutes=30, max_holding_minutes=0, cancellations=False
        ),
        branches=(
            Branch(name="clear", start=known, probability=0.5),
            Branch(name="storm", start=known, probability=0.5),
        ),
    )


def _flights(draw: random.Random, links: pd.DataFrame) -> pd.DataFrame:
    """Every carrier flies from every origin, and each origin's flights leave evenly over 90 minutes."""
    to_go = {"DFW": 0}
    for _ in _WAYPOINTS:
        for source, to, minutes in links.itertuples(index=False):
            if to in to_go:
                to_go[source] = min(to_go[to] + minutes, to_go.get(source, to_go[to] + minutes))
    others = [name for name, count in _CARRIERS.items() for _ in range(count - len(_ORIGINS))]
    draw.shuffle(others)
    rows: list[tuple[object, ...]] = []
    for origin, count in _ORIGINS.items():
        carriers = [*_CARRIERS, *(others.pop() for _ in range(count - len(_CARRIERS)))]
        draw.shuffle(carriers)
        for number, carrier in enumerate(carriers):
            departure = START + number * _DEPARTURE_PERIODS // count * _PERIOD
            arrival = departure + timedelta(minutes=to_go[origin])
            rows.append(
                (f"{carrier[:3].upper()}{101 + len(rows)}", carrier, origin, "DFW", departure, arrival)
            )
    return pd.DataFrame(rows, columns=["flight", "carrier", "origin", "destination", "departure", "arrival"])
