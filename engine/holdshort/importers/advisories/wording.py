"""An advisory's title, comments and other free text, as statements about whom it holds and what it ends.

Whoever honours a statement marks it as used, and each of the others becomes a warning that quotes it. A
sentence that is neither understood nor harmless is a statement too, which nothing can use.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from holdshort.airspace.regions import real_airport
from holdshort.importers.advisories import vocabulary as words
from holdshort.importers.advisories.layout import CENTERS, excerpt, one_line
from holdshort.scenario.airlines import IATA_CODES

Meaning = Literal[
    "ends",
    "replaces",
    "goes on",
    "extended",
    "released",
    "exempt",
    "only",
    "carriers",
    "airline",
    "minutes",
    "tier",
    "unread",
]
TITLE, FLIGHTS = "title", "list of flights"

# Before a sentence is matched, @ is put before each center, # before each airport and $ before each airline.
# The advisory's own airport becomes HERE.
_CODE = re.compile(r"[@#$](\w+)")
_AND = r"(?:,? AND |, ?| ?[/&] ?| )"
_PLACES = rf"[@#]\w+(?:{_AND}[@#]\w+)*"
_CENTERS = rf"@\w+(?:{_AND}@\w+)*"
_ORIGINS = rf"(?:DEPARTURES FROM )?(?P<codes>{_PLACES})(?: DEPARTURES)?"
_KIND = r"\b(?:GS|GDP|AFP)\b"
_AT = rf"(?:THE )?(?:(?P<airports>#\w+(?:{_AND}#\w+)*) )?(?P<kinds>{_KIND}(?:{_AND}{_KIND})*)"
_IS = r"(?: (?:IS|ARE|WAS|HAS|HAVE|BEEN|NOW))*"
_AIRLINES = rf"(?P<codes>\$\w+(?:{_AND}\$\w+)*)"
_SUBS = r"(?: MAINLINE)?(?: AND | ?[&/] ?)(?:\$\w+ |ALL |THEIR )?SUBS"
_PHRASES: list[tuple[Meaning, str]] = [
    ("minutes", r"\b(?:EXEMPT )?(?:TIME|NOW) ?(?:PLUS|\+) ?(?P<value>\d{1,3})(?: MIN\w*)?\b(?: EXEMPT\b)?"),
    (
        "ends",
        rf"{_AT}(?: (?:AT|FOR) HERE)?{_IS} (?:CANCELLED|RELEASED)\b(?: (?:AT|FOR) HERE)?"
        rf"(?: FOR (?P<codes>{_CENTERS}|{_PLACES}(?= DEPARTURES))(?: DEPARTURES)?(?: ONLY)?)?"
        r"(?: (?:AT|AS OF|EFFECTIVE) (?P<value>(?:\d\d/)?\d{4})Z?\b| EFFECTIVE IMMEDIATELY)?",
    ),
    ("replaces", r"\b(?:(?:REPLACES|CANCELS|SUPERSEDES)[ /]+)+ADV\w* (?P<value>\d{1,4})\b"),
    ("ends", rf"\b(?:CANCELS?|CANCELLED OF|REPLACES|SUPERSEDES) (?:THE )?(?:HERE )?{_AT}"),
    ("ends", rf"{_ORIGINS}{_IS} RELEASED FROM (?:THE )?(?P<kinds>{_KIND})"),
    ("goes on", rf"(?P<kinds>{_KIND}){_IS} (?:(?:REMAINS|STILL) IN (?:EFFECT|PLACE)|CONTINUES|REMAINS)\b"),
    (
        "extended",
        rf"(?:(?P<kinds>{_KIND})|\bTIME){_IS} EXTEN(?:DED|SION)(?: (?:TO|UNTIL) (?P<value>\d{{4}})Z?)?\b",
    ),
    ("released", rf"{_ORIGINS}{_IS} (?:RELEASED|REMOVED)\b"),
    ("released", rf"\b(?:RELEAS(?:ED?|ING)|REMOVED) {_ORIGINS}"),
    ("exempt", rf"{_ORIGINS}{_IS} (?:EXEMPT(?:ED)?|EXCLUDED)\b"),
    ("exempt", rf"\b(?:EXEMPT(?:ING)?|EXCLUD(?:ES|ING)|EXCEPT) {_ORIGINS}"),
    ("only", rf"(?:\b(?:SCOPE REDUCED TO|INTERNAL TO|FOR) )?{_ORIGINS} ONLY\b"),
    ("carriers", rf"(?:\bFOR )?(?:CARRIERS? )?{_AIRLINES}(?:{_SUBS}(?: ONLY)?|(?: FLIGHTS)? ONLY)\b"),
    ("airline", rf"(?:\bFOR )?(?:CARRIERS? )?{_AIRLINES}(?: REQUEST\b)?"),
    ("tier", r"\b(?P<value>(?:FIRST|1ST|SECOND|2ND) ?TIER)\b"),
]
_HOLE = "\0"  # where a phrase was
_HEDGED = re.compile(rf"\b(?:{words.HEDGES}) +(?:HERE +)?{_HOLE}|{_HOLE} +(?!EXPECT\b)(?:{words.HEDGES})\b")
_NOT_YET = re.compile(
    r"\b(?:NOT|BE) (?:YET |BEEN )?(?:CANCELLED|RELEASED)|(?:CANCELLED|RELEASED) (?:FOR|IF|AT)\b"
)
_LONGEST_SENTENCE = 600


@dataclass
class Statement:
    """`codes` are the centers, airports or airlines that it is about, and `value` any number, time or tier.

    For one that `ends` initiatives, `kinds` and `airports` say which, and `codes` whom it releases, if
    not all.
    """

    meaning: Meaning
    sentence: str
    where: str
    kinds: list[str] = field(default_factory=list)
    airports: list[str] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)
    value: str = ""
    is_partial: bool = False  # of one that is unread: it seems to speak of some flights only, or of later
    is_used: bool = False

    @property
    def warning(self) -> str:
        cause = "was not understood, and is not used" if self.meaning == "unread" else "is not used"
        return f'"{excerpt(self.sentence)}", in its {self.where}, {cause}.'


def statements_in(text: str, where: str, own_airport: str = "", own_kind: str = "") -> list[Statement]:
    """Those of a title, comments or list of flights. The advisory's own airport and kind are harmless."""
    found = []
    for sentence in _sentences(text):
        found += _statements(sentence, where, own_airport, own_kind)
    return found


def suspects_in(text: str, where: str) -> list[Statement]:
    """For text that is seldom about scope: only the sentences with a word that narrows or ends something."""
    return [
        Statement("unread", sentence, where, is_partial=bool(words.NARROWING.search(plain)))
        for sentence in _sentences(text)
        if (plain := words.HARMLESS_PHRASES.sub(",", spelled_out(sentence)))
        and (words.NARROWING.search(plain) or words.CHANGING.search(plain))
    ]


def spelled_out(text: str) -> str:
    """With one spelling for each word that has several."""
    text = one_line(text).upper()
    for pattern, word in words.SPELLINGS.items():
        text = re.sub(rf"\b(?:{pattern})\b", word, text)
    return text


def _sentences(text: str) -> Iterator[str]:
    text = re.sub(r"\b(\w+)\n(?=(\w+))", _mended, text.upper())
    for sentence in re.split(r"[.;!](?:\s|$)|\n[ \t]*\n", text):
        if re.search(r"\w", sentence):
            yield one_line(sentence).rstrip(".")


def _mended(line_break: re.Match[str]) -> str:
    """The FAA's lines may break inside a word."""
    before, after = line_break[1], line_break[2]
    is_known = before + after in words.KNOWN or before + after in CENTERS
    is_one_word = is_known and not {before, after} <= words.KNOWN
    return before if is_one_word else f"{before}\n"


def _statements(sentence: str, where: str, own_airport: str, own_kind: str) -> list[Statement]:
    marked = _marked(words.HARMLESS_PHRASES.sub(",", spelled_out(sentence)), own_airport)
    rest, found = marked, []
    for meaning, pattern in _PHRASES if len(marked) <= _LONGEST_SENTENCE else _PHRASES[:1]:
        found += [_statement(meaning, match, sentence, where) for match in re.finditer(pattern, rest)]
        rest = re.sub(pattern, "," if meaning == "minutes" else _HOLE, rest)
    harmless = words.HARMLESS | {word for word, kind in words.KINDS.items() if kind == own_kind}
    harmless |= words.HARMLESS_IN_TITLES if where == TITLE else set()
    unknown = [
        clause
        for clause in re.split(r"[,()]| - ", rest)
        if not all(
            word in harmless or words.RUNWAY.fullmatch(word) for word in re.findall(r"[@#$]?\w+", clause)
        )
    ]
    if any(_HOLE in clause for clause in unknown) or _is_qualified(rest, found):
        found, unknown = [one for one in found if one.meaning == "minutes"], [rest]
    if unknown:
        found.append(Statement("unread", sentence, where, is_partial=_is_partial(marked, where)))
    return found


def _marked(text: str, own_airport: str) -> str:
    own = real_airport(own_airport)

    def mark(match: re.Match[str]) -> str:
        code, before, after = match[0], text[max(match.start() - 10, 0) : match.start()], match[1]
        if code in CENTERS:
            return f"@{code}"
        if code in words.KNOWN or words.RUNWAY.fullmatch(code):
            return code
        if before.endswith(("CARRIER ", "CARRIERS ")) or re.match(r" MAINLINE| (?:AND|&) SUBS| SUBS", after):
            return f"${code}"
        airport = real_airport(code) if len(code) > 2 else None
        if code == own_airport or (airport and airport is own):
            return "HERE"
        if code in IATA_CODES and not (airport and after.startswith(" DEPARTURES")):
            return f"${code}"
        # Most words of three letters are the code of an airport somewhere.
        is_near = airport and (airport["country"] in ("US", "CA") or len(code) == 4)
        return f"#{code}" if is_near else code

    return re.sub(r"\b[A-Z0-9]{2,4}\b(?=(.{0,12}))", mark, re.sub(r"[@#$\0]", " ", text))


def _statement(meaning: Meaning, match: re.Match[str], sentence: str, where: str) -> Statement:
    parts = match.groupdict("")
    return Statement(
        "carriers" if meaning == "airline" and where in (TITLE, FLIGHTS) else meaning,
        sentence,
        where,
        kinds=[words.KINDS[word] for word in re.findall(_KIND, parts.get("kinds", ""))],
        airports=_CODE.findall(parts.get("airports", "")),
        codes=_CODE.findall(parts.get("codes", "")),
        value=parts.get("value", ""),
    )


def _is_qualified(rest: str, found: list[Statement]) -> bool:
    """Whether the rest of a sentence, or another of its phrases, could change what a phrase means."""
    if _HOLE not in rest:
        return False
    meanings = {one.meaning for one in found}
    if "ends" in meanings and meanings & {"exempt", "only", "airline"}:
        return True
    patterns = (words.NARROWING, words.MAY_NARROW, words.CHANGING, words.DOUBTING, _CODE, _HEDGED)
    return any(pattern.search(rest) for pattern in patterns)


def _is_partial(marked: str, where: str) -> bool:
    if where == FLIGHTS or words.NARROWING.search(marked) or _NOT_YET.search(marked):
        return True
    if where == TITLE and re.search(rf"\b(?:{words.HEDGES})\b", marked):
        return True
    names_some = words.MAY_NARROW.search(marked) or _CODE.search(marked)
    return bool(names_some and (where == TITLE or words.CHANGING.search(marked)))
