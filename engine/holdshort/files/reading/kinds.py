"""Kinds of file that we do not read, told by their first bytes so that a refusal can name them."""

import re
from typing import NamedTuple

from holdshort.errors import InputError


class _Kind(NamedTuple):
    start: bytes  # a pattern for how the file begins
    name: str
    advice: str = "Export its table as CSV."


# How files begin that the import of weather also knows, and has advice of its own for.
SQLITE, SHAPEFILE = rb"SQLite format 3\0", rb"\0\0\x27\x0a"
IMAGES = {
    rb"\x89PNG": "a PNG image",
    rb"\xff\xd8\xff": "a JPEG image",
    rb"GIF8[79]a": "a GIF image",
    rb"II[*+]\0|MM\0[*+]": "a TIFF or GeoTIFF image",
    rb"RIFF[\s\S]{4}WEBP|BM[\s\S]{4}\0{4}": "an image",
}

_COPY = "Copy its text into a plain text file, or its table into a spreadsheet."
_UNPACK = "Unpack it first."
_OFFICE_97 = rb"\xd0\xcf\x11\xe0"
_WORD_97, _WORKBOOK_97 = (re.escape(part.encode("utf-16-le")) for part in ("WordDocument", "Workbook"))
_BINARY = (
    _Kind(rb"\s*%PDF-", "a PDF document", _COPY),
    _Kind(rb"PK\x03\x04(?!.*xl/workbook).*word/document", "a Word document", _COPY),
    _Kind(_OFFICE_97 + b"(?!.*" + _WORKBOOK_97 + b").*" + _WORD_97, "a Word document", _COPY),
    _Kind(_OFFICE_97 + rb".*_\0_\0s\0u\0b\0s\0t\0g\0", "an Outlook message", _COPY),
    _Kind(rb"PK\x03\x04(?!.*xl/workbook).*ppt/presentation", "a PowerPoint presentation", _COPY),
    _Kind(rb"PK\x03\x04.{,80}opendocument\.text", "an OpenDocument text", _COPY),
    _Kind(rb"PK\x03\x04.*Index/Document\.iwa", "an Apple Numbers or Pages document"),
    _Kind(rb"PK\x03\x04.*xl/workbook\.bin", "a binary Excel workbook (xlsb)", "Save it as xlsx or CSV."),
    _Kind(rb"\{\\rtf", "an RTF document", _COPY),
    _Kind(SQLITE, "a SQLite database"),
    _Kind(rb".{4}Standard (Jet|ACE) DB", "an Access database"),
    _Kind(rb".{8}DUCK.\0", "a DuckDB database"),
    _Kind(rb"ARROW1\0|FEA1.{,8}\0", "an Arrow or Feather file", "Save it as parquet or CSV."),
    _Kind(rb"Obj\x01", "an Avro file", "Save it as parquet or CSV."),
    _Kind(rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c}\]]", "a Python pickle", "Save it as parquet or CSV."),
    _Kind(rb"RD[AX][23]\n|X\n\0\0\0", "an R data file"),
    _Kind(rb"<stata_dta>", "a Stata data file"),
    _Kind(rb"\$FL[23]@", "an SPSS data file"),
    _Kind(rb"MATLAB \d\.\d MAT-file", "a MATLAB data file"),
    _Kind(rb"\x89HDF|CDF[\x01\x02\x05]", "an HDF5 or NetCDF file", ""),
    _Kind(rb"GRIB.{3}[\x01\x02]", "a GRIB weather grid", ""),
    _Kind(SHAPEFILE + rb"\0{20}", "a shapefile", "Convert it to GeoJSON."),
    _Kind(b"|".join(IMAGES), "a picture", ""),
    _Kind(rb"7z\xbc\xaf", "a 7z archive", _UNPACK),
    _Kind(rb"Rar!\x1a", "a RAR archive", _UNPACK),
    _Kind(rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    _Kind(rb".{257}ustar(\0|  \0)", "a tar archive", _UNPACK),
    _Kind(rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file itself, with git lfs pull."),
)
SSIM_START = (
    rb"\s*1AIRLINE STANDARD SCHEDULE|(?:[^\n]*\n){,12}3[A-Z ][A-Z0-9 ]{3}[0-9 ]{8}[A-Z]\d\d[A-Z]{3}\d\d"
)
_FLIGHT_ROWS = "Convert it to a table with a row for each flight."
_NO_TABLES = (
    _Kind(SSIM_START, "an SSIM schedule", "holdshort import-flights reads those."),
    _Kind(rb'\s*(\{\s*["}]|\[\s*(\[|\{\s*["}]|\]\s*$))', "JSON", "Convert its records to a CSV table."),
    _Kind(
        rb"(?i)\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head|body|meta|table|div)[\s>]",
        "a web page (HTML)",
        "If it shows a table, open it in a spreadsheet and save it as xlsx or CSV.",
    ),
    _Kind(rb"\s*<(\?xml|kml|\w+ xmlns|\w+>\s*<)", "XML", "Convert its records to a CSV table."),
    _Kind(rb"BEGIN:VCALENDAR", "an iCalendar file", _FLIGHT_ROWS),
    _Kind(
        rb"\S+ \S{4} \S{4} \S+ \d{6} \d{6} \d+ \d+ \d \S+ \d{6} \d{6} ",
        "a EUROCONTROL SO6 file of flight segments",
        _FLIGHT_ROWS,
    ),
    _Kind(
        rb"(?:[^\n]{,70}\n){,4}(SSM|ASM|SCR|SIR|SAL)\r?\n(UTC|LT|/|[SW]\d\d)",
        "an IATA schedule or slot message (SSM, ASM or SCR)",
        "Ask for the whole schedule as an SSIM file, or as a table.",
    ),
    _Kind(rb"(?:[^\n,;\t]{,70}\n){,4}\(FPL-", "a list of ICAO flight plans", _FLIGHT_ROWS),
)


def refuse_known_binary(head: bytes, name: str) -> None:
    """Raise an InputError if a file that begins with `head` is a document, a database or the like."""
    _refuse(_BINARY, head, f"{name} is {{}}, which Holdshort does not read.")


def refuse_known_text(sample: str, name: str) -> None:
    """Raise an InputError if text that begins with `sample` is in a known format that is no table."""
    _refuse(_NO_TABLES, sample.lstrip("\ufeff").encode(errors="replace"), f"{name} is {{}}, not a table.")


def _refuse(kinds: tuple[_Kind, ...], head: bytes, sentence: str) -> None:
    for kind in kinds:
        if re.match(kind.start, head, re.DOTALL):
            raise InputError(f"{kind.name.join(sentence.rsplit('{}', 1))} {kind.advice}".rstrip())
