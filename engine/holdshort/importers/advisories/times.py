"""Advisories give a day of the month and a time in UTC. The header's date supplies the rest."""

import re
from datetime import UTC, datetime, timedelta

from holdshort.importers.advisories.documents import Advisory
from holdshort.importers.advisories.layout import UnusableError, one_line, squeezed
from holdshort.importers.day_of_month import nearest_time

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
_STAMP = r"(?<!\d)(?:(\d\d?)/|(\d\d))?(\d\d):?(\d\d)(?!\d)Z?"
_PERIOD = re.compile(rf"{_STAMP}(?:[-\u2010-\u2015\u2212\ufffd]+|TO|THROUGH|THRU|UNTIL|END:){_STAMP}")
_MOST_DAYS_AWAY = 15


def period(text: str, day: datetime, last_minute: bool = False) -> tuple[datetime, datetime]:
    """Read 31/2300Z - 01/0359Z, or 312300 TO 010400.

    A program names its `last_minute`, so that one which ends at 0359Z runs up to 04:00.
    """
    found = _PERIOD.search(squeezed(text))
    if not found:
        raise UnusableError(
            f'its period "{one_line(text)[:60]}" could not be read' if text else "it has no period"
        )
    start = _time(found.groups()[:4], day)
    until = _time(found.groups()[4:], start)
    if until < start and not (found[5] or found[6]):
        until += DAY
    return start, until + MINUTE if last_minute and until.minute % 15 == 14 else until


def first_time(text: str, day: datetime) -> datetime | None:
    found = re.search(_STAMP, squeezed(text))
    return _time(found.groups(), day) if found else None


def without_times(text: str) -> str:
    """What a field says besides its times, and the words that usually come with them."""
    text = re.sub(r"(?<![A-Z])\d[\d/:\s]*Z?|[-\u2010-\u2015\u2212\ufffd]", " ", text.upper())
    return re.sub(r"\b(?:ET[AD]|FCA|FEA|ENTRY|TIME|FROM|TO|THROUGH|THRU|UNTIL|START|END|UTC)\b", " ", text)


def issue_time(advisory: Advisory, day: datetime) -> datetime | None:
    """The time of the demand list that it was worked out from, or else when it was signed or took effect."""
    signed = None
    if found := re.match(r"\d\d/\d\d/\d\d \d\d:\d\d", one_line(advisory["signature"])):
        try:
            signed = datetime.strptime(found[0], "%y/%m/%d %H:%M").replace(tzinfo=UTC)
        except ValueError:
            signed = None
    if signed and abs(signed - day) > 2 * DAY:
        signed = None
    listed = first_time(advisory["adl"], day)
    if listed is None:
        return signed or (None if advisory.is_exercise else first_time(advisory["effective"], day))
    # A list from just before midnight may be sent, and dated, just after.
    near = signed or first_time(advisory["effective"] or advisory["cancelled"] or advisory["period"], day)
    before_midnight = near and listed.hour == 23 and listed - near > 12 * HOUR
    return listed - DAY if before_midnight and not advisory.is_exercise else listed


def _time(parts: tuple[str | None, ...], near: datetime) -> datetime:
    """On the day with that number which is nearest to `near`."""
    number, hour, minute = int(parts[0] or parts[1] or near.day), int(parts[2] or 0), int(parts[3] or 0)
    midnight = near.replace(hour=0, minute=0, second=0, microsecond=0)
    day = nearest_time(number, timedelta(), midnight, within_days=_MOST_DAYS_AWAY)
    if day is None or minute > 59 or hour * 60 + minute > 24 * 60:
        raise UnusableError(f"{number:02d}/{hour:02d}{minute:02d}Z is no time near {near:%Y-%m-%d}")
    return day + hour * HOUR + minute * MINUTE
