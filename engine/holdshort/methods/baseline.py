"""Handing the figures of `rbs` to the equity measures that compare a plan with it."""

from holdshort.arrays import Floats
from holdshort.equity.figures import fairness_figures
from holdshort.equity.terms import EquityTerms
from holdshort.instance import Instance
from holdshort.plan.plan import Plan
from holdshort.scenario.equity import Equity


def rbs_costs(instance: Instance) -> Floats | None:
    """Each carrier's cost under `rbs` with no options, or None where that finds no plan."""
    from holdshort.methods.rbs import schedule_order_plan  # numba is slow to import

    plan = schedule_order_plan(instance)
    return None if plan is None else plan.carrier_costs


def equity_terms(instance: Instance, equity: Equity) -> EquityTerms:
    return EquityTerms(equity, instance, rbs_costs(instance) if equity.compares_with_rbs else None)


def broken_caps(equity: Equity, plan: Plan) -> list[str]:
    return equity_terms(plan.instance, equity).broken_caps(plan)


def inequity(equity: Equity, plan: Plan) -> float:
    return equity_terms(plan.instance, equity).inequity(plan)


def equity_figures(plan: Plan, pool_below: int = 0) -> dict[str, float]:
    """Every measure of a plan's fairness.

    Parameters
    ----------
    plan
        A plan, such as `result.plan`.
    pool_below
        Carriers with fewer flights than this count as one.

    Returns
    -------
    dict
        The measures by name. `rbs_loss` is NaN where `rbs` finds no plan.
    """
    return fairness_figures(plan, pool_below, rbs_costs(plan.instance))
