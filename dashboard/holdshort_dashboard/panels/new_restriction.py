"""One short form for each kind of restriction. The places come from the map's selection, and go to it."""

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
from holdshort_dashboard.map.overlays import programs_of
from holdshort_dashboard.panels.alerts import show_demand
from holdshort_dashboard.panels.capacity_level import LEVEL, level_fields
from holdshort_dashboard.panels.conditions import condition_fields, offer_low_ceilings
from holdshort_dashboard.panels.context import Panel
from holdshort_dashboard.widgets.errors import input_errors
from holdshort_dashboard.widgets.fields import points_field, read_points

KIND = "restriction_kind"
SECTORS, AIRPORTS = "Sector capacity", "Airport capacity"
GROUND_DELAY, GROUND_STOP, ENVELOPE = "Ground delay program", "Ground stop", "Runway envelope"
CONDITIONS = "Airport conditions"
IN_TRAIL, FLOW = "Miles-in-trail", "Airspace flow program"
NAMED_AS_INITIATIVES = (GROUND_DELAY, GROUND_STOP, IN_TRAIL, FLOW)
PLACE_OF = {
    SECTORS: "sector",
    AIRPORTS: "airport",
    CONDITIONS: "airport",
    GROUND_DELAY: "airport",
    GROUND_STOP: "airport",
    ENVELOPE: "airport",
    IN_TRAIL: "waypoint",
    FLOW: "",
}
_VALUE_LABELS = {GROUND_DELAY: "Arrival rate", FLOW: "Flights an hour"}
_ENVELOPE_LABELS = {
    "rate": "Rate an hour",
    "arrivals": "Weight of a landing",
    "departures": "Weight of a take-off",
}
_DIRECTIONS = {"Any direction": None, "Northbound": 0, "Eastbound": 90, "Southbound": 180, "Westbound": 270}

Edit = Callable[[Scenario, str], Scenario]  # adds the restriction at one place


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
        _capacity_fields(panel, kind, names) if kind in (SECTORS, AIRPORTS, GROUND_DELAY) else ("", 0)
    )
    window = None if kind == ENVELOPE else _window_fields(panel, 1 if kind == GROUND_STOP else 3)
    with st.form(f"restriction_{kind}", border=False):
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
            for name in names if kind not in (SECTORS, AIRPORTS, FLOW) else [""]:
                scenario = edit(scenario, name)
            known = {program.name for program in programs_of(panel.scenario)}
            added = [program.name for program in programs_of(scenario) if program.name not in known]
            panel.work.edit(scenario, added[0] if added else kind)
            close_form(panel)
            st.rerun()
    if len(names) == 1 and place != "waypoint":
        resource = panel.instance.resources.number["sector" if place == "sector" else "arrivals", names[0]]
        st.caption("Scheduled demand" if place == "sector" else "Scheduled arrivals")
        show_demand(panel, resource, "restriction_demand")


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
        start = panel.time_field("From", "restriction_from", panel.clock)
    with right:
        return start, panel.time_field("Until", "restriction_until", start + timedelta(hours=hours))


def _fields(
    panel: Panel, kind: str, names: list[str], what: str, value: str | float, start: datetime, until: datetime
) -> Edit:
    if kind == GROUND_STOP:
        st.caption("Nothing lands in this window, so flights bound there wait on the ground.")
        return partial(ground_stop, start=start, until=until)
    if kind == CONDITIONS:
        return condition_fields(panel.scenario, names, start, until)
    if kind == FLOW:
        return _flow_fields(panel, start, until)
    if kind == IN_TRAIL:
        left, right = st.columns(2, wrap=False)
        miles = left.number_input("Spacing (nm)", 1.0, None, 30.0, 5.0, "%g")
        heading = _DIRECTIONS[right.selectbox("Traffic", list(_DIRECTIONS))]
        return partial(miles_in_trail, start=start, until=until, miles=miles, heading_deg=heading)
    if kind == GROUND_DELAY:
        return partial(ground_delay_program, start=start, until=until, rate=value)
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
    rate = left.number_input(_VALUE_LABELS[FLOW], 0.0, None, 30.0, 5.0, "%g")
    heading = _DIRECTIONS[right.selectbox("Traffic", list(_DIRECTIONS))]
    if not drawn["points"]:
        st.caption("Draw it with Flow line or Flow area on the map, or type its points.")
    with st.expander("Shape", expanded=not drawn["points"], type="compact"):
        is_area = (
            st.selectbox("Meter flights", ["Across a line", "Into an area"], int(drawn["closed"]))
            == "Into an area"
        )
        text = points_field(drawn["points"], f"flow_points_{hash(str(drawn))}")

    def edit(scenario: Scenario, _: str) -> Scenario:
        points = read_points(text, panel.instance, is_area)
        line, area = (None, points) if is_area else (points, None)
        return airspace_flow_program(scenario, start, until, rate, line=line, area=area, heading_deg=heading)

    return edit
