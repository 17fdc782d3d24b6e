"""From plain text to advisories and their fields."""

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime

from holdshort.importers.advisories.layout import (
    FIELD_OF,
    HEADER,
    LABEL,
    LABEL_AT_MARGIN,
    excerpt,
    one_line,
    squeezed,
)
from holdshort.importers.advisories.wording import Meaning, Statement

_OTHER_LABEL = re.compile(r"\n[ \t]*([A-Za-z][A-Za-z ,/()-]{2,60}\.*:.*)", re.DOTALL)
# A reroute ends with its effective time and its signature, which have no labels.
_FOOTER = re.compile(
    r"(?:EFFECTIVE TIME:\s*)?(?<!\S)(\d{6} ?- ?\d{6})\s+(?=\d\d/\d\d/\d\d\s+\d\d:\d\d)"
    r"|(?:(?<=RRDCC\d{3})|(?<=<))\s+(\d{6}-\d{6})\s*\Z"
)
_FREE_TEXT = ("comments", "modifications", "restrictions", "message", "signature", "effective", "id")
_LISTS = ("flights", "scope", "added", "exempt", "released", "comments", "message", "routes", "passed over")
LONGEST_TITLE = 90


@dataclass
class Advisory:
    """One advisory as printed. What its reader doubts or assumes gathers in `warnings` and `notes`.

    `strays` are the pieces of text that belong to no field. `statements` are what its free text says.
    """

    number: int | None
    facility: str
    day: datetime | None
    title: str
    body: str
    fields: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)

    def __getitem__(self, key: str) -> str:
        return self.fields.get(key, "")

    def says(self, *meanings: Meaning) -> list[Statement]:
        return [one for one in self.statements if one.meaning in meanings]

    @property
    def is_exercise(self) -> bool:
        return "HOLDSHORT" in self["exercise"]

    @property
    def is_proposal(self) -> bool:
        return "PROPOSED" in squeezed(self.title)

    @property
    def label(self) -> str:
        if self.number is None:
            return f'The text that begins "{one_line(self.body)[:40]}"'
        day = f" of {self.day:%Y-%m-%d}" if self.day else ""
        return f"Advisory {self.number:03d}{day} ({one_line(f'{self.facility} {self.title}')})"


def advisories_in(text: str) -> list[Advisory]:
    """In the order of the text. A header with no fields, as in a subject line, gives way to its advisory."""
    headers = list(HEADER.finditer(text))
    ends = [*(header.start() for header in headers), len(text)]
    found = [_advisory(None, text[: ends[0]])]
    found += [_advisory(h, text[h.end() : end]) for h, end in zip(headers, ends[1:], strict=True)]
    whole = {(one.number, one.day) for one in found if _has_substance(one)}
    return [
        one
        for one in found
        if _has_substance(one) or (one.number is not None and (one.number, one.day) not in whole)
    ]


def _has_substance(advisory: Advisory) -> bool:
    keys = {"element", "period", "rates", "cancelled", "traffic", "restrictions", "event", "exercise"}
    return bool(keys & advisory.fields.keys())


def _advisory(header: re.Match[str] | None, body: str) -> Advisory:
    number, facility, month, day, year, bare_number = header.groups() if header else (None,) * 6
    try:
        date = datetime(
            int(year or 0) + 2000 * (len(year or "") == 2), int(month or 0), int(day or 0), tzinfo=UTC
        )
    except ValueError:
        date = None
    # Our own text indents every line that goes on, so a user's words are never taken for a label.
    as_written = re.search(r"(?m)^EXERCISE: .*\nNAME: ", body)
    if not as_written:
        body = _FOOTER.sub(lambda footer: f"\nEFFECTIVE TIME: {footer[1] or footer[2]}\nSIGNATURE: ", body)
    labels = list(LABEL_AT_MARGIN.finditer(body)) if as_written else _labels(body)
    title, rest = body[: labels[0].start() if labels else len(body)].strip(), ""
    if len(title) > LONGEST_TITLE or "HAS BEEN" in title:
        first_line = title.partition("\n")[0]
        cut = len(first_line) if len(first_line) <= LONGEST_TITLE else first_line.rfind(" ", 0, LONGEST_TITLE)
        title, rest = title[: max(cut, 0)], title[max(cut, 0) :]
    digits = number or bare_number
    advisory = Advisory(int(digits) if digits else None, (facility or "").upper(), date, title.upper(), body)
    if rest:
        advisory.fields["message"] = rest
    for label, end in zip(labels, [*(label.start() for label in labels[1:]), len(body)], strict=False):
        key, value = FIELD_OF[squeezed(label[1])], body[label.end() : end]
        if key in ("element", "traffic") and key in advisory.fields:
            advisory.warnings.append("another advisory follows it with no header, and was left out.")
            break
        if key in _FREE_TEXT and (end == len(body) or key not in ("comments", "message")):
            # After a blank line comes whatever surrounded the advisory.
            value, *around = re.split(r"\n\s*\n", value if key == "comments" else value.strip())
            advisory.strays += around
        _add_field(advisory, key, value, bool(as_written))
    return advisory


def _labels(body: str) -> list[re.Match[str]]:
    """Comments may hold words such as "SCOPE:", which do not begin a field for the second time."""
    labels: list[re.Match[str]] = []
    keys: list[str] = []
    for label in LABEL.finditer(body):
        key = FIELD_OF[squeezed(label[1])]
        is_repeat = key in keys and key not in ("comments", "element", "traffic", "passed over")
        if not (is_repeat and keys[-1] == "comments"):
            labels.append(label)
            keys.append(key)
    return labels


def _add_field(advisory: Advisory, key: str, value: str, as_written: bool) -> None:
    if key not in (*_FREE_TEXT, "routes") and not as_written and (other := _OTHER_LABEL.search(value)):
        value = value[: other.start()]
        advisory.warnings.append(f'"{excerpt(other[1])}" was not understood, and is not used.')
    if key not in advisory.fields:
        advisory.fields[key] = value.rstrip() if key == "routes" else value.strip()
    elif key in _LISTS:
        advisory.fields[key] += ("\n\n" if key == "comments" else "\n") + value.strip()
    elif not squeezed(advisory[key]):
        advisory.fields[key] = value.strip()
    elif key not in _FREE_TEXT and squeezed(value) not in squeezed(advisory[key]):
        advisory.warnings.append(
            f'"{excerpt(value)}" gives one of its fields a second time, and is not used.'
        )
