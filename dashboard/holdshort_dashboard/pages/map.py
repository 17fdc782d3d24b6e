"""The what-if loop: draw weather, restrict capacity, run, and look."""

from functools import partial

import streamlit as st

from holdshort import InputError, Plan
from holdshort.instance import Instance, instance_of
from holdshort_dashboard.map import View, map_state, show_map
from holdshort_dashboard.map.component import Event
from holdshort_dashboard.panels import delays, new_limit
from holdshort_dashboard.panels.alerts import show_alerts, show_outlook
from holdshort_dashboard.panels.capacity import show_capacity
from holdshort_dashboard.panels.context import TAB, Panel
from holdshort_dashboard.panels.flights import show_selected_flights
from holdshort_dashboard.panels.no_plan import show_no_plan
from holdshort_dashboard.panels.routes import ROUTES, routes_on_map, show_routes
from holdshort_dashboard.panels.rules import show_rules
from holdshort_dashboard.panels.time_now import show_time_now
from holdshort_dashboard.panels.weather import apply_map_edit, show_weather
from holdshort_dashboard.state import Workspace
from holdshort_dashboard.widgets.errors import error_text
from holdshort_dashboard.widgets.progress import show_progress
from holdshort_dashboard.widgets.run_strip import choose_outcome, run_strip
from holdshort_dashboard.widgets.scenario_bar import scenario_bar
from holdshort_dashboard.work.pool import POOL

TITLE = "Map"
ICON = ":material/map:"
ORDER = 10

_TURNING = "turning_to_delays"
_TABS = {
    "Alerts": show_alerts,
    "Delays": delays.show_delays,
    "Weather": show_weather,
    "Capacity": show_capacity,
    ROUTES: show_routes,
    "Rules": show_rules,
}


def show() -> None:
    work, state = scenario_bar(), map_state("main")
    instance = instance_of(work.scenario)
    if state.lineage != work.lineage:
        state.selection, state.time, state.flow_shape = [], None, None
    strip = st.container()
    with st.container(horizontal=True, wrap=False):
        map_area, side = st.container(), st.container(key="panel")
    with side:
        outcome = choose_outcome(instance)
    with strip:
        if job := work.active_job("replan"):
            show_progress(job, "replan", is_active=True)
        else:
            run_strip(work, partial(_outlook, work, instance, outcome))

    run, panel = work.run, Panel(work, instance, outcome, state, _plan_to_show(work, instance))
    _turn_to_new_plan(panel)
    with map_area:
        _show_map(panel)
    with side:
        with st.container():
            if (
                run is not None
                and run.result.plan is None
                and not work.is_stale
                and not work.active_job("run")
            ):
                show_no_plan(work, run)
            show_time_now(panel)
            if st.session_state.get(TAB) != ROUTES:
                show_selected_flights(panel)
        tabs = {name: tab for name, tab in _TABS.items() if name != ROUTES or len(work.scenario.filed_routes)}
        for tab, show_tab in zip(st.tabs(list(tabs), key=TAB, on_change="rerun"), tabs.values(), strict=True):
            if tab.open:
                with tab:
                    show_tab(panel)
    st.session_state.pop(_TURNING, None)


def _show_map(panel: Panel) -> None:
    work, plan, tab = panel.work, panel.plan, st.session_state.get(TAB)
    views, focus = [View.of_schedule(panel.instance, panel.outcome)], None
    if plan is not None:
        views.append(View.of_plan(plan, panel.outcome, panel.plan_label))
        focus = delays.focus_of(panel) if tab == "Delays" else None
    job, shown = work.active_job("run"), "Schedule" if work.is_stale else None
    if job and job.best and job.best.plan and job.call.args[0] is work.scenario:
        views[1:], focus, shown = [View.of_plan(job.best.plan, panel.outcome, "Plan so far")], None, None
    limit_kind = st.session_state.get(new_limit.KIND) if tab == "Capacity" else None
    has_flights = plan is not None or len(panel.scenario.filed_routes)
    flights = ("flight", "flow") if has_flights and limit_kind is None else ()
    show_map(
        "main",
        views,
        shown=shown,
        height="max(430px, 100vh - 208px)",
        selectable=("front", "sector", "airport", "waypoint", "play", *flights),
        layers={"waypoints": limit_kind == new_limit.FIX_RATE},
        lineage=work.lineage,
        on_event=partial(_on_map_event, work),
        editable=True,
        focus=focus,
        now=work.now,
        routes=routes_on_map(panel, tab == ROUTES),
    )


def _turn_to_new_plan(panel: Panel) -> None:
    """Open Delays on a new plan, unless the user has turned to something else while it was being made."""
    work, session = panel.work, st.session_state
    doing = (session.get(TAB), list(panel.map.selection))
    if work.active_job("run") or work.active_job("replan"):
        session.setdefault("doing_at_run", doing)
        return
    is_undisturbed = session.pop("doing_at_run", doing) == doing
    newest = work.runs[-1] if work.runs else None
    is_new = newest is not None and session.get("newest_run") != newest.name
    if newest is not None and is_new:
        session["newest_run"] = newest.name
        delays.turn_to(newest)
    is_arriving = TAB not in session  # from another page
    is_current = panel.plan is not None and not work.is_stale
    if is_current and (is_arriving or (is_new and is_undisturbed and newest is work.run)):
        session[_TURNING], panel.map.selection = True, []
    if session.get(_TURNING):  # until the tabs are drawn, a rerun from the browser brings the old tab back
        session[TAB] = "Delays"


def _outlook(work: Workspace, instance: Instance, outcome: int) -> None:
    if work.run is not None and not work.is_stale:
        show_outlook(instance, outcome, "Ease a rule", "The run found no plan; see below")
    else:
        advice = "The solver is compiling meanwhile" if POOL.is_compiling else "or change the weather first"
        show_outlook(instance, outcome, "Press Run", advice)


def _plan_to_show(work: Workspace, instance: Instance) -> Plan | None:
    """The shown run's plan, unless edits have changed the very ground that it is drawn on."""
    plan = None if work.run is None else work.run.result.plan
    if plan is None or plan.instance is instance:
        return plan
    old = plan.instance
    fits = old.clock == instance.clock and old.forecast.outcomes == instance.forecast.outcomes
    fits &= old.network.airports.equals(instance.network.airports)
    fits &= old.network.sectors.equals(instance.network.sectors)
    return plan if fits else None


def _shows_routes_first(work: Workspace) -> bool:
    """A plan's flight has a card. With no plan, its routes are what there is to see."""
    has_plan = _plan_to_show(work, instance_of(work.scenario)) is not None
    return len(work.scenario.filed_routes) > 0 and not has_plan


def _on_map_event(work: Workspace, event: Event) -> None:
    state, session = map_state("main"), st.session_state
    if event["type"] == "now":
        clock = instance_of(work.scenario).clock
        work.now = None if event["now"] is None else clock.time(event["now"]).to_pydatetime()
    if event["type"] in ("now", "clock"):
        return
    if event["type"] in ("undo", "redo"):
        getattr(work, event["type"])()
        state.selection = []
    elif event["type"] == "flow_shape":
        state.flow_shape = {"points": event["points"], "closed": event["closed"]}
        session[TAB], session[new_limit.KIND] = "Capacity", new_limit.ENTRY_RATE
    elif event["type"] != "select":
        try:
            apply_map_edit(work, event)
        except InputError as error:
            work.notices.append(error_text(error))
            state.selection = []
    place = state.selection[0][0] if state.selection else None
    if place == "front":
        session[TAB] = "Weather"
    elif place == "play" or (place == "flight" and _shows_routes_first(work)):
        session[TAB] = ROUTES
        if place == "play":
            state.frame_routes()
    elif place in new_limit.PLACE_OF.values():
        session[TAB] = "Capacity"
        if new_limit.PLACE_OF.get(session.get(new_limit.KIND, "")) != place:
            session[new_limit.KIND] = next(k for k, p in new_limit.PLACE_OF.items() if p == place)
