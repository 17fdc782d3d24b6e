"""Times, in the ways that people write them. Day and month are never told apart by guessing."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta

import pandas as pd

TIME_TYPE = "datetime64[us, UTC]"
YEARS = range(1900, 2200)
UNREADABLE = "is not a date and time. Write it like 2026-07-08T14:30Z."
AMBIGUOUS = "could be day first or month first. Write it year first, like 2026-07-08T14:30Z."
# In seconds, or down to nanoseconds. 19… and 20… could be a year's digits.
UNIX_TIME = r"1[0-8][0-9]{8}(?:[0-9]{3}){0,3}(?:\.[0-9]+)?"
SERIAL_DATE = r"[3-6][0-9]{4}(?:[.,][0-9]+)?"  # a spreadsheet's days since 1899-12-30
EPOCH_1904 = timedelta(days=1462)  # what to add to those of a workbook that counts from 1904-01-01

_ISO = r"(19|20|21)[0-9]{2}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?(Z|\+00:00)?"
_MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER".split()  # noqa: SIM905
_WEEKDAY = re.compile(r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,? +")
_YEAR = r"(?P<year>\d{4}(?!\d)|\d\d(?![\d:]))"
_EITHER = re.compile(rf"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?{_YEAR}")
_DATES = [
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[A-Z]{3})[-/.](?P<day>\d\d?)(?!\d)"),
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),
    re.compile(rf"(?P<day>\d\d?)(?:ST|ND|RD|TH|\.)?[- /]?(?P<month>[A-Z]{{3,9}})\.?,?[- /]?{_YEAR}"),
    re.compile(rf"(?P<month>[A-Z]{{3,9}})\.?[- ](?P<day>\d\d?)(?:ST|ND|RD|TH)?,?[- ]{_YEAR}"),
]
_CLOCK = re.compile(
    r"(?:(?P<hour>\d\d?)(?:[:.H](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[AP]))"
    r"|(?P<digits>\d{3,4}|\d{6}))"
    r" ?(?P<half>[AP])?(?(half)\.?M\.?) ?(?:Z|ZULU|\(?UTC\)?|GMT)?"
    r" ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?: UTC)?"
)
_DATE_TIME_GROUP = re.compile(r"(\d\d)(\d{4})Z ?([A-Z]{3}) ?(\d{4}|\d\d)")  # 081430Z JUL 26
_UNIX = re.compile(UNIX_TIME)
_SERIAL = re.compile(SERIAL_DATE)
_UNIX_UNITS = {10: "seconds", 13: "milliseconds", 16: "microseconds", 19: "nanoseconds"}  # by digits


class AmbiguousDateError(ValueError):
    pass


def parse_times(values: pd.Series, day_first: bool | None = None) -> tuple[pd.Series, str]:
    """UTC times, NaT where a value is empty or unreadable, and what to tell the user about the latter."""
    if pd.api.types.is_datetime64_any_dtype(values):
        times = pd.to_datetime(values, utc=True).astype(TIME_TYPE)
        return times.where(times.dt.year.between(YEARS[0], YEARS[-1])), UNREADABLE
    which, texts = pd.factorize(values.astype("str").fillna("").str.strip())
    plain = texts.where(texts.str.fullmatch(_ISO))
    distinct = pd.Series(pd.to_datetime(plain, utc=True, format="ISO8601", errors="coerce")).astype(TIME_TYPE)
    cause, odd = UNREADABLE, distinct.isna().to_numpy()
    if odd.any():
        day_first = is_day_first(texts[odd]) if day_first is None else day_first
        parsed: list[datetime | None] = []
        for text in texts[odd].tolist():
            try:
                parsed.append(parse_time(text, day_first))
            except ValueError as error:
                parsed.append(None)
                cause = AMBIGUOUS if isinstance(error, AmbiguousDateError) else cause
        distinct[odd] = pd.array(parsed, dtype=TIME_TYPE)
    return pd.Series(distinct.array.take(which), values.index), cause


def is_day_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 18/04/2024 prove about all of them. None where none does, or where they disagree."""
    proofs = set()
    for text in texts:
        if match := _EITHER.match(_tidy(text)):
            first, second = int(match["first"]), int(match["second"])
            if max(first, second) > len(_MONTHS):
                proofs.add(first > second)
    return proofs.pop() if len(proofs) == 1 else None


def epoch_notes(column: str, texts: Iterable[str]) -> list[str]:
    """A bare number does not say what it counts, or from when. A sentence for each reading that was used."""
    examples: dict[str, str] = {}
    for text in texts:
        if _UNIX.fullmatch(text):
            examples.setdefault(_UNIX_UNITS[len(text.partition(".")[0])], text)
        elif _SERIAL.fullmatch(text):
            examples.setdefault("days", text)
    notes = []
    for unit, text in examples.items():
        time = parse_time(text)
        if unit == "days":
            notes.append(
                f"{column} was read as a spreadsheet's days since 1899-12-30, so {text} is on "
                f"{time:%Y-%m-%d}. If its workbook counts from 1904, that is {time + EPOCH_1904:%Y-%m-%d}: "
                "then write them as dates."
            )
        else:
            notes.append(
                f"{column} was read as Unix time, in {unit} since 1970 in UTC, so {text} is "
                f"{time:%Y-%m-%d %H:%M}Z."
            )
    return notes


def parse_time(text: str, day_first: bool | None = None) -> datetime:
    """One time in UTC, or a ValueError. A date alone is its midnight."""
    text = _tidy(text)
    if _UNIX.fullmatch(text):
        return datetime.fromtimestamp(int(text[:10]), UTC)
    if _SERIAL.fullmatch(text):
        minutes = round(float(text.replace(",", ".")) * 1440)
        return datetime(1899, 12, 30, tzinfo=UTC) + timedelta(minutes=minutes)
    if match := _DATE_TIME_GROUP.fullmatch(text):
        text = f"{match[1]} {match[3]} {match[4]} {match[2]}"
    day, rest = _split_date(text, day_first)
    rest = rest.lstrip("T _,/@:").removeprefix("AT ").removeprefix("- ")
    if day.year not in YEARS:
        raise ValueError(text)
    return datetime(day.year, day.month, day.day, tzinfo=UTC) + (parse_clock(rest) if rest else timedelta())


def parse_clock(text: str) -> timedelta:
    """A time of day as the time since midnight UTC, or a ValueError. 24:00 is the next midnight."""
    match = _CLOCK.fullmatch(_tidy(text))
    if match is None:
        raise ValueError(text)
    if digits := match["digits"]:
        digits = digits.zfill(4)
        hour, minute, second = int(digits[:2]), int(digits[2:4]), float(digits[4:] or 0)
    else:
        hour, minute = int(match["hour"]), int(match["minute"] or 0)
        second = float((match["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0) or (match["half"] and hour > 12):
        raise ValueError(text)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "P" else 0)
    offset = timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
    if offset > timedelta(hours=14):
        raise ValueError(text)
    return timedelta(hours=hour, minutes=minute, seconds=second) + (
        offset if match["sign"] == "-" else -offset
    )


def _tidy(text: str) -> str:
    return _WEEKDAY.sub("", " ".join(text[:100].upper().replace("−", "-").split()))


def _split_date(text: str, day_first: bool | None) -> tuple[date, str]:
    """The date that the text begins with, and what follows it."""
    if match := _EITHER.match(text):
        first, second = int(match["first"]), int(match["second"])
        if day_first is None and first != second:
            raise AmbiguousDateError(text)
        day, month = (first, second) if day_first else (second, first)
    elif match := next(filter(None, (pattern.match(text) for pattern in _DATES)), None):
        day, month = int(match["day"]), _month(match["month"])
    else:
        raise ValueError(text)
    year = int(match["year"])
    if len(match["year"]) == 2:
        year += 2000 if year < 70 else 1900
    return date(year, month, day), text[match.end() :]


def _month(text: str) -> int:
    return int(text) if text.isdigit() else [name.startswith(text) for name in _MONTHS].index(True) + 1
