"""The cells of xlsx and parquet files, as the text that a CSV of them would hold."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import IO, Any

from holdshort.errors import InputError
from holdshort.scenario.ceilings import MEGABYTE, require_at_most

Rows = Iterator[list[str]]
_CELL = re.compile(rb'<(?:\w+:)?c (?:[^<>]*? )?r="([A-Z]{1,9})(\d{1,12})"')
_BUILT_IN_PERCENT_FORMATS = ("9", "10")
_BATCH = 20_000


def sheets_of(data: bytes, name: str) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet of an xlsx workbook."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{name} is not an xlsx workbook. Save it as xlsx or CSV.")
        for part in archive.namelist():
            if part.endswith(".xml"):
                _require_modest(archive.read(part), name)
        shares = _percent_cells(archive)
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
        raise InputError(f"{name} cannot be read as an xlsx workbook ({error}).") from None


def _require_modest(sheet: bytes, name: str) -> None:
    """A sheet is read as a full rectangle, so one far-off cell could take all the memory."""
    rows = columns = 0
    for cell in _CELL.finditer(sheet):
        rows, columns = max(rows, int(cell[2])), max(columns, _column_number(cell[1].decode()))
    require_at_most("cells in a sheet", rows * columns, name)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _percent_cells(archive: zipfile.ZipFile) -> dict[str, list[tuple[int, int]]]:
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
    cells: dict[str, list[tuple[int, int]]] = {}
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
    return str(cell)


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
            columns = [column.cast(arrow.string()).fill_null("").to_pylist() for column in batch.columns]
            yield from map(list, zip(*columns, strict=True))
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read as parquet ({error}).") from None
