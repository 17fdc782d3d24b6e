"""When a record is valid, from its properties or else from its text."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from holdshort.files.reading.geojson import Feature
from holdshort.importers.day_of_month import nearest_time
from holdshort.importers.weather.remarks import Remarks
from holdshort.importers.weather.wording import Wording
from holdshort.scenario.problems import quoted
from holdshort.scenario.times import UNREADABLE, parse_time

USUAL_VALIDITY = timedelta(hours=2)  # of a convective SIGMET, and between the TCF's valid times
NO_START = "no start, so starting two hours before the end."

_STARTS = (
    *("from", "validtimefrom", "validfrom", "start", "starttime", "begin", "onset", "effective"),
    *("validstart", "validtimestart", "validitystart", "validityfrom", "begintime", "timefrom", "timestart"),
    *(
        "fromtime",
        "periodfrom",
        "starts",
        "startsat",
        "startdate",
        "startdatetime",
        "effectivetime",
        "effectivefrom",
    ),
)
_ENDS = (
    *("until", "validtimeto", "validto", "validuntil", "end", "endtime", "ends", "expires", "to"),
    *("validend", "validtimeend", "validityend", "validityto", "validtill", "timeto", "timeend", "totime"),
    *("endsat", "enddate", "enddatetime", "stop", "expire", "expiry", "expiration", "expiresat"),
    *("expirationtime", "expirytime", "effectiveto", "periodto", "expiretime"),
)
_MOMENTS = ("validtime", "valid", "time", "validity", "validperiod", "validat", "datetime")
_ISSUES = ("issuetime", "issued", "issuedat", "issuancetime", "issue", "creationtime", "sent")
_HINTS = ("receipttime", "timestamp", "date")
_ZONES = ("timezone", "tz", "tzname", "tzid", "utcoffset")
TIME_KEYS = frozenset(_STARTS + _ENDS + _MOMENTS + _ISSUES)

# A time of day, perhaps after a day of the month: 2155Z, 21:55, 212155
_SHORT = re.compile(r"([0-3]\d)??([01]\d|2[0-4]|\d(?=:)):?([0-5]\d)(?::00)? ?(?:Z|UTC)?")
_HAS_ZONE = re.compile(r"\d ?\(?(?:Z|ZULU|UTC|GMT)\b|[:T]\d+(?:\.\d+)? ?[-+]\d\d(?::?\d\d)?$")

Span = tuple[datetime, datetime]


def stated_time(feature: Feature) -> datetime | None:
    """Any whole date and time that the record gives."""
    for key in _STARTS + _ENDS + _MOMENTS + _ISSUES + _HINTS:
        if key in feature.properties:
            with suppress(ValueError):
                time = _whole(feature.properties[key])
                return time + timedelta(hours=12) if key == "date" and not time.hour else time
    return None


def with_zones(feature: Feature, remarks: Remarks) -> Feature:
    """The feature with its times in the zone that it names. Any guess at a zone or an epoch is remarked."""
    named, zone = feature.first(*_ZONES), None
    with suppress(ValueError, OSError, ZoneInfoNotFoundError):
        zone = ZoneInfo(str(named)) if "/" in str(named) else None
    properties = dict(feature.properties)
    for key in (key for key in _STARTS + _ENDS + _MOMENTS + _ISSUES if key in properties):
        value = properties[key]
        text = str(value[-1] if isinstance(value, list) else value).strip().upper()
        if text == "0" or _HAS_ZONE.search(text):
            continue
        if re.fullmatch(r"(?:1\d{9}|[29]\d{8,9})(?:\d{3})*(?:\.\d+)?", text) and not re.fullmatch(
            r"20\d{10}", text
        ):
            remarks.assumed.append(
                "times given as numbers, taken as Unix time, which counts from 1970 in UTC."
            )
        elif re.fullmatch(r"[3-6]\d{4}(?:[.,]\d+)?", text):
            remarks.assumed.append("times given as numbers, taken as a spreadsheet's days from 1900, in UTC.")
        elif re.search(r"\d", text):
            try:
                if zone is None:
                    raise ValueError(named)
                properties[key] = parse_time(text).replace(tzinfo=zone).astimezone(UTC).isoformat()
                remarks.assumed.append(f"times with no zone, taken in its own zone, {zone.key}.")
            except ValueError:
                if named is None or str(named).upper() in ("UTC", "Z", "GMT", "ZULU", "ETC/UTC"):
                    remarks.assumed.append("times with no zone, taken as UTC.")
                else:
                    remarks.doubts.append(
                        f"its times were taken as UTC, and not in the zone {quoted(named)}. "
                        "Write them like 2026-07-08T14:30-05:00."
                    )
    return replace(feature, properties=properties)


def issue_time(feature: Feature, wording: Wording, near: datetime) -> datetime | None:
    heading = wording.found(r"\b[A-Z]{4}\d\d [A-Z]{4} (\d{6})\b") or wording.found(
        r"\b(?:WST?|WA|U?CWA) (\d{6})\b"
    )
    for value in (feature.first(*_ISSUES), heading):
        with suppress(ValueError):
            if value:
                return time_near(value, near)
    return None


def is_snapshot(feature: Feature) -> bool:
    """Whether it is a forecast for one moment. A G-AIRMET's `expireTime` is that of the whole package."""
    if feature.first(*_MOMENTS) is None or feature.first(*_STARTS) is not None:
        return False
    product = str(feature.first("product")).upper()
    is_gairmet = "forecasthour" in feature.properties or product in ("SIERRA", "TANGO", "ZULU")
    return is_gairmet or feature.first(*_ENDS) is None


def times_of(feature: Feature, wording: Wording, near: datetime, remarks: Remarks) -> Span | None:
    """Bulletins leave out the month and often the day: those are taken from `near`."""
    said_start, said_end = _said(wording)
    start_value, end_value, moment = (feature.first(*keys) for keys in (_STARTS, _ENDS, _MOMENTS))
    if not start_value and isinstance(moment, list) and len(moment) == 2:
        start_value, end_value = moment
    elif not start_value and (span := re.fullmatch(r"([^/]{4,})/([^/]{4,})", str(moment))):
        start_value, end_value = span.groups()
    elif moment and is_snapshot(feature) and not said_end:
        remarks.assumed.append("one valid time, so lasting from an hour before it to an hour after.")
        middle = time_near(moment, near)
        return middle - USUAL_VALIDITY / 2, middle + USUAL_VALIDITY / 2
    elif not start_value and moment != end_value:
        start_value = moment
    start = _either(start_value, said_start, near)
    issued = issue_time(feature, wording, near)
    begun = start or issued
    until = _either(end_value, said_end, begun + timedelta(hours=11) if begun else near)
    if start and until:
        return start, until
    if unused := _unused_times(feature):
        remarks.doubts.append(
            f'{quoted(unused[0])} looks like a time and went unused. Call the times "from" and "until".'
        )
    if until:
        if issued and timedelta() < until - issued <= timedelta(days=1):
            remarks.assumed.append("no start, so starting when the bulletin was issued.")
            return issued, until
        remarks.assumed.append(NO_START)
        return until - USUAL_VALIDITY, until
    if begun:
        remarks.assumed.append(
            "no end, so lasting two hours."
            if start
            else "only a time of issue, so lasting two hours from it."
        )
        return begun, begun + USUAL_VALIDITY
    return None


def _unused_times(feature: Feature) -> list[str]:
    """Keys that we do not know, whose values are dates or durations."""
    known = [feature.first(key) for key in (*TIME_KEYS, *_HINTS)]
    return [
        key
        for key, value in feature.properties.items()
        if isinstance(value, str | int | float)
        and value not in known
        and not key.endswith("id")
        and ("duration" in key or re.match(r"\d{4}-\d\d-\d\d|1\d{9}", str(value)))
    ]


def _said(wording: Wording) -> tuple[str, str]:
    first = re.search(
        r"\bVALID:? (?:(?:FROM )?(\d{6}|\d{4})Z? ?(?:[/-]|TO|UNTIL) ?"
        r"|(?:UNTIL|UNTL|TILL?|TO) )(\d{6}|\d{4})(?!\d)",
        wording.text,
    )
    return (first[1] or "", first[2]) if first else ("", "")


def _either(value: Any, said: str, near: datetime) -> datetime | None:
    """The property, or the text where that is absent or unreadable. An epoch of 0 stands for no time."""
    if value and value != "0":
        try:
            return time_near(value, near)
        except ValueError:
            if not said:
                raise
    return time_near(said, near) if said else None


def time_near(value: Any, near: datetime) -> datetime:
    """A time in any form. One that lacks its date or month gets the nearest to `near`."""
    short = _SHORT.fullmatch(str(value).strip().upper())
    if short is None:
        return _whole(value)
    clock = timedelta(hours=int(short[2]), minutes=int(short[3]))
    time = nearest_time(int(short[1]) if short[1] else None, clock, near, within_days=31)
    if time is None:
        raise ValueError(f"{quoted(value)} {UNREADABLE}")
    return time


def _whole(value: Any) -> datetime:
    text = str(value[0] if isinstance(value, list) else value).strip()
    if epoch := re.fullmatch(r"(1[0-8]\d{8})(?:\d{3}){0,2}(?:\.\d+)?", text):
        return datetime.fromtimestamp(int(epoch[1]), UTC)
    try:
        return parse_time(text)
    except ValueError:
        if epoch := re.fullmatch(r"([12]\d{9}|9\d{8})(?:\d{3})?", text):
            return datetime.fromtimestamp(int(epoch[1]), UTC)
        raise ValueError(f"{quoted(value)} {UNREADABLE}") from None
