"""Tables as an xlsx workbook.

XlsxWriter and openpyxl make several Python calls for each cell, which takes seconds for a national day.
Here each distinct value of a column becomes XML once. The parts are those that ECMA-376 requires.
"""

import io
import re
import zipfile
from collections.abc import Mapping
from datetime import date
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from holdshort.errors import InputError
from holdshort.version import __version__

MOST_ROWS, MOST_CHARACTERS, TITLE_LENGTH = 1_048_576, 32_767, 31  # Excel's limits
DAY_ZERO = pd.Timestamp("1899-12-30", tz="UTC")

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
# XML cannot hold these characters, so they are written as _x0001_. Text that looks so is escaped in turn.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_PROPERTIES = (
    f'<Properties xmlns="{_SCHEMAS}/officeDocument/2006/extended-properties">'
    f"<Application>Holdshort {__version__}</Application></Properties>"
)
_BOLD, _TIME = 1, 2  # places in cellXfs
_STYLES = (
    f'<styleSheet {_MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd hh:mm"/></numFmts>'
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>'
    '<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def xlsx_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook with a sheet for each table. Text is stored as text, and times are UTC."""
    texts: dict[str, int] = {}
    parts = {
        f"worksheets/sheet{number}.xml": ("worksheet", _sheet(title, table, texts))
        for number, (title, table) in enumerate(sheets.items(), 1)
    }
    shared = "".join(f'<si><t xml:space="preserve">{_written(text)}</t></si>' for text in texts)
    parts["sharedStrings.xml"] = ("sharedStrings", f"<sst {_MAIN}>{shared}</sst>")
    parts["styles.xml"] = ("styles", _STYLES)
    kinds = {name: kind for name, (kind, _) in parts.items()}
    files = {
        "[Content_Types].xml": _content_types(kinds | {"workbook.xml": "sheet.main"}),
        "_rels/.rels": _relations(
            {"xl/workbook.xml": "officeDocument", "docProps/app.xml": "extended-properties"}
        ),
        "docProps/app.xml": _PROPERTIES,
        "xl/workbook.xml": _workbook(list(sheets)),
        "xl/_rels/workbook.xml.rels": _relations(kinds),
        **{f"xl/{name}": content for name, (_, content) in parts.items()},
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), _XML + content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def _content_types(kinds: Mapping[str, str]) -> str:
    overrides = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}officedocument.spreadsheetml.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}'
        '<Override PartName="/docProps/app.xml" '
        f'ContentType="{_TYPE}officedocument.extended-properties+xml"/></Types>'
    )


def _relations(kinds: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATION}/{kind}" Target="{name}"/>'
        for number, (name, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _workbook(titles: list[str]) -> str:
    allowed = [re.sub(r"[\[\]:*?/\\']", " ", title)[:TITLE_LENGTH] for title in titles]
    sheets = "".join(
        f'<sheet name="{_written(title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, title in enumerate(allowed, 1)
    )
    return (
        f'<workbook {_MAIN} xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>"
    )


def _sheet(title: str, table: pd.DataFrame, texts: dict[str, int]) -> str:
    if len(table) >= MOST_ROWS:
        raise InputError(f"{title} has {len(table):,} rows, more than a workbook holds. Export it as CSV.")
    rows = [str(row) for row in range(1, len(table) + 2)]
    columns, widths = [], ""
    for at, name in enumerate(table.columns):
        values, opening = table.iloc[:, at], f'<c r="{_letters(at)}'
        is_time = pd.api.types.is_datetime64_any_dtype(values)
        endings = [f'" s="{_BOLD}{_ending(str(name), texts) or _ending(" ", texts)}']
        endings += _endings(values, texts)
        columns.append([end and f"{opening}{row}{end}" for row, end in zip(rows, endings, strict=True)])
        width = max(17 if is_time else 11, min(len(str(name)) + 2, 40))
        widths += f'<col min="{at + 1}" max="{at + 1}" width="{width}.7" customWidth="1"/>'
    data = "".join(
        f'<row r="{row}">{"".join(cells)}</row>' for row, *cells in zip(rows, *columns, strict=True)
    )
    return (
        f'<worksheet {_MAIN}><dimension ref="A1:{_letters(max(len(columns) - 1, 0))}{rows[-1]}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"{widths and f'<cols>{widths}</cols>'}<sheetData>{data}</sheetData></worksheet>"
    )


def _endings(values: pd.Series, texts: dict[str, int]) -> list[str]:
    if values.dtype == object:  # True and 1 would count as one value
        return [_ending(value, texts) for value in values.tolist()]
    which, distinct = pd.factorize(values)
    return np.array([*(_ending(value, texts) for value in distinct.tolist()), ""], object)[which].tolist()


def _ending(value: Any, texts: dict[str, int]) -> str:
    """A cell's XML after its address, or "" for an empty cell. New text joins the shared `texts`."""
    if isinstance(value, str):
        return value and f'" t="s"><v>{texts.setdefault(value[:MOST_CHARACTERS], len(texts))}</v></c>'
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return f'" t="b"><v>{int(value)}</v></c>'
    if isinstance(value, Real):
        return f'"><v>{float(value)!r}</v></c>' if np.isfinite(float(value)) else ""
    if isinstance(value, date):
        days = (pd.to_datetime(value, utc=True).timestamp() - DAY_ZERO.timestamp()) / 86_400
        return f'" s="{_TIME}"><v>{days!r}</v></c>'
    return _ending(str(value), texts)


def _written(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
