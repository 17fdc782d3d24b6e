"""Days of operation, in the ways that timetables write them. Monday is 1, as in IATA's schedules."""

import re
from collections.abc import Iterable
from typing import NamedTuple

WEEK = frozenset(range(1, 8))
NAMES = ("MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY")
_SHORT = {"M": 1, "T": 2, "DI": 2, "W": 3, "MI": 3, "WEDS": 3, "R": 4, "DO": 4, "F": 5, "SO": 7}
_WORDS = {
    "DAILY|DLY|D|EVERY ?DAY|ALL( DAYS| WEEK)?|T[ÄA]GLICH": WEEK,
    "(WEEK|WORK) ?DAYS?": WEEK - {6, 7},
    "WEEK ?ENDS?": frozenset({6, 7}),
}
_GAP = "-._ 0·•*–/"  # what stands for a day with no flight
_NAME = "|".join(
    sorted({*_SHORT, *(name[:length] for name in NAMES for length in range(2, len(name) + 1))}, key=len)[::-1]
)


class Pattern(NamedTuple):
    """A flight operates on these `days` of the week, in one of every so many `weeks`."""

    days: frozenset[int]
    weeks: int = 1


def read_patterns(texts: Iterable[str]) -> dict[str, Pattern]:
    """The pattern of each readable cell of a column.

    The column settles what 1 means: among cells such as 1111100 it is 0000001, which a spreadsheet cut short.
    """
    tidy = {text: text[:100].upper().strip() for text in texts if text}
    bare = {text: re.sub(r"^([0-9]+)\.0$", r"\1", cell) for text, cell in tidy.items()}
    are_flags = any(re.fullmatch("[01]*1[01]*1[01]*", cell) for cell in bare.values())
    patterns = {}
    for text, cell in bare.items():
        cell, _, weeks = cell.partition("/W") if re.search("/W[1-9]$", cell) else (cell, "", "1")
        days = _days(cell.zfill(7) if are_flags and re.fullmatch("[01]+", cell) else cell)
        if days is not None:
            patterns[text] = Pattern(days, int(weeks) if weeks.isdigit() else 1)
    return patterns


def weekday_named(word: str) -> int | None:
    """For a whole name or at least its first two letters."""
    word = word.upper().strip(" .")
    return next((at for at, name in enumerate(NAMES, 1) if len(word) > 1 and name.startswith(word)), None)


def _days(cell: str) -> frozenset[int] | None:
    if (placed := _by_position(cell)) is not None:
        return placed
    cell = cell.removesuffix(" ONLY").strip()
    for words, days in _WORDS.items():
        if re.fullmatch(words, cell):
            return days
    if match := re.fullmatch(r"(.*?)[ ,]*(?:\bEX(?:CEPT|CL?)?\.?|(?:^D?|\b)X|\bNOT)(?: ON)? ?(.+)", cell):
        usual, excepted = _days(match[1] or "DAILY"), _days(match[2])
        return None if usual is None or excepted is None else usual - excepted
    return _numbered(cell) if re.search("[0-9]", cell) else _named(cell)


def _by_position(cell: str) -> frozenset[int] | None:
    """Seven places, one for each day: 1.3.5.., M-W-F--, SMTWTFS, YYYYYNN or 1111100."""
    if len(cell) != len(NAMES):
        return None
    for marks, first, gaps in (
        ("1234567", 1, _GAP + ("X" if re.search("[1-7]", cell) else "")),
        ("MTWTFSS", 1, _GAP),
        ("SMTWTFS", 7, _GAP),
        *((mark * 7, 1, _GAP + "N") for mark in "1YX"),
    ):
        if all(letter == mark or letter in gaps for letter, mark in zip(cell, marks, strict=True)):
            return frozenset((first + at - 1) % 7 + 1 for at, letter in enumerate(cell) if letter not in gaps)
    return None


def _numbered(cell: str) -> frozenset[int] | None:
    """135, "1, 3, 5" or 1-5. A spreadsheet drops the first zeros of 0030500."""
    if cell.isdigit() and "0" in cell:
        return _by_position(cell.zfill(7)) or None
    cell = re.sub(r"^[\[(]|[])]$", "", cell)
    items = re.split(" *[,;] *", cell)
    days: set[int] = set()
    for item in items:
        if span := re.fullmatch("([1-7]) ?(?:-|–|TO) ?([1-7])", item):
            days |= _span(int(span[1]), int(span[2]))
            continue
        digits = re.findall("[1-7]", item)
        if not re.fullmatch(r"[-1-7._ ·•*–/+&]+", item) or len(set(digits)) < len(digits):
            return None
        days.update(map(int, digits))
    return frozenset(days) or None


def _named(cell: str) -> frozenset[int] | None:
    """Mon-Fri, "Mondays and Fridays", MoWeFr or MWF. A T alone is Tuesday only where Thursday has its own."""
    if cell in ("MTWTF", "MTWTFS"):
        return frozenset(range(1, len(cell) + 1))
    cell = re.sub(r"\b(TO|THRU|THROUGH)\b|–", "-", re.sub(r"(?<=DAY)S\b|\bAND\b|[.'\"\[\]]", " ", cell))
    days: set[int] = set()
    for item in re.split("[ ,;/&+|]+", re.sub(" *- *", "-", cell).strip()):
        parts = [_run_of_names(part) for part in item.split("-")]
        if not all(parts):
            return None
        if len(parts) == 2 and len(parts[0]) == len(parts[1]) == 1:
            days |= _span(parts[0][0], parts[1][0])
        else:
            days.update(*parts)
    is_doubtful = re.search(r"\bT\b", cell) and 4 not in days
    return None if is_doubtful else frozenset(days)


def _run_of_names(letters: str) -> list[int]:
    """The days in MOWEFR or MTWTHF, or none if it is not just names."""
    names = re.findall(_NAME, letters)
    days = [_SHORT.get(name) or weekday_named(name) or 0 for name in names]
    return days if "".join(names) == letters and len(set(days)) == len(days) else []


def _span(first: int, last: int) -> set[int]:
    return {(first + step - 1) % 7 + 1 for step in range((last - first) % 7 + 1)}
