"""Making a point of a frontier the scenario's own. It makes no Streamlit calls."""

import dataclasses

from holdshort.instance import instance_of
from holdshort.studies import Point
from holdshort_dashboard.state import Run, Workspace


def adopt_point(work: Workspace, point: Point, number: int) -> Run:
    """Cap the scenario's inequity at the point's, and show the point's plan as the current run.

    The next Run keeps to that plan, so it gives the point again. If the scenario has been edited since the
    frontier was traced, the plan is listed under the scenario that it was made for, and Run mends it.
    """
    planned, equity, method = point.plan.instance.scenario, point.as_cap, point.result.method
    is_current = planned.is_same_day(work.scenario, but=("equity",))
    if work.scenario.equity != equity:
        work.edit(work.scenario.replace(equity=equity), f"Equity of frontier point {number}")
    if (work.settings.method, work.settings.warm_start) != (method, True):
        options = work.settings.options if work.settings.method == method else {}
        work.settings = dataclasses.replace(work.settings, method=method, options=options, warm_start=True)
        work.notices.append(
            f"Run now uses the method {method} and keeps to the last plan, to give this point."
        )
    scenario = work.scenario if is_current else planned.replace(equity=equity)
    plan = dataclasses.replace(point.plan, instance=instance_of(scenario))
    result = dataclasses.replace(point.result, plan=plan)
    return work.add_run(result, f"Frontier point {number}", scenario=scenario, settings=work.settings)


def is_adopted(work: Workspace, point: Point) -> bool:
    """Whether the scenario has the point's cap, and the run that is shown has its plan."""
    plan = None if work.run is None else work.run.result.plan
    return work.scenario.equity == point.as_cap and plan is not None and plan.cost == point.cost
