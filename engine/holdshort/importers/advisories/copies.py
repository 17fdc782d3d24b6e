"""The plain text of advisories, out of the web page, e-mail, JSON or CSV that they were saved in."""

import csv
import email
import email.policy
import html
import io
import json
import re
from collections.abc import Iterator
from typing import Any

from holdshort.importers.advisories.layout import HEADER, LABEL

_BLOCKS = (
    "br|p|div|tr|td|th|table|tbody|pre|li|ul|h[1-6]|hr|html|head|body|title|form|center|(?!o:p)[a-z]+:[a-z]+"
)
_INLINE = "a|b|i|u|em|strong|span|font|code|tt|img|input|meta|link|o:p|!doctype"
_TAG = re.compile(rf"(?i)</?(?:({_BLOCKS})|{_INLINE})(?:\s(?:\"[^\"\n]*\"|[^<>\"])*)?/?>")
_HIDDEN = re.compile(r"(?is)<(script|style)\b.*?(?:</\1>|\Z)|<!--.*?(?:-->|\Z)")
_PARTING = "\n====\n"
_REMARKS = ("comments", "remarks")


def plain_text(text: str, warnings: list[str]) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    records = _json_records(text, warnings) or _csv_records(text)
    if texts := [own for record in records if (own := _text_of(record))]:
        return _PARTING.join(map(_without_markup, texts))
    return _without_markup(_unescaped(_out_of_mail(text)))


def _json_records(text: str, warnings: list[str]) -> list[dict[str, str]]:
    """Of one JSON value, or of one on each line. A value that is damaged is read as text."""
    if not re.match(r'\s*(?:\[\s*)*[{"]', text):
        return []
    try:
        return list(_records(json.loads(text, strict=False)))
    except (ValueError, RecursionError):
        lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not all(line.lstrip().startswith("{") for _, line in lines):
        return []
    records: list[dict[str, str]] = []
    for number, line in lines:
        try:
            records += _records(json.loads(line.rstrip().rstrip(","), strict=False))
        except (ValueError, RecursionError):
            warnings.append(f"line {number:,} is not valid JSON, so it is left out.")
    return records


def _records(value: Any) -> Iterator[dict[str, str]]:
    """The strings of each object. A list of strings is the lines of one text."""
    if isinstance(value, str):
        yield {"": value}
    elif isinstance(value, dict):
        texts = {key: text for key, item in value.items() if (text := _as_text(item)) is not None}
        yield texts
        yield from _records([item for key, item in value.items() if key not in texts])
    elif isinstance(value, list):
        text = _as_text(value)
        yield from [{"": text}] if text else (record for item in value for record in _records(item))


def _as_text(value: Any) -> str | None:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "\n".join(value)
    return value if isinstance(value, str) else None


def _csv_records(text: str) -> list[dict[str, str]]:
    """The rows of a table whose cells hold advisories."""
    for delimiter in ",;\t|":
        try:
            rows = list(filter(None, csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)))
        except csv.Error:
            continue
        if len({len(row) for row in rows}) != 1:
            continue
        # Plain text is a table of one column, or with luck and commas, of several.
        has_heading = len(rows[0]) > 1 and not LABEL.search(" ".join(rows[0]))
        is_quoted = text.startswith('"') or any("\n" in cell for row in rows for cell in row)
        has_fields = any(LABEL.search(" ".join(row)) for row in rows if any(map(HEADER.search, row)))
        if has_fields and (has_heading or is_quoted):
            names = [name if name.lower() in _REMARKS else str(at) for at, name in enumerate(rows[0])]
            return [dict(zip(names, row, strict=True)) for row in rows]
    return []


def _text_of(record: dict[str, str]) -> str:
    """A record may hold the whole advisory in one string, or its header, fields and remarks apart."""
    texts = {key: _unescaped(text).replace("\r\n", "\n") for key, text in record.items()}
    headers = [text for text in texts.values() if HEADER.search(text.replace("&nbsp;", " "))]
    bodies = [text for text in texts.values() if LABEL.search(text)]
    parts = [text for text in headers if text in bodies] or [*headers[:1], *bodies]
    whole = "\n".join(parts)
    remarks = [text for key, text in texts.items() if key.lower() in _REMARKS and text not in whole]
    return "\n".join([whole, *(f"COMMENTS: {text}" for text in remarks)]) if whole else ""


def _unescaped(text: str) -> str:
    r"""Text that was copied out of JSON has \n for its line breaks."""
    if "EXERCISE:" in text or not re.search(r"\\n[A-Z ]+:", text):
        return text
    text = re.sub(r"\\u([0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), text)
    escapes = {"n": "\n", "r": "", "t": "\t", '"': '"', "/": "/"}
    return re.sub(r'\\([nrt"/])', lambda escape: escapes[escape[1]], text)


def _without_markup(text: str) -> str:
    text = text.encode("utf-8", "replace").decode()  # JSON may hold half of a surrogate pair
    if _TAG.search(text):
        text = _TAG.sub(lambda tag: "\n" if tag[1] else "", _HIDDEN.sub("", text))
        text = html.unescape(text)
    elif re.search(r"&nbsp;ADVZY|ADVZY&nbsp;", text) or (
        "EXERCISE:" not in text and re.search(r"&(?:[gl]t|#\w+);", text)
    ):
        text = html.unescape(text)
    text = re.sub("[\u200b\ufeff\x00]", "", re.sub("[\xa0\u2007\u202f]", " ", text.replace("\r", "")))
    if quoted := re.search(r"(?im)^((?:> ?)+)[ \t]*v?ATCSCC\s+ADV", text):
        text = re.sub(rf"(?m)^(?:> ?){{1,{quoted[1].count('>')}}}", "", text)
    return text


def _out_of_mail(text: str) -> str:
    """The bodies of saved e-mails, which may be in base64 or quoted-printable."""
    head = text.partition("\n\n")[0]
    if not re.match(r"From |[\w-]+: ", head) or not re.search(r"(?im)^Content-T[\w-]+:", head):
        return text
    bodies = []
    for mail in re.split(r"(?m)^(?=From \S+ +\w{3} \w{3} )", text):
        message = email.message_from_bytes(mail.encode("utf-8", "replace"), policy=email.policy.default)
        bodies.append(str(message.get("Subject", "")))
        for part in message.walk():
            data = part.get_payload(decode=True)
            if part.get_content_maintype() == "text" and isinstance(data, bytes):
                try:
                    bodies.append(data.decode(part.get_content_charset("utf-8"), "replace"))
                except LookupError:
                    bodies.append(data.decode("utf-8", "replace"))
    return "\n".join(bodies).replace("\r\n", "\n")
