"""The flight list, as traffic managers read it."""

import numpy as np
import pandas as pd

from holdshort.errors import InputError
from holdshort.plan.delays import PARTS, STATUSES, first_legs, status_of
from holdshort.plan.plan import Plan
from holdshort.plan.why import reason_texts

HEADINGS = {
    "flight": "Flight",
    "carrier": "Carrier",
    "tail": "Tail",
    "origin": "From",
    "destination": "To",
    "departure": "Scheduled take-off",
    "arrival": "Scheduled landing",
    "edct": "EDCT",
    "cta": "CTA",
    "status": "Status",
    "delay_minutes": "Delay (min)",
    **{part: f"{label} (min)" for part, label in PARTS.items()},
    "cost": "Cost",
    "reason": "Reason",
}


def flight_list(plan: Plan, outcome: int = 0) -> pd.DataFrame:
    """The HEADINGS' columns, in the scenario's order.

    Every time is the beginning of its period, and `arrival` is the on-time landing, so that CTA − arrival
    is the delay. A cancelled flight has no EDCT or CTA.
    """
    order = np.argsort(plan.instance.flights.row)
    table = plan.flights.iloc[outcome * len(order) : (outcome + 1) * len(order)].reset_index(drop=True)
    table = table.rename(columns={"takeoff": "edct", "landing": "cta", "on_time_landing": "arrival"})
    table["status"] = pd.Index(STATUSES)[status_of(plan)[outcome, order]]
    table["reason"] = pd.Index(reason_texts(plan, outcome), dtype=str)[order]
    return table[list(HEADINGS)]


def aircraft_day(plan: Plan, flight: str, outcome: int = 0) -> pd.DataFrame:
    """The flight list's rows for the aircraft that flies this flight, in the order flown."""
    flights = plan.instance.flights
    if flight not in flights.names:
        raise InputError(f'The scenario has no flight "{flight}".')
    legs = [int(first_legs(plan)[outcome, flights.names.get_loc(flight)])]
    while len(onward := np.flatnonzero(plan.follows[outcome] == legs[-1])):
        legs.append(int(onward[0]))
    return flight_list(plan, outcome).iloc[flights.row[legs]].reset_index(drop=True)
