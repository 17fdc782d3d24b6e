"""Tables as CSV, and figures as JSON."""

import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from holdshort.runtime.threads import in_chunks, in_parts
from holdshort.scenario.names import as_arrow

# A spreadsheet runs a cell that begins so, unless it is a plain number. An apostrophe in front stops that.
# Text that already has apostrophes there gets one more, so that two names never become one.
_FORMULA = r"'*[\s]*[=+\-@]"
_PLAIN = r"[+-]?[0-9.]*"
_ROWS_ON_ONE_CORE = 10_000


def guarded(text: pd.Series) -> pd.Series:
    risky = text.str.match(_FORMULA) & ~text.str.fullmatch(_PLAIN)
    return text.mask(risky, "'" + text) if risky.any() else text


def csv_bytes(table: pd.DataFrame, *, verbatim: bool = False) -> bytes:
    """UTF-8, with ISO times in UTC, true and false, and numbers that read back exactly. No index.

    No text can run as a formula, unless `verbatim`: that is for files in which programs match names.
    """
    header = _quoted(_as_text(pd.Series([str(name) for name in table.columns], dtype="str"), verbatim))
    lines = [(",".join(header.to_pylist()) or '""').encode()]
    if table.size:
        columns = [table.iloc[:, at] for at in range(table.shape[1])]

        def convert(_: int, part: slice) -> None:
            columns[part] = [_cells(values, verbatim) for values in columns[part]]

        in_chunks(len(columns), convert, 1 if len(table) > _ROWS_ON_ONE_CORE else len(columns))
        lines += in_parts(
            len(table), lambda part: _lines([cells[part] for cells in columns]), _ROWS_ON_ONE_CORE
        )
    return b"\n".join([*lines, b""])


def _lines(columns: list[pa.Array]) -> pa.Buffer:
    rows = pc.binary_join_element_wise(*columns, _text(","))
    if len(columns) == 1:
        rows = pc.if_else(pc.equal(rows, ""), _text('""'), rows)
    return pc.binary_join(pa.LargeListArray.from_arrays([0, len(rows)], rows), _text("\n"))[0].as_buffer()


def _cells(values: pd.Series, verbatim: bool) -> pa.Array:
    """Each distinct value is looked at once, which is several times quicker than a CSV writer."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        which, distinct = values.cat.codes.to_numpy(np.int32), values.cat.categories
    else:  # among Python objects, 1 and True would count as one value
        which, distinct = pd.factorize(values.astype("str") if values.dtype == object else values)
    cells = _quoted(_as_text(pd.Series(distinct), verbatim))
    return pa.concat_arrays([pa.array([""], pa.large_string()), cells]).take(which + 1)


def _quoted(texts: pd.Series) -> pa.Array:
    cells = as_arrow(texts)
    joined = (cells.buffers()[2] or pa.py_buffer(b"")).to_pybytes()  # far quicker to search than each text
    if not any(mark in joined for mark in b'",\r\n'):
        return cells
    return as_arrow(texts.mask(texts.str.contains(r'[",\r\n]'), '"' + texts.str.replace('"', '""') + '"'))


def _text(text: str) -> pa.Scalar:
    return pa.scalar(text, pa.large_string())


def json_bytes(value: Any) -> bytes:
    """Strict JSON: numpy's values become plain ones, and NaN and infinity become null."""
    loose = json.dumps(value, default=lambda item: item.tolist() if hasattr(item, "tolist") else str(item))
    return (json.dumps(json.loads(loose, parse_constant=lambda _: None), indent=2) + "\n").encode()


def _as_text(values: pd.Series, verbatim: bool) -> pd.Series:
    """None of the values is missing."""
    if pd.api.types.is_bool_dtype(values):
        texts = ["true" if value else "false" for value in values]
    elif pd.api.types.is_datetime64_any_dtype(values):
        texts = [time.isoformat().replace("+00:00", "Z") for time in pd.to_datetime(values, utc=True)]
    elif pd.api.types.is_numeric_dtype(values):
        texts = [repr(number).removesuffix(".0") for number in values.tolist()]
    else:
        return values.astype("str") if verbatim else guarded(values.astype("str"))
    return pd.Series(texts, dtype="str")
