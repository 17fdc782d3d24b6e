"""A refusal names the caps that leave no plan, and no others."""

import random

import pytest

import holdshort
from holdshort import Equity
from tests.support.fairness import NAMES, contended, every_share
from tests.support.plans import by_hand

# Three flights want one slot, and B1 cannot take it. So B's burden is at least 10, and A's can be 0.
QUEUE = by_hand(
    [("A1", "", "X", "H", 0, 2), ("B1", "", "Y", "H", 0, 2), ("C1", "", "X", "H", 0, 2)],
    [("departures", "Y", 0, 1, 0)],
    rates={"H": 6},
)


@pytest.mark.parametrize("method", ["optimize", "exact"])
def test_a_cap_that_can_be_met_is_not_blamed(method):
    caps = Equity(carrier_caps={"A": 5}, max_carrier_cost=2)
    assert holdshort.solve(QUEUE, method, equity=Equity(carrier_caps={"A": 5})).plan is not None
    message = holdshort.solve(QUEUE, method, equity=caps).message
    assert message.startswith("No plan exists within the cap of 2 on carriers' burdens.")
    assert "A's" not in message


def test_caps_that_conflict_only_together_are_named_together():
    message = holdshort.solve(QUEUE, equity=Equity(carrier_caps={"A": 1, "B": 50, "C": 2})).message
    assert "the cap of 1 on A's burden and the cap of 2 on C's burden together." in message
    assert "B's" not in message


def test_the_frontier_and_the_remedies_blame_the_same_cap():
    day = QUEUE.replace(equity=Equity(carrier_caps={"A": 5, "B": 3}))
    message = holdshort.trace_frontier(day).message
    assert "cap of 3 on B's burden" in message and "A's" not in message
    (remedy,) = holdshort.diagnose(day).remedies
    assert remedy.label == "Lift the cap of 3 on B's burden"
    assert remedy.scenario.equity == Equity(carrier_caps={"A": 5})


@pytest.mark.parametrize("method", ["optimize", "exact"])
def test_no_cap_is_blamed_where_there_is_no_plan_without_any(method):
    day = by_hand(
        [("A1", "", "X", "H", 0, 2)], [("arrivals", "H", 0, 99, 0)], limits={"cancellations": False}
    )
    result = holdshort.solve(day, method, max_carrier_cost=1)
    assert result.status == "infeasible" and "cap" not in result.message


@pytest.mark.parametrize("seed", range(6))
def test_each_set_that_is_blamed_is_a_least_conflict_by_brute_force(seed):
    rng, shares = random.Random(seed), every_share(contended(seed))

    def can_meet(caps):
        return any(all(one.burdens[NAMES.index(name)] <= caps[name] for name in caps) for one in shares)

    draws = ({name: rng.choice([0.5, 4.5, 9.5, 14.5, 60.5]) for name in NAMES} for _ in range(100))
    for caps in [caps for caps in draws if not can_meet(caps)][:2]:
        message = holdshort.solve(contended(seed), equity=Equity(carrier_caps=caps)).message
        rest = dict(caps)
        for sentence in message.split("No plan ")[1:]:
            blamed = {name: rest.pop(name) for name in caps if f"{name}'s" in sentence}
            assert not can_meet(blamed), message
            assert all(can_meet({n: cap for n, cap in blamed.items() if n != name}) for name in blamed)
        assert can_meet(rest), message
