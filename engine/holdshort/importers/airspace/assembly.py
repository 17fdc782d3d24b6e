"""A new airspace from the FAA's files, with the shipped extract for whatever they do not give."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from holdshort.airspace.published.data import GAP, OR, Airspace, Point, table_of
from holdshort.airspace.published.listed import is_center
from holdshort.airspace.published.resolve import draft_of
from holdshort.airspace.published.route import End, RouteError, end_of
from holdshort.airspace.published.store import load_airspace
from holdshort.errors import InputError
from holdshort.files.reading.inputs import Source
from holdshort.importers.airspace import nasr
from holdshort.importers.airspace.rows import Row, airport_rows
from holdshort.importers.airspace.sources import FaaTable, read_tables

TITLES = {
    "fixes": "Fixes",
    "navaids": "Navaids",
    "airways": "Airways",
    "sids": "SIDs",
    "stars": "STARs",
    "airports": "Airports",
    "preferred": "Preferred routes",
    "coded": "Coded routes",
    "plays": "Routes of plays",
}
ROUTE_TABLES = ("preferred", "coded", "plays")
_LEAST_RESOLVED = 0.7  # tables of one cycle do better, even with their routes through Canada and Mexico
_MOST_NAMED = 6


class Unresolved(NamedTuple):
    table: str
    name: str
    origin: str
    destination: str
    route: str
    token: str
    reason: str


@dataclass(frozen=True)
class ImportedAirspace:
    """`files` says where each table came from, unless from the shipped extract."""

    airspace: Airspace
    files: dict[str, str]
    unresolved: list[Unresolved]
    warnings: list[str]
    notes: list[str]


def import_airspace(sources: Iterable[Source]) -> ImportedAirspace:
    notes: list[str] = []
    problems: list[str] = []
    given, shipped = read_tables(sources, notes), load_airspace()
    tables, dates, files = dict(shipped.tables), dict(shipped.dates), {}

    def take(name: str, source: FaaTable, rows: list[Row]) -> None:
        tables[name], dates[name], files[name] = table_of(name, rows), source.date, source.file

    def so_far() -> Airspace:
        return Airspace(dict(tables), dict(dates), shipped.credit)

    if table := given.get("FIX_BASE"):
        fixes, marks = nasr.fix_rows(table, problems)
        take("fixes", table, fixes)
        known = {row[0] for row in fixes + marks}
        tables["marks"] = table_of("marks", marks + [m for m in shipped.rows("marks") if m[0] not in known])
    if table := given.get("NAV_BASE"):
        take("navaids", table, nasr.navaid_rows(table, problems))
    if table := given.get("AWY_SEG"):
        take("airways", table, nasr.airway_rows(table, problems))
    if table := given.get("APT_BASE"):
        take("airports", table, _airports(table, shipped, problems))
    base = so_far()
    for name, prefix in (("sids", "DP"), ("stars", "STAR")):
        routes, served = given.get(f"{prefix}_RTE"), given.get(f"{prefix}_APT")
        if routes and served:
            take(name, routes, nasr.procedure_rows(routes, served, name == "sids", base, problems))
        elif table := routes or served:
            problems.append(f"{table.file} needs {prefix}_{'APT' if routes else 'RTE'}.csv too.")
    if problems:
        raise InputError(problems)
    for name, kind, rows_of in (
        ("coded", "CDR", nasr.coded_rows),
        ("preferred", "PFR_BASE", nasr.preferred_rows),
    ):
        if table := given.get(kind):
            strangers: Counter[str] = Counter()
            take(name, table, rows_of(table, base, strangers))
            if strangers:
                notes.append(
                    f"{table.file}: left out {strangers.total():,} routes without two known airports, "
                    f"most at {commonest(strangers)}."
                )
    airspace = so_far()
    unresolved = unresolved_routes(airspace)
    return ImportedAirspace(
        airspace, files, unresolved, _doubts(airspace, unresolved), notes + _unplaced(airspace)
    )


def unresolved_routes(airspace: Airspace) -> list[Unresolved]:
    """The listed routes that cannot be flown on this airspace, and so are never offered."""
    ends: dict[str, End] = {}
    found = []
    for name in ROUTE_TABLES:
        table = airspace.tables[name]
        labels = table.get("code") or table.get("name") or table.get("type", [])
        for label, *codes, text in zip(
            labels, table["origin"], table["destination"], table["route"], strict=True
        ):
            try:
                for code in codes:
                    if code not in ends:
                        ends[code] = _end(airspace, code)
                draft_of(airspace, text, ends[codes[0]], ends[codes[1]])
            except RouteError as error:
                found.append(Unresolved(name, label, codes[0], codes[1], text, error.token, error.reason))
    return found


def commonest(counts: Counter[str]) -> str:
    return ", ".join(f"{name} ({count:,})" for name, count in counts.most_common(_MOST_NAMED))


def _end(airspace: Airspace, code: str) -> End:
    if not is_center(code) or airspace.airport(code):
        return end_of(airspace, code)
    lon, lat = airspace.centers.get(code, [(-98.0, 45.0)])[0]  # it only tells namesakes apart
    return End(Point(code, lon, lat), "", code, frozenset())


def _airports(table: FaaTable, shipped: Airspace, problems: list[str]) -> list[Row]:
    listed = [
        (faa, icao, center, lon, lat) for _, (faa, lon, lat, icao, center) in nasr.placed(table, problems)
    ]
    rows = airport_rows(listed, set(shipped.tables["airports"]["faa"]))
    known = {row[1] for row in rows}
    return rows + [row for row in shipped.rows("airports") if not row[0] and row[1] not in known]


def _doubts(airspace: Airspace, unresolved: list[Unresolved]) -> list[str]:
    failed, doubts = Counter(route.table for route in unresolved), []
    for name in ROUTE_TABLES:
        count = len(airspace.tables[name]["route"])
        if count - failed[name] < _LEAST_RESOLVED * max(count, 1):
            doubts.append(
                f"only {count - failed[name]:,} of {count:,} {TITLES[name].lower()} resolve. They may be of "
                "another cycle than the fixes, airways and procedures."
            )
    return doubts


def _unplaced(airspace: Airspace) -> list[str]:
    notes = []
    for name in ("airways", "sids", "stars"):
        cells = (cell for row in airspace.rows(name) for cell in row[1 if name == "airways" else 2 :])
        words = Counter(" ".join(cells).replace(OR, " ").replace(GAP, " ").split())
        lost = Counter(
            {w: n for w, n in words.items() if w not in airspace.points and w not in airspace.marks}
        )
        if lost:
            what = "an airway breaks there" if name == "airways" else "a procedure skips them"
            notes.append(
                f"{TITLES[name]}: {len(lost):,} points have no position, so {what}: {commonest(lost)}."
            )
    return notes
