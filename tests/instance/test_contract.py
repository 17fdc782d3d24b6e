"""The instance against the model, as the oracle reads it from the scenario's tables."""

from itertools import pairwise

import numpy as np
import pytest

import holdshort
from holdshort.instance import instance_of
from holdshort.scenario import Branch, Envelope
from tests.support.cases import CASES, expected
from tests.support.oracle import Model, best_cost, rotation_days
from tests.support.plans import by_hand, link_table, load_from
from tests.support.tiny import at, tiny_scenario


@pytest.mark.parametrize("seed", range(24))
def test_times_routes_rotations_and_capacities(seed):
    scenario = tiny_scenario(seed, flights=8, forecast=seed % 2 == 1)
    instance, model = instance_of(scenario), Model(scenario)
    flights, network, forecast = instance.flights, instance.network, instance.forecast
    sectors = ["", *network.sectors]
    links = [
        (network.nodes[source], network.nodes[target], sectors[sector + 1], least, most)
        for source, target, sector, least, most in zip(
            network.source,
            network.target,
            network.sector,
            network.min_periods,
            network.max_periods,
            strict=True,
        )
    ]
    assert sorted(links) == sorted(link for out in model.out.values() for link in out)

    for number, name in enumerate(flights.names):
        assert flights.departure[number] == model.departure(name)
        assert flights.fastest[number] == model.fastest(name)
        assert flights.on_time[number] == model.on_time(name)
        assert tuple(links[link] for link in instance.usual_route(number)) in model.usual_routes(name)
    rotations = [flights.names[flights.legs(number)].tolist() for number in range(flights.n_rotations)]
    assert sorted(rotations) == sorted(model.rotations())
    for rotation in rotations:
        for previous, name in pairwise(rotation):
            assert flights.turn[flights.names.get_loc(name)] == model.turn(previous, name)

    assert sorted(forecast.outcomes) == sorted(model.outcomes)
    for number, outcome in enumerate(forecast.outcomes):
        assert forecast.probability[number] == pytest.approx(model.probability(outcome))
        for earlier, other in enumerate(forecast.outcomes[:number]):
            assert forecast.told_apart[number, earlier] == model.told_apart(outcome, other)
        for (kind, name), resource in instance.resources.number.items():
            name = 0 if kind == "envelope" else name
            wanted = [model.capacity(kind, name, period, outcome) for period in range(instance.horizon)]
            assert instance.resources.capacity[number, resource].tolist() == wanted, (kind, name, outcome)


def capacity(scenario, kind, name, periods, outcome=0):
    resources = instance_of(scenario).resources
    return resources.capacity[outcome, resources.number[kind, name], :periods].tolist()


ONE = [("A1", "", "AAA", "BBB", 0, 2)]


def test_thirty_an_hour_is_spread_as_two_and_three():
    scenario = by_hand(ONE, rates={"BBB": 30}, envelopes=(Envelope(airport="AAA", rate=30),))
    scenario = scenario.replace(period_minutes=5)
    assert capacity(scenario, "arrivals", "BBB", 4) == [2, 3, 2, 3]
    assert capacity(scenario, "envelope", "AAA", 4) == [2, 3, 2, 3]


def test_spreading_is_exact_where_floats_are_not():
    assert sum(capacity(by_hand(ONE, rates={"BBB": 0.6}), "arrivals", "BBB", 10)) == 1


def test_unlimited_periods_add_nothing_to_the_running_sum():
    scenario = by_hand(ONE, [("arrivals", "BBB", 0, 1, 3), ("arrivals", "BBB", 2, 4, 3)])
    assert capacity(scenario, "arrivals", "BBB", 5) == [0, np.inf, 1, 0, np.inf]


def test_the_lowest_row_wins_and_a_row_may_raise():
    scenario = by_hand(ONE, [("arrivals", "BBB", 1, 4, 24), ("arrivals", "BBB", 2, 3, "50%")], {"BBB": 12})
    assert capacity(scenario, "arrivals", "BBB", 5) == [2, 4, 1, 4, 2]


def test_a_branch_row_waits_for_its_branch_to_be_known():
    tree = tuple(Branch(name=name, start=at(2), probability=0.5) for name in ("clear", "storm"))
    scenario = by_hand(ONE, [("arrivals", "BBB", 0, 3, 0, "", "storm")], {"BBB": 6}, branches=tree)
    assert [capacity(scenario, "arrivals", "BBB", 4, outcome) for outcome in (0, 1)] == [
        [1] * 4,
        [1, 1, 0, 1],
    ]


@pytest.mark.parametrize(
    ("minutes", "max_minutes", "periods"),
    [(1, None, (1, 1)), (14, 29, (1, 2)), (16, None, (2, 2)), (16, 19, (2, 2))],
)
def test_link_rounding(minutes, max_minutes, periods):
    network = instance_of(by_hand(ONE, links=link_table(("AAA", "BBB", "", minutes, max_minutes)))).network
    assert (network.min_periods[0], network.max_periods[0]) == periods


def test_a_rotation_splits_where_the_aircraft_cannot_be():
    legs = [
        ("AAA", "BBB", 0, 2),
        ("BBB", "AAA", 2, 4),
        ("CCC", "BBB", 6, 9),
        ("BBB", "AAA", 8, 10),
        ("AAA", "BBB", 15, 17),
    ]
    scenario = by_hand([(f"A{n}", "N1", *leg) for n, leg in enumerate(legs)], limits={"turn_minutes": 21})
    flights = instance_of(scenario).flights
    assert flights.rotation_start.tolist() == [0, 2, 3, 5]
    assert flights.turn.tolist() == [0, 0, 0, 0, 3]


def test_the_oracle_finds_the_published_optimum():
    assert best_cost(holdshort.load(CASES / "two-flights")) == pytest.approx(expected("two-flights")["cost"])


@pytest.mark.parametrize("seed", range(8))
def test_the_oracle_prunes_nothing_that_matters(seed):
    """Against every combination of the rotations' days."""
    scenario = tiny_scenario(seed, flights=3, slower_flight=False)
    model, partial = Model(scenario), [(0.0, {})]
    for days in rotation_days(scenario).values():
        partial = [
            (cost + day.cost, load | {cell: load.get(cell, 0) + amount for cell, amount in uses.items()})
            for day, uses in ((day, load_from(day.legs)) for day in days)
            for cost, load in partial
            if model.fits(uses.items(), load)
        ]
    assert best_cost(scenario) == pytest.approx(min((cost for cost, _ in partial), default=None))


def test_only_an_edit_to_capacity_shares_the_flights_of_the_last_instance():
    scenario = tiny_scenario(0, network=True)
    edits = [
        {"flights": scenario.flights.assign(arrival=scenario.flights["arrival"].max())},
        {"links": scenario.links.assign(minutes=60, max_minutes=60)},
        {"airports": scenario.airports.assign(lat=scenario.airports["lat"] + 1)},
        {"costs": scenario.costs.replace(ground=9)},
        {"limits": scenario.limits.replace(turn_minutes=5)},
        {"period_minutes": 2 * scenario.period_minutes},
    ]
    for edit in edits:
        before = instance_of(scenario.replace(name="Before"))
        assert instance_of(scenario.replace(capacity=scenario.capacity.iloc[:0])).flights is before.flights
        assert instance_of(scenario.replace(**edit)).flights is not before.flights
