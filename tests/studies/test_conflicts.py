import holdshort
from holdshort.studies.conflicts import diagnose
from tests.support.oracle import best_cost
from tests.support.plans import by_hand

STRICT = {"cancellations": False, "max_delay_minutes": 30, "max_holding_minutes": 0}


def labels(scenario, diagnosis):
    """Of the remedies, each confirmed by brute force."""
    assert all(best_cost(remedy.scenario) <= remedy.cost for remedy in diagnosis.remedies)
    assert best_cost(scenario) is None
    return {remedy.label for remedy in diagnosis.remedies}


def test_a_closure_longer_than_the_longest_delay():
    flights = [("A1", "", "AAA", "HUB", 0, 2), ("B1", "", "HUB", "AAA", 0, 2)]
    scenario = by_hand(flights, [("arrivals", "HUB", 0, 10, 0, "Ground stop")], limits=STRICT)
    diagnosis = diagnose(scenario)
    ((flight, limit, reason),) = diagnosis.conflicts.to_numpy()
    assert (flight, limit) == ("A1", "May not be cancelled")
    assert "30 min limit on delay: HUB arrivals are closed at 12:20Z (Ground stop)" in reason
    assert labels(scenario, diagnosis) == {"Allow cancellations", "Allow delays of up to 90 min"}


def test_two_exempt_flights_that_want_one_slot():
    flights = [(name, "", "AAA", "HUB", 0, 2, {"exempt": True}) for name in ("A1", "B1")]
    scenario = by_hand(flights, rates={"HUB": 6}, limits=STRICT)
    diagnosis = diagnose(scenario)
    ((flight, limit, reason),) = diagnosis.conflicts.to_numpy()
    assert limit.startswith("Exempt") and "HUB arrivals are full at 12:20Z" in reason
    holding = "Allow 90 min of air delay, with 30 min of holding"
    assert labels(scenario, diagnosis) == {f"Lift the exemption of {flight}", holding}


def test_where_only_two_changes_together_help():
    flights = [("A1", "", "AAA", "HUB", 0, 2, {"exempt": True})]
    scenario = by_hand(flights, [("arrivals", "HUB", 0, 200, 0)], limits=STRICT)
    assert labels(scenario, diagnose(scenario, method="rbs")) == {
        "Allow cancellations and lift every exemption"
    }


def test_where_the_method_is_at_fault_and_not_the_scenario():
    """The flight must leave at once and hold in the air, which rbs does not try."""
    flights = [("B1", "", "AAA", "HUB", 0, 2)]
    rows = [("departures", "AAA", 1, 99, 0), ("arrivals", "HUB", 0, 3, 0)]
    scenario = by_hand(flights, rows, limits={"cancellations": False})
    assert holdshort.solve(scenario, "rbs").plan is None
    diagnosis = diagnose(scenario, method="rbs")
    assert diagnosis.conflicts.empty
    assert (diagnosis.remedies[0].method, diagnosis.remedies[0].cost) == ("optimize", best_cost(scenario))
    assert diagnose(scenario, stop=lambda: True).remedies == []
