import holdshort
from holdshort.plan.result import Result
from holdshort.scenario import Sector
from holdshort.studies.compare import changed_flights, compare_figures
from tests.support.plans import by_hand, link_table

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
