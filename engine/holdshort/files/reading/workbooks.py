"""The cells of workbooks (xlsx, xls, ods) and parquet files, as the text that a CSV of them would hold."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import product
from typing import IO, Any

from holdshort.errors import InputError
from holdshort.scenario.ceilings import MEGABYTE, require_at_most

Rows = Iterator[list[str]]
XLS = b"\xd0\xcf\x11\xe0"  # an xlsx with a password begins like this too
Cells = dict[str, list[tuple[int, int]]]  # by sheet, (row, column)
_CELL = re.compile(rb'<(?:\w+:)?c (?:[^<>]*? )?r="([A-Z]{1,9})(\d{1,12})"')
_BUILT_IN_PERCENT_FORMATS = ("9", "10")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_BATCH = 20_000


def sheets_of(data: bytes, name: str) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet of a workbook."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        shares = {} if data.startswith(XLS) else _inspected(zipfile.ZipFile(io.BytesIO(data)), name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {}
        for sheet in book.sheets_metadata:
            if sheet.visible == SheetVisibleEnum.Visible:
                cells = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                for row, column in shares.get(sheet.name, ()):
                    if isinstance(cells[row][column], int | float):
                        cells[row][column] = f"{cells[row][column] * 100:.10g}%"  # type: ignore[operator]
                sheets[sheet.name] = [[_text(cell) for cell in row] for row in cells]
        return sheets
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        if data.startswith(XLS):
            raise InputError(
                f"{name} is a damaged, very old or password-protected workbook. Save it as xlsx or CSV."
            ) from None
        raise InputError(f"{name} cannot be read as a workbook ({error}).") from None


def _inspected(archive: zipfile.ZipFile, name: str) -> Cells:
    """Refuse a workbook that is too large, and find its percentages."""
    if "content.xml" in archive.namelist():
        return _inspected_ods(archive, name)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(f"{name} is not an xlsx workbook. Save it as xlsx or CSV.")
    for part in archive.namelist():
        if part.endswith(".xml"):
            _require_modest(archive.read(part), name)
    return _percent_cells(archive)


def _inspected_ods(archive: zipfile.ZipFile, name: str) -> Cells:
    """An ods writes a run of equal rows or cells once, with their number."""
    from xml.etree.ElementTree import iterparse

    shares: Cells = {}
    title, row, width = "", 0, 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if (event, element.tag) == ("start", f"{_TABLE}table"):
                title, row, width = element.get(f"{_TABLE}name", ""), 0, 0
            elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
                rows, column = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1))), 0
                for cell in element:
                    columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                    column, kind = columns.stop, cell.get(f"{_OFFICE}value-type")
                    if kind or len(cell):
                        width = max(width, column)
                        require_at_most("cells in a sheet", rows.stop * width, name)
                    if kind == "percentage":
                        shares.setdefault(title, []).extend(product(rows, columns))
                row = rows.stop
                element.clear()
    return shares


def _require_modest(sheet: bytes, name: str) -> None:
    """A sheet is read as a full rectangle, so one far-off cell could take all the memory."""
    rows = columns = 0
    for cell in _CELL.finditer(sheet):
        rows, columns = max(rows, int(cell[2])), max(columns, _column_number(cell[1].decode()))
    require_at_most("cells in a sheet", rows * columns, name)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _percent_cells(archive: zipfile.ZipFile) -> Cells:
    """By sheet, the (row, column) of numbers shown as percentages. A typed 50% is stored as 0.5."""
    from xml.etree.ElementTree import fromstring

    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    formats = [*_BUILT_IN_PERCENT_FORMATS]
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in re.sub(r'"[^"]*"|\\.', "", custom.get("formatCode", "")):
            formats.append(custom.get("numFmtId", ""))
    every_style = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    percent = {str(number) for number, style in every_style if style.get("numFmtId") in formats}
    if not percent:
        return {}
    parts = {
        link.get("Id"): link.get("Target", "")
        for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    cells: Cells = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        part = parts[next(value for key, value in sheet.items() if key.endswith("}id"))]
        for cell in fromstring(archive.read(part[1:] if part[0] == "/" else f"xl/{part}")).iterfind(
            ".//{*}c"
        ):
            place = re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))
            if place and cell.get("s") in percent and cell.findtext("{*}v"):
                cells.setdefault(sheet.get("name", ""), []).append(
                    (int(place[2]) - 1, _column_number(place[1]) - 1)
                )
    return cells


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime):  # stored as a fraction of a day, so 14:30 may come back as 14:29:59.999
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0).isoformat()
    if isinstance(cell, time):
        return _text(datetime.combine(date.min, cell)).partition("T")[2]
    if isinstance(cell, timedelta):  # a time in the format [h]:mm
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def _texts(column: Any) -> list[str]:
    """Arrow writes a large float, such as a Unix time in milliseconds, with an exponent."""
    from pyarrow import compute, string, types

    texts = column.cast(string()).fill_null("")
    if types.is_floating(column.type) and compute.any(compute.match_substring(texts, "e+")).as_py():
        return ["" if value is None else _text(value) for value in column.to_pylist()]
    return texts.to_pylist()


def parquet_rows(stream: IO[bytes], name: str, ceiling: str, wanted: Callable[[str], bool] | None) -> Rows:
    """The header, then the rows, a batch at a time."""
    import pyarrow as arrow
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(stream)
        groups = [file.metadata.row_group(number) for number in range(file.num_row_groups)]
        require_at_most(
            ceiling, sum(group.total_byte_size for group in groups) / MEGABYTE, f"{name}, unpacked"
        )
        require_at_most("rows", file.metadata.num_rows, name)
        plain = [field.name for field in file.schema_arrow if not arrow.types.is_nested(field.type)]
        names = [column for column in plain if wanted is None or wanted(column)] or plain
        yield names
        for batch in file.iter_batches(_BATCH, columns=names):
            columns = [_texts(column) for column in batch.columns]
            yield from map(list, zip(*columns, strict=True))
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read as parquet ({error}).") from None
