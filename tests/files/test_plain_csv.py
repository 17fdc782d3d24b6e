"""The quick way through a large, plain CSV gives what the careful reader gives."""

import csv
import io
import random

import pandas as pd
import pytest

from holdshort import InputError
from holdshort.files.reading import plain_csv, tables
from holdshort.files.reading.inputs import InputFile
from holdshort.files.writing.tables import csv_bytes
from holdshort.scenario.columns import Column, Schema

SCHEMA = Schema("t.csv", (Column("flight"), Column("origin"), Column("note")))
ROWS = [b"flight,origin,note", *(b"AA%d, ORD ,NA" % number for number in range(8))]
ODD = [
    b"", b" ", b",,", b"\x1a", b"\x1a,,", b"\xc2\xa0,,", b",DEN,x", b"flight,origin,note",
    b"A,B", b"A,B,C,", b"A,B,C,D", b'A,"B,C",D', b'A,B,"C', b"A,B,caf\xc3\xa9", b"A,B,caf\xe9", b"A,B,\0",
    b"\xef\xbb\xbfA,B,C", b"A,B,C\rD,E,F", b"A,B,\\", b"#A,null,", b"A,B,C\x0bD\xe2\x80\xa8E",
    b" flight,origin,note",
]  # fmt: skip


def read(data):
    try:
        return tables.read_cells(InputFile.of_bytes("t.csv", data), SCHEMA, [])
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("odd", ODD)
def test_both_readers_agree(odd, monkeypatch):
    for at, ending in ((0, b"\n"), (1, b"\r\n"), (4, b"\n"), (len(ROWS), b"\r\n")):
        data = ending.join([*ROWS[:at], odd, *ROWS[at:]])
        careful = read(data)
        with monkeypatch.context() as patch:
            patch.setattr(plain_csv, "LEAST_BYTES", 0)
            quick = read(data)
        if isinstance(careful, str):
            assert quick == careful
        else:
            pd.testing.assert_frame_equal(quick, careful, check_index_type=True)


def test_a_plain_file_takes_the_quick_way(monkeypatch):
    monkeypatch.delattr(tables, "frame_of")
    table = read(b"\n".join([ROWS[0], *ROWS[1:] * 500, b""]))
    assert table.loc[4001].tolist() == ["AA7", "ORD", "NA"]


@pytest.mark.parametrize("width", [1, 3])
def test_pythons_own_reader_gets_back_what_is_written(width):
    draw = random.Random(width)
    rows = [
        ["".join(draw.choices('a é",\r\n', k=draw.randrange(4))) for _ in range(width)] for _ in range(200)
    ]
    table = pd.DataFrame(rows, columns=["a,b", "c", 'd"'][:width])
    text = io.StringIO(csv_bytes(table, verbatim=True).decode(), "")
    assert list(csv.reader(text)) == [table.columns.tolist(), *rows]
