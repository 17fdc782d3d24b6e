"""Who waits, on days worked out by hand, and its sums against the plan's own tables."""

import pytest

import holdshort
from holdshort.plan.statistics.causes import GROUPINGS, NORMAL_CAPACITY, UNNAMED_CUT
from tests.support.plans import by_hand, optimal_plan
from tests.support.tiny import at, tiny_scenario


def rows(plan, by, *columns):
    return holdshort.who_waits(plan, by)[[by, *columns]].to_numpy().tolist()


def test_a_late_aircraft_passes_its_cause_on_and_volume_is_told_from_a_restriction():
    flights = [
        ("A1", "N1", "AAA", "HUB", 0, 2),
        ("A2", "N1", "HUB", "AAA", 3, 5),
        ("B1", "", "AAA", "BBB", 0, 2),
        ("B2", "", "AAA", "BBB", 0, 2, {"ground_cost": 2}),
        ("C1", "", "AAA", "CCC", 0, 2),
    ]
    cuts = [("arrivals", "HUB", 0, 5, 0, "Fog"), ("arrivals", "CCC", 0, 4, 0)]
    plan = holdshort.solve(by_hand(flights, cuts, {"BBB": 6}), gap=0, method="exact").plan
    assert rows(plan, "cause", "delay_minutes", "flights", "place") == [
        ["Fog", 60, ("A1", "A2"), "HUB arrivals"],
        [UNNAMED_CUT, 20, ("C1",), "CCC arrivals"],
        [NORMAL_CAPACITY, 10, ("B1",), "BBB arrivals"],
    ]
    assert rows(plan, "carrier", "cause") == [["A", "Fog"], ["C", UNNAMED_CUT], ["B", NORMAL_CAPACITY]]
    assert rows(plan, "place", "time")[2] == ["BBB arrivals", at(2)]


@pytest.mark.parametrize("seed", range(25))
def test_every_grouping_adds_up_to_the_plan(seed):
    plan = optimal_plan(tiny_scenario(seed))
    for outcome in range(plan.instance.forecast.n_outcomes if plan else 0):
        figures, listed = holdshort.headline(plan, outcome), holdshort.flight_list(plan, outcome)
        for by in GROUPINGS:
            table = holdshort.who_waits(plan, by, outcome)
            for column in ("delay_minutes", "rerouted", "cancelled"):
                assert table[column].sum() == figures[column]
            assert table["cost"].sum() == pytest.approx(listed["cost"].sum())
            assert set().union(*table["flights"]) == set(listed["flight"][listed["reason"] != ""])


def test_a_day_with_no_delay_has_no_rows_and_an_unknown_grouping_is_refused():
    plan = optimal_plan(by_hand([("A1", "", "AAA", "BBB", 0, 2)]))
    assert rows(plan, "place", "cost") == []
    with pytest.raises(holdshort.InputError, match='not by "tail"'):
        holdshort.who_waits(plan, "tail")
