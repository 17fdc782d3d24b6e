"""A schedule in the fixed-width format of chapter 7 of IATA's Standard Schedules Information Manual."""

import io
import re
from collections.abc import Iterator
from itertools import islice

import pandas as pd

from holdshort.errors import InputError
from holdshort.files.reading.inputs import InputFile, unpacked
from holdshort.files.reading.kinds import SSIM_START
from holdshort.files.reading.text import encoding_of
from holdshort.scenario.ceilings import require_at_most

_RECORD = 200  # characters
_HEAD_BYTES = 20 * _RECORD
_OPERATING_FLIGHT = "050"  # the data element by which a codeshare names the flight that operates


def is_ssim(file: InputFile) -> bool:
    with unpacked(file, "megabytes of on-time data") as stream:
        head = stream.read(_HEAD_BYTES)
    return bool(re.match(SSIM_START, head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")))


def read_ssim(file: InputFile, notes: list[str], most: int | None = None) -> pd.DataFrame:
    """The flight legs as a timetable, in text under our own headers. Rows are numbered by record.

    With `most`, only so many records are read.
    """
    legs: dict[int, dict[str, str]] = {}
    time_mode = ""
    for number, record in enumerate(islice(_records(file, notes), most), 1):
        if record[0] == "2":
            time_mode = record[1]
        elif record[0] == "3":
            if time_mode not in ("U", "L"):
                raise InputError(
                    f"{file.name}, row {number}: no SSIM carrier record (2U or 2L) comes before this flight, "
                    "so its times could be UTC or local."
                )
            legs[number] = _leg(record, is_local=time_mode == "L")
            require_at_most("flights", len(legs), file.name)
        elif record[0] == "4" and record[30:33] == _OPERATING_FLIGHT and legs:
            legs[next(reversed(legs))] |= {
                "operating_flight": record[39:47].replace(" ", ""),
                "codeshare": "Y",
            }
    if not legs:
        raise InputError(f"{file.name} is an SSIM schedule with no flight legs (records of type 3).")
    notes.append(f"{file.name} was read as an SSIM schedule. Its onward flights are not used.")
    cells = pd.DataFrame.from_dict(legs, orient="index", dtype="str").rename_axis("row")
    cells.attrs = {"file": file.name, "delimiter": ""}
    return cells


def _records(file: InputFile, notes: list[str]) -> Iterator[str]:
    """Records are usually lines, but may follow each other with no break."""
    with unpacked(file) as stream:
        encoding = encoding_of(stream.read(_HEAD_BYTES), file.name, notes)
        stream.seek(0)
        text, was_full = io.TextIOWrapper(stream, encoding, "replace"), False
        while record := text.readline(_RECORD):
            if not (was_full and record.isspace()):
                yield record.rstrip("\n").ljust(_RECORD)
            was_full = not record.endswith("\n")


def _leg(record: str, *, is_local: bool) -> dict[str, str]:
    def field(first: int, last: int) -> str:
        """By the manual's positions, which count from 1."""
        return record[first - 1 : last].strip()

    def time(clock: str, offset: str) -> str:
        return f"{clock[:2]}:{clock[2:]}{offset if is_local else 'Z'}" if clock else ""

    disclosure = field(149, 149)  # L and Z are codeshares, and with L and S the aircraft's owner operates
    return {
        "flight": field(3, 5) + field(6, 9).lstrip("0") + field(2, 2),
        "carrier": field(3, 5),
        "origin": field(37, 39),
        "destination": field(55, 57),
        "departure": time(field(44, 47) or field(40, 43), field(48, 52)),
        "arrival": time(field(58, 61) or field(62, 65), field(66, 70)),
        "days": record[28:35].replace(" ", ".") + (f"/W{field(36, 36)}" if field(36, 36) else ""),
        "valid_from": field(15, 21),
        "valid_until": field(22, 28),
        "equipment": field(73, 75),
        "service type": field(14, 14),
        "operator": field(129, 131) if disclosure in ("L", "S") else "",
        "operating_flight": "",
        "codeshare": "Y" if disclosure in ("L", "Z") else "N",
    }
