import pytest

import holdshort
from holdshort import studies
from holdshort.plan.result import Result
from holdshort.scenario import Sector
from holdshort.studies.compare import changed_flights, compare_figures
from tests.support.plans import by_hand, link_table
from tests.support.tiny import tiny_scenario

FLIGHTS = [("A1", "", "AAA", "BBB", 0, 2), ("A2", "", "AAA", "BBB", 9, 11), ("B1", "", "BBB", "AAA", 0, 2)]
LINKS = link_table(("AAA", "BBB", "S", 20, None), ("AAA", "BBB", "T", 20, None), ("BBB", "AAA", "", 20, None))


def run(flights, capacity=()):
    scenario = by_hand(flights, capacity, links=LINKS, sectors=(Sector("S", None), Sector("T", None)))
    return holdshort.solve(scenario, "rbs", options={"detours": True})


def test_runs_of_different_scenarios():
    first = run(FLIGHTS)
    cuts = [("sector", "S", 0, 4, 0), ("arrivals", "AAA", 0, 5, 0)]
    second = run([*FLIGHTS[::-1], ("C1", "", "AAA", "BBB", 20, 22)], cuts)
    table = changed_flights(first.plan, second.plan)
    columns = ["flight", "status_a", "status_b", "delay_change_minutes", "route_changed"]
    assert table[columns].to_numpy().tolist() == [
        ["B1", "On time", "Delayed", 30, False],
        ["A1", "On time", "Rerouted", 0, True],
        ["C1", "Not in this run", "On time", 0, False],
    ]
    figures = compare_figures({"a": first, "b": second.plan, "none": Result(method="rbs", status="no_plan")})
    assert figures.loc["Cost", ["a", "b"]].tolist() == [0, 30]
    assert figures["none"].isna().all()


def test_a_flight_that_both_cancel_has_not_changed():
    plan = run(FLIGHTS, [("arrivals", "AAA", 0, 99, 0)]).plan
    assert plan.cancelled.any()
    assert changed_flights(plan, plan).empty


def test_a_flight_that_only_holds_longer_has_not_changed():
    """It must leave at once, so a closed runway keeps it in the air."""
    flights, must_leave = [("B1", "", "AAA", "HUB", 0, 2)], ("departures", "AAA", 1, 99, 0)
    first = holdshort.solve(by_hand(flights, [must_leave]))
    second = holdshort.solve(by_hand(flights, [must_leave, ("arrivals", "HUB", 0, 3, 0)]), like=first)
    assert second.plan.landing > first.plan.landing
    assert len(changed_flights(first.plan, second.plan)) == second.details["like"]["changed"] == 0
    assert changed_flights(first.plan, second.plan, landings=True)["is_changed"].tolist() == [False]


@pytest.mark.parametrize("seed", range(8))
def test_every_count_of_changed_flights_is_the_one_in_the_plans_own_tables(seed):
    day = tiny_scenario(seed, network=True, cancellations=True, exempt=False, forecast=seed % 2 == 1)
    first = holdshort.solve(holdshort.clear_day(day))
    second = holdshort.solve(day, like=first)

    def orders(plan, outcome):
        flights, legs = (table[table["outcome"] == outcome] for table in (plan.flights, plan.trajectories))
        way = (legs["to"] + legs["sector"]).groupby(legs["flight"]).agg(tuple)
        return {(row.flight, str(row.takeoff), way.get(row.flight)) for row in flights.itertuples()}

    forecast = second.plan.instance.forecast
    counts = [len(orders(second.plan, name) - orders(first.plan, "")) for name in forecast.outcomes]
    for outcome, count in enumerate(counts):
        assert len(changed_flights(first.plan, second.plan, outcome)) == count
        assert len(changed_flights(second.plan, first.plan, outcome)) == count
        assert len(studies.explain_changes(first.plan, second.plan, outcome)) == count
    assert second.details["like"]["changed"] == pytest.approx(forecast.probability @ counts)
    for pair in ((first.plan, second.plan), (second.plan, first.plan)):
        assert studies.expected_changes(*pair) == pytest.approx(forecast.probability @ counts)
