"""The choices for importing a table of flights."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from holdshort import Cut
from holdshort.importers import BTS, SCHEDULE, match_bts_columns, match_schedule_columns
from holdshort_dashboard.importing.upload import Upload
from holdshort_dashboard.widgets.text import counted

EVERYWHERE, AIRPORTS, BOX = "All flights", "Chosen airports", "A box of my own"
_US_REGIONS = {  # west, south, east, north
    "Contiguous US": (-125.0, 24.0, -66.0, 50.0),
    "Northeast": (-81.0, 36.5, -66.0, 48.0),
    "Southeast": (-92.0, 24.0, -75.0, 36.5),
    "Midwest": (-104.0, 36.5, -81.0, 50.0),
    "South central": (-107.0, 25.0, -92.0, 36.5),
    "West": (-125.0, 31.0, -104.0, 50.0),
}
_LABELS = {
    "turn_minutes": "Turn (min)",
    "equipment": "Aircraft type",
    "day": "Day of month",
    "group": "Group (seller)",
    "operator": "Operated by",
    "codeshare": "Codeshare mark",
    "days": "Days of operation",
}
_MERGE = "Merge unmarked codeshares"
_ORDERS = {"As the file proves": None, "Day first": True, "Month first": False}
_ZONES = {"As the header says, else UTC": None, "UTC": False, "Local at each airport": True}
_MADE_UP = "Made up"
_AIRSPACES = {
    _MADE_UP: "Waypoints of our own, anywhere in the world, with no heights or wind.",
    "US airspace": "The FAA's routes and centers, with heights and wind. The sectors are made up.",
}


def day_field(upload: Upload, is_bts: bool) -> Any:
    """A list where the file is known to hold several days. Any other table may need a day to be given."""
    days = upload.days
    if days:
        busiest = list(days).index(max(days, key=days.__getitem__))
        return st.selectbox(
            "Day",
            days,
            busiest,
            lambda day: f"{day:%a} {day} · {counted(days[day], 'flight')}",
            f"{upload.key}_day",
        )
    if is_bts:
        return None
    meaning = "Needed only if the file has times of day with no dates"
    return st.date_input(
        "Day", None, "1980-01-01", "2100-01-01", f"{upload.key}_date", meaning, format="YYYY-MM-DD"
    )


def cut_field(key: str, is_bts: bool) -> Cut:
    regions = _US_REGIONS if is_bts else {}
    choice = st.selectbox("Region", [EVERYWHERE, *regions, AIRPORTS, BOX], key=f"{key}_region")
    if choice == EVERYWHERE:
        return Cut()
    codes, region = "", regions.get(choice)
    if choice == AIRPORTS:
        codes = st.text_input("Airport codes", placeholder="DEN, LAS, PHX, SLC", key=f"{key}_airports")
    elif choice == BOX:
        cells = [*st.columns(2, wrap=False), *st.columns(2, wrap=False)]
        sides = {"West": -180.0, "East": 180.0, "South": -90.0, "North": 90.0}
        west, east, south, north = (
            cell.number_input(f"{side} (°)", -abs(edge), abs(edge), edge, 1.0, "%g", f"{key}_{side}")
            for cell, (side, edge) in zip(cells, sides.items(), strict=True)
        )
        region = (west, south, east, north)
    both_ends = st.checkbox("Only flights with both ends there", key=f"{key}_both")
    return Cut(tuple(codes.replace(",", " ").split()), region, both_ends)


def airspace_field(key: str) -> bool:
    """Whether flights are to fly published routes."""
    choice = st.segmented_control(
        "Airspace", _AIRSPACES, default=_MADE_UP, required=True, key=f"{key}_airspace", width="stretch"
    )
    st.caption(_AIRSPACES[choice])
    return choice != _MADE_UP


def reading_fields(key: str, is_bts: bool) -> dict[str, Any]:
    order = st.selectbox("A date such as 03/04/2026 is", _ORDERS, key=f"{key}_order")
    if is_bts:
        return {"day_first": _ORDERS[order]}
    zone = st.selectbox("Times with no offset are", _ZONES, key=f"{key}_zone")
    meaning = "Takes rows of different airlines with the same airports and times as one flight"
    merge = st.checkbox(_MERGE, key=f"{key}_merge", help=meaning)
    return {"day_first": _ORDERS[order], "local_times": _ZONES[zone], "merge_codeshares": merge}


def recognised_columns(upload: Upload, is_bts: bool) -> dict[str, str]:
    headers = upload.preview.cells.columns.tolist()
    return match_bts_columns(headers) if is_bts else match_schedule_columns(upload.preview.cells)


def column_fields(upload: Upload, is_bts: bool, found: Mapping[str, str]) -> dict[str, str]:
    """The user's corrections to the mapping."""
    choices = ["", *upload.preview.cells.columns]
    corrections = {}
    columns = (BTS if is_bts else SCHEDULE).columns
    cells = [cell for _ in range(0, len(columns), 4) for cell in st.columns(4, gap="xsmall")]
    for cell, column in zip(cells, columns, strict=False):
        label = _LABELS.get(column.name, column.name.replace("_", " ").capitalize())
        header = cell.selectbox(
            f"**{label}** (needed)" if column.required else label,
            choices,
            choices.index(found.get(column.name, "")),
            lambda header: header or "–",
            f"{upload.key}_{is_bts}_{column.name}",
        )
        if header != found.get(column.name, ""):
            corrections[column.name] = header
    return corrections
