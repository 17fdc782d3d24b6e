import pickle

import pytest

from holdshort import InputError
from holdshort.scenario import Envelope, Front, Sector
from holdshort.studies.sweep import knobs, sweep, with_value
from tests.support.plans import by_hand, link_table
from tests.support.tiny import at

QUEUE = by_hand([(f"A{n}", "", "AAA", "HUB", 0, 2) for n in range(3)], [("arrivals", "HUB", 0, 30, 6, "GDP")])


def test_a_rate_through_a_mapper_that_pickles():
    def elsewhere(function, items):
        return [pickle.loads(pickle.dumps(function))(pickle.loads(pickle.dumps(item))) for item in items]

    table = sweep(QUEUE, "capacity.0", [6, 12, 18], method="rbs", mapper=elsewhere)
    assert table[["value", "cost", "delayed"]].to_numpy().tolist() == [[6, 30, 2], [12, 10, 1], [18, 0, 0]]


def test_a_point_with_no_plan_and_a_stop():
    strict, seen = QUEUE.replace(limits=QUEUE.limits.replace(cancellations=False)), []
    table = sweep(
        strict, "capacity.0", [0, 6, 12], method="rbs", on_point=seen.append, stop=lambda: len(seen) > 1
    )
    assert table["status"].tolist() == ["no_plan", "feasible"]
    assert table["cost"].isna().tolist() == [True, False]


def test_every_knob_sets_its_own_number_and_no_other():
    scenario = by_hand(
        [("A1", "", "AAA", "HUB", 0, 2)],
        [("sector", name, 0, 3, "50%", "Storms") for name in ("S.1", "T")] + [("arrivals", "HUB", 0, 3, 4)],
        {"HUB": 6},
        links=link_table(("AAA", "HUB", "S.1", 20, None), ("HUB", "AAA", "T", 20, None)),
        sectors=(Sector("S.1", None, 4), Sector("T", None, 4)),
        envelopes=(Envelope(airport="HUB", rate=20),),
        fronts=(Front(line=((-99, 39), (-99, 41)), start=at(0), until=at(3)),),
    )
    before = {knob.key: knob.value for knob in knobs(scenario)}
    assert len(before) == 19
    for key in before:
        assert {knob.key: knob.value for knob in knobs(with_value(scenario, key, 0.75))} == before | {
            key: 0.75
        }


@pytest.mark.parametrize(
    ("key", "value"), [("costs.air", -1), ("capacity.0", -1), ("costs.air", float("nan")), ("x", 1)]
)
def test_bad_values_are_refused_before_any_solve(key, value):
    with pytest.raises(InputError):
        sweep(QUEUE, key, [1, value], mapper=lambda *_: pytest.fail("a solve began"))
