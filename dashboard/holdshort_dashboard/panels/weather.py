"""Fronts: their list and form, and the edits that arrive from the map."""

from datetime import timedelta
from functools import partial
from typing import Any

import streamlit as st

from holdshort.errors import InputError
from holdshort.instance import Instance, instance_of
from holdshort.plan.words import main_day
from holdshort.scenario import Front, Scenario
from holdshort_dashboard.map.component import NEW_FRONT, NEW_FRONT_MINUTES, Event
from holdshort_dashboard.panels.context import Panel
from holdshort_dashboard.state import Workspace
from holdshort_dashboard.widgets.errors import input_errors
from holdshort_dashboard.widgets.fields import points_field, read_points, window_fields
from holdshort_dashboard.widgets.row_list import list_row, paged
from holdshort_dashboard.widgets.text import zulu_window


def apply_map_edit(work: Workspace, event: Event) -> None:
    scenario = work.scenario
    if event["type"] == "add_front":
        front = _new_front(instance_of(scenario), event["time"], event["points"], event["closed"])
        work.edit(_with_front(scenario, len(scenario.fronts), front), f"Draw {front.name}")
    elif event["index"] < len(scenario.fronts):
        front = scenario.fronts[event["index"]]
        if event["type"] == "delete_front":
            work.edit(_with_front(scenario, event["index"], None), f"Delete {front.name}")
        else:
            shape = {"line" if front.line else "area": event["points"]}
            front = front.replace(**shape, heading_deg=event["heading"], speed_kt=event["speed"])
            work.edit(_with_front(scenario, event["index"], front), f"Move {front.name}")


def show_weather(panel: Panel) -> None:
    fronts = panel.scenario.fronts
    selected = [index for index in panel.map.selected("front") if index <= len(fronts)]
    if selected:
        _form(panel, selected[0])
        return

    def select(index: int) -> None:
        panel.map.selection = [("front", index)]
        if index < len(fronts):
            panel.map.jump_to(panel.instance.clock.period(fronts[index].start))

    st.caption("Draw weather with Line or Area on the map. It starts at the time on the clock.")
    for index in paged(len(fronts), "fronts"):
        front = fronts[index]
        window = zulu_window(front.start, front.until, main_day(panel.instance))
        list_row(f"front_{index}", front.name, window, _details(front), partial(select, index))
    st.button("Add by coordinates", icon=":material/add:", on_click=select, args=(len(fronts),))


def _details(front: Front) -> list[str]:
    motion = f"to {front.heading_deg % 360:03.0f}° at {front.speed_kt:g} kt"
    branch = f"if {front.branch}" if front.branch else ""
    return [f"Severity {front.severity:.0%}", motion if front.speed_kt else "standing still", branch]


def _form(panel: Panel, index: int) -> None:
    scenario, instance = panel.scenario, panel.instance
    is_new = index == len(scenario.fronts)
    if is_new:
        front = _new_front(instance, instance.clock.period(panel.window(0)[0]), [(0, 0), (1, 1)], False)
    else:
        front = scenario.fronts[index]
    key = f"front_{index}_{hash(front)}"  # a drag on the map gives the form new values
    with st.form(key, border=False):
        changes: dict[str, Any] = {"name": st.text_input("Name", front.name, key=f"{key}_name")}
        changes["start"], changes["until"] = window_fields(instance, front.start, front.until, key)
        left, right = st.columns(2, wrap=False)
        changes["heading_deg"] = left.number_input(
            "Moving to (°)", value=float(front.heading_deg), step=5.0, format="%g"
        )
        changes["speed_kt"] = right.number_input("Speed (kt)", 0.0, None, float(front.speed_kt), 5.0, "%g")
        severity = "The share of capacity lost under it. At 100% nothing gets through."
        percent = left.number_input(
            "Severity (%)", 0.0, 100.0, 100.0 * front.severity, 10.0, "%g", help=severity
        )
        recovery = "How long capacity takes to climb back behind it."
        changes["recovery_minutes"] = right.number_input(
            "Recovery (min)", 0.0, None, float(front.recovery_minutes), 15.0, "%g", help=recovery
        )
        with st.expander("Shape and width", expanded=is_new, type="compact"):
            left, right = st.columns(2, wrap=False)
            is_area = left.selectbox("Shape", ["Line", "Area"], int(front.line is None)) == "Area"
            changes["width_nm"] = right.number_input(
                "Width of a line (nm)", 0.0, None, float(front.width_nm), 5.0, "%g"
            )
            text = points_field([] if is_new else front.line or front.area or [], f"{key}_points")
        with st.container(horizontal=True):
            is_applied = st.form_submit_button("Add" if is_new else "Apply", type="primary")
            is_deleted = not is_new and st.form_submit_button("Delete", icon=":material/delete:")
            st.form_submit_button("Close", type="tertiary", on_click=panel.map.selection.clear)
    with input_errors():
        if is_deleted:
            panel.apply(_with_front(scenario, index, None), f"Delete {front.name}", [])
        if is_applied:
            if changes["until"] <= changes["start"]:
                raise InputError("The weather must end after it starts.")
            points = read_points(text, instance, is_area)
            shape = {"line": None, "area": points} if is_area else {"line": points, "area": None}
            front = front.replace(**changes, **shape, severity=percent / 100)
            panel.apply(_with_front(scenario, index, front), f"{'Add' if is_new else 'Edit'} {front.name}")


def _new_front(instance: Instance, period: int, points: Any, closed: bool) -> Front:
    taken = {front.name for front in instance.scenario.fronts}
    names = (f"Weather {number}" for number in range(1, len(taken) + 2))
    start = instance.clock.time(period).to_pydatetime()
    return Front.model_validate(
        {
            "name": next(name for name in names if name not in taken),
            "area" if closed else "line": points,
            "start": start,
            "until": start + timedelta(minutes=NEW_FRONT_MINUTES),
            "width_nm": NEW_FRONT["width"],
            "heading_deg": NEW_FRONT["heading"],
            "speed_kt": NEW_FRONT["speed"],
            "severity": NEW_FRONT["severity"],
        }
    )


def _with_front(scenario: Scenario, index: int, front: Front | None) -> Scenario:
    """With the front at `index` replaced, added, or removed if None."""
    fronts = scenario.fronts
    return scenario.replace(
        fronts=(*fronts[:index], *([] if front is None else [front]), *fronts[index + 1 :])
    )
