"""Pricing with a cost of changes, against every column that an aircraft can fly."""

import numpy as np
import pytest

from holdshort.equity import Equity
from holdshort.instance import instance_of
from holdshort.methods.earlier_plan import MatchedEarlierPlan
from holdshort.methods.optimize.problem import Problem
from tests.methods.optimize.test_pricing import cheapest, priced
from tests.support.oracle import Model, rotation_days
from tests.support.plans import legs_of
from tests.support.replanning import route_of
from tests.support.tiny import tiny_scenario

WEIGHTS, CHANGE_COST = (1.0, 0.7, 0.2), 12


def changes(earlier_plan, flown):
    if earlier_plan is None or flown is None:
        return WEIGHTS[0] * (earlier_plan is not flown) + WEIGHTS[2] * (flown is not None)
    differs = (
        flown.takeoff != earlier_plan.takeoff,
        route_of(flown) != route_of(earlier_plan),
        flown.landing != earlier_plan.landing,
    )
    return np.dot(WEIGHTS, differs)


@pytest.mark.parametrize("by_trees", [False, True])
def test_finds_each_aircrafts_cheapest_column_with_its_changes(by_trees, monkeypatch):
    detours = 0
    for seed in range(12):
        scenario = tiny_scenario(seed, envelopes=False, exempt=False, cancellations=True, network=True)
        instance, model = instance_of(scenario), Model(scenario)
        plain, prices = priced(scenario, seed + 100, share=0.7)
        plan = plain.builder.plan_of(cheapest(plain, prices)[1])
        earlier_plan, legs = (
            MatchedEarlierPlan(plan, np.ones(len(instance.flights), bool), WEIGHTS),
            legs_of(model, plan, ""),
        )
        detours += plan.flights["rerouted"].sum()
        problem = Problem(instance, Equity(), earlier_plan=earlier_plan)
        with monkeypatch.context() as patch:
            patch.setattr(problem.pricer, "_is_certain", not by_trees)
            problem = problem.charging(CHANGE_COST / problem.unit)
        prices = priced(scenario, seed)[1]
        table = problem.cells.by_outcome(prices * problem.unit)[0]

        def price(cell, amount, instance=instance, model=model, table=table):
            resource = instance.resources.number.get(cell[:2])
            if model.capacity(*cell, "") < amount:
                return np.inf
            return 0 if resource is None else amount * table[resource, cell[2]]

        values, columns = cheapest(problem, prices)
        for names, days in rotation_days(scenario, within_capacity=False).items():
            totals = []
            for day in days:
                flown = {leg.flight: leg for leg in day.legs}
                count = sum(changes(legs.get(name), flown.get(name)) for name in names)
                totals.append(day.cost + CHANGE_COST * count + sum(price(*use) for use in day.uses))
            rotation = instance.flights.rotation[instance.flights.names.get_loc(names[0])]
            assert values[rotation] * problem.unit == pytest.approx(min(totals), abs=1e-5), seed
        paid = columns.dual_costs(prices, problem.cells.capacity)
        assert problem.formulation.objective(columns) + paid == pytest.approx(values)
    assert detours >= 3
