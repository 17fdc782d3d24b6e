"""A quick way through a large CSV that has nothing odd about it, as a program writes one."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from holdshort.files.reading.inputs import InputFile, unpacked
from holdshort.files.reading.sheets import Sheet
from holdshort.scenario.ceilings import MEGABYTE

LEAST_BYTES, MOST_BYTES = 20_000, 64 * MEGABYTE  # it is read whole


def plain_columns(file: InputFile, sheet: Sheet, most_rows: int) -> pd.DataFrame | None:
    """What `sheet.rows` hold, by row number and position; or None, which leaves any fault to those rows."""
    if not sheet.delimiter:
        return None
    with unpacked(file) as stream:
        header, body = stream.readline(MEGABYTE), stream.read(MOST_BYTES)
    is_plain = (
        LEAST_BYTES < len(body) < MOST_BYTES
        and header.removesuffix(b"\n").removesuffix(b"\r") == sheet.delimiter.join(sheet.header).encode()
        and not any(
            mark in part for mark in (b'"', b"\0", b"\x1a", b"\xef\xbb\xbf") for part in (header, body)
        )
    )
    if not is_plain:
        return None
    names = [str(at) for at in range(len(sheet.header))]
    try:
        table = csv.read_csv(
            pa.py_buffer(body),
            # A line that is longer than two blocks fails here, and so meets the usual limit on a line.
            csv.ReadOptions(column_names=names, use_threads=False, block_size=MEGABYTE // 2),
            csv.ParseOptions(delimiter=sheet.delimiter, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:  # rows of other widths, or not UTF-8
        return None
    may_be_dropped = pc.is_in(pc.utf8_trim_whitespace(table[0]), pa.array(["", sheet.header[0]]))
    if len(table) > most_rows or pc.any(may_be_dropped).as_py():
        return None
    columns = {at: pd.array(column, "str") for at, column in enumerate(table.combine_chunks().columns)}
    return pd.DataFrame(columns, pd.Index(np.arange(2, len(table) + 2)))
