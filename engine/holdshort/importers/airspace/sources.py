"""Finding the FAA's tables among what was downloaded, and reading their cells."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass

from holdshort.errors import InputError
from holdshort.files.reading.inputs import InputFile, Source, input_file, name_of
from holdshort.files.reading.sheets import key_of, open_sheet
from holdshort.files.reading.walking import as_folder, files_in

# Each table's columns. A bar parts the headers that one has had, and brackets mark one that may be absent.
LAYOUTS = {
    "FIX_BASE": "FIX_ID, LONG_DECIMAL, LAT_DECIMAL, [FIX_USE_CODE]",
    "NAV_BASE": "NAV_ID, LONG_DECIMAL, LAT_DECIMAL, NAV_TYPE, [MAG_VARN], [MAG_VARN_HEMIS]",
    "APT_BASE": "ARPT_ID, LONG_DECIMAL, LAT_DECIMAL, ICAO_ID, RESP_ARTCC_ID",
    "AWY_SEG": "AWY_ID, AWY_LOCATION, POINT_SEQ, FROM_POINT|SEG_VALUE, [TO_POINT|NEXT_SEG], AWY_SEG_GAP_FLAG",
    "DP_RTE": "DP_COMPUTER_CODE, ROUTE_PORTION_TYPE, ROUTE_NAME, BODY_SEQ, TRANSITION_COMPUTER_CODE, "
    "POINT_SEQ, POINT",
    "DP_APT": "DP_COMPUTER_CODE, BODY_NAME, BODY_SEQ, ARPT_ID",
    "STAR_RTE": "STAR_COMPUTER_CODE, ROUTE_PORTION_TYPE, ROUTE_NAME, BODY_SEQ, TRANSITION_COMPUTER_CODE, "
    "POINT_SEQ, POINT",
    "STAR_APT": "STAR_COMPUTER_CODE, BODY_NAME, BODY_SEQ, ARPT_ID",
    "CDR": "RCode, Orig, Dest, Route String",
    "PFR_BASE": "Orig|ORIGIN_ID, Dest|DSTN_ID, Route String, Type|PFR_TYPE_CODE, [Altitude|ALT_DESCRIP], "
    "[Aircraft], [Area|SPECIAL_AREA_DESCRIP], [Direction|ROUTE_DIR_DESCRIP]",
}
_OTHER_NAMES = {"CODEDSWAP_DB": "CDR", "PREFROUTES_DB": "PFR_BASE"}
_NAME = re.compile(rf"({'|'.join([*LAYOUTS, *_OTHER_NAMES])})(?![A-Z]).*\.CSV(\.GZ)?")
_DATE = "EFF_DATE"
_CEILING = "megabytes of FAA data"
_MOST_ZIPS = 2  # the whole subscription holds the CSV files in a zip of their own


@dataclass(frozen=True)
class FaaTable:
    """`rows` are the row's number and then its cells in the order of the layout, trimmed and in capitals."""

    file: str
    date: str
    rows: list[tuple[int, list[str]]]


def read_tables(sources: Iterable[Source], notes: list[str]) -> dict[str, FaaTable]:
    """By their names in `LAYOUTS`. A file given on its own wins over one in a folder or a zip."""
    found: dict[str, list[tuple[int, InputFile]]] = {}
    with ExitStack() as stack:
        for source in sources:
            for kind, rank, file in _offered(source, stack):
                found.setdefault(kind, []).append((rank, file))
        tables = {}
        for kind, offers in found.items():
            best = [file for rank, file in offers if rank == min(rank for rank, _ in offers)]
            if len(best) > 1:
                raise InputError(f"{best[0].name} and {best[1].name} are both {kind}. Give only one of them.")
            tables[kind] = _read(best[0], kind, notes)
    return tables


def _offered(source: Source, stack: ExitStack) -> list[tuple[str, int, InputFile]]:
    name = name_of(source) if as_folder(source) else input_file(source).name
    files = None if name.lower().endswith(".xlsx") else _members(source, stack)
    if files is None:
        file = input_file(source)
        return [(_kind_by_name(file) or _kind_by_header(file), 0, file)]
    offers = [
        # Where both are there, AWY_SEG_ALT has only the points at which an altitude changes.
        (kind, 1 + ("_ALT" in file.name.upper()), file)
        for file in _with_inner_zips(files, stack, _MOST_ZIPS)
        if (kind := _kind_by_name(file))
    ]
    if not offers:
        raise InputError(f"{name} holds none of the FAA's CSV files, such as FIX_BASE.csv or CDR.csv.")
    return offers


def _with_inner_zips(files: list[InputFile], stack: ExitStack, depth: int) -> Iterator[InputFile]:
    yield from files
    if depth and not any(map(_kind_by_name, files)):  # or else the zips are already unpacked
        for file in files:
            if file.name.upper().endswith("CSV.ZIP"):
                if (inner := _members(file, stack)) is None:
                    raise InputError(f"{file.name} cannot be read: it is damaged, or it is no zip.")
                yield from _with_inner_zips(inner, stack, depth - 1)


def _members(source: Source, stack: ExitStack) -> list[InputFile] | None:
    members = files_in(source, _CEILING, depth=2, keep_open=stack)
    return None if members is None else list(members.values())


def _kind_by_name(file: InputFile) -> str | None:
    """Beside each table the FAA puts a description, such as CDR_CSV_DATA_STRUCTURE.csv."""
    match = _NAME.fullmatch(file.name.upper())
    return _OTHER_NAMES.get(match[1], match[1]) if match and "STRUCTURE" not in match[0] else None


def _kind_by_header(file: InputFile) -> str:
    with open_sheet(file, set().union(*map(_keys, LAYOUTS)), []) as sheet:
        for kind in LAYOUTS:
            if not _positions(sheet.header, kind)[1]:
                return kind
    raise InputError(
        f"{file.name} has the header of none of the FAA's tables that can be read: {', '.join(LAYOUTS)}."
    )


def _keys(kind: str) -> set[str]:
    return set(map(key_of, re.split("[,|]", LAYOUTS[kind])))


def _positions(header: list[str], kind: str) -> tuple[list[int], list[str]]:
    """Where each column is, with -1 for an absent one, and the names of those that must not be absent."""
    at = {key_of(name): position for position, name in enumerate(header)}
    positions, missing = [], []
    for column in LAYOUTS[kind].split(", "):
        names = column.strip("[]").split("|")
        positions.append(next((at[key_of(name)] for name in names if key_of(name) in at), -1))
        if positions[-1] < 0 and column[0] != "[":
            missing.append(names[0])
    return positions, missing


def _read(file: InputFile, kind: str, notes: list[str]) -> FaaTable:
    with open_sheet(file, _keys(kind), notes) as sheet:
        positions, missing = _positions(sheet.header, kind)
        if missing:
            raise InputError(f"{file.name} has no column {', '.join(missing)}, which the FAA's {kind} has.")
        rows, date = [], ""
        for number, cells in sheet.rows:
            rows.append((number, [cells[at].strip().upper() if at >= 0 else "" for at in positions]))
            if not date and _DATE in sheet.header:
                date = cells[sheet.header.index(_DATE)].strip().replace("/", "-")
    if not rows:
        raise InputError(f"{file.name} has no rows.")
    return FaaTable(file.name, date or "undated", rows)
