"""Every method agrees with the check on whether a load with fractional weights fits."""

import pytest

import holdshort
from holdshort import Envelope, solve
from holdshort.instance import instance_of
from holdshort.methods.table import METHODS
from holdshort.solving import refusal
from tests.support.plans import by_hand
from tests.support.tiny import at

# (flights due together, weight of a landing, capacity in a period, how many of them must wait a period)
CASES = [
    (3, 0.333334, 1, 1),  # 2e-6 over
    (3, 0.3333337, 1, 1),  # 1.1e-6 over
    (3, 0.3333336, 1, 0),  # 0.8e-6 over
    (3, 1 / 3, 1, 0),
    (30, 1.2, 36, 0),  # exactly full, but 1.4e-6 over in float32
    (30, 0.70000004, 21, 1),  # 1.2e-6 over
    (30, 0.70000003, 21, 0),  # 0.9e-6 over, but 1.4e-6 in float32
]


def due_together(count, weight, capacity):
    """With no reason to wait in the air or to cancel, and ground delay so dear that a false bound shows."""
    own = {"ground_cost": 1000.0, "air_cost": 2000.0}
    flights = [(f"A{number}", "", "X", "H", 0, 4, own) for number in range(count)]
    envelope = Envelope(airport="H", arrivals=weight, rate=6 * capacity)
    return by_hand(flights, limits={"cancellations": False}, envelopes=[envelope])


TAKERS = [name for name in METHODS if not refusal(name, instance_of(due_together(3, 0.5, 1)))]


@pytest.mark.parametrize("method", TAKERS)
@pytest.mark.parametrize(("count", "weight", "capacity", "waiting"), CASES)
def test_a_flight_waits_only_if_the_load_is_outside_the_tolerance(method, count, weight, capacity, waiting):
    result = solve(due_together(count, weight, capacity), method, gap=0)
    assert holdshort.check(result.plan) == []
    assert result.cost == 10_000 * waiting


@pytest.mark.parametrize(("count", "weight", "capacity", "waiting"), CASES)
def test_a_replan_keeps_to_the_same_tolerance(count, weight, capacity, waiting):
    earlier = solve(due_together(count, 0.5, capacity)).plan
    result = holdshort.replan(earlier, at(0), due_together(count, weight, capacity), gap=0)
    assert holdshort.check(result.plan) == []
    assert result.cost == 10_000 * waiting


@pytest.mark.parametrize("method", TAKERS)
def test_three_landings_of_just_over_a_third_do_not_share_a_five_minute_period(method):
    day = due_together(3, 0.333334, 2).replace(period_minutes=5)
    assert day.envelopes[0].rate == 12
    assert solve(day, method, gap=0).cost == 5_000
