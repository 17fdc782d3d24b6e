import numpy as np
import pandas as pd
import pytest

import holdshort
from holdshort.dispatch.route_search import MOST_LOST
from holdshort.instance import instance_of
from holdshort.methods.rbs import schedule_order_plan
from holdshort.plan.checking.rules import check
from holdshort.scenario import Envelope, Sector
from tests.support.cases import CASES, case_names, expected
from tests.support.oracle import Model, best_cost
from tests.support.plans import by_hand, legs_of, link_table, load_from
from tests.support.tiny import tiny_scenario


def rbs(scenario, **options):
    return holdshort.solve(scenario, "rbs", options=options)


def delays(result):
    table = result.plan.flights
    return {row.flight: None if row.cancelled else row.delay_minutes for row in table.itertuples()}


def test_slots_go_by_scheduled_arrival_and_not_by_departure():
    flights = [("A1", "", "AAA", "HUB", 0, 7), ("B1", "", "BBB", "HUB", 5, 6), ("C1", "", "BBB", "HUB", 3, 5)]
    scenario = by_hand(flights, [("arrivals", "HUB", 0, 7, 0)], {"HUB": 6})
    assert delays(rbs(scenario)) == {"C1": 20, "B1": 20, "A1": 20}


def test_a_sector_is_rationed_by_the_time_at_which_flights_reach_it():
    links = link_table(("AAA", "P", "S", 10, None), ("P", "FAR", "", 60, None), ("P", "HUB", "", 10, None))
    flights = [("A1", "", "AAA", "FAR", 0, 7), ("B1", "", "AAA", "HUB", 1, 3)]
    scenario = by_hand(flights, [("sector", "S", 0, 2, 0)], links=links, sectors=(Sector("S", None, 1),))
    assert delays(rbs(scenario)) == {"A1": 20, "B1": 20}


def test_it_cancels_what_cannot_fly_and_what_that_strands():
    stops = ["AAA", "BBB", "AAA", "CCC"]
    flights = [(f"A{n}", "N1", stops[n], stops[n + 1], 3 * n, 3 * n + 2) for n in range(3)]
    scenario = by_hand(flights, [("arrivals", "BBB", 0, 40, 0)])
    assert delays(rbs(scenario)) == {"A0": None, "A1": None, "A2": 0}

    result = rbs(scenario.replace(limits=scenario.limits.replace(cancellations=False)))
    assert (result.status, result.plan, result.lower_bound) == ("no_plan", None, None)
    assert "flight A0 (AAA to BBB, due out at 12:00Z)" in result.message


def test_exempt_flights_go_first_and_then_the_legs_that_bring_their_aircraft():
    flights = [
        ("A1", "", "AAA", "HUB", 0, 3),
        ("B1", "N1", "AAA", "HUB", 1, 3),
        ("B2", "N1", "HUB", "AAA", 5, 7, {"exempt": True}),
        ("C1", "", "AAA", "HUB", 2, 3, {"exempt": True}),
    ]
    assert delays(rbs(by_hand(flights, rates={"HUB": 6}))) == {"C1": 0, "B1": 10, "B2": 0, "A1": 20}


def test_exempt_flights_that_collide_hold_in_the_air():
    flights = [(name, "", "AAA", "HUB", 0, 3, {"exempt": True}) for name in ("A1", "B1")]
    assert rbs(by_hand(flights, rates={"HUB": 6})).plan.flights["slowing_holding_minutes"].tolist() == [0, 10]
    assert (
        "it is exempt" in rbs(by_hand(flights, rates={"HUB": 6}, limits={"max_holding_minutes": 0})).message
    )


def test_an_exempt_landing_gives_way_to_an_exempt_takeoff():
    flights = [
        ("A1", "", "AAA", "HUB", 0, 3, {"exempt": True}),
        ("B1", "", "HUB", "AAA", 3, 5, {"exempt": True}),
    ]
    assert delays(rbs(by_hand(flights, envelopes=(Envelope(airport="HUB", rate=6),)))) == {"A1": 10, "B1": 0}


def test_an_exempt_flight_whose_aircraft_cannot_come():
    flights = [("A1", "N1", "AAA", "BBB", 0, 2), ("A2", "N1", "BBB", "AAA", 3, 5, {"exempt": True})]
    result = rbs(by_hand(flights, [("arrivals", "BBB", 0, 9, 0)]))
    assert result.status == "no_plan"
    assert "flight A1 that brings its aircraft in time for the exempt flight A2" in result.message


def test_compression_offers_a_freed_slot_to_its_own_carrier_first():
    flights = [
        ("A0", "N1", "AAA", "OUT", 0, 1),
        ("A1", "N1", "OUT", "HUB", 2, 4),
        ("B1", "", "AAA", "HUB", 2, 5),
        ("A2", "", "AAA", "HUB", 2, 6),
        ("B2", "", "AAA", "HUB", 2, 7),
    ]
    scenario = by_hand(flights, [("arrivals", "OUT", 0, 40, 0), ("arrivals", "HUB", 0, 8, 0)], {"HUB": 6})
    assert delays(rbs(scenario)) == {"A0": None, "A1": None, "B1": 40, "A2": 40, "B2": 40}
    # A2 passes B1 into A1's slot. Carrier A has no flight left for A2's old slot, so B2 gets it.
    result = rbs(scenario, compression=True)
    assert delays(result) == {"A0": None, "A1": None, "B1": 40, "A2": 20, "B2": 30}
    assert result.details == {"moved_up": 2}


def test_a_detour_is_taken_only_where_it_is_cheaper_than_waiting():
    links = link_table(("AAA", "BBB", "S", 20, None), ("AAA", "P", "", 10, None), ("P", "BBB", "", 20, None))
    for closed_until, cost, is_rerouted in [(1, 10, False), (9, 20, True)]:
        cut = [("sector", "S", 0, closed_until, 0)]
        scenario = by_hand(
            [("A1", "", "AAA", "BBB", 0, 2)], cut, links=links, sectors=(Sector("S", None, 1),)
        )
        result = rbs(scenario, detours=True)
        assert (result.cost, result.plan.flights["rerouted"][0]) == (cost, is_rerouted)


def test_a_lone_flight_gets_the_best_detour_there_is():
    gains = 0
    for seed in range(70):
        scenario = tiny_scenario(seed, flights=1, cancellations=False, network=seed % 8 > 0)
        result = rbs(scenario, detours=True)
        assert result.cost == pytest.approx(best_cost(scenario)), seed
        gains += result.cost != rbs(scenario).cost
    assert gains > 4


@pytest.mark.parametrize("seed", range(16))
def test_every_flight_waits_no_longer_than_it_must(seed):
    """Judged by the oracle. After compression no flight could leave sooner on its route."""
    scenario = tiny_scenario(seed, flights=14, cancellations=True, exempt=False)
    plain, compressed = rbs(scenario).plan, rbs(scenario, compression=True).plan
    assert np.array_equal(plain.cancelled, compressed.cancelled)
    assert (compressed.takeoff <= plain.takeoff).all()
    assert not plain.flights[["rerouted", "slowing_holding_minutes"]].any(axis=None)

    model = Model(scenario)
    legs = legs_of(model, compressed)
    for rotation in model.rotations():
        last = None
        for number, name in enumerate(rotation):
            if leg := legs[name]:
                others = load_from(other for other in legs.values() if other is not leg)
                for shift in range(1, leg.takeoff - model.departure(name) + 1):
                    uses = [((kind, place, time - shift), amount) for (kind, place, time), amount in leg.uses]
                    is_ready = model.follows(
                        rotation, number, last, leg._replace(takeoff=leg.takeoff - shift)
                    )
                    assert not (is_ready and model.fits(uses, others))
                last = leg


@pytest.mark.parametrize("seed", range(24))
def test_plans_are_valid_with_every_switch_and_option(seed):
    scenario = tiny_scenario(seed, flights=3 + seed % 8, forecast=seed % 3 == 0, exempt=seed % 2 == 0)
    for detours, compression in [(False, False), (True, False), (False, True), (True, True)]:
        result = rbs(scenario, detours=detours, compression=compression)
        assert result.lower_bound is None
        assert check(result.plan) == [] if result.plan else result.status == "no_plan" and result.message


@pytest.mark.parametrize("name", case_names())
def test_it_never_beats_a_proven_optimum(name):
    scenario = holdshort.load(CASES / name)
    for result in (rbs(scenario), rbs(scenario, detours=True, compression=True)):
        assert result.plan is not None or not scenario.limits.cancellations
        assert result.plan is None or result.cost >= expected(name)["cost"] - 1e-6


def test_the_order_of_the_rows_does_not_matter():
    scenario = holdshort.load(CASES / "cancellations-1")
    shuffled = scenario.replace(flights=scenario.flights.sample(frac=1, random_state=1))
    first, second = (schedule_order_plan(instance_of(each)).flights for each in (scenario, shuffled))
    pd.testing.assert_frame_equal(*(table.set_index("flight").sort_index() for table in (first, second)))


def test_a_detour_may_lose_more_periods_than_the_controllers_search_holds():
    minutes = 10 * (MOST_LOST + 9)
    links = link_table(("AAA", "HUB", "S", 20, None), ("AAA", "HUB", "", 20 + minutes, None))
    closed = [("sector", "S", 0, 200, 0)]
    scenario = by_hand([("A1", "", "AAA", "HUB", 0, 2)], closed, links=links, sectors=(Sector("S", None, 1),))
    limits = scenario.limits.replace(max_delay_minutes=800, max_air_delay_minutes=800, cancellations=False)
    assert delays(rbs(scenario.replace(limits=limits), detours=True)) == {"A1": minutes}
