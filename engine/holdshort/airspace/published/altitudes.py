"""The altitudes at which a preferred route may be flown, read from the FAA's free-text column."""

import math
import re
from functools import cache
from typing import NamedTuple

# In feet, or in hundreds of feet. A number with a unit of speed after it is no altitude.
_LEVEL = r"(?:FL ?)?(\d{2,5})(?!\d| ?K[TN]| ?K\b)"
_RANGE = re.compile(rf"(?:BETWEEN |BTN |FROM )?(?:SFC|{_LEVEL}) ?(?:-+|TO|THRU|AND) ?{_LEVEL}(?![-/]\d)")
_FLOOR = re.compile(
    rf"(?:AOA|AT OR ABOVE|MIN\w*(?: ALT\w*)?) ?{_LEVEL}|{_LEVEL} ?(?:AND$|(?:AND|OR|&) (?:ABOVE|ABV|HIGHER))"
)
_CEILING = re.compile(rf"(?:AOB|AT OR BELOW|MAX\w*(?: ALT\w*)?) ?{_LEVEL}")
_BEYOND = re.compile(rf"(?:(ABOVE|ABV)|BELOW|BLO|BLW) ?{_LEVEL}")
_LEVELS = re.compile(rf"{_LEVEL}(?: ?(?:[-/]|OR) ?{_LEVEL})*")
_FOR_JETS = re.compile(r"(?:[MPQ]+\d+ ?)*[MPQ]*J[MPQ]*(\d{2,3})(?!\d)")  # California's J110M90 and JM80


class Altitudes(NamedTuple):
    """Both ends are allowed."""

    floor_ft: float = 0
    ceiling_ft: float = math.inf

    def nearest(self, height_ft: float) -> float:
        """The allowed height that is closest to this one."""
        return min(max(height_ft, self.floor_ft), self.ceiling_ft)


@cache
def altitudes_of(remarks: str) -> Altitudes:
    """What a route's remarks allow a jet, such as "AOB FL260; JETS ONLY" or "110-170 INCL".

    Bare altitudes, as tower en route control gives them, are a ceiling. A few rows have their altitudes in
    the column for aircraft, so each part of the remarks is read.
    """
    parts = (_stated(_tidy(part)) for part in remarks.split(";"))
    return next(filter(None, parts), Altitudes())


def _tidy(text: str) -> str:
    """Mends 16.000, 6000` and 17O, which has a letter for its zero."""
    text = re.sub(r"(?<=\d)[.,](?=000\b)|(?<=\d)(?:[`']| ?FT\b| ?MSL\b)", "", " ".join(text.split()))
    return re.sub(r"(?<=\d)O\b", "0", text)


def _stated(text: str) -> Altitudes | None:
    if said := _RANGE.match(text):
        return Altitudes(*sorted((_feet(said[1] or "0"), _feet(said[2]))))
    floor, ceiling = _FLOOR.match(text), _CEILING.search(text)
    if floor or ceiling:
        return Altitudes(
            _feet(floor[1] or floor[2]) if floor else 0, _feet(ceiling[1]) if ceiling else math.inf
        )
    if said := _BEYOND.match(text):
        level = _feet(said[2])
        return Altitudes(floor_ft=level + 1_000) if said[1] else Altitudes(ceiling_ft=level - 1_000)
    if said := _FOR_JETS.match(text):
        return Altitudes(ceiling_ft=_feet(said[1]))
    if said := _LEVELS.match(text):
        return Altitudes(ceiling_ft=max(map(_feet, re.findall(r"\d+", said[0]))))
    return None


def _feet(digits: str) -> float:
    return float(digits) * (100 if int(digits) < 1_000 else 1)
