import numpy as np
import pytest

import holdshort
from holdshort.instance import instance_of
from holdshort.plan.result import Result
from holdshort.plan.schedule import as_scheduled
from holdshort.scenario import Front
from holdshort.studies.bottlenecks import bottlenecks, with_extra_capacity
from holdshort.studies.compare import saving_range
from tests.support.cases import CASES, expected
from tests.support.plans import by_hand
from tests.support.tiny import at, tiny_scenario


@pytest.mark.parametrize("name", ["arrival-rates-1", "runway-envelopes-1", "fixed-routes-1", "free-routes-1"])
def test_the_top_bottlenecks_extra_capacity_lowers_the_cost(name):
    """Below the proven optimum, so that no luck of the solver's can explain it."""
    result = holdshort.solve(holdshort.load(CASES / name))
    table = bottlenecks(result)
    assert table["saving"].is_monotonic_decreasing and table["resource"].is_unique
    assert holdshort.solve(with_extra_capacity(result, table.iloc[0])).cost < expected(name)["cost"] - 1e-6


def test_the_proved_range_of_a_saving_holds_that_of_the_two_optima():
    rough = holdshort.solve(holdshort.load(CASES / "free-routes-1"), gap=0.9)
    wider = with_extra_capacity(rough, bottlenecks(holdshort.solve(rough.plan.instance.scenario)).iloc[0])
    saving = expected("free-routes-1")["cost"] - holdshort.solve(wider, "exact", gap=0).cost
    least, most = saving_range(rough, holdshort.solve(wider, gap=0.9))
    assert least - 1e-6 <= saving <= most + 1e-6 and least < most
    assert saving_range(rough, holdshort.solve(wider, "rbs")) is None


def priced(scenario, periods):
    """A result that prices every resource in these periods."""
    instance = instance_of(scenario)
    prices = np.zeros(instance.resources.capacity.shape)
    prices[:, :, periods] = 1
    return Result(method="optimize", status="feasible", plan=as_scheduled(instance), prices=prices)


@pytest.mark.parametrize("seed", range(5))
def test_extra_capacity_is_one_a_period_in_its_window_and_nothing_elsewhere(seed):
    result = priced(tiny_scenario(seed, network=True, link_limits=True, fractional_rates=True), slice(1, 5))
    instance = result.plan.instance
    before = np.minimum(instance.resources.capacity[0], 99)
    for row in bottlenecks(result, most=99).to_dict("records"):
        gain = np.minimum(instance_of(with_extra_capacity(result, row)).resources.capacity[0], 99) - before
        begin, end = instance.clock.periods([row["from"], row["until"]])
        window = row["resource"], slice(begin, end)
        assert set(gain[window]) <= {0, 1} and gain.min() == 0
        assert gain.sum() == gain[window].sum() > 0
        assert gain[window][(before[window] > 0) & (before[window] < 99)].all()


def test_under_a_front_the_trial_is_the_flattened_scenario():
    front = Front(name="Rain", line=((-98, 39), (-98, 41)), start=at(0), until=at(6), severity=0.5)
    scenario = by_hand([("A1", "", "AAA", "BBB", 0, 2)], rates={"AAA": 6, "BBB": 12}, fronts=(front,))
    result = priced(scenario, slice(2, 4))
    rows = {row["id"]: row for row in bottlenecks(result).to_dict("records")}
    assert [(rows[name]["cause"], rows[name]["flattens"]) for name in ("AAA", "BBB")] == [
        ("", False),
        ("Rain", True),
    ]
    assert with_extra_capacity(result, rows["AAA"]).fronts == (front,)
    capacity = instance_of(with_extra_capacity(result, rows["BBB"])).resources.capacity
    assert capacity[0, rows["BBB"]["resource"], :7].tolist() == [1, 1, 2, 2, 1, 1, 2]


def test_no_prices_give_no_bottlenecks():
    scenario = by_hand([("A1", "", "AAA", "BBB", 0, 2)], rates={"BBB": 6})
    empty = [bottlenecks(result) for result in (holdshort.solve(scenario, "rbs"), priced(scenario, slice(0)))]
    assert all(table.empty for table in empty)
    assert empty[0].columns.tolist() == empty[1].columns.tolist()


def test_the_estimate_for_a_long_thin_queue_is_near_what_the_queue_costs():
    """One flight too many early on makes each of twenty wait a period."""
    flights = [(f"A{n}", "", "AAA", "HUB", max(n - 1, 0), max(n - 1, 0) + 2) for n in range(21)]
    result = holdshort.solve(by_hand(flights, rates={"HUB": 6}))
    row = bottlenecks(result).iloc[0]
    assert (result.cost, holdshort.solve(with_extra_capacity(result, row)).cost) == (200, 0)
    assert 150 < row["saving"] <= 200
