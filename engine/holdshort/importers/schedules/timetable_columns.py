"""Which columns of a timetable mark its codeshares, and which say when each flight operates."""

import re
from collections.abc import Collection, Iterator
from itertools import product

import pandas as pd

from holdshort.importers.schedules.headers import words_of, zone_of
from holdshort.importers.schedules.listings import CODESHARE, OPERATED_BY
from holdshort.importers.schedules.weekdays import read_patterns

CODESHARE_COLUMNS = ("operator", "operating_flight", "codeshare")
CALENDAR_COLUMNS = ("days", "valid_from", "valid_until")

_OPERATING = r"(op|oper|operating|operated|cs|code ?shared|master|main|prime)"
_CODE = r"( (iata|icao|code|name|id|number|num|no|nr))*"
_DATE = r"( (date|day|dt|flight|op))*"
_VALID = r"(eff|effective|valid|validity|period|season|schedule|op|operates|operating|operation)"
_HEADERS = {  # patterns for a header's words, the surest first
    "operating_flight": (
        rf"(flight )?{_OPERATING}( carrier| airline)? (flight|flt|fl)( iata)?",
        rf"(flight )?{_OPERATING}( carrier| airline)? (flight|flt|fl){_CODE}",
        r"(code ?share|duplicate) of",
    ),
    "operator": (
        rf"(flight )?{_OPERATING}( unique)? (carrier|airline|al)( iata| code)*",
        rf"(operated|flown|op) by{_CODE}|operator{_CODE}|(flight )?{_OPERATING} (carrier|airline){_CODE}",
    ),
    "codeshare": (
        r"(is )?(code ?shared?s?|cs|dup|duplicate)( (flag|status|indicator|ind|marker|type|flight))?",
        r"(is (operating|operator|operated|master)|operating|non ?op\w*)( (flag|marker|indicator))?",
        r"(flight )?code ?shares?( \w+){1,2}",
    ),
    "valid_from": (
        rf"(local |utc )?({_VALID} )*(eff|effective|from|start|begin|first){_DATE}",
        r"date (from|start)|g[üu]ltig (ab|von)",
    ),
    "valid_until": (
        rf"(local |utc )?({_VALID} )*(to|until|till|thru|through|end|last|dis|disc\w*|expir\w*){_DATE}",
        r"date (to|until|end)|g[üu]ltig bis",
    ),
}
_NO_DATE = r"[0-9]{1,2}:?[0-9]{2}(:00)?|[A-Z]{3,4}"  # "From" and "Start" may head airports or clocks
_DAYS = r"days?\b|\b(dow|doo|doop|dop|freq|frequency|pattern|operates|jours?|d[ií]as)\b|tage?\b"


def match_timetable_columns(sample: pd.DataFrame, taken: Collection[str], departure: str) -> dict[str, str]:
    """Among the headers that are not `taken`, those of the CODESHARE_COLUMNS and CALENDAR_COLUMNS."""
    words = {header: " ".join(words_of(header)) for header in sample.columns if header not in taken}
    found: dict[str, str] = {}
    for name, patterns in _HEADERS.items():
        for pattern, header in product(patterns, words):
            is_named = re.fullmatch(pattern, words[header]) and header not in found.values()
            if is_named and not (name in CALENDAR_COLUMNS and sample[header].str.fullmatch(_NO_DATE).all()):
                found.setdefault(name, header)
    spare = {header: text for header, text in words.items() if header not in found.values()}
    for header in spare:
        if sample[header].str.contains(OPERATED_BY).any():
            found.setdefault("operator", header)
        elif marks_codeshares(sample[header]):
            found.setdefault("codeshare", header)
    days = list(_columns_of_days(sample, spare))
    if days:
        found["days"] = min(days, key=lambda header: zone_of(header) != zone_of(departure))
    return found


def marks_codeshares(cells: pd.Series) -> bool:
    """A column such as "Type" or "Status" may, by the word itself."""
    return bool(cells.str.fullmatch(CODESHARE, case=False).any())


def names_days_of_operation(header: str) -> bool:
    return bool(re.search(r"days (of )?op|\bop\w* days|\bdoop\b", " ".join(words_of(header))))


def _columns_of_days(sample: pd.DataFrame, words: dict[str, str]) -> Iterator[str]:
    for header, text in words.items():
        cells = [cell for cell in sample[header].unique().tolist() if cell]
        if re.search("arrival|offset|change|variation|month|year|time", text) or not cells:
            continue
        is_readable = len(read_patterns(cells)) > len(cells) / 2
        # A frequency of 7 is a count of flights, and a day 7 may be that of the month.
        is_number = all(re.fullmatch(r"[0-9]{1,2}(\.0)?", cell) for cell in cells)
        if names_days_of_operation(header) or (
            is_readable
            and (re.search(_DAYS, text) or "1234567" in cells)
            and (not is_number or re.search(r"^days$|week ?days?|of week|\bdow\b|of op", text))
            and "per week" not in text
        ):
            yield header
