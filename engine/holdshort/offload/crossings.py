"""The crossings table: which flight is in which sector, and when."""

from collections.abc import Collection
from datetime import datetime

import numpy as np
import pandas as pd

from holdshort.errors import InputError
from holdshort.files.reading.inputs import Source
from holdshort.files.reading.tables import read_table
from holdshort.instance import Instance, instance_of
from holdshort.plan.loads import steps_of
from holdshort.plan.schedule import as_scheduled
from holdshort.scenario import Scenario
from holdshort.scenario.columns import Column, Schema, conform
from holdshort.scenario.problems import Problems, did_you_mean, file_of, quoted, row_number
from holdshort.scenario.schemas import CARRIER, FLIGHT
from holdshort.scenario.settings import as_utc

CROSSINGS = Schema(
    "crossings.csv",
    (
        FLIGHT,
        CARRIER,
        Column("sector", required=True, synonyms=("sector id", "airspace")),
        Column("enter", "time", True, ("entry", "entry time", "enter time", "time in", "from")),
        Column("exit", "time", True, ("exit time", "leave", "leave time", "time out", "until")),
        Column("extra_nm", "number", synonyms=("extra distance", "detour", "detour nm"), most=1e6),
    ),
)


def read_crossings(source: Source, notes: list[str] | None = None) -> pd.DataFrame:
    """Read when flights are inside which sectors, from any table file.

    Parameters
    ----------
    source
        The path of the file.
    notes
        A list to which whatever had to be assumed is appended.

    Returns
    -------
    DataFrame
        A row for each stay in a sector, with `flight`, `carrier`, `sector`, `enter` and `exit`.
    """
    return checked_crossings(read_table(source, CROSSINGS, notes))


def checked_crossings(crossings: pd.DataFrame) -> pd.DataFrame:
    """The table in its proper types. Every fault is in one InputError."""
    problems = Problems()
    table = conform(crossings, CROSSINGS, problems)
    problems.raise_if_any()
    if table.empty:
        raise InputError(f"{file_of(table, CROSSINGS.file)} has no crossings.")
    flight = table["flight"].to_numpy()
    problems.in_rows(
        table,
        CROSSINGS.file,
        table["exit"] < table["enter"],
        lambda at: f"flight {quoted(flight[at])} exits before it enters.",
    )

    def differs(column: str, given: np.ndarray) -> None:
        values, position = table[column].to_numpy(), pd.Series(np.arange(len(table)), dtype=float)
        first = position.where(given).groupby(flight).transform("min").fillna(position).to_numpy(int)
        problems.in_rows(
            table,
            CROSSINGS.file,
            given & (values != values[first]),
            lambda at: (
                f"flight {quoted(flight[at])} has {column} {quoted(values[at])} here, "
                f"but {quoted(values[first[at]])} in row {row_number(table, first[at])}."
            ),
        )

    differs("carrier", np.ones(len(table), bool))
    differs("extra_nm", table["extra_nm"].notna().to_numpy())
    problems.raise_if_any()
    return table


def within(crossings: pd.DataFrame, start: datetime | None, until: datetime | None) -> pd.DataFrame:
    """The crossings that overlap a window, cut to it."""
    if start is not None and until is not None and as_utc(until) <= as_utc(start):
        raise InputError("The window must end after it starts.")
    table = crossings
    if start is not None:
        table = table[table["exit"] > as_utc(start)]
        table = table.assign(enter=table["enter"].clip(lower=as_utc(start)))
    if until is not None:
        table = table[table["enter"] < as_utc(until)]
        table = table.assign(exit=table["exit"].clip(upper=as_utc(until)))
    if table.empty:
        raise InputError("No flight is in those sectors during that window.")
    return table


def crossings_of(
    scenario: Scenario, sectors: Collection[str], start: datetime | None = None, until: datetime | None = None
) -> pd.DataFrame:
    """List the flights that cross some sectors, with every flight on time on its usual route.

    Parameters
    ----------
    scenario
        The schedule and its airspace.
    sectors
        Their names.
    start, until
        The window of time. By default, the whole day.

    Returns
    -------
    DataFrame
        A row for each stay in a sector, with `flight`, `carrier`, `sector`, `enter` and `exit`.
    """
    instance = instance_of(scenario)
    flights, network, clock = instance.flights, instance.network, instance.clock
    flight, link, enter, leave = steps_of(as_scheduled(instance))
    inside = np.isin(network.sector[link], _numbers(instance, sectors))
    flight, sector, enter, leave = (column[inside] for column in (flight, network.sector[link], enter, leave))
    begins = np.ones(len(flight), bool)  # a sector's consecutive links are one crossing
    begins[1:] = (flight[1:] != flight[:-1]) | (sector[1:] != sector[:-1]) | (enter[1:] != leave[:-1])
    table = pd.DataFrame(
        {
            "flight": flights.names[flight[begins]],
            "carrier": flights.carriers[flights.carrier[flight[begins]]],
            "sector": network.sectors[sector[begins]],
            "enter": clock.times(enter[begins]),
            "exit": clock.times(leave[np.roll(begins, -1)]),
        }
    )
    return within(table, start, until).reset_index(drop=True)


def lowest_capacities(
    scenario: Scenario, sectors: Collection[str], start: datetime | None = None, until: datetime | None = None
) -> dict[str, float]:
    """Each sector's lowest capacity in the window, in any outcome. It is inf where there is no limit."""
    instance = instance_of(scenario)
    clock = instance.clock
    begin = 0 if start is None else max(clock.period(as_utc(start)), 0)
    end = None if until is None else max(clock.period(as_utc(until) - pd.Timedelta(microseconds=1)) + 1, 0)
    capacity = instance.resources.capacity[:, _numbers(instance, sectors), begin:end]
    return dict(zip(sectors, capacity.min(axis=(0, 2), initial=np.inf).tolist(), strict=True))


def _numbers(instance: Instance, sectors: Collection[str]) -> np.ndarray:
    known = instance.network.sectors
    if not len(known):
        raise InputError("The scenario has no sectors to offload.")
    if not len(sectors):
        raise InputError("Choose at least one sector.")
    if unknown := [name for name in sectors if name not in known]:
        raise InputError(
            f"The scenario has no sector {quoted(name)}.{did_you_mean(name, known)}" for name in unknown
        )
    return known.get_indexer(list(sectors))
