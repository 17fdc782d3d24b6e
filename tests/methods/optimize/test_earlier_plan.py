"""Planning like an earlier plan, against brute force and against a plain reading of the two plans' tables."""

import json
from datetime import timedelta
from itertools import cycle

import pandas as pd
import pytest

import holdshort
from holdshort import Equity, InputError, solve
from holdshort.errors import UnsupportedError
from holdshort.methods.optimize import tuning
from tests.support.files import command
from tests.support.oracle import Model, best_cost, rotation_days
from tests.support.plans import by_hand, legs_of, link_table, optimal_plan
from tests.support.replanning import route_of
from tests.support.tiny import at, tiny_scenario


def changed(old, new):
    """The (outcome, flight) pairs that are in both plans, with another take-off or route."""

    def ways(plan):
        steps = plan.trajectories
        routes = (steps["to"] + "/" + steps["sector"]).groupby([steps["outcome"], steps["flight"]]).agg(tuple)
        rows = plan.flights[["outcome", "flight", "takeoff"]].itertuples(index=False)
        return {(outcome, name): (str(time), routes.get((outcome, name))) for outcome, name, time in rows}

    before, after = ways(old), ways(new)
    return {key for key in before.keys() & after.keys() if before[key] != after[key]}


def later(scenario):
    rows = scenario.capacity
    shifted = {column: rows[column] + timedelta(minutes=20) for column in ("from", "until")}
    return scenario.replace(capacity=rows.assign(**shifted))


def moved(scenario, degrees):
    front, *others = scenario.fronts
    line = [(lon + degrees, lat) for lon, lat in front.line]
    return scenario.replace(fronts=(front.replace(line=line), *others))


def test_a_run_of_small_edits_leaves_no_column_idle_for_ever():
    """Each edit takes a round or two, fewer than a column must be idle for before it is dropped."""
    day = holdshort.load("northeast")
    result, sizes = solve(day, gap=0.05), []
    for step in range(1, 2 * tuning.IDLE_ROUNDS + 1):
        result = solve(moved(day, 1e-6 * step), gap=0.05, like=result)
        assert result.details["rounds"] < tuning.IDLE_ROUNDS
        sizes.append(result.details["variables"])
    assert sizes[-1] < sizes[tuning.IDLE_ROUNDS - 1]


def fewest_changes(scenario, plan, most_cost):
    """Take-offs plus routes, over every plan that costs no more."""
    model, earlier_plan = Model(scenario), legs_of(Model(plan.instance.scenario), plan)

    def count(names, day):
        flown = {leg.flight: leg for leg in day.legs}
        pairs = [(earlier_plan[name], flown.get(name)) for name in names]
        return sum(
            (a.takeoff != b.takeoff) + (route_of(a) != route_of(b)) if a and b else a is not b
            for a, b in pairs
        )

    def search(rest, cost, uses, changes, best):
        if not rest:
            return changes
        for more, day in rest[0]:
            if changes + more < best and cost + day.cost <= most_cost + 1e-6:
                load = dict(uses)
                for cell, amount in day.uses:
                    load[cell] = load.get(cell, 0) + amount
                if all(load[cell] <= model.capacity(*cell) for cell, _ in day.uses):
                    best = search(rest[1:], cost + day.cost, load, changes + more, best)
        return best

    days = rotation_days(scenario).items()
    return search(
        [sorted(((count(n, d), d) for d in own), key=lambda x: x[0]) for n, own in days], 0, {}, 0, 99
    )


def test_it_changes_about_as_little_as_any_plan_within_the_gap():
    found, fewest, cold = 0, 0, 0
    for seed, gap in zip(range(10), cycle((0.3, 0.3, 0)), strict=False):
        scenario = tiny_scenario(seed, 4, cancellations=True, exempt=False)
        plan, edited = optimal_plan(scenario), later(scenario)
        result, best = solve(edited, gap=gap, like=plan), best_cost(edited)
        assert result.lower_bound - 1e-6 <= best <= result.cost + 1e-6, seed
        assert result.gap <= gap + 1e-9, seed
        facts = result.details["like"]
        assert facts["changed"] == len(changed(plan, result.plan)), seed
        found += facts["takeoffs_changed"] + facts["routes_changed"]
        fewest += fewest_changes(edited, plan, result.lower_bound / (1 - gap))
        cold += len(changed(plan, solve(edited, gap=gap, seed=1).plan))
    assert 0 < fewest <= found <= fewest + 2
    assert found < cold


@pytest.mark.parametrize("seed", range(8))
def test_with_no_edit_nothing_changes(seed, tmp_path):
    scenario = tiny_scenario(seed, 6, cancellations=True, exempt=False, forecast=seed % 2 == 1)
    first = solve(scenario, gap=0.05)
    holdshort.save_result(first, tmp_path / "plan")
    again = solve(scenario, gap=0.05, seed=7, like=holdshort.load_outline(tmp_path / "plan"))
    pd.testing.assert_frame_equal(again.plan.flights, first.plan.flights)
    pd.testing.assert_frame_equal(again.plan.trajectories, first.plan.trajectories)


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_of_quite_another_scenario_leaves_the_cost_and_the_bound_true(seed):
    """The two share only their flights' names: the networks, rules, forecasts and periods differ."""
    other = tiny_scenario(seed + 50, 5, cancellations=True, exempt=False, forecast=seed % 4 == 1)
    other = other.replace(period_minutes=5) if seed % 4 == 2 else other
    scenario = tiny_scenario(seed, 3, forecast=seed % 2 == 1)
    result, best = solve(scenario, gap=0, like=solve(other, "rbs")), best_cost(scenario)
    assert result.cost == (best and pytest.approx(best))
    assert best is None or result.lower_bound <= best + 1e-6


def test_a_plan_that_lies_beyond_the_horizon_is_only_a_wish():
    plan = optimal_plan(by_hand([("A1", "", "X", "H", 9_000, 9_004)], []))
    result = solve(by_hand([("A1", "", "X", "H", 0, 4)], []), like=plan)
    assert (result.cost, result.details["like"]["changed"]) == (0, 1)


def test_flights_are_matched_by_name_and_a_new_one_gives_way():
    flights = [("A1", "", "X", "H", 0, 4), ("A2", "", "Y", "H", 1, 5), ("A3", "", "X", "H", 5, 9)]
    plan = optimal_plan(by_hand(flights, [], {"H": 6}))
    edited = by_hand([("A0", "", "Y", "H", 0, 4), *flights[:2]], [], {"H": 6}).replace(start=at(-3))
    result = solve(edited, gap=0, like=plan)
    assert result.plan.flights.set_index("flight")["takeoff"].to_dict() == {
        "A0": at(2),
        "A1": at(0),
        "A2": at(1),
    }
    assert result.details["like"] == {"changed": 0, "takeoffs_changed": 0, "routes_changed": 0, "flights": 2}


@pytest.mark.parametrize(("gap", "cost"), [(0.1, 100), (0.2, 120)])
def test_a_hold_that_is_no_longer_needed_stays_only_within_the_gap(gap, cost):
    flights = [("A1", "", "X", "H", 0, 4), ("B1", "", "X", "Y", 0, 4)]
    closed = [("arrivals", "Y", 4, 14, 0)]
    plan = optimal_plan(by_hand(flights, [*closed, ("arrivals", "H", 4, 6, 0)]))
    result = solve(by_hand(flights, closed), gap=gap, like=plan)
    assert (result.cost, result.lower_bound) == (cost, pytest.approx(100))


@pytest.fixture(scope="module")
def squall():
    scenario = holdshort.load("southwest")
    return scenario, solve(scenario, gap=0.02)


def test_a_moved_front_changes_far_fewer_flights_than_from_cold(squall):
    scenario, first = squall
    edited, offered = moved(scenario, 0.2), []
    steady, cold = solve(edited, gap=0.02, like=first, on_plan=offered.append), solve(edited, gap=0.02)
    assert steady.gap <= 0.02 and steady.lower_bound <= cold.cost and cold.lower_bound <= steady.cost
    assert steady.details["like"]["changed"] == len(changed(first.plan, steady.plan))
    assert 0 < len(changed(first.plan, steady.plan)) <= len(changed(first.plan, cold.plan)) / 2
    assert offered[0].lower_bound == 0  # the first plan does not wait for the bound


@pytest.mark.slow
def test_repairing_a_dive_that_misses_changes_fewer_flights_than_diving_again(monkeypatch):
    day = holdshort.load("northeast")
    first, edits = solve(day), [moved(day, degrees) for degrees in (-0.4, -0.2, 0.2, 0.4)]
    monkeypatch.setattr(tuning, "WARM_STEP_FACTOR", 4)  # so steep that it misses

    def changes():
        results = [solve(edited, like=first) for edited in edits]
        assert all(result.gap <= 0.01 for result in results)
        return sum(len(changed(first.plan, result.plan)) for result in results)

    repaired = changes()
    monkeypatch.setattr(tuning, "REPAIR_NEIGHBOURHOODS", 0)
    assert repaired < changes()


def test_it_keeps_a_cap(squall):
    scenario, first = squall
    cap = 0.97 * first.plan.burdens.max()
    result = solve(scenario, gap=0.05, like=first, equity=Equity(max_carrier_cost=cap))
    assert result.plan.burdens.max() <= cap + 1e-6
    assert result.details["like"]["changed"] < len(first.plan.flights) / 10


def test_what_cannot_be_kept_to_is_refused(squall):
    scenario, first = squall
    with pytest.raises(
        UnsupportedError, match=r"rbs cannot keep to an earlier plan\. Methods that can: optimize"
    ):
        solve(scenario, "rbs", like=first)
    with pytest.raises(InputError, match="none of this scenario's flights"):
        solve(tiny_scenario(1), like=first)
    with pytest.raises(InputError, match="like must be a plan"):
        solve(scenario, like="plan")


def test_the_command_revises_a_plan_in_its_own_folder_and_names_a_bad_row(tmp_path, capsys):
    scenario, plan = tmp_path / "day", tmp_path / "plan"
    day = tiny_scenario(3, cancellations=True, exempt=False, network=True)
    holdshort.save_result(solve(day), plan)
    holdshort.save(later(day), scenario)
    status, said = command(capsys, "solve", scenario, "--like", plan, "--out", plan)
    assert status == 0 and "Of 5 flights that the earlier plan has too" in said
    assert json.loads((plan / "summary.json").read_text())["details"]["like"]["flights"] == 5

    table = pd.read_csv(plan / "flights.csv", dtype=str)
    row = table.index[table["cancelled"] == "false"][0]
    table.loc[row, "takeoff"] = "soon"
    table.to_csv(plan / "flights.csv", index=False)
    status, said = command(capsys, "solve", scenario, "--like", plan, "--out", tmp_path / "out")
    assert status == 2 and f'flights.csv, row {row + 2}: takeoff "soon" is not an ISO 8601 time' in said


def test_detours_of_equal_cost_become_one(monkeypatch):
    """Two flights go round by R, and one by Q for no reason. The link from P to H is closed."""
    ways = [("X", "P", "", 10, None), ("P", "H", "", 10, None)]
    ways += [(a, b, "", 10, None) for via in "QR" for a, b in (("P", via), (via, "H"))]
    flights = [(f"A{number}", "", "X", "H", number, number + 2) for number in range(3)]
    places = pd.DataFrame({"waypoint": [*"PQR"], "lat": [40, 41, 45], "lon": -99})
    rows = [("links", "P>H", 0, 60, 0), ("links", "P>Q", 2, 60, 0)]
    scenario = by_hand(flights, rows, links=link_table(*ways)).replace(waypoints=places)
    tidy = solve(scenario, gap=0)
    monkeypatch.setattr(tuning, "COMMON_ROUTES", 0)
    untidy = solve(scenario, gap=0)
    assert tidy.cost == untidy.cost
    assert [holdshort.flight_list(result.plan)["route"].tolist() for result in (untidy, tidy)] == [
        ["P Q", "P R", "P R"],
        ["P R", "P R", "P R"],
    ]
