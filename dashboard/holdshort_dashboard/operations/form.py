"""The form that makes, edits or revises an initiative. Its shape is the one drawn on the map."""

from datetime import datetime
from typing import Any

import streamlit as st

from holdshort import InputError
from holdshort.instance import Instance
from holdshort.plan import main_day
from holdshort.scenario import KINDS, Initiative
from holdshort.words import capitalised
from holdshort_dashboard.map import MapState, map_state
from holdshort_dashboard.operations import fields
from holdshort_dashboard.operations.desk import Desk
from holdshort_dashboard.operations.draft import (
    DRAFT,
    LABELS,
    InitiativeForm,
    draft_of,
    initiative_from,
)
from holdshort_dashboard.widgets.errors import error_text
from holdshort_dashboard.widgets.fields import day_times, points_text, read_points
from holdshort_dashboard.widgets.text import plain, zulu

MAP = "operations"
_SHORT = {"gdp": "GDP", "ground_stop": "ground stop", "afp": "AFP", "reroute": "reroute", "mit": "MIT"}


def open_form(draft: InitiativeForm, state: MapState, shape: dict[str, Any] | None = None) -> None:
    st.session_state[DRAFT] = draft
    points = draft.values.get("line") or draft.values.get("area")
    state.flow_shape = {"points": points, "closed": bool(draft.values.get("area"))} if points else shape


def edit(one: Initiative) -> None:
    open_form(draft_of(one, "edit"), map_state(MAP))


def close_form(state: MapState) -> None:
    st.session_state.pop(DRAFT, None)
    state.flow_shape = None


def show_form(desk: Desk, draft: InitiativeForm, state: MapState) -> Initiative | None:
    """Returns the initiative as it now stands, if it is valid, for the map to show."""
    verb = {"new": "New", "edit": "Edit", "revise": "Revise"}[draft.mode]
    st.markdown(f"##### {verb} {KINDS[draft.kind].TITLE.lower()}")
    keys = _fields(desk, draft, state)
    with st.container(key="form_buttons"):
        message = st.empty()
        with st.container(horizontal=True):
            is_sent = st.button("Apply" if draft.mode == "edit" else "Issue", "issue", type="primary")
            st.button("Close", "close_form", type="tertiary", on_click=close_form, args=(state,))
    one = None
    try:
        one = initiative_from(draft.kind, keys | _shape(draft, state, keys))
        if is_sent:
            _send(desk, draft, one)
            close_form(state)
            state.selection = [("initiative", desk.work.scenario.initiatives.index(one))]
            st.rerun()
    except InputError as error:
        if is_sent:
            message.error(plain(error_text(error, LABELS)), icon=":material/error:")
    return one


def _send(desk: Desk, draft: InitiativeForm, one: Initiative) -> None:
    base = draft.base
    if draft.mode == "revise" and base and (not one.issued or (base.issued and one.issued <= base.issued)):
        raise InputError(f'Initiative "{one.name}", Issued: a revision must come after what it revises.')
    is_renamed = base is None or base.name != one.name
    if is_renamed and any(other.name == one.name for other in desk.initiatives):
        raise InputError(f'Initiative "{one.name}", Name: another has it. Revise that one, or rename this.')
    verb = {"new": "Issue", "edit": "Edit", "revise": "Revise"}[draft.mode]
    desk.put(base if draft.mode == "edit" else None, one, f"{verb} {one.name}")


def _fields(desk: Desk, draft: InitiativeForm, state: MapState) -> fields.Keys:
    instance, kind = desk.instance, draft.kind
    keys = fields.airport_field(draft, instance) if kind in ("gdp", "ground_stop") else {}
    if kind == "reroute":
        keys |= fields.way_fields(draft, instance)
    if kind == "mit":
        keys |= fields.spacing_fields(draft, instance)
    if kind in ("afp", "reroute") or (kind == "mit" and "fix" not in keys):
        _shape_fields(desk, draft, state, is_optional=kind == "reroute" and bool(keys))
    for name, column in zip(("start", "until"), st.columns(2, wrap=False), strict=True):
        with column:
            keys[name] = _time_field(draft, instance, name)
    if kind in ("gdp", "afp"):
        keys |= fields.rates_field(draft, instance, keys)
    if kind == "afp":
        keys |= fields.flow_fields(draft, instance)
    is_stream = kind in ("reroute", "mit")
    keys |= (fields.traffic_fields if is_stream else fields.scope_fields)(draft, instance)
    with st.expander("Name, time of issue and comments", draft.mode == "revise", type="compact"):
        offered = _free_name(desk, kind, keys)
        name = st.text_input(
            placeholder=offered, max_chars=200, disabled=draft.mode == "revise", **draft.widget("name", "")
        )
        left, right = st.columns(2, wrap=False)
        with left:
            keys["issued"] = _time_field(draft, instance, "issued", "Before the day")
        with right:
            keys["cancelled"] = _time_field(draft, instance, "cancelled", "Never")
        keys["reason"] = st.text_input(**draft.widget("reason", ""))
        keys["comments"] = st.text_area(height=68, **draft.widget("comments", ""))
    return keys | {"name": name.strip() or offered}


def _time_field(draft: InitiativeForm, instance: Instance, name: str, if_none: str = "") -> datetime | None:
    field, day = draft.widget(name), main_day(instance)
    times = sorted({*day_times(instance), *filter(None, [draft.values[name]])})
    options: dict[str, Any] = {"index": None, "placeholder": if_none} if if_none else {}
    return st.selectbox(options=times, format_func=lambda time: zulu(time, day), **options, **field)


def _shape_fields(desk: Desk, draft: InitiativeForm, state: MapState, is_optional: bool) -> None:
    """A shape is drawn on the map, or typed."""
    shape, key = (
        state.flow_shape or {"points": [], "closed": False},
        f"{draft.id}_{hash(str(state.flow_shape))}",
    )
    text = points_text(shape["points"])

    def take_typed() -> None:
        typed, closed = (st.session_state.get(f"{part}_{key}") for part in ("points", "closed"))
        if typed is None or (typed, bool(closed)) == (text, shape["closed"]):
            return
        try:
            points = typed.strip() and read_points(typed, desk.instance, bool(closed))
            state.flow_shape = {"points": points, "closed": bool(closed)} if points else None
        except InputError as error:
            desk.work.notices.append(str(error))

    what = "area" if shape["closed"] else "line"
    if shape["points"]:
        lead = f"Only flights that enter its {what}. " * is_optional
        st.caption(f"{lead}Drag a point of the {what} on the map, or draw another.")
    elif not is_optional:
        st.info(
            "Draw it with Line" + " or Area" * (draft.kind != "mit") + " on the map.", icon=":material/draw:"
        )
    with st.expander("Points" + " (optional)" * is_optional, type="compact"):
        meaning = "One point a line: latitude, longitude in degrees (west is negative), or an airport's code."
        st.text_area("Points", text, key=f"points_{key}", on_change=take_typed, help=meaning, height=96)
        if draft.kind != "mit":
            st.checkbox("It is an area", shape["closed"], key=f"closed_{key}", on_change=take_typed)


def _shape(draft: InitiativeForm, state: MapState, keys: fields.Keys) -> fields.Keys:
    shape, has_way = state.flow_shape, bool(keys.keys() & {"play", "coded_routes", "routes", "via"})
    if "airport" in keys or "fix" in keys or (has_way and not shape):
        return {}
    if not shape or (shape["closed"] and draft.kind == "mit"):
        what = "a line" if draft.kind == "mit" else "a line or an area"
        raise InputError(f'Initiative "{keys["name"]}", Points: draw {what} on the map, or type its points.')
    return {"area" if shape["closed"] else "line": shape["points"]}


def _free_name(desk: Desk, kind: str, keys: fields.Keys) -> str:
    place = keys.get("airport") or keys.get("fix") or keys.get("play") or ""
    name = f"{place} {_SHORT[kind]}" if place else capitalised(_SHORT[kind])
    taken = {one.name for one in desk.initiatives}
    names = (name if count == 1 else f"{name} {count}" for count in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)
