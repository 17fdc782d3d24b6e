"""Who holds how many slots in each hour: a table of `carrier`, `hour`, `slots` and `value`."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from holdshort.errors import InputError, Message
from holdshort.files.reading.inputs import Source
from holdshort.files.reading.tables import Column, Schema, read_columns
from holdshort.leases.terms import LAST_HOUR, LEAST_VALUE, MOST_VALUE, LeaseTerms
from holdshort.scenario.columns import as_text, conform
from holdshort.scenario.problems import Problems, did_you_mean, file_of, quoted, row_number
from holdshort.scenario.schemas import CARRIER

if TYPE_CHECKING:
    from holdshort.scenario import Scenario

MOST_SLOTS = 20_000
MOST_CARRIERS = 500
SCHEMA = Schema(
    "holdings",
    (
        CARRIER,
        Column("hour", "number", True, ("hour of day", "time"), most=LAST_HOUR),
        Column("slots", "number", True, ("slot count", "count", "holdings", "arrivals"), most=MOST_SLOTS),
        Column("value", "number", False, ("slot value",), most=MOST_VALUE),
    ),
)


def read_holdings(source: Source, notes: list[str] | None = None) -> pd.DataFrame:
    """Read who holds how many slots in each hour, from any table file.

    Parameters
    ----------
    source
        The path of the file.
    notes
        A list to which whatever had to be assumed is appended.

    Returns
    -------
    DataFrame
        `carrier`, `hour`, `slots` and `value`.
    """
    return tidy(read_columns(source, SCHEMA, [] if notes is None else notes), notes)


def holdings_at(scenario: "Scenario", airport: str, notes: list[str] | None = None) -> pd.DataFrame:
    """Make an airport's holdings from a schedule: one slot for each arrival.

    Parameters
    ----------
    scenario
        The schedule.
    airport
        Its code. Hours are on its own clock where that is known, and otherwise UTC.
    notes
        A list to which whatever had to be assumed is appended.

    Returns
    -------
    DataFrame
        `carrier`, `hour`, `slots` and `value`.
    """
    flights = scenario.flights
    arrivals = flights[flights["destination"].str.upper() == airport.upper()]
    if arrivals.empty:
        hint = did_you_mean(airport, flights["destination"].unique())
        raise InputError(f"No flight of {quoted(scenario.name)} lands at {quoted(airport)}.{hint}")
    zone = _time_zone(airport.upper())
    if notes is not None:
        notes.append(f"Hours at {airport.upper()} are in {f'local time ({zone})' if zone else 'UTC'}.")
    hours = arrivals["arrival"].dt.tz_convert(zone or "UTC").dt.hour.rename("hour")
    return tidy(arrivals.groupby(["carrier", hours]).size().rename("slots").reset_index())


def tidy(given: pd.DataFrame, notes: list[str] | None = None) -> pd.DataFrame:
    """Checked and sorted, with a value in every row and no row of zero slots."""
    problems, file = Problems(), file_of(given, SCHEMA.file)
    if "hour" in given.columns and given.columns.is_unique:
        given = given.assign(hour=as_text(given["hour"]).str.replace(r"(:00){1,2}$", "", regex=True))
    table = conform(given, SCHEMA, problems)[SCHEMA.names]
    for name in ("hour", "slots"):
        _require_whole(table, name, problems)
    worthless = table["value"].between(0, LEAST_VALUE, inclusive="left")
    problems.in_rows(table, file, worthless, lambda _: f"value must be at least {LEAST_VALUE:f}, or empty.")
    problems.raise_if_any()

    first = (
        pd.Series(range(len(table)), table.index).groupby([table["carrier"], table["hour"]]).transform("min")
    )
    problems.in_rows(
        table,
        file,
        table.duplicated(["carrier", "hour"]),
        lambda at: (
            f"{quoted(table['carrier'].iloc[at])} in hour {table['hour'].iloc[at]:g} is also in row "
            f"{row_number(table, first.iloc[at])}. Give each carrier one row an hour."
        ),
    )
    table = table[table["slots"] > 0].astype({"hour": int, "slots": int})
    whole = Message(file, file_of(given, "The table"))
    if table.empty:
        problems.append(whole + " holds no slots.")
    if table["slots"].sum() > MOST_SLOTS:
        problems.append(whole + f" holds {table['slots'].sum():,} slots; the most is {MOST_SLOTS:,}.")
    if table["carrier"].nunique() > MOST_CARRIERS:
        problems.append(whole + f" has {table['carrier'].nunique():,} carriers; the most is {MOST_CARRIERS}.")
    problems.raise_if_any()

    values = table["value"].fillna(table.groupby("hour")["value"].transform("median"))
    if notes is not None and values.isna().any() and values.notna().any():
        hours = ", ".join(map(str, sorted(set(table["hour"][values.isna()]))))
        notes.append(f"{file}: no value is given for hour {hours}, so 1 is used.")
    table = table.assign(value=values.fillna(1.0)).sort_values(["carrier", "hour"], ignore_index=True)
    table.attrs = {}
    return table


def to_grid(holdings: pd.DataFrame) -> pd.DataFrame:
    """A row a carrier and a column an hour, such as "07", with one spare hour at each end."""
    hours = range(
        max(holdings["hour"].min() - 1, 0),
        max(min(holdings["hour"].max() + 1, 23), holdings["hour"].max()) + 1,
    )
    grid = holdings.pivot(index="carrier", columns="hour", values="slots").reindex(columns=hours)
    return grid.astype("Int64").set_axis([f"{hour:02}" for hour in hours], axis=1).reset_index()


def from_grid(grid: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """The holdings of an edited grid, with the values of the `earlier` ones."""
    grid = grid.assign(carrier=as_text(grid["carrier"])).reset_index(drop=True)
    has_slots = grid.drop(columns="carrier").astype(float).sum(axis=1) > 0
    repeated = grid["carrier"].str.upper().where(has_slots).duplicated()
    problems = [
        f"The carrier {quoted(name)} has two rows." if name else f"Row {at + 1} needs a carrier's name."
        for at, name in grid["carrier"][has_slots & (repeated | (grid["carrier"] == ""))].items()
    ]
    if problems:
        raise InputError(problems)
    table = grid[has_slots].melt("carrier", var_name="hour", value_name="slots").dropna()
    table = table.astype({"hour": int, "slots": float}).merge(
        earlier.drop(columns="slots"), "left", ["carrier", "hour"]
    )
    by_hour = table["hour"].map(earlier.groupby("hour")["value"].median())
    return tidy(table.assign(value=table["value"].fillna(by_hour).fillna(earlier["value"].median())))


def under_terms(holdings: pd.DataFrame, terms: LeaseTerms) -> pd.DataFrame:
    """The holdings that get leases: trimmed to the cap, and with the terms' values."""
    table = tidy(holdings)
    table["value"] = table["hour"].map(dict(terms.values)).astype(float).fillna(table["value"])
    return table if terms.hourly_cap is None else _trimmed(table, terms.hourly_cap)


def _trimmed(table: pd.DataFrame, cap: int) -> pd.DataFrame:
    """Each carrier keeps its proportional share of an hour, rounded down or up.

    Rounding goes up for those that the rounding of this and earlier hours has left furthest behind, so
    that no carrier loses the same fraction hour after hour.
    """
    slots = table["slots"].to_numpy().copy()
    carriers, names = pd.factorize(table["carrier"])
    owed = np.zeros(len(names))
    for rows in table.groupby("hour").indices.values():
        total = slots[rows].sum()
        if total > cap:
            kept, remainder = np.divmod(slots[rows] * cap, total)
            owed[carriers[rows]] += remainder / total
            claim = np.where(remainder > 0, owed[carriers[rows]], -np.inf)
            raised = np.argsort(-claim, kind="stable")[: cap - kept.sum()]
            kept[raised] += 1
            owed[carriers[rows[raised]]] -= 1
            slots[rows] = kept
    return table.assign(slots=slots)[slots > 0].reset_index(drop=True)


def _require_whole(table: pd.DataFrame, name: str, problems: Problems) -> None:
    column = table[name]
    problems.in_rows(
        table, SCHEMA.file, column % 1 > 0, lambda at: f"{name} {column.iloc[at]:g} is not a whole number."
    )


def _time_zone(airport: str) -> str | None:
    import airportsdata

    known = airportsdata.load("IATA" if len(airport) == 3 else "ICAO").get(airport)
    return known["tz"] if known else None
