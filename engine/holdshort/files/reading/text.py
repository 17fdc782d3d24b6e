"""From bytes to text, whatever the encoding, and from text to JSON."""

import codecs
import json
import re
from typing import Any

from holdshort.errors import InputError
from holdshort.files.reading.inputs import InputFile, content
from holdshort.files.reading.kinds import refuse_known_binary
from holdshort.scenario.ceilings import CEILINGS, require_at_most

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5", "koi8_r"]


class InvalidJsonError(InputError):
    """The file is text, but not one JSON document."""


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# For a file that is UTF-8 but for a stray legacy byte.
OR_WESTERN = "holdshort-or-western"
codecs.register_error(OR_WESTERN, _as_western)


def encoding_of(head: bytes, name: str, notes: list[str]) -> str:
    """The encoding of a file that begins with `head`. A code page is not marked, so its choice is noted."""
    refuse_known_binary(head, name)
    if marked := next((encoding for mark, encoding in _MARKS.items() if head.startswith(mark)), None):
        return marked
    start = head[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    if b"\0" in start:
        raise InputError(f"{name} is not a text file.")
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    unreadable = text.count("\ufffd") - head.count("\ufffd".encode())
    if unreadable > len(re.findall("[^\0-\x7f\ufffd]", text) if unreadable else ""):
        encoding = _code_page(head)
        notes.append(
            f"{name} is not UTF-8 and was read as {encoding}. If names look wrong, save it as UTF-8."
        )
        return encoding
    return "utf-8"


def _code_page(head: bytes) -> str:
    """Western text has an accent here and there, too few to detect. Other scripts fill whole words."""
    if not re.search(rb"[\x80-\xff]{4}", head):
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = b"\n".join([line for line in head.splitlines()[:-1] or [head] if not line.isascii()][:200])
    best = from_bytes(lines, cp_isolation=_OTHER_SCRIPTS).best()
    return "cp1252" if best is None else best.encoding


def read_text(file: InputFile, notes: list[str]) -> str:
    data = content(file, "megabytes of settings or GeoJSON")
    encoding = encoding_of(data, file.name, notes)
    try:
        return (
            data.decode(encoding, OR_WESTERN if encoding == "utf-8" else "strict")
            .lstrip("\ufeff")
            .replace("\r\n", "\n")
            .replace("\r", "\n")
        )
    except UnicodeError:
        raise InputError(f"{file.name} is not valid {encoding} text. Save it as UTF-8.") from None


def read_json(file: InputFile, notes: list[str]) -> Any:
    text = read_text(file, notes)
    if not text.strip():
        raise InputError(f"{file.name} is empty.")
    if text.count("[") > CEILINGS["vertices"]:  # parsed, each would take twenty times its bytes
        require_at_most("vertices", sum(1 for _ in re.finditer(r"\[\s*[-0-9]", text)), file.name)
    if re.search(r"\\u[dD][89a-fA-F]", text):
        text = re.sub(_LONE_SURROGATE, lambda match: match[1] or "?", text)
    try:
        return json.loads(text, parse_int=lambda digits: int(digits) if len(digits) < 19 else float(digits))
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg})."
        raise InvalidJsonError(f"{file.name}, line {error.lineno}: {cause}") from None
    except RecursionError:
        raise InputError(f"{file.name} is nested too deeply.") from None


# Half of a surrogate pair is valid JSON but can never be written as UTF-8. Group 1 is what to keep.
_LONE_SURROGATE = r"(?i)(\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})|\\ud[89a-f][0-9a-f]{2}"
