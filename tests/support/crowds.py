"""Made-up days of any size, for showing how the work of applying initiatives grows."""

import random
from datetime import timedelta

import pandas as pd

from holdshort.scenario import (
    AirspaceFlowProgram,
    Costs,
    GroundDelayProgram,
    GroundStop,
    Limits,
    MilesInTrail,
    Reroute,
    Scenario,
)
from tests.support.tiny import START

LINE = ((-99.5, 30), (-99.5, 45))  # every flight from WWW to EEE crosses it


def after(minutes):
    return START + timedelta(minutes=minutes)


def busy_day(flights, hours=10, carriers=3, network=False, seed=0):
    """Aircraft fly from WWW to EEE, evenly over the hours. Every other one flies back."""
    rng, rows = random.Random(seed), []
    for number in range(flights):
        leaves = 60 + round(60 * hours * number / flights)
        shared = {"carrier": f"C{rng.randrange(carriers)}", "tail": f"T{number}"}
        legs = [("WWW", "EEE", leaves), ("EEE", "WWW", leaves + rng.randint(90, 150))][: 1 + number % 2]
        rows += [
            {"flight": f"{origin}{number}", "origin": origin, "destination": to, **shared}
            | {"departure": after(off), "arrival": after(off + 60), "ground_cost": rng.uniform(0.5, 3)}
            for origin, to, off in legs
        ]
    airports = [{"airport": "WWW", "lat": 38, "lon": -104}, {"airport": "EEE", "lat": 38, "lon": -96}]
    ways = [(a, b) for end in ("WWW", "EEE") for fix in "PQ" for a, b in ((end, fix), (fix, end))]
    links = [{"from": a, "to": b, "minutes": 25 if "P" in (a, b) else 30} for a, b in ways]
    fixes = [{"waypoint": "P", "lat": 38, "lon": -100}, {"waypoint": "Q", "lat": 40, "lon": -100}]
    return Scenario(
        name="A busy day (made up)",
        start=START,
        flights=pd.DataFrame(rows),
        airports=pd.DataFrame(airports),
        links=pd.DataFrame(links * network),
        waypoints=pd.DataFrame(fixes * network),
        costs=Costs(cancellation=150),
        limits=Limits(max_delay_minutes=240),
    )


def short_of_slots(flights, hours=10, share=0.7):
    """A program for `busy_day` that lets that share of the arrivals at EEE land."""
    rate = max(share * flights / hours, 1)
    return GroundDelayProgram(
        name="EEE", airport="EEE", start=START, until=after(60 * hours + 180), rates=rate
    )


KINDS = {
    "gdp": (GroundDelayProgram, {"airport": "EEE", "rates": 30}),
    "ground_stop": (GroundStop, {"airport": "EEE"}),
    "afp": (AirspaceFlowProgram, {"line": LINE, "rates": 30}),
    "mit": (MilesInTrail, {"line": LINE, "miles": 20}),
    "reroute": (Reroute, {"via": "Q"}),
}


def overlapping(kind, count):
    """So many initiatives of a kind for the same place and hours, each with its own name and `issued`."""
    make, keys = KINDS[kind]
    return [
        make(name=f"No. {number}", issued=after(number / 60), start=after(30), until=after(180), **keys)
        for number in range(count)
    ]
