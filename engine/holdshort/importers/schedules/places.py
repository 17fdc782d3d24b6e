"""Airports by their codes, and their local times."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import airportsdata
import numpy as np
import pandas as pd

from holdshort.scenario.times import TIME_TYPE


class Place(NamedTuple):
    lat: float
    lon: float
    zone: str  # "" where it is unknown
    iata: str = ""
    name: str = ""  # with its city


# Codes that schedules use and airportsdata's IATA table lacks. Positions are to about a mile.
_OTHER_CODES = {
    "DJT": Place(26.68, -80.10, "America/New_York"),  # Palm Beach, otherwise PBI
    "ISN": Place(48.18, -103.64, "America/Chicago"),  # Sloulin Field, Williston; closed in 2019
    "PFN": Place(30.21, -85.68, "America/Chicago"),  # Panama City–Bay County; closed in 2010
    "SXF": Place(52.38, 13.52, "Europe/Berlin"),  # Schönefeld; part of BER since 2020
    "THF": Place(52.47, 13.40, "Europe/Berlin"),  # Tempelhof; closed in 2008
    "TXL": Place(52.56, 13.29, "Europe/Berlin"),  # Tegel; closed in 2020
}


def find_places(codes: Iterable[str]) -> dict[str, Place]:
    """The known ones among these upper-case IATA or ICAO codes."""
    places = {}
    for code in codes:
        if record := _table("ICAO" if len(code) == 4 else "IATA").get(code):
            name = ", ".join(filter(None, (record["name"], record["city"])))
            places[code] = Place(record["lat"], record["lon"], record["tz"], record["iata"], name)
        elif code in _OTHER_CODES:
            places[code] = _OTHER_CODES[code]
    return places


@cache
def _table(kind: Any) -> dict[str, Any]:
    return airportsdata.load(kind)


def local_to_utc(wall: pd.Series, zones: pd.Series, *, second_time: bool = False) -> pd.Series:
    """Wall-clock times in UTC.

    When clocks go back an hour comes twice: this takes its first time, or its `second_time`. When they go
    forward an hour is skipped: a time in it is read on the clock as it stood before.
    """
    utc = pd.Series(pd.NaT, wall.index, TIME_TYPE)
    for zone, times in wall.groupby(zones):
        in_summer_time = np.full(len(times), not second_time)
        local = times.dt.tz_localize(zone, ambiguous=in_summer_time, nonexistent="NaT").dt.tz_convert("UTC")
        if (skipped := local.isna() & times.notna()).any():
            day = pd.Timedelta(days=1)
            before = (times[skipped] - day).dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
            local[skipped] = before.dt.tz_convert("UTC") + day
        utc[times.index] = local
    return utc


def utc_to_local(times: pd.Series, zones: pd.Series) -> pd.Series:
    """What each zone's clocks show at these times."""
    wall = times.dt.tz_localize(None)
    for zone, group in times.groupby(zones):
        wall[group.index] = group.dt.tz_convert(zone).dt.tz_localize(None)
    return wall


def next_local(clock: pd.Series, zones: pd.Series, after: pd.Series) -> pd.Series:
    """The first moment later than `after` at which each zone's clocks show `clock`, a time since midnight."""
    midnight = after.dt.tz_localize(None).dt.normalize()
    found = pd.Series(pd.NaT, after.index, TIME_TYPE)
    for days in (-2, -1, 0, 1, 2):
        for second_time in (False, True):
            open_ = found.isna() & clock.notna() & after.notna()
            if not open_.any():
                return found
            wall = (midnight + pd.Timedelta(days=days) + clock)[open_]
            moment = local_to_utc(wall, zones[open_], second_time=second_time)
            found[open_] = moment.where(moment > after[open_])
    return found
