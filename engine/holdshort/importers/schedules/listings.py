"""What each row of a schedule says about who sells its flight and who operates it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from holdshort.importers.schedules.headers import words_of
from holdshort.scenario.columns import FALSE, NO_NUMBER, TRUE

AIRLINE = "[A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z]"
CODESHARE = "(?:is ?)?code ?shared?(?: flight)?"
OPERATED_BY = r"(?i)\b(?:operated by|op\.? by|opb|code ?share (?:of|with))\b:? *"
_DESIGNATOR = re.compile(rf"\b({AIRLINE})[ -]?0*([0-9]{{1,4}}[A-Z]?)\b")
_IS_CODESHARE = rf"{CODESHARE}|cs|c|d|dup(licate)?|\*|marketing|marketed|non.?op\w*"
_IS_OPERATING = r"(is ?)?operat(or|ing|ed)( flight)?|o|op|master|main|prime"


class Listing(NamedTuple):
    """One row. Text is "" where the row does not say."""

    row: int
    flight: str
    designator: str  # the flight as XA101, without spaces or leading zeros
    route: tuple[str, str]
    departure: pd.Timestamp
    arrival: pd.Timestamp
    tail: str
    equipment: str
    seller: str
    operator: str  # a code or a name
    operating_flight: str
    partners: tuple[str, ...]  # other designators of the same flight, or just their airlines
    is_flagged: bool  # as a codeshare
    is_settled: bool  # the file says whether it is one

    @property
    def is_marked(self) -> bool:
        """Whether the row says, in any way, that the flight is another's."""
        is_other_flight = self.operating_flight not in ("", self.designator)
        return self.is_flagged or self.operator != self.seller or is_other_flight


def sellers_of(table: pd.DataFrame) -> pd.Series:
    """Each row's group, or else its carrier."""
    return table["group"].mask(table["group"].str.lower().isin(NO_NUMBER), table["carrier"])


def read_listings(table: pd.DataFrame, mapping: Mapping[str, str]) -> Iterator[Listing]:
    """The rows that could be codeshares or have some. With no marks, those that leave together."""
    roles = ("carrier", "group", "flight", "codeshare")
    header = {name: " ".join(words_of(mapping.get(name, ""))) for name in roles}
    is_operators = {name: bool(re.search(r"\bop\b|operat|master|main", header[name])) for name in roles}
    flag_means_operating = is_operators["codeshare"] and not re.search("share|non", header["codeshare"])
    carrier = table["carrier"].str.upper()
    prefix = table["flight"].str.upper().str.extract(f"^{_DESIGNATOR.pattern}")[0].fillna(carrier)
    is_airline = prefix.str.isalpha() & (prefix.str.len() == carrier.str.len())  # F101 is no flight of "F1"
    sellers = prefix.where(is_airline | is_operators["carrier"], carrier)
    if names_sellers := header["group"] not in ("", "group"):  # a plain "group" may be any grouping
        sellers = sellers_of(table).str.upper()
    has_marks = names_sellers or any(
        table[name].any() for name in ("operator", "operating_flight", "codeshare")
    )
    is_remarks = table["operator"].str.contains(OPERATED_BY).any()
    telling = table.duplicated(["origin", "destination", "departure"], keep=False) | has_marks
    for row in table.assign(seller=sellers)[telling].itertuples():
        own = _DESIGNATOR.match(row.flight.upper())
        designator = own[1] + own[2] if own else row.flight
        operator, operating_flight = _operated_by(row, is_remarks)
        mark = _filled(row.codeshare)
        flag = _flag(mark.lower(), flag_means_operating)
        partners = [] if flag is not None else list(map("".join, _DESIGNATOR.findall(mark)))
        if flag is None and re.fullmatch(f"(?:{AIRLINE})(?:[ ,;/]+(?:{AIRLINE}))*", mark) and not partners:
            partners = re.findall(AIRLINE, mark)
        yield Listing(
            row=row.Index,
            flight=row.flight,
            designator=designator,
            route=(row.origin, row.destination),
            departure=row.departure,
            arrival=row.arrival,
            tail=row.tail,
            equipment=row.equipment.upper(),
            seller=row.seller,
            operator=operator or row.carrier.upper(),
            operating_flight=operating_flight or (designator if own and is_operators["flight"] else ""),
            partners=tuple(partners),
            is_flagged=bool(flag) or row.flight.endswith("*"),
            is_settled=has_marks and flag is not None,
        )


def _operated_by(row: Any, is_remarks: bool) -> tuple[str, str]:
    """The operator and its flight. A column of remarks names them only after words such as "operated by"."""
    phrases = (re.split(OPERATED_BY, text, maxsplit=1) for text in (row.operator, row.codeshare, row.flight))
    unphrased = "" if is_remarks else row.operator
    operator = _filled(next((parts[1] for parts in phrases if len(parts) > 1), unphrased).strip(" )."))
    flight = _filled(row.operating_flight).removesuffix(".0")
    if named := _DESIGNATOR.search(operator):
        return named[1], named[1] + named[2]
    if named := _DESIGNATOR.fullmatch(operator + flight if flight.isdigit() else flight):
        return operator or named[1], named[1] + named[2]
    return operator, ""


def _filled(text: str) -> str:
    return "" if text.lower() in NO_NUMBER else text.upper()


def _flag(mark: str, means_operating: bool) -> bool | None:
    """Whether a cell marks its row as a codeshare. None if it is no flag."""
    if re.fullmatch(_IS_CODESHARE, mark):
        return True
    if not mark or re.fullmatch(_IS_OPERATING, mark):
        return False
    return (mark in TRUE) != means_operating if mark in (*TRUE, *FALSE) else None
