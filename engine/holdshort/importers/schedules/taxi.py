"""Unimpeded taxi times, which turn a timetable's gate times into take-offs and landings.

They come from a table, never from the day that is imported: that day's taxi times hold its queues, and would
move its schedule with hindsight. `scripts/taxi_times.py` builds the table and says how.
"""

from functools import cache
from pathlib import Path

import pandas as pd

from holdshort.importers.schedules.legs import DraftSchedule
from holdshort.words import counted

TABLE = Path(__file__).with_name("taxi_minutes.csv")
_MINUTE = pd.Timedelta(minutes=1)


@cache
def _minutes_by_airport() -> pd.DataFrame:
    return pd.read_csv(TABLE, comment="#", index_col="airport", keep_default_na=False)


def set_runway_times(legs: DraftSchedule) -> float:
    """Move departures and arrivals from the gate to the runway. Returns a flight's mean minutes of taxiing.

    An airport that the table lacks gets the median airport's times. Taxiing takes at most half of a
    flight's gate-to-gate time, so that short hops still fly.
    """
    table, known = legs.table, _minutes_by_airport()
    usual = known.median()
    codes = {code: place.iata or code for code, place in legs.places.items()}
    origin, destination = table["origin"].map(codes), table["destination"].map(codes)
    out = origin.map(known["taxi_out"]).fillna(usual["taxi_out"])
    in_ = destination.map(known["taxi_in"]).fillna(usual["taxi_in"])
    scale = ((table["arrival"] - table["departure"]) / _MINUTE / 2 / (out + in_)).clip(upper=1)
    legs.table = table.assign(
        departure=table["departure"] + pd.to_timedelta((out * scale) // 1, unit="min"),
        arrival=table["arrival"] - pd.to_timedelta((in_ * scale) // 1, unit="min"),
    )
    note = (
        "Gate times became runway times with each airport's unimpeded taxi times, from BTS's data for "
        "January and March 2008. The day's own taxi times are not used."
    )
    if unlisted := {*origin.tolist(), *destination.tolist()}.difference(known.index):
        note += (
            f" At {counted(len(unlisted), 'airport')} with no such record, taxiing takes "
            f"{usual['taxi_out']:g} minutes out and {usual['taxi_in']:g} in."
        )
    legs.assumptions.append(note)
    return float((out + in_).mean())
