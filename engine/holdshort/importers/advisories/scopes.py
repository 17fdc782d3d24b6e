"""Whose departures a real advisory holds."""

import re
from typing import Any

from holdshort.airspace.published.centers import TIERS
from holdshort.airspace.regions import CANADIAN_CENTERS, real_airport, table_name
from holdshort.importers.advisories.documents import Advisory
from holdshort.importers.advisories.layout import CENTERS, UnusableError, excerpt, loose, one_line, squeezed
from holdshort.importers.advisories.vocabulary import KNOWN, NARROWING
from holdshort.importers.advisories.wording import FLIGHTS, Statement

_TIERS = {tier.upper(): tier for tier in TIERS} | {"TIER1": "1stTier", "FIRSTTIER": "1stTier"}
_TIERS |= {"TIER2": "2ndTier", "SECONDTIER": "2ndTier"}
_FILLER = frozenset(
    ["NONE", "AND", "N", "A", "MANUAL", "DEP", "DEPS", "NIL", "ALL", "THE", "TO", "FOR", "ONLY"]
)
_EVERY_FLIGHT = re.compile(r"ALL(DEP(ARTURES|S)?|_?FLIGHTS|CARRIERS|AIRCRAFT)?|")
_CONTIGUOUS_US = re.compile(
    rf"(?:ALL\s*)?(?:{loose('CONTIGUOUS')}(?:\s*U\.?\n?S\.?)?|\bCONUS\b)"
    rf"(?:\s*{loose('DEP')}(?:\n?{loose('ARTURES')}|S)?)?(?:\s+ONLY(?![ \t]+\w))?"
)
_CONDITION = re.compile(
    r"\b(?:EXCEPT|EXCLUDING|EXCL|NOT|MINUS|VIA|OVER|NORTH|SOUTH|EAST|WEST)\b(?=\s).*", re.DOTALL
)
_AIRPORT = re.compile(r"[KCPTM][A-Z0-9]{3}|[A-Z][A-Z0-9]{2}")


def facilities(text: str) -> tuple[list[str], list[str], list[str]]:
    """The centers, the airports and the other words of a list, whose lines may break inside a name."""
    text, condition = split_condition(text)
    if re.fullmatch(r"(\s*(?:[A-Z0-9]\s*){3,4}/)+\s*(?:[A-Z0-9]\s*){3,4}", text):
        text = squeezed(text)
    words: list[str] = []
    for word in re.findall(r"[^\s/,.;]+", text):
        short = words and min(len(word), len(words[-1])) < 3 and 3 <= len(words[-1] + word) <= 4
        if short and _AIRPORT.fullmatch(words[-1] + word) and not _is_piece_of_next(words[-1], word):
            words[-1] += word
        else:
            words.append(word)
    words = [word for word in dict.fromkeys(words) if word not in _FILLER]
    centers = [word for word in words if word in CENTERS]
    airports = [word for word in words if word not in CENTERS | KNOWN and _AIRPORT.fullmatch(word)]
    return centers, airports, [word for word in words if word not in centers + airports] + condition


def split_condition(text: str) -> tuple[str, list[str]]:
    """A list of places, and any words such as "EXCEPT KBOS" or "VIA OBH" whose codes are no part of it."""
    text = text.upper()
    found = _CONDITION.search(text)
    return (text[: found.start()], [one_line(found[0])]) if found else (text, [])


def same_place(code: str) -> str:
    """One name for all the codes of a center or an airport."""
    real = None if code in CENTERS else real_airport(code)
    return real["icao"] if real else table_name(code)


def other_flights(advisory: Advisory) -> str:
    """What its list of flights says, besides that it includes all, or all from the contiguous US."""
    text = _CONTIGUOUS_US.sub(" ", advisory["flights"].upper())
    return "" if _EVERY_FLIGHT.fullmatch(squeezed(text)) else text


def _is_piece_of_next(before: str, word: str) -> bool:
    return before in CENTERS and before + word not in CENTERS


def scope_of(advisory: Advisory) -> dict[str, Any]:
    """The keys of a `Scoped` initiative. The centers that it lists win over the tier that it names."""
    text, flights = (advisory["scope"] or advisory["facilities"]).upper(), other_flights(advisory)
    is_contiguous = bool(_CONTIGUOUS_US.search(f"{advisory['flights'].upper()} / {text}"))
    keys, unread = _scope(_CONTIGUOUS_US.sub("ALL", text))
    listed = [one for one in advisory.statements if one.where == FLIGHTS and not one.is_used]
    if listed and not text:
        keys, unread = _scope(flights)
        for statement in listed:
            statement.is_used = True
    if unread and (keys.keys() <= {"origins"}):
        keys = {}  # words of three letters in a sentence are not airports
    if not keys and (text or listed):
        raise UnusableError(f'its scope "{excerpt(text or flights)}" could not be read')
    if unread:
        advisory.warnings.append(
            f'"{excerpt(" ".join(unread))}" in its scope was not understood, and is not used.'
        )
    if not keys and not is_contiguous:
        advisory.warnings.append("it gives no scope, so it holds flights from everywhere.")
    if not keys or keys.get("tier") == "ALL":
        # The tier ALL is the twenty centers, to which Canadian airports can be added.
        keys = keys | {"tier": "ALL"} if is_contiguous else {}
    keys = _with_exceptions(advisory, keys)
    for statement in advisory.says("only", "exempt", "released", "tier"):
        statement.is_used = statement.is_used or _honour(statement, keys, text)
    _warn_about_canada(advisory, keys, text, is_contiguous)
    return keys | {"contiguous_us_only": is_contiguous}


def _honour(statement: Statement, keys: dict[str, Any], scope: str) -> bool:
    """Narrow the scope as the statement says, if a scope can say that."""
    if statement.meaning == "tier":
        tier = _TIERS[squeezed(statement.value)]
        return keys.get("tier") == tier or f"({tier.upper()}" in scope
    named = {same_place(code) for code in statement.codes}
    centers, origins = keys.get("centers", []), keys.get("origins", [])
    airports = [code for code in statement.codes if code not in CENTERS]
    is_only = statement.meaning == "only"
    kept = [code for code in centers + origins if (same_place(code) in named) == is_only]
    if is_only and (len(kept) < len(named) or keys.keys() & {"scope_nm", "tier"}):
        return False
    if not is_only and len(airports) < len(statement.codes) and not (centers and kept):
        return False
    if kept:
        keys["centers"] = [code for code in centers if code in kept]
        keys["origins"] = [code for code in origins if code in kept]
    if not is_only:
        keys["exempt_origins"] = list(dict.fromkeys([*keys["exempt_origins"], *airports]))
    return True


def _warn_about_canada(advisory: Advisory, keys: dict[str, Any], scope: str, is_contiguous: bool) -> None:
    places = [same_place(code) for key in ("centers", "origins") for code in keys.get(key, ())]
    lists_canada = any(code in CANADIAN_CENTERS or code.startswith("C") for code in places)
    if keys.get("centers") and not lists_canada and (added := re.search(r"\+\s*(?:CZ|CANADA)\w*", scope)):
        advisory.warnings.append(
            f'its scope has "{added[0]}" but lists nothing in Canada, so none is held there.'
        )
    is_open = not (keys.get("centers") or keys.get("tier") or is_contiguous or lists_canada)
    if is_open and re.search(r"CANADIAN[A-Z]*INCLUDED:NONE", squeezed(advisory.body)):
        advisory.warnings.append(
            "it includes no Canadian airports, but is not limited to the contiguous US. "
            "Here it holds any that lie in its scope."
        )


def _scope(text: str) -> tuple[dict[str, Any], list[str]]:
    keys: dict[str, Any] = {}
    is_tier = squeezed(text).strip("()").partition("+")[0] in _TIERS
    text, unread = (text.upper(), []) if is_tier or "COAST)" in text.upper() else split_condition(text)
    keywords = re.findall(r"\(([^()]*)\)", text)
    rest = re.sub(r"\([^()]*\)", " ", text)
    if squeezed(rest).partition("+")[0] in _TIERS or (
        rest.strip() and _EVERY_FLIGHT.fullmatch(squeezed(rest))
    ):
        keywords, rest = [rest if squeezed(rest).partition("+")[0] in _TIERS else "ALL"], ""
    if distance := re.match(r"\s*(\d(?:[,\n]?\d){1,4})\s*(?:NM|MILES)?(?!\w)", rest):
        keys["scope_nm"], rest = float(re.sub(r"\D", "", distance[1])), rest[distance.end() :]
    centers, airports, others = facilities(rest)
    named = [part for keyword in keywords for part in squeezed(keyword).split("+")]
    others += [] if centers or keys else [part for part in named if part not in (*_TIERS, "MANUAL")]
    if centers or keys:  # the name of a list that follows says nothing more, but "(JETS ONLY)" does
        unread += [words for words in keywords if NARROWING.search(words) or re.search(r"^\s*-", words)]
    tier = next((_TIERS[word] for word in named + others if word in _TIERS), None)
    if keys:
        others += centers
    elif centers:
        keys["centers"] = centers
    elif tier:
        keys["tier"] = tier
    return keys | ({"origins": airports} if airports else {}), unread + [w for w in others if w not in _TIERS]


def _with_exceptions(advisory: Advisory, keys: dict[str, Any]) -> dict[str, Any]:
    centers, airports, unread = facilities(advisory["added"])
    if keys:
        keys["origins"] = list(dict.fromkeys([*keys.get("origins", ()), *airports]))
        if keys.keys() & {"scope_nm", "tier"}:
            unread += centers
        else:
            keys["centers"] = list(dict.fromkeys([*keys.get("centers", ()), *centers]))
        if unread:
            advisory.warnings.append(f"{excerpt(' '.join(unread))} could not be added to its scope.")
    centers, keys["exempt_origins"], unread = facilities(advisory["exempt"])
    if remaining := [center for center in keys.get("centers", ()) if center not in centers]:
        keys["centers"] = remaining
    else:
        unread += centers
    if unread:
        advisory.warnings.append(f"{excerpt(' '.join(unread))} could not be made exempt.")
    return keys
