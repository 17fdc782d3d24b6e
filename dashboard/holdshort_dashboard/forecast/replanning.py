"""Planning again from a time."""

from datetime import datetime
from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from holdshort import Plan, Result
from holdshort.files import csv_bytes
from holdshort.instance import instance_of
from holdshort.plan import main_day
from holdshort.studies import as_known, changes_table, first_news, flown_outcome, overloads_table
from holdshort_dashboard import navigation
from holdshort_dashboard.forecast.shared import show_table
from holdshort_dashboard.state import Run, Workspace
from holdshort_dashboard.widgets.errors import input_errors
from holdshort_dashboard.widgets.fields import time_field
from holdshort_dashboard.widgets.headline import Figure, show_figures
from holdshort_dashboard.widgets.kept_fields import kept_field, kept_value
from holdshort_dashboard.widgets.progress import show_progress
from holdshort_dashboard.widgets.text import file_name, number, plain, zulu
from holdshort_dashboard.work.job import Job

_CHANGE_COST = "replan_change_cost"
_STEPS = (
    "Run a plan, change the weather or the limits on the map, and then re-plan here instead of "
    "pressing Run. Everything before the time stays as flown. Flights in the air can only be slowed, "
    "rerouted or held."
)
_CHANGES = {
    "flight": "Flight",
    "outcome": "If",
    "origin": "From",
    "destination": "To",
    "change": "Change",
    "takeoff_was": "Old take-off",
    "takeoff": "New take-off",
    "landing_was": "Old landing",
    "landing": "New landing",
    "delay_minutes": "Delay (min)",
    "new_route": "New route",
}
_OVERLOADS = {
    "resource": "Overloaded",
    "outcome": "If",
    "from": "From",
    "until": "Until",
    "peak": "Peak",
    "capacity": "Capacity",
    "flown": "Already flown",
    "flights": "Flights",
}


def show_replanning(work: Workspace) -> None:
    runs = {run.name: run for run in reversed(work.runs) if run.result.plan is not None}
    with st.container(horizontal=True, wrap=False, gap="medium"):
        with st.container(width=340, border=True):
            st.markdown("**Plan again from a time**")
            if runs:
                _form(work, runs)
            else:
                st.caption("There is no plan to revise yet. Press Run first.")
        with st.container(width="stretch"):
            job = work.jobs.get("replan")
            job = job if job is not None and (job.active or job.call.args[2] is work.scenario) else None
            show_progress(job, "replan")
            if job is not None and not job.active and job.value is not None:
                _show_result(work, job.call.args[0], job.value)
            elif job is None or not job.active:
                st.info(_STEPS, icon=":material/update:")
                navigation.link("map", "Change the scenario on the map")


def _form(work: Workspace, runs: dict[str, Run]) -> None:
    plan = runs[
        st.selectbox("The plan being flown", list(runs), key=f"replan_run_{next(iter(runs))}")
    ].result.plan
    assert plan is not None
    instance, news = plan.instance, first_news(plan)
    middle = instance.clock.time(instance.clock.period(main_day(instance))) if news is None else news
    shown = work.now or middle.to_pydatetime()
    key = f"replan_at_{shown}"

    def mark() -> None:
        if (chosen := st.session_state.get(key, shown)) != shown:
            work.now = chosen

    meaning = "The same as the marker on the map's timeline."
    at = time_field("The time now", instance, shown, key, on_change=mark, help=meaning)
    now, outcome = instance.clock.period(at), None
    for forecast in (instance.forecast, instance_of(work.scenario).forecast):
        if outcome is None and forecast.told_apart.min() <= now:
            known = forecast.branch_at(now + 1)[:, now].tolist()
            names = list(dict.fromkeys(forecast.branches[branch] for branch in known))
            outcome = st.selectbox("What has come about", names, key="replan_outcome")
    st.number_input(
        "Cost of a change",
        min_value=0.0,
        max_value=1e6,
        step=5.0,
        format="%g",
        key=kept_field(_CHANGE_COST, 0.0),
        help="An issued take-off or route changes only where that saves more than this, for each.",
    )
    if st.button(
        "Re-plan", type="primary", icon=":material/update:", disabled=work.active_job("replan") is not None
    ):
        with input_errors():
            start_replan(work, plan, at, outcome)


def start_replan(work: Workspace, plan: Plan, at: datetime, outcome: str | None) -> None:
    """With the cost of a change that the form last held."""
    flown_outcome(plan, at, outcome, work.scenario)
    if (known := as_known(work.scenario, at, outcome)) is not work.scenario:
        work.edit(known, f"Learn that {outcome} has come about")
    work.now, change_cost = at, kept_value(_CHANGE_COST, 0.0)
    scenario, lineage, settings = work.scenario, work.lineage, work.settings

    def record(job: Job) -> None:
        if job.value is not None and job.value.plan is not None:
            unapplied = scenario.equity.left_out("a re-plan minimises cost alone")
            caveat = job.value.message if job.value.details["replan"]["excess"] else unapplied
            name = f"Re-plan from {zulu(at, main_day(plan.instance))}"
            work.add_run(
                job.value, name, scenario=scenario, lineage=lineage, settings=settings, caveat=caveat
            )

    limits = {"gap": settings.gap, "time_limit": settings.time_limit, "seed": settings.seed}
    work.start(
        "replan",
        "holdshort:replan",
        title="Planning again",
        args=(plan, at, scenario),
        kwargs={"outcome": outcome, "change_cost": change_cost, **limits},
        time_limit=settings.time_limit,
        on_end=record,
    )
    st.rerun()


@lru_cache(maxsize=2)
def _tables(old: Plan, result: Result) -> tuple[pd.DataFrame, pd.DataFrame]:
    return changes_table(old, result), overloads_table(result)


def _show_result(work: Workspace, old: Plan, result: Result) -> None:
    if result.plan is None:
        st.error(plain(result.message), icon=":material/error:")
        return
    facts, (changes, overloads) = result.details["replan"], _tables(old, result)
    before, is_certain = facts["cost_before"], len(result.plan.takeoff) == 1
    in_the_air = changes.loc[changes["change"] == "Changed in the air", "flight"].nunique()
    new_routes = facts.get("routes_changed", changes["new_route"].sum())  # older runs did not count them
    show_figures(
        [
            Figure("New cost", number(result.cost), notes=[f"Was {number(before)}"], help="Of the whole day"),
            Figure("Take-offs changed", number(facts["changed"]), notes=["Moved, cancelled or reinstated"]),
            Figure("Routes changed", number(new_routes), notes=["On the ground or in the air"]),
            Figure("Changed in the air", number(in_the_air), notes=["New route or landing time"]),
            Figure(
                "Overload ahead",
                number(facts["overload"]),
                notes=["Aircraft-periods over capacity"],
                badge="Over capacity" if facts["overload"] else "",
                tone="worse",
            ),
        ]
    )
    if len(overloads):
        show_table(
            overloads, _without_outcome(_OVERLOADS, is_certain), height=min(40 + 28 * len(overloads), 180)
        )
    if not len(changes):
        st.success("No take-off, route or landing time changes.", icon=":material/check:")
        return
    show_table(changes, _without_outcome(_CHANGES, is_certain), height=min(40 + 28 * len(changes), 320))
    with st.container(horizontal=True, vertical_alignment="center"):
        name, table = file_name(work.scenario.name, "-changes.csv"), partial(csv_bytes, changes)
        st.download_button("The changes (CSV)", table, name, on_click="ignore", icon=":material/download:")
        navigation.link("map", "See the new plan on the map")


def _without_outcome(headings: dict[str, str], is_certain: bool) -> dict[str, str]:
    return {column: label for column, label in headings.items() if column != "outcome" or not is_certain}
