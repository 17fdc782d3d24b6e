"""Wording that ends or narrows a bulletin, in its text or in any title, remark or comment beside it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from holdshort.files.reading.geojson import Feature
from holdshort.importers.weather.wording import PRODUCT, SERIES, Wording, texts_of

_CANCELS = r"CANCELS|CANCELL?ING|WITHDRAWS?|TERMINATES?|DISREGARD"
_REPLACES = r"(?:SUPER[SC]ED|REPLAC|UPDAT)(?:ES|ING)|AMENDS|CORRECTS|(?:AMENDMENT|AMD|UPDATE) (?:TO|OF)"
_ENDED = (
    r"CNC?L(?:L?E?D)?|CANX|CANCEL(?:L?ED|L?ATION)?|WITHDRAWN|TERMINATED|RESCINDED|VOID|EXPIRED|ENDED"
    r"|SUPER[SC]EDED|REPLACED|NO LONGER (?:VALID|IN (?:EFFECT|FORCE)|ACTIVE|APPLIES)"
)
_NAME = (
    r"(?:(?P<office>Z[A-Z]{2}|K[A-Z]{3})\d? |CONVECTIVE |CNVTV |[A-Z]{3,4} )?"
    r"U?(?P<product>SIGMET|AIRMET|CWA)S? (?:NO |NR |#)?"
)
_AND = r",? AND | ?[,&] ?"
_LIST = rf"(?P<series>{SERIES}(?:(?:{_AND})(?:{PRODUCT} )?{SERIES})*)(?: (?:VALID )?\d{{6}}/\d{{6}})?"
_WHEN = re.compile(
    r"\b(?:AT|AS OF|WEF|EFF|EFFECTIVE|FROM|AFT|AFTER) (\d{6}|\d\d:?\d\d|\d\d(?=Z)) ?(?:Z|UTC)?\b"
)
_LOCAL = r" ?(?:L|LT|LOCAL|[AP]M|[ECMP][SD]T)\b"

# CANCEL CWA 101; CWA 101 IS CANCELLED; and CANCELLED alone
_ACTIVE = re.compile(
    rf"\b(?:{_CANCELS}|{_ENDED}|{_REPLACES}):? (?:OF )?(?:THE )?(?:{_NAME}|(?=\d{{3}}\b|\d+[ECW]\b)){_LIST}"
)
_PASSIVE = re.compile(
    rf"\b{_NAME}{_LIST}(?: FOR(?: \w+){{1,2}}?)?[ :(-]+"
    rf"(?:(?:IS|ARE|WAS|WERE|HAS|HAVE|BEEN|NOW|HEREBY|WILL|BE) )*(?:{_ENDED})\b"
)
_UNNAMED = re.compile(rf"\b(?:{_CANCELS}|{_ENDED}|(?:EXPIRES|ENDS)(?= AT))\b")

_REASON = re.compile(r" (?:DUE|BECAUSE|SINCE|AS(?! OF))\b.*|^.* SO ")
_UNSURE = re.compile(
    r"\b(?:NOT|IF|UNLESS|MAY|MIGHT|COULD|POSS\w*|EXP\w?\w?D?|EXPECT\w*|LIKELY|WILL|UNTIL CANC\w*)\b"
)
_EXCEPTION = r"ONLY|EXC|EXCP?T|EXCEPT|EXCLUD\w+"
_PART = re.compile(
    rf"\b(?:{_EXCEPTION}|PARTS?|PARTIAL\w*|PARTLY|PORTIONS?|PTNS?|HALF"
    r"|(?:NORTH|SOUTH|EAST|WEST|[NSEW]{1,3}) OF"
    r"|(?:ABV|ABOVE|BLW|BELOW) FL\d+|(?:FOR|OVER|OVR|IN) (?!TS\b|CB\b|EFFECT|FORCE|ERROR)[A-Z]+)\b"
)
_NARROWS = re.compile(
    rf"\b(?:{_EXCEPTION}|REDUCED TO|NO LONGER|(?:HAS|HAVE) (?:DSIPTD|DISSIPATED|CLEARED)"
    r"|(?:END|ENDG|ENDING|DSIPT\w*|DISSIPAT\w+) (?:BY|AT|ARND|AROUND|AFT|AFTER) \d+Z?"
    rf"|VALID (?:UNTIL |TO )?\d{{3,6}}{_LOCAL})\b"
)
_IS_OVER = re.compile(
    r"\b(?:HAS|HAVE|NO LONGER|NOT|WKND|WEAKENED|DSIPTD|DISSIPATED|DMSHD|DIMINISHED|SEE|REF)\b"
)
_TRIAL = re.compile(r"\b(?:TEST|EXER|EXERCISE)\b(?! RANGE| SITE)")
_ENDING_KEY = re.compile(r"(?:is)?(?:cancel|cnl|supersed|replace[sd]|withdrawn|amends)")
_LONGEST_QUOTE = 80


class Ended(NamedTuple):
    """A bulletin that a record ends. With no `series`, it is the record itself or its last issuance."""

    office: str = ""
    product: str = ""
    series: str = ""
    when: str = ""  # as written; empty for the time of the record that says it


@dataclass
class Endings:
    """`unclear` are passages that end or narrow something, in a way that no front can follow."""

    ended: list[Ended] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)
    is_cancellation: bool = False  # the record ends others, and has no weather of its own


def endings_of(feature: Feature, wording: Wording, is_bulletin: bool) -> Endings:
    endings = Endings()
    texts = texts_of(feature)
    own = _sentences(wording.whole)
    asides = [
        sentence
        for key, text in texts.items()
        if text not in wording.source and not _ENDING_KEY.match(key)
        for sentence in _sentences(text)
    ]
    in_text, beside = ([each for each in sentences if _read(each, endings)] for sentences in (own, asides))
    if any(re.search(rf"\b(?:{_REPLACES})\b", sentence) for sentence in in_text + beside):
        endings.is_cancellation = False
    elif in_text:
        endings.is_cancellation = not _has_own_weather(wording, own, in_text)
    elif any(ended.series for ended in endings.ended):
        is_titled_so = any(_ACTIVE.match(texts.get(key, "")) for key in ("name", "title", "label"))
        has_weather = wording.describes_weather or feature.first("hazard", "phenomenon")
        endings.is_cancellation = not has_weather and (is_bulletin or is_titled_so)
    if endings.is_cancellation:  # beside a name, CONDS HAVE ENDED is the reason and ends nothing more
        endings.ended = [each for each in endings.ended if each.series or each.when] or endings.ended
    else:
        found = [_NARROWS.search(sentence) for sentence in own + asides if sentence not in in_text + beside]
        found += [_TRIAL.search(sentence) for sentence in asides if is_bulletin]
        endings.unclear += [_around(match) for match in found if match]
    for key, value in feature.properties.items():
        if _ENDING_KEY.match(key) and str(value).upper() not in ("FALSE", "0", "N", "NO", "NONE"):
            _read_property(key, value, endings)
    endings.ended = list(dict.fromkeys(endings.ended))
    return endings


def _sentences(text: str) -> list[str]:
    """A bulletin's heading has no full stop after it, so its end stands for one."""
    text = re.sub(
        rf"(\bVALID (?:UNTIL \d{{4,6}}Z?\b|\d{{6}}/\d{{6}} [A-Z]{{4}} ?-))(?!{_LOCAL})", r"\1.", text
    )
    parts = re.split(r"\.(?!\d)|[;=!]", re.sub(r"\bNO\. ", "NO ", text))
    return [part.strip() for part in parts if part.strip()]


def _has_own_weather(wording: Wording, sentences: list[str], ending: list[str]) -> bool:
    """Weather that is only the reason does not count: CANCEL CWA 101. TS HAVE WKND."""
    at = sentences.index(ending[0])
    verb = _PASSIVE.search(ending[0]) or _UNNAMED.search(ending[0])
    before = [*sentences[:at], ending[0][: verb.start() if verb else 0]]
    after = [each for each in sentences[at + 1 :] if re.search(r"\b(?:AREA|LINE|ISOLD?|OBS|FCST)\b", each)]
    described = " ".join(each for each in before + after if not _IS_OVER.search(each))
    return bool(wording.motions or wording.tops or Wording(described).describes_weather)


def _read(sentence: str, endings: Endings) -> bool:
    """Add what the sentence ends. True if it speaks of ending at all."""
    clause = _REASON.sub("", sentence)
    clause = clause if _UNNAMED.search(clause) or _ACTIVE.search(clause) else sentence
    named = [*_ACTIVE.finditer(clause)] or [*_PASSIVE.finditer(clause)]
    first = named[0] if named else _UNNAMED.search(clause)
    if first is None:
        return False
    timed = _WHEN.search(clause, first.start())
    when = timed[1].ljust(4, "0") if timed else ""
    # A time that is local, or in a form that we do not know, must not pass for "now".
    has_odd_time = re.search(
        rf"\d{_LOCAL}" if timed else r"\b(?:AT|AS OF|WEF|EFFECTIVE) \d", clause[first.end() :]
    )
    is_unsure = any(word != "WILL" or not when for word in _UNSURE.findall(clause))
    rest = _PASSIVE.sub("", re.split(" BY | SEE ", _ACTIVE.sub("", clause))[0])
    names_another = re.search(rf"{PRODUCT} {SERIES}(?! VALID)", rest)
    is_partial = _PART.search(clause, first.end()) or re.search(r"\b(?:PART|PORTION|PTN|HALF)", clause)
    if has_odd_time or is_unsure or is_partial or (names_another and not named):
        endings.unclear.append(_around(first))
    elif not named:
        endings.ended.append(Ended(when=when))
    else:
        endings.ended += [
            Ended(match["office"] or "", match["product"] or "", series, when)
            for match in named
            for series in re.split(_AND, re.sub(rf"{PRODUCT} ", "", match["series"]))
        ]
        endings.unclear += [_around(first)] if names_another else []
    return True


def _read_property(key: str, value: object, endings: Endings) -> None:
    """Such as "cancelled": true, "cancelTime": "2026-07-08T18:30Z" or "supersedes": "101"."""
    text = " AND ".join(map(str, value)) if isinstance(value, list) else str(value)
    text = " ".join(text.upper().split())
    own = Endings()
    if text in ("TRUE", "Y", "YES") or (text == "1" and not key.endswith("s")):
        own.ended.append(Ended())
    elif key.endswith(("at", "time", "date")) or re.match(r"\d{4}-\d\d|\d{10}", text):
        own.ended.append(Ended(when=text))
    elif key.endswith(("s", "sequence")):
        _read(f"CANCELS SIGMET {text}" if re.fullmatch(_LIST, text) else f"CANCELS {text}", own)
        own.ended = [each._replace(product="") for each in own.ended if each.series]
    endings.ended += own.ended
    endings.unclear += [] if own.ended else [f"{key}: {text}"[:_LONGEST_QUOTE]]


def _around(match: re.Match[str]) -> str:
    """The match's sentence, or as much around the match as can be quoted."""
    if len(match.string) <= _LONGEST_QUOTE:
        return match.string
    begin = match.string.rfind(" ", 0, max(match.start() - 20, 0)) + 1
    return match.string[begin : begin + _LONGEST_QUOTE]
