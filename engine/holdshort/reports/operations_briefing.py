"""The briefing of some initiatives: one HTML file with all that is to be sent out, and how it may go."""

from collections.abc import Sequence
from typing import Any

from holdshort.errors import InputError
from holdshort.files.versions import FORMAT
from holdshort.operations import Applied, Comparison, MarginChoice, prepare_day, worth_of
from holdshort.plan.figures import headline
from holdshort.plan.result import Result
from holdshort.plan.statistics.units import cost_unit_line, cost_unit_name
from holdshort.plan.words import main_day
from holdshort.reports import operations_tables as tables
from holdshort.reports.markup import Table, rendered, table_of
from holdshort.reports.sketch import sketch
from holdshort.scenario import Scenario
from holdshort.version import __version__

_MOST_RISKS = 10


def operations_briefing_html(
    scenario: Scenario,
    applied: Applied,
    *,
    optimum: Result | None = None,
    comparison: Comparison | None = None,
    margins: MarginChoice | None = None,
    outcome: int = 0,
    notes: Sequence[str] = (),
) -> bytes:
    """`applied`, `optimum`, `comparison` and `margins` must be of this scenario. No list of orders is cut.

    The comparison's first subject is described in full. `outcome` is for the map and the reroutes.
    """
    plan = applied.plan
    if plan is None:
        raise InputError(
            f"These initiatives give no plan, so there is nothing to brief. {applied.result.message}"
        )
    worth = worth_of(scenario, applied.initiatives) if applied.initiatives else None
    page = {
        "version": __version__,
        "file_format": FORMAT,
        "scenario": scenario,
        "day": main_day(plan.instance),
        "unit": cost_unit_name(scenario),
        "cost_unit_line": cost_unit_line(scenario),
        "result": applied.result,
        "figures": applied.result.details | headline(plan),
        "none_cost": prepare_day(scenario).trial(()).cost,
        "optimum": optimum,
        "outcome": plan.instance.forecast.outcomes[outcome],
        "notes": [*applied.notes, *notes],
        "initiatives": _whole(tables.initiatives_table(applied, worth)),
        "comments": {one.name: one.comments for one in applied.initiatives if one.comments},
        "sketch": sketch(plan, outcome) if len(plan.instance.flights) else None,
        "advisories": applied.advisories.split("\n====\n"),
        "slots": {
            name: _whole(tables.slot_table(applied, name)) for name in applied.slots["initiative"].unique()
        },
        "reroutes": _whole(tables.reroute_table(applied, outcome)),
        "rehearsal": comparison and _rehearsal(comparison),
        "margins": margins
        and {"sentences": margins.sentences, "table": _whole(tables.margin_table(margins))},
    }
    return rendered("operations.html", page)


def _rehearsal(comparison: Comparison) -> dict[str, Any]:
    label, first = next(iter(comparison.rehearsals.items()))
    return {
        "label": label,
        "first": first,
        "sentences": comparison.sentences,
        "notes": comparison.notes,
        "table": _whole(tables.comparison_table(comparison)),
        "spread": _whole(tables.spread_table(first)),
        "risks": table_of(tables.risk_table(first), _MOST_RISKS),
    }


def _whole(table: Any) -> Table:
    return table_of(table, len(table))
