"""The code in a cell that also names its airport, as in "Chicago (ORD)", "ORD - Chicago" or "ORD/KORD"."""

import re
import unicodedata
from collections.abc import Collection

import pandas as pd

from holdshort.importers.schedules.places import Place, find_places
from holdshort.scenario.problems import quoted
from holdshort.words import listing

_CODE = "[A-Z][A-Z0-9]{2,3}"
_LONGEST_NAME = 200
_LETTERS_COMPARED = 3  # of each word, so that München is Munich


def names_an_airport(text: str) -> bool:
    """Whether a cell is shaped like an airport's code, or holds a known one and no time."""
    if re.fullmatch(f"(?i){_CODE}", text):
        return True
    return not re.search(r"[0-9][:.h]?[0-9]{2}", text) and _code_in(text) is not None


def airport_codes(
    table: pd.DataFrame, notes: list[str], warnings: list[str], own: Collection[str] = ()
) -> dict[str, pd.Series]:
    """The columns origin and destination as codes in upper case.

    A cell stays as it is if it is one of the user's `own` airports, or holds no code of just one airport.
    """
    ends = {end: table[end] for end in ("origin", "destination")}
    texts = pd.concat(ends.values()).unique().tolist()
    named = [text for text in texts if not text.isalnum() and text.upper() not in own]
    codes = {text: code for text in named if (code := _code_in(text))}
    if codes:
        text, code = next(iter(codes.items()))
        notes.append(f"Airports are known by the codes in their names, so {quoted(text)} is {code}.")
    places = find_places(codes.values())
    strange = [
        f"{quoted(text)} as {code}, which is {places[code].name}"
        for text, code in codes.items()
        if not _fits(text, places[code])
    ]
    if strange:
        warnings.append(
            f"Some names do not match their codes. We read {listing(strange, 3, separator='; ')}."
        )
    return {
        end: cells.mask(cells.isin(list(codes)), cells.map(codes)).str.upper() for end, cells in ends.items()
    }


def _code_in(text: str) -> str | None:
    """Words such as SAN and LOS are codes too, so a code must stand apart from the name."""
    text = text[:_LONGEST_NAME]
    cased = text.upper() if text.islower() else text
    bracketed = " ".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", cased))
    parts = re.split(r"\s*[-–—/|:,()\[\]]\s*", cased)
    for candidates in (
        re.findall(rf"\b{_CODE}\b", bracketed),
        [part for part in parts if re.fullmatch(_CODE, part)],
        re.findall(rf"\b{_CODE}\b", cased) if not cased.isupper() or _is_just_codes(cased) else [],
    ):
        places = {
            code: place
            for code, place in find_places(candidates).items()
            # A country follows a comma, and USA and FRA are airports too.
            if _fits(text, place) or not re.search(rf", *{code}\b", cased)
        }
        if len({place.iata or code for code, place in places.items()}) == 1:
            code, place = next(iter(places.items()))
            return place.iata if place.iata in places else code
        if places:
            return None
    return None


def _is_just_codes(text: str) -> bool:
    return len(find_places(text.split())) == len(text.split())


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().replace("'", "")
    return re.findall(f"[A-Z]{{{_LETTERS_COMPARED},}}", plain.upper())


def _fits(text: str, place: Place) -> bool:
    """Whether the words beside the code, if there are any, have something of the airport's name or city."""
    words = set(_words(text)) - {"IATA", "ICAO"}
    words -= {code for code, other in find_places(words).items() if other == place}
    given = {word[:_LETTERS_COMPARED] for word in words}
    known = {word[:_LETTERS_COMPARED] for word in _words(place.name)}
    return not given or not known or bool(given & known - {"AIR", "INT"})
