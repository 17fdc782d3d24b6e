"""The map, and beside it the list of initiatives or the form of one."""

from datetime import datetime
from functools import partial

import streamlit as st

from holdshort import InputError
from holdshort.operations import plays_in, routed_by, summary_of
from holdshort.plan import main_day
from holdshort.scenario import KINDS, Initiative, is_about, programs_of
from holdshort_dashboard import navigation
from holdshort_dashboard.map import Focus, MapState, View, map_state, show_map
from holdshort_dashboard.map.component import Event
from holdshort_dashboard.map.initiatives import initiatives_data
from holdshort_dashboard.map.overlays import opening_time
from holdshort_dashboard.map.routes import RouteLine, play_lines
from holdshort_dashboard.operations import fields
from holdshort_dashboard.operations.advice import start_advice
from holdshort_dashboard.operations.desk import Desk
from holdshort_dashboard.operations.draft import DRAFT, LABELS, InitiativeForm, draft_of
from holdshort_dashboard.operations.form import MAP, close_form, edit, open_form, show_form
from holdshort_dashboard.operations.kinds import FOR_A_SHAPE, FOR_AN_AIRPORT, form_of, new_draft, play_of
from holdshort_dashboard.operations.paste import PASTING, show_paste_box
from holdshort_dashboard.widgets.errors import error_text, in_form
from holdshort_dashboard.widgets.row_list import list_row
from holdshort_dashboard.widgets.text import counted, number, plain, zulu, zulu_window

PLAN = "Plan"


def leave_other_scenario(lineage: str) -> None:
    """A selection or a form belongs to the scenario on which it was made."""
    state = map_state(MAP)
    if state.lineage not in ("", lineage):
        state.selection, state.time = [], None
        close_form(state)
    state.lineage = lineage


def show_board(desk: Desk) -> None:
    state, session = map_state(MAP), st.session_state
    with st.container(horizontal=True, wrap=False, key="operations_board"):
        map_area, side = st.container(), st.container(key="panel")
    draft: InitiativeForm | None = session.get(DRAFT)
    shown, chosen = list(desk.initiatives), None
    with side:
        if draft is not None:
            if (chosen := show_form(desk, draft, state)) is not None:
                shown = [*(one for one in shown if one != draft.base or draft.mode != "edit"), chosen]
        elif session.get(PASTING):
            show_paste_box(desk)
        else:
            chosen = _show_list(desk, state)
    with map_area:
        _show_map(desk, shown, chosen, draft)


def _show_map(
    desk: Desk, shown: list[Initiative], chosen: Initiative | None, draft: InitiativeForm | None
) -> None:
    plan = desk.applied and desk.applied.plan
    views = [View.of_schedule(plan.instance if plan else desk.instance, desk.outcome)]
    views += [View.of_plan(plan, desk.outcome, PLAN)] if plan else []
    wants_fix = draft is not None and _fix_field(draft) is not None
    show_map(
        MAP,
        views,
        shown=None if desk.initiatives else "Schedule",
        height="max(430px, 100vh - 256px)",
        selectable=("airport", "waypoint") if draft else ("initiative", "airport"),
        layers={"waypoints": wants_fix},
        lineage=desk.work.lineage,
        on_event=partial(_on_map_event, desk),
        focus=_focus(desk, chosen) if chosen and not draft else None,
        follows_clock=True,
        routes=_play_lines(desk, chosen),
        initiatives=initiatives_data(desk.instance, shown, chosen),
    )


def _play_lines(desk: Desk, one: Initiative | None) -> list[RouteLine]:
    play = play_of(one)
    return play_lines(desk.day, play) if play and play in plays_in(desk.instance) else []


def _focus(desk: Desk, one: Initiative) -> Focus | None:
    if desk.applied is None or desk.applied.plan is None:
        return None
    slots, routed = desk.applied.slots, routed_by(desk.applied)
    flights = [*slots["flight"][slots["initiative"] == one.name], *routed.index[routed == one.name]]
    return Focus(view=PLAN, flights=flights, sectors=[], airports=[]) if flights else None


def _clock(desk: Desk, state: MapState) -> datetime:
    period = opening_time(desk.instance) if state.time is None else state.time
    return desk.instance.clock.time(period).to_pydatetime()


def _fix_field(draft: InitiativeForm) -> str | None:
    """The field that a click on a waypoint fills."""
    if draft.values.get(fields.PLACE) == fields.OVER_A_FIX:
        return "fix"
    return "via" if draft.values.get(fields.WAY) == fields.VIA else None


def _on_map_event(desk: Desk, event: Event) -> None:
    state, draft = map_state(MAP), st.session_state.get(DRAFT)
    if event["type"] == "flow_shape":
        shape = {"points": event["points"], "closed": event["closed"]}
        if draft is None or not form_of(draft.kind).shapes:
            open_form(new_draft(FOR_A_SHAPE, _clock(desk, state)), state)
        else:
            draft.set(**form_of(draft.kind).on_drawing)
        state.flow_shape = shape
    elif event["type"] == "select" and state.selection and state.selection[-1][0] in ("airport", "waypoint"):
        (place, name), state.selection = state.selection[-1], []
        if draft is None and place != "airport":
            state.selection = [(place, name)]  # found by the search
        elif draft is None:
            open_form(new_draft(FOR_AN_AIRPORT, _clock(desk, state), airport=name), state)
        elif place == "waypoint" and (field := _fix_field(draft)):
            draft.set(**{field: f"{draft.values['via']} {name}".strip() if field == "via" else name})
        elif place == "airport" and form_of(draft.kind).shapes:
            draft.set(destinations=sorted({*draft.values.get("destinations", ())} ^ {name}))
        elif place == "airport" and draft.mode != "revise":
            draft.set(airport=name)


def _show_list(desk: Desk, state: MapState) -> Initiative | None:
    """Returns the selected one."""

    def begin() -> None:
        if kind := st.session_state.get("new_initiative"):
            open_form(new_draft(kind, _clock(desk, state)), state)

    st.session_state["new_initiative"] = None
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="new_initiative_row"):
        st.selectbox(
            "Issue an initiative",
            list(KINDS),
            None,
            lambda kind: KINDS[kind].TITLE,
            "new_initiative",
            on_change=begin,
            placeholder="Issue an initiative",
            label_visibility="collapsed",
        )
        paste = partial(st.session_state.update, {PASTING: True})
        st.button("Paste", icon=":material/content_paste:", on_click=paste, help="Read real FAA advisories")
    if not desk.initiatives:
        _show_empty(desk)
    selected = [at for at in state.selected("initiative") if at < len(desk.initiatives)]
    chosen = desk.initiatives[selected[0]] if selected else None
    with st.container(key="list_initiatives", gap=None):
        for issues in programs_of(desk.initiatives):
            for one in issues:
                _show_row(desk, state, one, one is not issues[0], one is chosen)
                if one is chosen:
                    with st.container(key="chosen_initiative"):
                        _show_chosen(desk, state, one, issues)
    return chosen


def _show_empty(desk: Desk) -> None:
    st.markdown(
        "**No initiatives yet.** Press **Advise** for a proposal. Or click an airport for a ground delay "
        "program, draw a line for a flow program, or paste today's advisories."
    )
    st.button("Advise", type="primary", icon=":material/lightbulb:", on_click=start_advice, args=(desk,))
    st.caption(
        "An initiative is an order that you issue: it gives flights slots, routes or spacing, and changes no "
        "capacity. Capacity limits, in pink, say what is possible, and are set on the Map page."
    )
    navigation.link("map", "Change the weather or a capacity")


def _show_row(desk: Desk, state: MapState, one: Initiative, is_revision: bool, is_chosen: bool) -> None:
    at, day = desk.initiatives.index(one), main_day(desk.instance)

    def choose() -> None:
        state.selection = [] if is_chosen else [("initiative", at)]
        if not is_chosen and not one.start <= _clock(desk, state) < one.until:
            state.jump_to(desk.instance.clock.period(one.start))

    facts = [f"{'Revised' if is_revision else 'Issued'} {zulu(one.issued, day)}"] if one.issued else []
    facts += [f"Cancelled {zulu(one.cancelled, day)}"] if one.cancelled else []
    if desk.applied is not None:
        row = desk.applied.programs.iloc[at]
        facts.append(counted(row["flights"], "flight"))
        facts += [f"{number(row['average_delay_minutes'])} min on average"] * bool(row["flights"])
        facts += [f"{number(row['routed_out'])} route out"] * bool(row["routed_out"])
    window = zulu_window(one.start, one.until, day)
    with st.container(key=f"share_initiative_{at}" + "_chosen" * is_chosen):
        list_row(f"initiative_{at}", one.name, window, [summary_of(one)], choose, " · ".join(facts))


def _show_chosen(desk: Desk, state: MapState, one: Initiative, issues: tuple[Initiative, ...]) -> None:
    now, last = _clock(desk, state), issues[-1]
    at = zulu(now, main_day(desk.instance))

    def revise() -> None:
        draft = draft_of(last, "revise")
        draft.values |= {"issued": now, "cancelled": None}
        open_form(draft, state)

    def cancel() -> None:
        try:
            desk.put(last, last.replace(cancelled=now), f"Cancel {last.name}")
        except InputError as error:
            desk.work.notices.append(error_text(error, LABELS))

    def drop() -> None:
        desk.drop(one)
        state.selection = []

    if one.comments:
        st.caption(plain(one.comments))
    for note in desk.applied.notes if desk.applied else ():
        if is_about(note, one):
            st.caption(f":orange[:material/warning:] {plain(in_form(note, LABELS))}")
    is_early = last.issued is not None and now <= last.issued
    why = "Move the map's clock past its time of issue." if is_early else ""
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Edit", on_click=edit, args=(one,), help="Change it, as if it had always been so.")
        meaning = why or "Issue a new version at the time on the map's clock. Flights that have left fly on."
        st.button(f"Revise at {at}", "revise", on_click=revise, disabled=is_early, help=meaning)
        meaning = why or "End it at the time on the map's clock, and release the flights that it holds."
        st.button(f"Cancel at {at}", "cancel_initiative", on_click=cancel, disabled=is_early, help=meaning)
        st.button("Drop", on_click=drop, help="Remove it, as if it had never been issued.")
