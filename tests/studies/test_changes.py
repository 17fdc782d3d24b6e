"""Why flights changed, on days small enough to reason about, and against the loads of a larger one."""

import re

import holdshort
from holdshort import solve
from holdshort.studies import explain_changes
from tests.methods.optimize.test_earlier_plan import changed, moved
from tests.support.plans import by_hand, optimal_plan


def explained(before, after):
    plan = optimal_plan(before)
    table = explain_changes(plan, solve(after, gap=0, like=plan).plan)
    return {row.flight: (row.change, row.cause, row.cost_change) for row in table.itertuples()}, table


def test_a_closure_moves_one_flight_which_displaces_another_and_makes_its_next_leg_late():
    dear = {"ground_cost": 5, "air_cost": 9}
    flights = [("A1", "N1", "X", "H", 0, 4, dear), ("A2", "N1", "H", "X", 4, 8), ("B1", "", "Y", "H", 1, 5)]
    clear, closed = (by_hand(flights, rows, {"H": 6}) for rows in ([], [("arrivals", "H", 4, 5, 0)]))
    found, table = explained(clear, closed)
    assert found == {
        "A1": ("10 min later", "No longer fits", 50),
        "A2": ("10 min later", "Follows its aircraft", 10),
        "B1": ("10 min later", "Makes room for others", 10),
    }
    assert table.set_index("flight")["reason"].to_dict() == {
        "A1": "On its earlier path, H arrivals are closed at 12:40Z.",
        "A2": "Its aircraft now lands later, as A1 at 12:50Z.",
        "B1": "Other flights have its place: H arrivals are now full at 12:50Z.",
    }
    assert explained(closed, clear)[0] == {
        "A1": ("10 min earlier", "Takes room that has opened", -50),
        "A2": ("10 min earlier", "Follows its aircraft", -10),
        "B1": ("10 min earlier", "Takes room that has opened", -10),
    }


def test_a_new_schedule_is_a_cause_and_flights_that_come_or_go_are_not_changes():
    before = by_hand([("A1", "", "X", "H", 0, 4), ("B1", "", "X", "Y", 0, 4)], [])
    found, _ = explained(before, by_hand([("A1", "", "X", "H", 2, 6), ("C1", "", "X", "Y", 0, 4)], []))
    assert found == {"A1": ("20 min later", "Its route or times are no longer allowed", 0)}
    assert explained(before, before)[1].empty


def test_every_changed_flight_is_listed_and_a_place_that_is_called_full_is_full():
    scenario = holdshort.load("southwest")
    first, second = solve(scenario, gap=0.05).plan, solve(moved(scenario, 0.5), gap=0.05).plan
    table, loads = explain_changes(first, second), second.loads
    assert set(table["flight"]) == {name for _, name in changed(first, second)}
    named = [(re.search(r"sector (\S+) is now full", row.reason), row.time) for row in table.itertuples()]
    assert any(found for found, _ in named)
    for found, time in named:
        if found:
            there = loads[(loads["id"] == found[1]) & (loads["time"] == time)]
            assert (there["planned"] == there["capacity"]).tolist() == [True]
