"""A strip of figures."""

from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import NamedTuple

import streamlit as st

from holdshort import Plan, Result, headline
from holdshort.plan import cost_unit_line, cost_unit_name, delayed_and_rerouted
from holdshort.studies import baseline_of
from holdshort.words import capitalised
from holdshort_dashboard.widgets.text import number

_SHOWN = {
    "cost": ("Cost", "", ""),
    "delay_minutes": ("Total delay", "min", "Minutes late on landing, over all flights."),
    "longest_delay_minutes": ("Longest delay", "min", "The most that one flight lands late."),
    "delayed": ("Delayed", "", "Flights that land late, on any route."),
    "rerouted": ("Rerouted", "", "Flights that leave their usual route, late or not."),
    "cancelled": ("Cancelled", "", "Flights that do not fly."),
}
CHANGED = "A flight has changed if it has another take-off or route, or is newly cancelled or reinstated."
_CLEAR_DAY = "The clear day has no weather, and base capacities."


class Figure(NamedTuple):
    """All plain text. `tone` is "better", "worse" or "", and colours the `badge`."""

    label: str
    value: str
    unit: str = ""
    notes: Sequence[str] = ()
    help: str = ""
    badge: str = ""
    tone: str = ""
    aside: str = ""  # after the label, in brackets


def show_figures(figures: Sequence[Figure], *, notice: str = "", is_passing: bool = False) -> None:
    """A `notice` is laid over the figures, to say why they no longer hold. Passing ones are greyed."""
    cells = "".join(
        f'<div class="figure" data-figure="{escape(figure.label)}" title="{escape(figure.help)}">'
        f'<div class="label">{escape(figure.label)}{escape(figure.aside and f" ({figure.aside})")}</div>'
        f'<div class="value"><b>{escape(figure.value)}</b> {escape(figure.unit)}'
        f'<span class="badge {escape(figure.tone)}">{escape(figure.badge)}</span></div>'
        f'<div class="notes">{"".join(f"<span>{escape(note)}</span>" for note in figure.notes)}</div></div>'
        for figure in figures
    )
    banner = notice and f'<div class="notice" role="status">{escape(notice)}</div>'
    st.html(f'<div class="figures{" faded" * bool(notice)}{" passing" * is_passing}">{cells}{banner}</div>')


_both = lru_cache(maxsize=32)(delayed_and_rerouted)


@lru_cache(maxsize=32)
def figures_of(plan: Plan, outcome: int | None = None) -> dict[str, float]:
    return headline(plan, outcome)


def show_headline(
    result: Result,
    baseline: Result | None = None,
    clear_day: Result | None = None,
    *,
    outcome: int | None = None,
    notice: str = "",
) -> None:
    """A plan's figures, each beside the baseline's. The cost is also beside the clear day's."""
    assert result.plan is not None
    scenario, own = result.plan.instance.scenario, figures_of(result.plan, outcome)
    theirs = figures_of(baseline.plan, outcome) if baseline and baseline.plan else {}
    clear = figures_of(clear_day.plan) if clear_day and clear_day.plan else {}
    figures = {}
    for key, (label, unit, meaning) in _SHOWN.items():
        figure = Figure(label, number(own[key]), unit, help=meaning or cost_unit_line(scenario))
        if baseline is not None and theirs:
            figure = _beside(figure, key, own[key], theirs[key], baseline_of(baseline).short)
        if clear and key == "cost":
            notes = [*figure.notes, f"Clear day {number(clear[key])}"]
            figure = figure._replace(notes=notes, help=f"{figure.help} {_CLEAR_DAY}")
        figures[key] = figure
    figures["cost"] = figures["cost"]._replace(aside=cost_unit_name(scenario))
    if both := _both(result.plan, outcome):
        figures["delayed"] = figures["delayed"]._replace(aside=f"{number(both)} also rerouted")
    show_figures([*figures.values(), gap_figure(result), *_baseline(baseline)], notice=notice)


def show_plan_so_far(plan: Plan) -> None:
    """The figures of a run that is still under way."""
    own = figures_of(plan)
    show_figures(
        [
            Figure(label, number(own[key]), unit, aside="so far" * (key == "cost"))
            for key, (label, unit, _) in _SHOWN.items()
        ],
        is_passing=True,
    )


def _beside(figure: Figure, key: str, own: float, theirs: float, name: str) -> Figure:
    is_worse = own > theirs and number(own) != number(theirs)
    badge, note = f"+{number(own - theirs)}" * is_worse, f"{capitalised(name)} {number(theirs)}"
    if key in ("cost", "delay_minutes") and theirs:
        change = own / theirs - 1
        badge = (f"{change:+.0%}" + f" vs {name}" * (key == "cost")) * (abs(change) >= 0.005)
    return figure._replace(
        notes=[note + ", better" * is_worse],
        badge=badge.replace("-", "−"),
        tone="worse" if is_worse else "better",
    )


def _baseline(result: Result | None) -> list[Figure]:
    if result is None:
        return []
    named = baseline_of(result)
    how = " and ".join(option for option, is_on in named.options.items() if is_on)
    note = "It finds no plan" if result.plan is None else f"RBS with {how or 'ground delay alone'}"
    if result.plan is not None and result.plan.instance.scenario.branches:
        note = "RBS on the worst outcome, never revised"
    meaning = f"{named.line} {result.message} Results, then Saving, has the whole comparison."
    return [Figure("Compared with", "", named.label, [note], meaning)]


def gap_figure(result: Result) -> Figure:
    """Under equity settings, what the solver may have missed is shown apart from what fairness costs."""
    seconds, gap, price = f"in {result.seconds:.1f} s", result.fair_gap, result.price_of_fairness
    other = "another plan, as fair," if "fair_bound" in result.details else "a better plan"
    meaning = f"The share of this plan's cost that {other} could save, at most. {result.message}"
    if gap is None:
        return Figure("Gap", "–", notes=[f"None proved, {seconds}"], help=meaning)
    notes = [f"Proved {seconds}"]
    if price is not None:
        notes.append(f"Fairness costs ≤ {price:.1%}")
        meaning += f" It costs at most {price:.1%} more than the cheapest plan with no equity settings."
    elif kept := result.details.get("like"):
        is_expected = result.plan is not None and len(result.plan.takeoff) > 1
        notes.append(f"{number(kept['changed'])} changed" + " on average" * is_expected)
        meaning += f" It keeps to the last plan where the gap allows. {CHANGED}"
    text = "Optimal" if result.status == "optimal" else f"{gap:.1%}" if gap >= 0.001 else "< 0.1%"
    return Figure("Gap", text, notes=notes, help=meaning)
