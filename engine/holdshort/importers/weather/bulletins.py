"""Plain text, cut into the SIGMETs, AIRMETs and center weather advisories (CWAs) that it holds."""

import re
from typing import NamedTuple

from holdshort.importers.weather.wording import PRODUCT, SERIES

AIRPORT_REPORT = (
    r"\b[A-Z][A-Z0-9]{3} \d{6}Z (?:AUTO |COR |\d{4}/?\d\d(?:\d\d)? )?(?:\d{3}|VRB)\d\d(?:G\d\d)?(?:KT|MPS)"
)

_MARKS = re.compile(
    r"(?P<heading>\b[A-Z]{4}\d\d [A-Z]{4} \d{6}\b)"  # the WMO's
    r"|(?P<subheading>\b[A-Z]{3}[A-Z0-9] (?:WST?|WA|U?CWA) \d{6}\b)"  # a US office's own
    r"|(?P<start>(?:\b[A-Z]{4} (?=SIGMET|AIRMET)(?<!SIG[ECW] )|\b(?:Z[A-Z]{2}|CONVECTIVE) )?"
    rf"{PRODUCT}(?: (?:COR )?{SERIES}(?: COR| AMD)? VALID\b|[ .]+(?:NONE|NIL)\b"
    r"| (?:SIERRA|TANGO|ZULU)[A-Z0-9 ]{0,60} VALID UNTIL))"
    rf"|(?P<report>(?:\b(?:METAR|SPECI|TAF) (?:AMD |COR )?)?{AIRPORT_REPORT})"
)
# Words after which a bulletin is only mentioned: CNL SIGMET 2 VALID 081800/082200
_MENTION = re.compile(
    r"\b(?:CNL|CNCL|CANCEL[A-Z]*|REF|SEE|SUPER[SC]EDE[SD]|REPLACE[SD]|AMENDS|UPDATES)(?: OF| BY)?"
    r" (?:(?:[A-Z]{3,4}|CONVECTIVE) )?$"
)


class Bulletins(NamedTuple):
    """`texts` each begin with the heading that they stood under. `others` are the passages between them."""

    texts: list[str]
    others: list[str]


def holds_bulletins(text: str) -> bool:
    return any(mark["start"] for mark in _MARKS.finditer(_one_line(text)))


def split_bulletins(text: str) -> Bulletins:
    """Line breaks mean nothing, since copies lose them and add them."""
    text = _one_line(text)
    marks = [mark for mark in _MARKS.finditer(text) if not _is_mention(mark)]
    found, heading = Bulletins([], []), ""
    is_heading_used = False
    for mark, end in zip(marks, [*(mark.start() for mark in marks[1:]), len(text)], strict=False):
        passage = text[mark.start() : end].strip()
        if mark["start"]:
            found.texts.append(f"{heading} {passage}".strip())
            is_heading_used = True
        elif mark["report"]:
            found.others.append(passage)
            heading, is_heading_used = "", False
        elif mark["subheading"] and not is_heading_used and not _MARKS.search(heading, 1):
            heading = f"{heading} {passage}"
        else:
            found.others.extend([heading] if heading and not is_heading_used else [])
            heading, is_heading_used = passage, False
    found.others.extend([heading] if heading and not is_heading_used else [])
    if marks and re.search("[A-Z]{3}", before := text[: marks[0].start()]):
        found.others.insert(0, before.strip())
    return found


def _is_mention(mark: re.Match[str]) -> bool:
    if not mark["start"]:
        return False
    product = mark.start() + len(re.split(PRODUCT, mark[0])[0])
    return _MENTION.search(mark.string, max(product - 40, 0), product) is not None


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f]|\\[nr]", " ", text).upper().split())
