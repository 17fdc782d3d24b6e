"""Inputs for times and places, and the guards of inputs that edit."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

import streamlit as st
from pydantic import ValidationError
from streamlit.runtime.uploaded_file_manager import UploadedFile

from holdshort import InputError
from holdshort.instance import Instance
from holdshort.plan import main_day
from holdshort_dashboard.state import Workspace
from holdshort_dashboard.widgets.errors import Labels, error_text
from holdshort_dashboard.widgets.text import zulu

MOST_TIMES = 600
Points = tuple[tuple[float, float], ...]


def live_field(
    work: Workspace, name: str, value: object, change: Callable[[Any], None], labels: Labels | None = None
) -> dict[str, Any]:
    """Keywords for a widget that calls `change` at once, so that Run never misses what was typed.

    `value` is as the widget shows it. The key holds it, so Undo, a drag on the map or a refusal gives a
    fresh widget.
    """
    key = f"live_{name}_{hash(repr(value))}_{st.session_state.get('refusals', 0)}"

    def on_change() -> None:
        # Streamlit also calls this for an untouched widget, if a late message lists it once it has gone.
        if st.session_state.get(key, value) == value:
            return
        try:
            change(st.session_state[key])
        except (InputError, ValidationError) as error:
            work.notices.append(error_text(error, labels))
            st.session_state["refusals"] = st.session_state.get("refusals", 0) + 1

    return {"key": key, "on_change": on_change}


def new_upload(key: str) -> UploadedFile | None:
    """An uploader's file, the first time that it is asked for. A late message may bring it again."""
    upload = st.session_state.get(key)
    if upload is None or upload.file_id == st.session_state.get(f"{key}_taken"):
        return None
    st.session_state[f"{key}_taken"] = upload.file_id
    return upload


def day_times(instance: Instance) -> list[datetime]:
    step = max(int(instance.clock.rounded_up(5)), -(-instance.horizon // MOST_TIMES))
    return list(instance.clock.times(range(0, instance.horizon + 1, step)).to_pydatetime())


def time_field(label: str, instance: Instance, value: datetime, key: str, **options: Any) -> datetime:
    """A Zulu time of the scenario's day. Typing narrows the list."""
    times = sorted({*day_times(instance), value})
    start = main_day(instance)
    return st.selectbox(label, times, times.index(value), lambda time: zulu(time, start), key, **options)


def window_fields(
    instance: Instance, start: datetime, until: datetime, key: str
) -> tuple[datetime, datetime]:
    left, right = st.columns(2, wrap=False)
    with left:
        start = time_field("From", instance, start, f"{key}_from")
    with right:
        return start, time_field("Until", instance, until, f"{key}_until")


def points_field(points: Sequence[Sequence[float]], key: str, **options: Any) -> str:
    return st.text_area(
        "Points",
        points_text(points),
        key=key,
        height=96,
        placeholder="41.5, -80.2\nPIT",
        help="One point a line: latitude, longitude in degrees (west is negative), or an airport's code.",
        **options,
    )


def points_text(points: Sequence[Sequence[float]]) -> str:
    return "\n".join(f"{lat:.10g}, {lon:.10g}" for lon, lat in points)


def read_points(text: str, instance: Instance, closed: bool) -> Points:
    """The lon, lat of each line of `points_field`."""
    network, points = instance.network, []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        node = network.node_number.get(line, network.node_number.get(line.upper()))
        if node is not None:
            points.append((float(network.lon[node]), float(network.lat[node])))
        elif line:
            try:
                lat, lon = map(float, re.split(r"[,;\s]+", line.replace("−", "-")))
            except ValueError:
                problem = "is neither a latitude and a longitude nor one of the scenario's airports"
                raise InputError(f'Points, line {number}: "{line}" {problem}.') from None
            if not (abs(lat) <= 90 and abs(lon) <= 360):
                raise InputError(
                    f'Points, line {number}: "{line}" is off the globe. Give the latitude first.'
                )
            points.append((lon, lat))
    if len(points) < 2 + closed:
        raise InputError(
            f"Points: {'an area needs at least three' if closed else 'a line needs at least two'}."
        )
    return tuple(points)


def start_at(key: str, value: Any) -> None:
    """Give a keyed field its first value.

    It is set on every run: a browser that misses a run would show the field's least value, and send it back.
    """
    st.session_state[key] = st.session_state.get(key, value)
