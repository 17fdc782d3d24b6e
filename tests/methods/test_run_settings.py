"""Bad run settings and refusals are records, wherever a run starts."""

import math
import pickle

import pytest

import holdshort
from holdshort import InputError
from holdshort.instance import instance_of
from holdshort.solving import refusal
from tests.support.tiny import at, tiny_scenario

STARTS = {
    "solve": holdshort.solve,
    "replan": lambda day, **settings: holdshort.replan(holdshort.solve(day, "rbs").plan, at(0), **settings),
    "frontier": holdshort.trace_frontier,
    "forecast": holdshort.forecast_value,
    "advise": holdshort.advise,
}


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("time_limit", [0, math.nan])
def test_every_bad_setting_is_named_at_once(start, time_limit):
    with pytest.raises(InputError) as raised:
        STARTS[start](holdshort.load("dallas"), time_limit=time_limit, seed=-1)
    assert [problem.code for problem in raised.value.problems] == ["bad_time_limit", "bad_seed"]


def test_a_refusal_has_its_cause_apart_from_the_advice_even_from_a_worker():
    reason = pickle.loads(pickle.dumps(refusal("vbo", instance_of(tiny_scenario(1, forecast=True)))))
    assert reason.cause.startswith("The method vbo cannot honour") and "Methods that can" not in reason.cause
    assert reason.startswith(f"{reason.cause} Methods that can: optimize")
