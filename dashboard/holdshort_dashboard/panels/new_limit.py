"""One short form for each kind of limit. The places come from the map's selection, and go to it."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

import streamlit as st

from holdshort import InputError, Scenario
from holdshort.airspace import (
    airspace_flow_program,
    change_capacity,
    ground_delay_program,
    ground_stop,
    miles_in_trail,
    runway_envelope,
)
from holdshort_dashboard.map.airspace import points_of
from holdshort_dashboard.map.overlays import limits_of
from holdshort_dashboard.panels.alerts import show_demand
from holdshort_dashboard.panels.capacity_level import LEVEL, level_fields
from holdshort_dashboard.panels.conditions import condition_fields, offer_low_ceilings
from holdshort_dashboard.panels.context import Panel
from holdshort_dashboard.widgets.errors import input_errors
from holdshort_dashboard.widgets.fields import points_field, read_points

KIND = "limit_kind"
SECTORS, AIRPORTS = "Sector capacity", "Airport capacity"
ARRIVAL_RATE, CLOSED, ENVELOPE = "Arrival rate", "Closed to arrivals", "Runway envelope"
CONDITIONS = "Airport conditions"
FIX_RATE, ENTRY_RATE = "Rate over a fix", "Entry rate, line or area"
PLACE_OF = {
    SECTORS: "sector",
    AIRPORTS: "airport",
    CONDITIONS: "airport",
    ARRIVAL_RATE: "airport",
    CLOSED: "airport",
    ENVELOPE: "airport",
    FIX_RATE: "waypoint",
    ENTRY_RATE: "",
}
_VALUE_LABELS = {ARRIVAL_RATE: "Arrival rate", ENTRY_RATE: "Flights an hour"}
_ENVELOPE_LABELS = {
    "rate": "Rate an hour",
    "arrivals": "Weight of a landing",
    "departures": "Weight of a take-off",
}
_DIRECTIONS = {"Any direction": None, "Northbound": 0, "Eastbound": 90, "Southbound": 180, "Westbound": 270}

Edit = Callable[[Scenario, str], Scenario]  # adds the limit at one place


def kinds_for(panel: Panel) -> list[str]:
    network = panel.instance.network
    has = {"sector": len(network.sectors), "airport": True, "waypoint": len(_places(panel, "waypoint"))}
    return [kind for kind, place in PLACE_OF.items() if has.get(place, network.n_links)]


def show_form(panel: Panel, kind: str) -> None:
    place = PLACE_OF[kind]
    names = _choose_places(panel, place) if place else []
    if kind == AIRPORTS and len(names) == 1 and offer_low_ceilings(panel, names[0]):
        close_form(panel)
        st.rerun()
    what, value = (
        _capacity_fields(panel, kind, names) if kind in (SECTORS, AIRPORTS, ARRIVAL_RATE) else ("", 0)
    )
    window = None if kind == ENVELOPE else _window_fields(panel, 1 if kind == CLOSED else 3)
    with st.form(f"limit_{kind}", border=False):
        edit = _envelope_fields() if window is None else _fields(panel, kind, names, what, value, *window)
        with st.container(horizontal=True):
            is_added = st.form_submit_button("Add", type="primary")
            st.form_submit_button("Close", type="tertiary", on_click=close_form, args=(panel,))
    if is_added:
        with input_errors(_ENVELOPE_LABELS | {"value": _VALUE_LABELS.get(kind, "Capacity")}):
            if place and not names:
                raise InputError(
                    f"Click a{'n' * (place == 'airport')} {place} on the map, or choose one above."
                )
            scenario = panel.scenario
            for name in names if kind not in (SECTORS, AIRPORTS, ENTRY_RATE) else [""]:
                scenario = edit(scenario, name)
            known = {limit.name for limit in limits_of(panel.scenario)}
            added = [limit.name for limit in limits_of(scenario) if limit.name not in known]
            panel.work.edit(scenario, added[0] if added else kind)
            close_form(panel)
            st.rerun()
    if len(names) == 1 and place != "waypoint":
        resource = panel.instance.resources.number["sector" if place == "sector" else "arrivals", names[0]]
        st.caption("Scheduled demand" if place == "sector" else "Scheduled arrivals")
        show_demand(panel, resource, "limit_demand")


def close_form(panel: Panel) -> None:
    panel.map.selection, panel.map.flow_shape = [], None
    st.session_state[KIND] = None
    st.session_state.pop(LEVEL, None)
    panel.forget_times()


def _places(panel: Panel, place: str) -> list[str]:
    network = panel.instance.network
    names = {
        "sector": network.sectors,
        "airport": network.airports,
        "waypoint": points_of(panel.instance).names[network.n_airports :],
    }
    return list(names[place])


def _choose_places(panel: Panel, place: str) -> list[str]:
    options = _places(panel, place)
    selected = [name for name in panel.map.selected(place) if name in options]

    def to_map(names: list[str]) -> None:
        panel.map.selection = [(place, name) for name in names]

    hint = "Choose, or click on the map (Shift for several)"
    live = panel.live(f"places_{place}", selected, to_map)
    st.multiselect(f"{place.capitalize()}s", options, selected, placeholder=hint, select_all=False, **live)
    return selected


def _window_fields(panel: Panel, hours: float) -> tuple[datetime, datetime]:
    left, right = st.columns(2, wrap=False)
    with left:
        start = panel.time_field("From", "limit_from", panel.clock)
    with right:
        return start, panel.time_field("Until", "limit_until", start + timedelta(hours=hours))


def _fields(
    panel: Panel, kind: str, names: list[str], what: str, value: str | float, start: datetime, until: datetime
) -> Edit:
    if kind == CLOSED:
        st.caption("Nothing lands in this window, so flights bound there wait on the ground.")
        return lambda scenario, name: ground_stop(scenario, name, start, until, note=f"{CLOSED}, {name}")
    if kind == CONDITIONS:
        return condition_fields(panel.scenario, names, start, until)
    if kind == ENTRY_RATE:
        return _flow_fields(panel, start, until)
    if kind == FIX_RATE:
        left, right = st.columns(2, wrap=False)
        miles = left.number_input("Spacing (nm)", 1.0, None, 30.0, 5.0, "%g")
        heading = _DIRECTIONS[right.selectbox("Traffic", list(_DIRECTIONS))]
        st.caption("The rate is what this spacing lets through at 450 kt: 15 an hour for 30 nm.")
        return lambda scenario, name: miles_in_trail(
            scenario, name, start, until, miles, heading_deg=heading, note=f"{FIX_RATE}, {name}"
        )
    if kind == ARRIVAL_RATE:
        return lambda scenario, name: ground_delay_program(
            scenario, name, start, until, value, note=f"{ARRIVAL_RATE}, {name}"
        )
    return lambda scenario, _: change_capacity(scenario, what, names, start, until, value)


def _capacity_fields(panel: Panel, kind: str, names: list[str]) -> tuple[str, str | float]:
    """What is limited, and to how much."""
    what = "sector" if kind == SECTORS else "arrivals"
    if kind == AIRPORTS:
        choices = {"Arrivals and departures": "airport", "Arrivals": "arrivals", "Departures": "departures"}
        if names and set(names) <= {envelope.airport for envelope in panel.scenario.envelopes}:
            choices["Runway envelope"] = "envelope"
        what = choices[st.selectbox("Applies to", list(choices))]
    return what, level_fields(panel, _VALUE_LABELS.get(kind, "Capacity"), what, names)


def _envelope_fields() -> Edit:
    st.caption("Landings and take-offs share the runways all day: their weighted sum stays within the rate.")
    rate = st.number_input(_ENVELOPE_LABELS["rate"], 0.0, None, 40.0, 5.0, "%g")
    left, right = st.columns(2, wrap=False)
    arrivals = left.number_input(_ENVELOPE_LABELS["arrivals"], 0.0, None, 1.0, 0.5, "%g")
    departures = right.number_input(_ENVELOPE_LABELS["departures"], 0.0, None, 1.0, 0.5, "%g")
    return partial(runway_envelope, rate=rate, arrivals=arrivals, departures=departures)


def _flow_fields(panel: Panel, start: datetime, until: datetime) -> Edit:
    drawn = panel.map.flow_shape or {"points": [], "closed": False}
    left, right = st.columns(2, wrap=False)
    rate = left.number_input(_VALUE_LABELS[ENTRY_RATE], 0.0, None, 30.0, 5.0, "%g")
    heading = _DIRECTIONS[right.selectbox("Traffic", list(_DIRECTIONS))]
    if not drawn["points"]:
        st.caption("Draw it with Flow line or Flow area on the map, or type its points.")
    with st.expander("Shape", expanded=not drawn["points"], type="compact"):
        is_area = (
            st.selectbox("Count flights", ["Across a line", "Into an area"], int(drawn["closed"]))
            == "Into an area"
        )
        text = points_field(drawn["points"], f"flow_points_{hash(str(drawn))}")

    def edit(scenario: Scenario, _: str) -> Scenario:
        points = read_points(text, panel.instance, is_area)
        line, area = (None, points) if is_area else (points, None)
        note = "Entry rate into an area" if is_area else "Entry rate across a line"
        return airspace_flow_program(
            scenario, start, until, rate, line=line, area=area, heading_deg=heading, note=note
        )

    return edit
