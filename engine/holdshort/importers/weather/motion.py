"""How a record's weather moves. A US bulletin says where it comes from; any other, where it goes."""

import math
import re
from typing import Any

import numpy as np

from holdshort.airspace.globe.geometry import NM_PER_DEGREE, near
from holdshort.files.reading.geojson import Feature
from holdshort.importers.weather.remarks import Remarks
from holdshort.importers.weather.shapes import MISSING, Shape
from holdshort.importers.weather.wording import KNOTS_IN, UNIT, Motion, Wording, bearing_of

_HEADINGS = ("headingdeg", "heading", "bearing", "course", "toward", "towards", "movingto", "movementto")
_SOURCES = ("movementdir", "movementdirdegrees", "movementdirdeg", "movementfrom", "movingfrom", "dirfrom")
_DIRECTIONS = ("dir", "direction", "directiondeg", "movementdirection", "movdir", "movedir", "motiondir")
_SPEEDS = {
    stem + ending: KNOTS_IN[unit]
    for ending, unit in {"kt": "KT", "": "KT", "kts": "KT", "knots": "KT"}.items()
    | {"kmh": "KMH", "kph": "KMH", "mph": "MPH", "ms": "MPS", "mps": "MPS"}.items()
    for stem in ("speed", "movementspd", "spd", "movementspeed", "movspd", "movespeed", "motionspeed")
}
_PHRASES = ("movement", "motion", "mov", "moving")
_LOOKS_LIKE_MOTION = re.compile(r"^(?!wind|gust).*(speed|spd|velocity|heading|motion|^mov)")


def motions_of(feature: Feature, wording: Wording, n_shapes: int, remarks: Remarks) -> list[Motion | None]:
    """One for each shape. None stands still."""
    phrase = Wording("MOV " + re.sub(r"^MOV\w* ", "", str(feature.first(*_PHRASES)).upper()))
    said = wording.motions or phrase.motions or Wording(wording.asides).motions
    if len(said) == n_shapes > 1:
        return list(said)
    given = _given(feature, remarks)
    if given and not given.speed_kt and said:  # some feeds write 0 for unknown
        given = None
    if given and given.speed_kt > 5 and wording.stands_still and not said:
        remarks.doubts.append(
            "its text says that it stands still, which was not taken. Check the front's speed."
        )
    if given and len(said) == 1 and given != said[0]:
        turn = abs((given.heading_deg - said[0].heading_deg + 180) % 360 - 180)
        if wording.says(rf"\b0*{given.speed_kt:g} ?(?!KT|KN)(?:{UNIT})"):  # the number, without its unit
            given = Motion(given.heading_deg, said[0].speed_kt)
        if turn > 45 or abs(given.speed_kt - said[0].speed_kt) > 5:
            remarks.doubts.append(
                "its text gives another motion, which was not taken. Check the front's heading and speed."
            )
    if given is None and len(said) > 1:
        remarks.doubts.append("its text gives several motions, and the first was taken. Check the fronts.")
    motion = given or next(iter(said), None)
    if motion is None:
        _explain_stillness(feature, wording, remarks)
    return [motion] * n_shapes


def motion_between(first: Shape, last: Shape, hours: float) -> Motion:
    """What carries the middle of one shape to that of the other."""
    (lon, lat), (to_lon, to_lat) = (shape.geometry.centroid.coords[0] for shape in (first, last))
    east = float(near(to_lon, lon) - lon) * np.cos(np.radians((lat + to_lat) / 2))
    heading = math.degrees(math.atan2(east, to_lat - lat))
    return Motion(round(heading) % 360, round(math.hypot(east, to_lat - lat) * NM_PER_DEGREE / hours, 1))


def _given(feature: Feature, remarks: Remarks) -> Motion | None:
    speeds = (_speed(feature.properties[key], _SPEEDS[key]) for key in _speed_keys(feature))
    speed = next((speed for speed in speeds if speed is not None), None)
    if speed is None:
        return None
    for key in _HEADINGS + _SOURCES + _DIRECTIONS:
        value = str(feature.first(key)).strip()
        if (point := bearing_of(value)) is not None:
            return Motion((point + (180 if key.endswith("from") else 0)) % 360, speed)
        if re.fullmatch(r"-?\d+(\.\d*)?°?", value) and abs(degrees := float(value.rstrip("°"))) <= 360:
            if key in _DIRECTIONS:
                remarks.assumed.append("a direction in degrees, taken as where the weather goes.")
            return Motion((degrees + (180 if key in _SOURCES else 0)) % 360, speed)
    return None


def _speed_keys(feature: Feature) -> list[str]:
    return sorted(feature.properties.keys() & _SPEEDS, key=lambda key: (key != "speedkt", key))


def _speed(value: Any, knots_in_unit: float) -> float | None:
    said = re.fullmatch(rf"(\d+(?:\.\d*)?) ?(?:({UNIT})\w*)?", str(value).strip().upper())
    if said is None or float(said[1]) in MISSING:
        return None
    factor = KNOTS_IN[said[2]] if said[2] else knots_in_unit
    return float(said[1]) if factor == 1 else round(float(said[1]) * factor, 2)


def _explain_stillness(feature: Feature, wording: Wording, remarks: Remarks) -> None:
    values = {
        key: str(value)
        for key, value in feature.properties.items()
        if key in _HEADINGS + _SOURCES + _DIRECTIONS or _LOOKS_LIKE_MOTION.search(key)
    }
    speeds = [_speed(values.get(key), 1) for key in _speed_keys(feature)]
    if wording.stands_still or Wording(" ".join(values.values()).upper()).stands_still or 0 in speeds:
        remarks.assumed.append("reported as stationary or moving little, so standing still.")
    elif values.keys() - {*_HEADINGS, *_SOURCES, *_DIRECTIONS} or wording.says(r"\bMOV\w* [^.]{0,20}\d"):
        remarks.doubts.append(
            "its motion could not be read, so it stands still. If it moves, give heading_deg and speed_kt."
        )
    elif values:
        remarks.assumed.append("a direction but an unknown speed, so standing still.")
    else:
        remarks.assumed.append("no motion given, so standing still.")
