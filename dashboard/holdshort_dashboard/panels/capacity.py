"""The list of restrictions, each of which opens for editing."""

from functools import partial
from typing import Any

import streamlit as st

from holdshort import InputError
from holdshort.airspace import Program, edit_program, remove_program
from holdshort.plan import main_day
from holdshort_dashboard import navigation
from holdshort_dashboard.map.overlays import programs_of
from holdshort_dashboard.panels.capacity_level import normal_in_words
from holdshort_dashboard.panels.context import Panel
from holdshort_dashboard.panels.new_restriction import KIND, NAMED_AS_INITIATIVES, kinds_for, show_form
from holdshort_dashboard.widgets.errors import input_errors
from holdshort_dashboard.widgets.fields import window_fields
from holdshort_dashboard.widgets.row_list import list_row, paged
from holdshort_dashboard.widgets.text import zulu_window

_OPENED = "restriction_opened"


def show_capacity(panel: Panel) -> None:
    def remember_kind() -> None:
        st.session_state[KIND] = st.session_state.get("restriction_menu", st.session_state.get(KIND))

    kinds = kinds_for(panel)
    kind = st.session_state.get(KIND) if st.session_state.get(KIND) in kinds else None
    st.session_state["restriction_menu"] = kind
    st.selectbox(
        "Add a restriction",
        kinds,
        None,
        lambda kind: f"{kind}, as a capacity" if kind in NAMED_AS_INITIATIVES else kind,
        key="restriction_menu",
        on_change=remember_kind,
        placeholder="Add a restriction",
        label_visibility="collapsed",
    )
    if kind is None:
        _show_list(panel)
    else:
        show_form(panel, kind)
    st.caption(
        "These set capacity: what is possible, and Run plans within it. They give no flight a slot. "
        "Programs that you issue, with a scope, slot lists and an advisory, are initiatives."
    )
    navigation.link("operations", "Issue initiatives on the Operations page")


def _show_list(panel: Panel) -> None:
    # The newest first; envelopes, which hold all day, last.
    listed = sorted(programs_of(panel.scenario), key=lambda program: program.start is not None)[::-1]
    lead = " These limit capacity, and are not initiatives:" * bool(listed)
    st.caption(f"Or click a sector or an airport on the map.{lead}")
    for place in paged(len(listed), "programs"):
        program = listed[place]
        list_row(
            f"program_{place}", program.name, "", _details(panel, program), partial(_open, panel, program)
        )
        if st.session_state.get(_OPENED) == program.name:
            _edit_form(panel, program)


def _details(panel: Panel, program: Program) -> list[str]:
    window, value = "All day", program.value
    if program.start and program.until:
        window = zulu_window(program.start, program.until, main_day(panel.instance))
    unit = "of normal" if value.endswith("%") else "aircraft" if program.kind == "sector" else "an hour"
    level = {"": "Several levels", "0": "Closed", "0%": "Closed"}.get(value, f"{value} {unit}")
    return [window, level, program.branch and f"if {program.branch}"]


def _open(panel: Panel, program: Program) -> None:
    is_open = st.session_state.get(_OPENED) == program.name
    st.session_state[_OPENED] = None if is_open else program.name
    place = {"sector": "sector", "links": None, "mixed": None}.get(program.kind, "airport")
    panel.map.selection = [(place, name) for name in program.ids] if place and not is_open else []
    if program.start is not None and not is_open:
        panel.map.jump_to(panel.instance.clock.period(program.start))


def _edit_form(panel: Panel, program: Program) -> None:
    key = f"program_{hash((panel.work.lineage, program.name, program.start, program.until, program.value))}"
    changes: dict[str, Any] = {}
    with st.form(key):
        if program.start is not None and program.until is not None:
            changes["note"] = st.text_input("Name", program.name, key=f"{key}_name")
            window = window_fields(panel.instance, program.start, program.until, key)
            if window != (program.start, program.until):
                changes["start"], changes["until"] = window
        label = "Aircraft at once" if program.kind == "sector" else "Flights an hour"
        value = st.text_input(
            label + ", or a share such as 50%" * bool(changes), program.value, key=f"{key}_value"
        )
        if changes and (normal := normal_in_words(panel.scenario, program.kind, list(program.ids))):
            st.caption(normal)
        with st.container(horizontal=True):
            is_applied = st.form_submit_button("Apply", type="primary")
            is_deleted = st.form_submit_button("Delete", icon=":material/delete:")
    with input_errors({"value": label, "rate": label}):
        if is_deleted:
            panel.apply(remove_program(panel.scenario, program.name), f"Delete {program.name}", [])
        if is_applied:
            if program.value and not value.strip():  # with several levels it starts empty, and keeps them
                raise InputError(f"{label}: this is empty. To lift the restriction, press Delete.")
            edited = edit_program(panel.scenario, program.name, value=value.strip() or None, **changes)
            panel.apply(edited, f"Edit {program.name}")
