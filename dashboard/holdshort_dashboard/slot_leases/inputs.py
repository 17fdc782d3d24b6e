"""Where holdings come from, their editor, and the terms."""

import secrets
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from holdshort import InputError, Scenario
from holdshort.files import InputFile, csv_bytes
from holdshort.leases import (
    LEAST_VALUE,
    METHODS,
    MOST_SLOTS,
    MOST_VALUE,
    MOST_YEARS,
    LeaseTerms,
    from_grid,
    holdings_at,
    read_holdings,
    to_grid,
)
from holdshort_dashboard import navigation
from holdshort_dashboard.slot_leases.desk import METHOD_LABELS, Desk, Holdings, made_up_holdings
from holdshort_dashboard.widgets.errors import input_errors
from holdshort_dashboard.widgets.fields import new_upload
from holdshort_dashboard.widgets.kept_fields import kept_field
from holdshort_dashboard.widgets.text import plain

MENU = "holdings_menu"
_OPENING = "holdings_opening"  # a token that gives newly opened holdings editors of their own


def holdings_menu(desk: Desk, scenario: Scenario) -> None:
    def opened(holdings: Holdings) -> None:
        desk.open(holdings)
        st.session_state.update({MENU: False, _OPENING: secrets.token_hex(4)})

    def from_airport() -> None:
        airport, notes = st.session_state["lease_airport"], list[str]()
        table = holdings_at(scenario, airport, notes)
        opened(Holdings(table, f"{airport} arrivals", (f"From {scenario.name}.", *notes)))

    def from_upload() -> None:
        if upload := new_upload("holdings_upload"):
            notes: list[str] = []
            try:
                table = read_holdings(InputFile.of_bytes(upload.name, upload.getvalue()), notes)
                opened(Holdings(table, upload.name, tuple(notes)))
            except InputError as error:
                st.session_state["holdings_problem"] = str(error)

    with st.container(width=440):
        with st.container(horizontal=True, gap="xsmall"):
            st.button("The made-up sample", on_click=opened, args=(made_up_holdings(),))
            for at, one in enumerate(desk.earlier):
                size = f"{one.table['slots'].sum():,} slots"
                st.button(f"Back to {plain(one.title)}", f"back_{at}", size, on_click=opened, args=(one,))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            busiest = scenario.flights["destination"].value_counts().index.tolist()
            st.selectbox(f"**An airport** of {plain(scenario.name)}", busiest, key="lease_airport")
            st.button("Use its arrivals", on_click=from_airport, disabled=not busiest)
        navigation.link("importing", "Import a BTS day to lease a real airport")
        label = "**A table** of carrier, hour, slots and perhaps value"
        st.file_uploader(label, key="holdings_upload", on_change=from_upload)
        if problem := st.session_state.pop("holdings_problem", None):
            st.error(plain(problem), icon=":material/error:")


def show_holdings(desk: Desk) -> None:
    st.caption("Slots held, by carrier and hour. Type over a cell, or add a carrier in the last row.")
    holdings, key = desk.holdings, f"holdings_grid_{st.session_state.get(_OPENING)}"
    # The editor holds changes against the table that it was first given, so that one must stay as it is.
    if key not in st.session_state:
        st.session_state["holdings_base"] = to_grid(holdings.table)
    base = st.session_state["holdings_base"]
    count = partial(st.column_config.NumberColumn, width=44, min_value=0, max_value=MOST_SLOTS, step=1)
    columns: dict[str, Any] = {name: count(name) for name in base.columns}
    columns["carrier"] = st.column_config.TextColumn("Carrier", width=110, pinned=True)
    grid = st.data_editor(
        base,
        key=key,
        hide_index=True,
        num_rows="dynamic",
        column_config=columns,
        row_height=28,
        height=min(28 * len(base) + 68, 400),
        placeholder="",
    )
    with input_errors():
        if not (edited := from_grid(grid, holdings.table)).equals(holdings.table):
            desk.edit(edited, holdings.values)
            st.rerun()
    _edit_values(desk)
    download = partial(csv_bytes, holdings.valued)
    st.download_button("Download the holdings", download, "holdings.csv", "text/csv", on_click="ignore")


def _edit_values(desk: Desk) -> None:
    st.caption("What a slot is worth in each hour. Only the ratios matter.")
    holdings = desk.holdings
    own = holdings.table.groupby("hour")["value"].median().to_dict()
    key = f"lease_values_{st.session_state.get(_OPENING)}_{list(own)}"
    if key not in st.session_state:
        shown = {f"{hour:02}": [holdings.values.get(hour, value)] for hour, value in own.items()}
        st.session_state["values_base"] = pd.DataFrame(shown)
    base = st.session_state["values_base"]
    value = partial(st.column_config.NumberColumn, width=44, min_value=LEAST_VALUE, max_value=MOST_VALUE)
    columns = {name: value(name, required=True, format="%g") for name in base.columns}
    row = st.data_editor(base, key=key, hide_index=True, column_config=columns, row_height=28).iloc[0]
    values = {int(name): float(given) for name, given in row.dropna().items() if given != own[int(name)]}
    if values != holdings.values:
        desk.edit(holdings.table, values)
        st.rerun()


def show_terms(desk: Desk) -> bool:
    """Fills in the terms, the method and the time limit of a desk that has the usual ones.

    False if the terms are refused.
    """

    def kept(name: str, usual: object) -> str:
        return kept_field(f"lease_{name}", getattr(usual, name))

    terms, changes = desk.terms, dict[str, Any]()

    def number(place: Any, name: str, label: str, least: Any, most: Any, step: Any, **more: Any) -> None:
        changes[name] = place.number_input(label, least, most, step=step, key=kept(name, terms), **more)

    desk.method = st.selectbox(
        "Method", METHODS, format_func=METHOD_LABELS.__getitem__, key=kept("method", desk)
    )
    st.caption(f"{METHODS[desk.method]}.")
    left, right = st.columns(2)
    number(left, "longest_years", "Longest lease, years", 1, MOST_YEARS, 1)
    trims = "An hour with more slots is trimmed to this, every carrier in proportion."
    number(right, "hourly_cap", "Hourly cap", 1, MOST_SLOTS, 1, value=None, placeholder="None", help=trims)
    hourly = "On the sum of each hour's worst shortfall."
    number(left, "hourly_weight", "Hourly weight", 0.0, 1e6, 0.5, help=hourly)
    day = "On the sum of the carriers' deviations from their targets."
    number(right, "day_weight", "Whole-day weight", 0.0, 1e6, 0.5, help=day)
    number(left, "discount", "Discount", 0.1, 1.0, 0.01, help="k years are worth k to this power.")
    with st.expander("Advanced"):
        desk.time_limit = st.number_input(
            "Time limit, s", 1.0, 3600.0, step=10.0, format="%.0f", key=kept("time_limit", desk)
        )
        allowed = "The share by which the sequential algorithms let a carrier miss its target."
        number(st, "threshold", "Threshold", 0.0, 1.0, 0.01, help=allowed)
        changes["surplus_only"] = st.checkbox(
            "Count only surplus over the day",
            key=kept("surplus_only", terms),
            help="As Zhong's objective does.",
        )
    with input_errors():
        desk.terms = LeaseTerms(**changes)
        return True
    return False
