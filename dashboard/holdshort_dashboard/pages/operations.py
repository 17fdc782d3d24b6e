"""From a plan to what a traffic manager issues: initiatives, advice, a rehearsal and a briefing."""

from dataclasses import replace

import streamlit as st

from holdshort_dashboard.operations.advice import show_advice, take_new_advice
from holdshort_dashboard.operations.board import leave_other_scenario, show_board
from holdshort_dashboard.operations.desk import AIRLINES, TAB, desk_of
from holdshort_dashboard.operations.downloads import show_downloads
from holdshort_dashboard.operations.effect import show_effect
from holdshort_dashboard.operations.orders import show_orders
from holdshort_dashboard.operations.rehearsal import show_margins, show_rehearsal
from holdshort_dashboard.operations.strip import show_strip
from holdshort_dashboard.operations.studies import STUDIES
from holdshort_dashboard.operations.sweep import show_sweep
from holdshort_dashboard.widgets.kept_fields import kept_field
from holdshort_dashboard.widgets.progress import show_progress
from holdshort_dashboard.widgets.run_strip import choose_outcome
from holdshort_dashboard.widgets.scenario_bar import scenario_bar
from holdshort_dashboard.widgets.text import plain

TITLE = "Operations"
ICON = ":material/campaign:"
ORDER = 35

_TABS = {
    "Initiatives": show_board,
    "Advise": show_advice,
    "Effect": show_effect,
    "Slots and advisories": show_orders,
    "Sweep": show_sweep,
    "Rehearse": show_rehearsal,
    "Margins": show_margins,
}


def show() -> None:
    work = scenario_bar(run_button=False)
    leave_other_scenario(work.lineage)
    running = next(filter(None, map(work.active_job, STUDIES)), None)  # before any result is read
    with st.container(key="strip"):
        with st.spinner("Applying the initiatives. The first time, this compiles for a while."):
            desk = desk_of(work, st.session_state[kept_field(AIRLINES, False)])
        if take_new_advice(desk):
            st.rerun()
        if running is None:
            show_strip(desk)
        else:
            show_progress(running, "operations", is_active=True)
        if desk.problem:
            st.error(plain(desk.problem), icon=":material/error:")
    with st.container(key="operations_tabs"):
        with st.container(
            horizontal=True,
            horizontal_alignment="right",
            vertical_alignment="center",
            key="operations_choices",
        ):
            desk = replace(desk, outcome=choose_outcome(desk.instance, is_labelled=False))
            st.toggle(
                "Airlines answer",
                key=AIRLINES,
                help="Each carrier swaps and cancels among its own slots, and compression refills the holes.",
            )
            show_downloads(desk)
        tabs = st.tabs(list(_TABS), key=TAB, on_change="rerun")
        for tab, show_tab in zip(tabs, _TABS.values(), strict=True):
            if tab.open:
                with tab:
                    show_tab(desk)
