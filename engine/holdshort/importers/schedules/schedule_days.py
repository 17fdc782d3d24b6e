"""The day of each flight of a schedule, and the choice of one day."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from holdshort.importers import flags
from holdshort.importers.schedules.choices import SeveralDaysError
from holdshort.importers.schedules.legs import DraftSchedule
from holdshort.importers.schedules.mapping import DATE_PARTS
from holdshort.importers.schedules.plausibility import MOST_NAMED
from holdshort.scenario.times import EPOCH_1904, SERIAL_DATE, parse_times
from holdshort.words import counted, listing

LONGEST_SPAN = pd.Timedelta(hours=48)  # of the departures in one scenario: a local day, worldwide
_SPILL = 0.05  # of a day's flights: so many may leave after its midnight


def dates_as_text(table: pd.DataFrame, mapping: Mapping[str, str]) -> pd.Series:
    """The date column, or year, month and day written as one."""
    if "date" in mapping or not set(DATE_PARTS) <= mapping.keys():
        return table["date"]
    year, month, day = (table[part].str.replace(r"[.,]0+$", "", regex=True) for part in DATE_PARTS)
    year = year.mask(year.str.len() == 2, "20" + year)
    return year + "-" + month.str[:3] + "-" + day


def in_fitting_epoch(
    cells: pd.DataFrame, mapping: Mapping[str, str], wanted: date | None, warnings: list[str]
) -> pd.DataFrame:
    """Count a spreadsheet's day numbers from 1904, as older Macs do, if only that gives the `wanted` day."""
    headers = [mapping[name] for name in ("date", "departure", "arrival") if name in mapping]
    if wanted is None or not set(headers) <= set(cells.columns.drop_duplicates(keep=False)):
        return cells
    serial = {header: cells[header][cells[header].str.fullmatch(SERIAL_DATE)] for header in headers}
    times = {header: parse_times(texts)[0] for header, texts in serial.items() if len(texts)}
    days = {day for column in times.values() for day in column.dt.date.unique()}
    if wanted in days or wanted not in {day + EPOCH_1904 for day in days}:
        return cells
    warnings.append(
        "The dates are a spreadsheet's day numbers. They were counted from 1904, as on older Macs, because "
        f"from 1900 none of them is {wanted}."
    )
    written = {
        header: (column + EPOCH_1904).dt.strftime("%Y-%m-%d %H:%M") for header, column in times.items()
    }
    return cells.assign(
        **{header: texts.reindex(cells.index).fillna(cells[header]) for header, texts in written.items()}
    )


def choose_day(legs: DraftSchedule, wanted: date | None) -> None:
    """The table has `day`, and `wall`, the departure on the file's own clock."""
    days = legs.table["day"].dt.date
    if wanted is None and legs.table["wall"].max() - legs.table["wall"].min() <= LONGEST_SPAN:
        return
    if wanted is None or not (days == wanted).any():
        raise SeveralDaysError(legs.file, days.value_counts().to_dict(), wanted)
    if others := int((days != wanted).sum()):
        legs.assumptions.append(
            f"The flights that depart on {wanted} were kept, and {others:,} others were not."
        )
        legs.table = legs.table[days == wanted]


def check_one_day(legs: DraftSchedule, local_days: pd.Series) -> None:
    """One local day spans two dates in UTC, and the other way round, so both must show several."""
    table = legs.table
    spilled = min(1 - days.value_counts(normalize=True).max() for days in (table["day"], local_days))
    span = table["departure"].max() - table["departure"].min()
    dated_apart = (table["date"] != "").all() and table["is_clock"].all()
    flown_again = table.groupby(["flight", "origin", "destination"])["day"].nunique().gt(1).mean() > _SPILL
    if spilled > _SPILL and (dated_apart or flown_again or span >= pd.Timedelta(hours=24)):
        days = [
            f"{counted(len(rows), 'flight')} on {day:%Y-%m-%d} (from row {rows.min()})"
            for day, rows in table.groupby("day").groups.items()
        ]
        legs.warnings.append(
            f"Several days are in one scenario: {listing(days, MOST_NAMED, separator='; ')}. "
            "To plan one, choose it with " + flags.DATE + "."
        )


def check_undated(legs: DraftSchedule, wanted: date | None) -> None:
    """Rows with no date of their own were all put on the day that was asked for."""
    table = legs.table
    undated = table[table["is_clock"] & (table["date"] == "")]
    if 0 < len(undated) < len(table) and table["day"].nunique() > 1:
        rows = listing([str(row) for row in undated.index[:MOST_NAMED]], total=len(undated))
        legs.warnings.append(
            f"The file has several days, and {counted(len(undated), 'row')} with no date went on {wanted}: "
            f"{rows}. Days may be merged. Fill in each row's date."
        )
    numbered = undated[undated["flight"].str.contains("[0-9]")]
    again = numbered[numbered.duplicated(["flight", "origin", "destination"])]
    if len(again) > 2 * _SPILL * len(table) and not table["days"].any():
        names = [f"row {row} ({flight})" for row, flight in again["flight"].head(MOST_NAMED).items()]
        legs.warnings.append(
            f"The same flight comes again on the same route in {listing(names, total=len(again))}, so "
            "several days may be merged into one. Name the column of dates with " + flags.column("date") + "."
        )
