"""Plans under a forecast: the cases, pricing against brute force, and reading a plan."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

import holdshort
from holdshort.airspace import change_capacity
from holdshort.instance import instance_of
from holdshort.methods.optimize.pricing.columns.builder import ColumnBuilder
from holdshort.methods.optimize.pricing.inputs.cells import cells_of
from holdshort.methods.optimize.pricing.pricer import Pricer
from holdshort.plan.checking.rules import check
from holdshort.studies.forecast.plan import contingent_plan, cost_spread, decide_now, wait_and_see
from tests.support.cases import CASES, case_names, expected
from tests.support.oracle import Model, best_cost, rotation_days
from tests.support.plans import optimal_plan
from tests.support.replanning import storm_day
from tests.support.tiny import at, tiny_scenario


@pytest.mark.parametrize("name", case_names("forecast"))
def test_optimize_is_within_3_percent_on_the_cases_with_a_true_bound(name):
    result, best = holdshort.solve(holdshort.load(CASES / name)), expected(name)["cost"]
    assert result.lower_bound - 1e-6 <= best <= result.cost + 1e-6 <= 1.03 * best


def test_the_check_rejects_acting_on_a_branch_before_it_is_known():
    foreseen = optimal_plan(storm_day(known=0))
    faults = check(replace(foreseen, instance=instance_of(storm_day(known=2))))
    assert faults
    assert all("when they can first be told apart" in fault for fault in faults)


def cheapest_tree(model, days, price, branch=None):
    """Days that look alike until a fork are one choice; each side then picks among them by itself."""
    children = [name for name, own in model.branches.items() if own.parent == branch]
    if not children:
        return min(day.cost + sum(price(branch, *use) for use in day.uses) for day in days)
    alike = defaultdict(list)
    for day in days:
        seen = ((leg.flight, tuple(model.seen(leg, model.known(children[0])))) for leg in day.legs)
        alike[tuple(part for part in seen if part[1])].append(day)
    return min(
        sum(model.branches[child].probability * cheapest_tree(model, own, price, child) for child in children)
        for own in alike.values()
    )


@pytest.mark.parametrize("seed", range(25))
def test_pricing_equals_brute_force_at_random_prices(seed):
    scenario = tiny_scenario(seed, 2, forecast=True, cancellations=True, exempt=False)
    instance, model, random = instance_of(scenario), Model(scenario), np.random.default_rng(seed)
    cells, flights = cells_of(instance), instance.flights
    pricer = Pricer(ColumnBuilder(instance, cells))
    prices = pricer.rounded(
        random.exponential(25, len(cells)) * (random.random(len(cells)) < 0.5) * cells.probability
    )
    table = cells.by_outcome(prices * instance.cost_unit).tolist()

    def price(outcome, cell, amount):
        kind, name, period = cell
        if model.capacity(*cell, outcome) == 0:
            return math.inf
        resource = instance.resources.number[
            kind, scenario.envelopes[name].airport if kind == "envelope" else name
        ]
        return amount * table[instance.forecast.outcomes.index(outcome)][resource][period]

    rotations, residual = np.arange(flights.n_rotations), np.full(len(cells), np.inf)
    values, found = pricer.price(
        rotations, np.full(len(rotations), 1e6), prices, residual, pricer.builder.costs.coefficients
    )
    assert found.cost.sum(axis=1) + found.dual_costs(prices, residual) == pytest.approx(values, abs=1e-3)
    for names, days in rotation_days(scenario, within_capacity=False).items():
        value = values[flights.rotation[flights.names.get_loc(names[0])]] * instance.cost_unit
        assert value == pytest.approx(cheapest_tree(model, days, price), abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_identical_branches_cost_the_same_as_no_forecast(seed):
    tree = tiny_scenario(seed, 4, forecast=True, cancellations=True, exempt=False)
    tree = tree.replace(capacity=tree.capacity[tree.capacity["branch"] == ""])
    assert holdshort.solve(tree, gap=0).cost == pytest.approx(best_cost(tree.replace(branches=())))


def test_what_must_be_decided_now_is_told_from_what_can_wait():
    plan = optimal_plan(storm_day())
    now, later = decide_now(plan).set_index("flight"), wait_and_see(plan).set_index("flight")
    assert now["decision"].to_dict() == {
        "A1": "Release on time",
        "B1": "Hold for the news",
        "C1": "Release on time",
    }
    assert now["edct"].isna().all()
    origin = plan.flights.set_index("flight").loc["A1", "origin"].iloc[0]
    late = decide_now(optimal_plan(change_capacity(storm_day(), "departures", origin, at(0), at(1), 0)))
    assert late["edct"].notna().tolist() == (late["decision"] == "Release at EDCT").tolist()
    assert late["edct"].dropna().tolist() == [at(1)]
    assert later["depends"].to_dict() == {"A1": "Speed or holding", "B1": "Take-off time"}
    assert later["airborne"].to_dict() == {"A1": True, "B1": False}
    assert set(later["decide_at"]) == {at(2)}
    assert contingent_plan(plan, "B1")["takeoff"].tolist() == [at(2), at(4)]
    assert cost_spread(plan)[["outcome", "cost"]].values.tolist() == [["clear", 10], ["storm", 70]]
