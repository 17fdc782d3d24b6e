"""Made-up weather records, for a day with three flights across the United States."""

import json
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

from holdshort import import_flights, import_weather
from holdshort.files.reading.inputs import InputFile

FAULTS = Path(__file__).parents[1] / "importers" / "faults"


@cache
def day():
    """JFK to LAX from 12:00Z, ORD to DEN from 15:00Z and back from 21:00Z, on 4 May 2026."""
    return import_flights(FAULTS / "sigmet-none" / "day.csv", sectors=()).scenario


def at(hour, minute=0):
    return datetime(2026, 5, 4, tzinfo=UTC) + timedelta(hours=hour, minutes=minute)


def box(west=-90, south=38, size=2):
    east, north = west + size, south + size
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def coords(points):
    return [{"lon": lon, "lat": lat} for lon, lat in points]


def bulletin(text=None, **changes):
    """Thunderstorms from 14:00Z to 18:00Z. A change to ... leaves the key out."""
    record = {"validTimeFrom": at(14).timestamp(), "validTimeTo": at(18).timestamp(), "hazard": "TS"}
    record |= {"coords": coords(box()), "rawSigmet": text} | changes
    return {key: value for key, value in record.items() if value is not ...}


def drawn(coordinates=None, kind="Polygon", **properties):
    geometry = {"type": kind, "coordinates": coordinates or [box()]}
    times = {"from": at(14).isoformat(), "until": at(18).isoformat()}
    return {"type": "Feature", "geometry": geometry, "properties": times | properties}


def file_of(document, name="weather.json"):
    return InputFile.of_bytes(name, json.dumps(document).encode())


def read(*records, **options):
    return import_weather(file_of(records), day(), **options)


def mentions(sentences, *words):
    return any(all(word in sentence for word in words) for sentence in sentences)
