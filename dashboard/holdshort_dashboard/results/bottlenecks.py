"""Where more capacity would save the most, and a trial of each."""

from functools import lru_cache
from typing import Any

import streamlit as st

from holdshort import bottlenecks, with_extra_capacity
from holdshort.plan import cost_unit_name, main_day
from holdshort.studies import saving_range
from holdshort.words import capitalised
from holdshort_dashboard.results.context import Shown
from holdshort_dashboard.state import Run
from holdshort_dashboard.widgets.progress import show_progress
from holdshort_dashboard.widgets.text import number, plain, zulu_window
from holdshort_dashboard.work.job import Job

_WIDTHS = [3, 2.4, 2.2, 1.5, 1.6, 3]
_HEADINGS = ["Bottleneck", "When", "Lowered by", "With", "Estimated saving", "Tried"]

_bottlenecks_of = lru_cache(maxsize=4)(bottlenecks)


def show_bottlenecks(shown: Shown) -> None:
    run, start = shown.run, main_day(shown.plan.instance)
    if run.result.prices is None:
        st.info(
            "Bottlenecks come from the solver's prices, which this run does not have. "
            "Run it again with the method optimize.",
            icon=":material/info:",
        )
        return
    table = _bottlenecks_of(run.result)
    if table.empty:
        st.info("More capacity would save nothing in this plan.", icon=":material/check_circle:")
        return
    st.caption(
        f"Each saving is in {cost_unit_name(run.scenario)}, and is an estimate from the solver's prices. "
        "Try it to plan the day with that capacity; your scenario stays as it is. "
        "Both plans may be short of the best, so a trial also gives the range that is proved."
    )
    job = shown.work.jobs.get("trial")
    is_trying = job is not None and job.active
    show_progress(job, "trial", is_active=is_trying)
    trials = {one.trial_of: one for one in shown.work.runs}
    with st.container(key="rows_bottlenecks", gap=None):
        for column, heading in zip(st.columns(_WIDTHS), _HEADINGS, strict=True):
            column.caption(heading)
        for place, row in enumerate(table.to_dict("records")):
            *cells, last = st.columns(_WIDTHS, vertical_alignment="center")
            window = zulu_window(row["from"], row["until"], start)
            texts = [capitalised(row["label"]), "All day" if row["kind"] == "envelope" else window]
            texts += [row["cause"] or "–", row["extra"], number(round(row["saving"]))]
            for cell, text in zip(cells, texts, strict=True):
                cell.markdown(plain(text))
            with last:
                if trial := trials.get(_trial_name(run, row)):
                    _outcome(shown, trial, row, place)
                else:
                    st.button("Try it", f"try_{place}", on_click=_try, args=(shown, row), disabled=is_trying)


def _trial_name(run: Run, row: dict[Any, Any]) -> str:
    return f"{run.key} {row['label']} {row['from']}"


def _outcome(shown: Shown, trial: Run, row: dict[Any, Any], place: int) -> None:
    assert trial.result.cost is not None
    saved = shown.plan.cost - trial.result.cost
    with st.container(horizontal=True, vertical_alignment="center"):
        found = (
            f"**Saves {number(saved)}** ({saved / shown.plan.cost:.1%})" if saved > 0 else "No saving found"
        )
        if proved := saving_range(shown.run.result, trial.result):
            least, most = proved
            span = f"{number(least)} to {number(most)}" if least > 0 else f"at most {number(most)}"
            found += f"  \n:small[:gray[Proved: {span}]]"
        st.markdown(found)
        if not row["flattens"]:
            meaning = "Make this the current scenario and plan."
            st.button("Keep it", f"keep_{place}", help=meaning, on_click=shown.work.choose, args=(trial,))


def _try(shown: Shown, row: dict[Any, Any]) -> None:
    work, run = shown.work, shown.run
    scenario = with_extra_capacity(run.result, row)

    def record(job: Job) -> None:
        if job.state != "done":
            return
        if job.value.plan is None:
            work.notices.append(f"The trial found no plan. {job.value.message}")
            return
        name = f"Trial: {row['label']}, {row['extra']}"
        work.add_run(
            job.value, name, lineage=f"{run.lineage}+", settings=run.settings, trial_of=_trial_name(run, row)
        )

    work.start(
        "trial",
        "holdshort:solve",
        title=f"Trying {row['label']} with {row['extra']}",
        args=(scenario, run.result.method),
        kwargs=run.settings.keywords,
        time_limit=run.settings.time_limit,
        warm=True,
        on_end=record,
    )
