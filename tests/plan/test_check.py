"""A good plan is corrupted in each way, and random plans are judged against the oracle."""

import dataclasses
import random
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from holdshort.instance import instance_of
from holdshort.plan.checking.from_tables import plan_from_tables
from holdshort.plan.checking.rules import MOST_OF_A_KIND, check
from holdshort.plan.plan import Flown, Plan
from holdshort.plan.schedule import as_scheduled
from holdshort.scenario import Branch, Envelope, Sector
from tests.support.oracle import Model, best_plan
from tests.support.plans import by_hand, link_table, load_from, plan_of
from tests.support.tiny import at, tiny_scenario

LINKS = link_table(
    ("AAA", "P", "S1", 10, 40),
    ("P", "BBB", "S2", 10, 20),
    ("AAA", "Q", "S3", 10, None),
    ("Q", "BBB", "S3", 20, None),
    ("BBB", "AAA", "", 20, None),
    ("AAA", "CCC", "", 10, None),
    ("CCC", "BBB", "", 10, None),
)
FLIGHTS = [
    ("A1", "N1", "AAA", "BBB", 1, 3),
    ("A2", "N1", "BBB", "AAA", 4, 6),
    ("B1", "", "AAA", "BBB", 1, 3, {"routes": "P"}),
    ("C1", "", "CCC", "BBB", 8, 11, {"exempt": True}),
]
# A flight is its take-off, then each node with the period in which it is there, then its landing.
GOOD = {
    "A1": "1 AAA:1 P:2 BBB:3 3",
    "A2": "4 BBB:4 AAA:6 6",
    "B1": "1 AAA:1 P:2 BBB:3 3",
    "C1": "8 CCC:9 BBB:10 11",
}
TREE = tuple(Branch(name=name, start=at(3), probability=0.5) for name in ("clear", "storm"))


def scenario(limits=None, **others):
    limits = {"max_delay_minutes": 60, "max_air_delay_minutes": 30, "max_holding_minutes": 10} | (
        limits or {}
    )
    sectors = tuple(Sector(name, None, 2) for name in ("S1", "S2", "S3"))
    return by_hand(FLIGHTS, links=LINKS, sectors=sectors, limits=limits, **others)


def written(case, *outcomes):
    instance, flown = instance_of(case), []
    number = instance.network.node_number
    for outcome, changes in enumerate(outcomes):
        for name, text in (GOOD | changes).items():
            if text:
                takeoff, *stops, landing = text.split()
                stops = [(number[node], int(time)) for node, time in (stop.split(":") for stop in stops)]
                steps = [
                    (instance.network.between[here, there][0], enter, leave)
                    for (here, enter), (there, leave) in pairwise(stops)
                ]
                flown.append(
                    Flown(instance.flights.names.get_loc(name), int(takeoff), int(landing), steps, outcome)
                )
    return Plan.of(instance, flown)


def test_good_plans_pass():
    assert check(written(scenario(), {})) == []
    assert check(written(scenario(), {"A1": None, "A2": None, "B1": "4 AAA:4 P:7 BBB:8 9"})) == []
    assert check(written(scenario(), {"A1": "1 AAA:1 Q:2 BBB:4 4", "A2": "5 BBB:5 AAA:7 7"})) == []


@pytest.mark.parametrize(
    ("settings", "changes", "sentence"),
    [
        ({}, {"B1": "0 AAA:0 P:1 BBB:2 2"}, "B1 takes off at 12:00Z, before its departure time of 12:10Z"),
        ({}, {"C1": "9 CCC:10 BBB:11 12"}, "C1 is exempt, but takes off at 13:30Z"),
        ({}, {"C1": None}, "C1 is cancelled, but it is exempt"),
        ({"limits": {"cancellations": False}}, {"B1": None}, "B1 is cancelled, but cancellations are not"),
        ({}, {"B1": "8 AAA:8 P:9 BBB:10 10"}, "70 min late; the limit is 60 min"),
        ({}, {"B1": "1 AAA:1 P:5 BBB:7 7"}, "B1 has 40 min of air delay"),
        ({}, {"B1": "1 AAA:1 P:2 BBB:3 5"}, "B1 holds for 20 min"),
        ({}, {"C1": "8 CCC:9 BBB:10 10"}, "C1 lands at 13:40Z, but cannot be there before 13:50Z"),
        ({}, {"C1": "8 CCC:8 BBB:9 11"}, "but its climb ends at 13:30Z"),
        ({}, {"B1": "1 AAA:1 P:2 BBB:5 5"}, "B1 spends 30 min on link P>BBB"),
        ({}, {"A2": "4 BBB:4 AAA:5 5"}, "A2 spends 10 min on link BBB>AAA"),
        ({}, {"A1": "1 P:1 BBB:3 3"}, "A1 enters link P>BBB, but is at AAA"),
        ({}, {"A1": "1 AAA:1 P:3 3"}, "A1 ends at P, not at its destination BBB"),
        ({}, {"A1": "1 2"}, "A1 ends at AAA, not at its destination BBB"),
        ({}, {"A1": "1 AAA:1 CCC:2 BBB:3 3"}, "A1 passes through the airport CCC"),
        ({}, {"B1": "1 AAA:1 Q:2 BBB:4 4"}, "B1 flies none of its listed routes"),
        ({"limits": {"reroutes": False}}, {"A1": "1 AAA:1 Q:2 BBB:4 4", "A2": None}, "A1 leaves its usual"),
        ({}, {"A1": None}, "A2 leaves BBB at 12:40Z, but its aircraft stands at AAA"),
        ({}, {"A1": "2 AAA:2 P:3 BBB:4 4"}, "lands as A1 at 12:40Z and needs 10 min to turn"),
        ({"capacity": [("sector", "S2", 2, 3, "50%")]}, {}, "Sector S2 at 12:20Z: a load of 2 is over"),
        (
            {"rates": {"BBB": 6}},
            {},
            "BBB arrivals at 12:30Z: a load of 2 is over the capacity of 1 (B1 and A1)",
        ),
        ({"capacity": [("departures", "AAA", 0, 9, 6)]}, {}, "AAA departures at 12:10Z"),
        ({"capacity": [("links", "AAA>Q P>BBB", 2, 3, 6)]}, {}, "Links AAA>Q and P>BBB at 12:20Z"),
        (
            {"envelopes": (Envelope(airport="BBB", arrivals=1.5, rate=12),)},
            {},
            "BBB runways at 12:30Z: a load of 3",
        ),
    ],
)
def test_each_broken_rule_is_named_and_no_other(settings, changes, sentence):
    (violation,) = check(written(scenario(**settings), changes))
    assert sentence in violation


def test_a_gap_between_two_links():
    plan = written(scenario(), {"B1": "1 AAA:1 P:2 BBB:4 4"})
    plan.step_enter[plan.steps(plan.instance.flights.names.get_loc("B1")).stop - 1] = 3
    assert check(plan) == ["Flight B1 enters link P>BBB at 12:30Z, but the link before ends at 12:20Z."]


def test_an_aircraft_has_left_a_sector_in_the_period_of_its_exit():
    assert check(written(scenario(capacity=[("sector", "S2", 3, 5, 0)]), {})) == []


def test_the_cost_is_worked_out_again():
    plan = written(scenario(), {"B1": "2 AAA:2 P:3 BBB:4 5"})
    flights = dataclasses.replace(plan.instance.flights, air_cost=plan.instance.flights.air_cost / 2)
    wrong = dataclasses.replace(plan, instance=dataclasses.replace(plan.instance, flights=flights))
    assert check(wrong) == ["The plan's cost is given as 20.00, but its flights add up to 30.00."]


@pytest.mark.parametrize(
    ("clear", "storm", "is_valid"),
    [
        ("2 AAA:2 P:3 BBB:4 4", "3 AAA:3 P:4 BBB:5 5", False),
        ("3 AAA:3 P:4 BBB:5 5", "4 AAA:4 P:5 BBB:6 6", True),
        ("2 AAA:2 P:3 BBB:4 4", None, False),
        ("3 AAA:3 P:4 BBB:5 5", None, True),  # not having left yet gives nothing away
        ("1 AAA:1 P:2 BBB:3 3", "1 AAA:1 P:3 BBB:4 4", False),
        ("1 AAA:1 P:3 BBB:4 4", "1 AAA:1 P:4 BBB:5 5", True),  # nor does still being on a link
        ("1 AAA:1 P:2 BBB:3 3", "1 AAA:1 P:2 BBB:3 4", True),
        ("2 AAA:2 P:3 BBB:4 4", "2 AAA:2 Q:3 BBB:5 5", False),
    ],
)
def test_no_flight_acts_on_a_branch_before_it_is_known(clear, storm, is_valid):
    violations = check(written(scenario(branches=TREE), {"A1": clear, "A2": None}, {"A1": storm, "A2": None}))
    assert len(violations) == (not is_valid)
    assert all('"clear" and "storm" before 12:30Z' in text and "A1" in text for text in violations)


def test_holding_cannot_begin_on_a_branch_that_is_not_known():
    late = tuple(branch.replace(start=at(4)) for branch in TREE)
    (violation,) = check(written(scenario(branches=late), {}, {"B1": "1 AAA:1 P:2 BBB:3 4"}))
    assert violation.startswith("Flight B1 lands differently")


def test_a_branch_has_its_own_capacity():
    case = scenario(branches=TREE, capacity=[("arrivals", "BBB", 0, 4, 6, "", "storm")])
    (violation,) = check(written(case, {}, {}))
    assert violation.startswith('Outcome "storm": BBB arrivals at 12:30Z')


def test_a_flood_of_faults_is_counted():
    flights = [(f"A{number}", "", "AAA", "BBB", 0, 1) for number in range(MOST_OF_A_KIND + 7)]
    violations = check(Plan.of(instance_of(by_hand(flights, limits={"cancellations": False})), []))
    assert violations[MOST_OF_A_KIND:] == ["… and 7 more of that kind."]


def oracle_accepts(model, legs):
    for outcome in model.outcomes:
        if not model.fits(load_from(legs[outcome, name] for name in model.flights).items(), {}, outcome):
            return False
        for rotation in model.rotations():
            last = None
            for number, name in enumerate(rotation):
                leg = legs[outcome, name]
                if not (
                    model.follows(rotation, number, last, leg) if leg else model.cancel_cost(name) < np.inf
                ):
                    return False
                last = leg or last
    return all(
        model.seen(legs[a, name], model.told_apart(a, b)) == model.seen(legs[b, name], model.told_apart(a, b))
        for a, b in combinations(model.outcomes, 2)
        for name in model.flights
    )


@pytest.mark.parametrize("forecast", [False, True])
def test_it_agrees_with_the_oracle_near_optimal_plans(forecast):
    verdicts = []
    for seed in range(14):
        case, rng = tiny_scenario(seed, flights=3 if forecast else 5, forecast=forecast), random.Random(seed)
        if found := best_plan(case):
            model, (cost, legs) = Model(case), found
            assert check(plan_of(case, legs)) == []
            assert plan_of(case, legs).cost == pytest.approx(cost)
            for key in rng.choices(list(legs), k=12):
                changed = legs | {key: rng.choice([None, *model.legs(key[1])])}
                verdicts.append(oracle_accepts(model, changed))
                assert (check(plan_of(case, changed)) == []) == verdicts[-1], (seed, changed[key])
    assert 20 < sum(verdicts) < len(verdicts) - 20


ARRAYS = ["takeoff", "landing", "step_start", "step_link", "step_enter", "step_exit"]
FORECAST = scenario({"max_holding_minutes": 0}, branches=TREE)


@pytest.mark.parametrize("array", ARRAYS)
@given(st.integers(0, 99), st.integers(-3, 30) | st.integers(-(2**63), 2**63 - 1) | st.just(2**31 - 1))
def test_any_one_wrong_number_is_a_sentence_and_never_a_crash(array, place, value):
    plan = written(FORECAST, {}, {})
    values = getattr(plan, array).flat
    changed, values[place % len(values)] = values[place % len(values)] != value, value
    assert bool(check(plan)) == changed


@pytest.mark.parametrize("array", ARRAYS)
@pytest.mark.parametrize(
    "spoil", [lambda a: a[..., 1:], lambda a: a * np.nan, lambda a: None, np.ndarray.tolist]
)
def test_arrays_of_the_wrong_kind(array, spoil):
    plan = written(FORECAST, {}, {})
    (violation,) = check(dataclasses.replace(plan, **{array: spoil(getattr(plan, array))}))
    assert violation.startswith("The plan is malformed")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("as_text", [False, True])
def test_tables_read_back_in_any_order(seed, as_text):
    case = tiny_scenario(seed, flights=3, cancellations=True, exempt=False, forecast=seed % 2 == 1)
    plan = plan_of(case, best_plan(case)[1])
    tables = [table.sample(frac=1, random_state=seed) for table in (plan.flights, plan.trajectories)]
    again, violations = plan_from_tables(plan.instance, *(t.astype(str) if as_text else t for t in tables))
    assert violations == []
    assert all(np.array_equal(getattr(again, array), getattr(plan, array)) for array in ARRAYS)


@pytest.mark.parametrize(
    ("table", "column", "value", "sentence"),
    [
        (0, "flight", "Z9", 'flights.csv, row 3: flight "Z9" is not in the scenario.'),
        (0, "flight", "A1", 'flights.csv, row 3: flight "A1" is listed twice.'),
        (0, "flight", "A1", "flights.csv has no row for flight A2."),
        (0, "outcome", "hail", 'outcome "hail" is not an outcome'),
        (0, "cancelled", "maybe", 'cancelled "maybe" is neither true nor false'),
        (0, "cancelled", "true", 'trajectories.csv, row 4: flight "A2" is cancelled, yet flies a link.'),
        (0, "takeoff", "", 'takeoff "" is not an ISO 8601 time'),
        (0, "takeoff", "2026-07-08T12:41:00Z", "is not the beginning of a period"),
        (0, "takeoff", "2026-07-08T11:50:00Z", "is before the scenario's start"),
        (0, "landing", "9999-07-08T12:00:00Z", "late; the limit is 60 min"),
        (1, "to", "CCC", "trajectories.csv, row 3: the network has no link P>CCC"),
        (1, "sector", "S1", 'no link P>BBB in sector "S1"'),
        (1, "exit", None, 'trajectories.csv has no column "exit".'),
    ],
)
def test_faults_in_tables(table, column, value, sentence):
    plan = as_scheduled(instance_of(scenario()))
    tables = [plan.flights.astype(str), plan.trajectories.astype(str)]
    if value is None:
        del tables[table][column]
    else:
        tables[table].loc[1, column] = value
    assert any(sentence in text for text in plan_from_tables(plan.instance, *tables)[1])


def test_no_network_needs_no_trajectories():
    plan = as_scheduled(instance_of(by_hand(FLIGHTS[:2])))
    assert plan_from_tables(plan.instance, plan.flights, pd.DataFrame())[1] == []
