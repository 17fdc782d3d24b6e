"""The one delay cost, and the bound that prunes searches by it."""

import subprocess
import sys

from hypothesis import given, settings
from hypothesis import strategies as st

from holdshort.instance.cost import delay_cost, most_delay

RATES = st.integers(0, 9)


@settings(derandomize=True, max_examples=200)
@given(RATES, RATES, RATES, st.integers(0, 12), st.integers(1, 300))
def test_the_bound_is_the_longest_delay_under_the_cutoff(ground, air, long_delay, limit, cutoff):
    affordable = [
        late
        for late in range(limit + 1)
        for held in range(late + 1)
        if delay_cost(ground, air, long_delay, held, late - held) < cutoff
    ]
    assert most_delay(min(ground, air), long_delay, limit, cutoff) == max(affordable)


def test_costing_and_checking_a_plan_need_no_numba():
    script = """
import sys, holdshort
from holdshort.instance import instance_of
plan = holdshort.Plan.scheduled(instance_of(holdshort.load("dallas")))
holdshort.check(plan)
print(plan.cost, "numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["0.0", "False"]
