"""Describing a flow-constrained area: sectors on the map and a window, or a table of crossings."""

import hashlib
from datetime import datetime
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from holdshort import Scenario
from holdshort.files import InputFile, csv_bytes
from holdshort.instance import Instance, instance_of
from holdshort.offload import (
    MADE_UP_CAPACITY,
    crossings_of,
    lowest_capacities,
    made_up_crossings,
    peak_loads,
    read_crossings,
)
from holdshort.plan import as_scheduled, load_of
from holdshort_dashboard.map import View, show_map
from holdshort_dashboard.map.state import map_state
from holdshort_dashboard.state import Topic, Workspace
from holdshort_dashboard.widgets.errors import input_errors
from holdshort_dashboard.widgets.fields import new_upload, window_fields
from holdshort_dashboard.widgets.kept_fields import keep_value, kept_field, kept_value
from holdshort_dashboard.widgets.text import counted, plain

MAP = "offload_area"
OPENING_SECTORS, OPENING_MINUTES = 3, 120


class Described(NamedTuple):
    """`scenario` is the one that the crossings come from, if any."""

    crossings: pd.DataFrame
    capacity: dict[str, float]
    scenario: Scenario | None

    @property
    def identity(self) -> str:
        """Equal for areas with the same crossings and capacities."""
        return _digest(self.crossings, sorted(self.capacity.items()))


class Uploaded(NamedTuple):
    crossings: pd.DataFrame
    notes: list[str]


UPLOADED = Topic("crossings", Uploaded, "Your table of crossings")


def show_area_map(work: Workspace) -> None:
    instance, state = instance_of(work.scenario), map_state(MAP)
    if state.lineage != work.lineage:
        sectors, period = _busiest(instance)
        state.selection = [
            ("sector", name) for name in kept_value(f"offload_sectors_{work.lineage}", sectors)
        ]
        state.jump_to(period)
    views = [View.of_schedule(instance)]
    show_map(MAP, views, height=430, selectable=["sector"], accumulate=True, lineage=work.lineage)


def area_on_map(work: Workspace) -> Described | None:
    """Call it after `show_area_map`."""
    scenario, instance, state = work.scenario, instance_of(work.scenario), map_state(MAP)
    known = instance.network.sectors

    def follow_list() -> None:
        state.selection = [("sector", name) for name in st.session_state["offload_sectors"]]

    st.session_state["offload_sectors"] = [name for name in state.selected("sector") if name in known]
    sectors = st.multiselect(
        "Sectors",
        known.tolist(),
        key="offload_sectors",
        on_change=follow_list,
        placeholder="Click them on the map",
    )
    clock, (busiest, middle) = instance.clock, _busiest(instance)
    keep_value(f"offload_sectors_{work.lineage}", sectors, busiest)
    half = int(clock.rounded_up(OPENING_MINUTES / 2))
    opening = [clock.time(period).isoformat() for period in (max(middle - half, 0), middle + half)]
    key = f"offload_window_{work.lineage}"
    start, until = map(datetime.fromisoformat, kept_value(key, opening))
    start, until = window_fields(instance, start, until, key)
    keep_value(key, [start.isoformat(), until.isoformat()], opening)
    if not sectors:
        return None
    crossings, peaks, lowest = _crossings(scenario, tuple(sectors), start, until)
    # A sector that is shut for a moment, or has no limit, is a poor opening for a steady capacity.
    suggested = {name: min(max(lowest[name], peak // 2), peak) for name, peak in peaks.items()}
    capacity = _capacity_table(peaks, suggested, work.lineage, crossings, lowest)
    return Described(crossings, capacity, scenario)


def crossings_field(work: Workspace) -> pd.DataFrame:
    """The uploaded table, or else the made-up example."""
    columns = "Columns: flight, carrier, sector, enter, exit and, to minimise distance, extra_nm."
    st.file_uploader("Crossings", key="offload_file", help=columns)
    if file := new_upload("offload_file"):
        notes: list[str] = []
        with input_errors():
            table = read_crossings(InputFile.of_bytes(file.name, file.getvalue()), notes)
            work.keep(UPLOADED, Uploaded(table, [f"{file.name}.", *notes]))
    table, notes = work.recall(UPLOADED) or (_example(), ["A made-up example, until you upload."])
    st.caption(plain(" ".join([*notes, columns])))
    shown = table[["flight", "carrier", "sector", "enter", "exit"]].rename(columns=str.capitalize)
    time = st.column_config.DatetimeColumn(format="D MMM HH:mm[Z]", timezone="UTC")
    st.dataframe(
        shown, hide_index=True, height=262, row_height=28, column_config={"Enter": time, "Exit": time}
    )
    return table


def area_of_table(crossings: pd.DataFrame) -> Described:
    peaks, name = peak_loads(crossings), _digest(crossings)
    usual = MADE_UP_CAPACITY if crossings is _example() else int(0.75 * max(peaks.values()))
    key = kept_field(f"offload_common_{name}", usual)
    common = st.number_input("Aircraft that a sector may hold", 0, 100_000, key=key)
    capacity = _capacity_table(peaks, dict.fromkeys(peaks, common), f"{name}_{common}", crossings)
    return Described(crossings, capacity, None)


def _capacity_table(
    peaks: dict[str, int],
    suggested: dict[str, float],
    key: str,
    crossings: pd.DataFrame,
    lowest: dict[str, float] | None = None,
) -> dict[str, float]:
    """Each sector's capacity: what was typed for it under `key`, or else the one suggested."""
    key = f"offload_capacity_{key}"
    typed: dict[str, float | None] = kept_value(key, {})  # None is unlimited
    table = pd.DataFrame({"Sector": list(peaks), "Peak demand": list(peaks.values())})
    if lowest is not None:
        table["Lowest in window"] = table["Sector"].map(lowest).replace(np.inf, np.nan)
    # The editor holds changes against the table that it was first given, so that one must stay as it is.
    editor = f"{key}_{_digest(table, suggested)}"
    if editor not in st.session_state:
        st.session_state["offload_capacity_base"] = typed
    table["Capacity"] = (
        table["Sector"].map(suggested | st.session_state["offload_capacity_base"]).astype(float)
    )
    why = "Aircraft inside at once. Double-click to change it; empty is unlimited."
    edited = st.data_editor(
        table,
        key=editor,
        hide_index=True,
        row_height=28,
        height=min(31 + 28 * len(table), 143 if lowest else 262),
        placeholder="–",
        disabled=list(table.columns[:-1]),
        column_config={"Capacity": st.column_config.NumberColumn(min_value=0, step=1, help=why)},
    )
    flights, carriers = (counted(crossings[name].nunique(), name) for name in ("flight", "carrier"))
    is_lower = lowest is not None and (edited["Lowest in window"] < edited["Capacity"]).any()
    caveat = " At times the scenario allows fewer than this capacity, and a plan obeys both." * bool(is_lower)
    st.caption(f"The area holds {flights} of {carriers}.{caveat}")
    capacity = dict(zip(edited["Sector"], edited["Capacity"].fillna(np.inf).tolist(), strict=True))
    changed = {
        name: None if value == np.inf else value
        for name, value in capacity.items()
        if value != suggested[name]
    }
    keep_value(key, {name: value for name, value in typed.items() if name not in capacity} | changed, {})
    return capacity


def _digest(table: pd.DataFrame, more: object = "") -> str:
    return hashlib.sha256(csv_bytes(table) + repr(more).encode()).hexdigest()[:16]


@lru_cache(maxsize=4)
def _crossings(
    scenario: Scenario, sectors: tuple[str, ...], start: datetime, until: datetime
) -> tuple[pd.DataFrame, dict[str, int], dict[str, float]]:
    crossings = crossings_of(scenario, sectors, start, until)
    return crossings, peak_loads(crossings), lowest_capacities(scenario, sectors, start, until)


@lru_cache(maxsize=4)
def _busiest(instance: Instance) -> tuple[list[str], int]:
    """The sectors most overloaded at the worst time, or else the fullest; and that period."""
    sectors = instance.network.sectors
    load = load_of(as_scheduled(instance))[: len(sectors)]
    pressure = np.maximum(load - instance.resources.capacity[0, : len(sectors)], 0) + load / 1000
    period = int(pressure.sum(axis=0).argmax())
    return sectors[np.argsort(-pressure[:, period], kind="stable")[:OPENING_SECTORS]].tolist(), period


_example = cache(made_up_crossings)
