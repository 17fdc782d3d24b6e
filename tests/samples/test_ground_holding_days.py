"""The generator of Table 1.2's shapes, and the search for the capacity at which a day turns infeasible."""

from collections import Counter

import numpy as np
import pytest

import holdshort
from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.samples.ground_holding import SHAPES, Shape, generate, unlimited_day
from holdshort.studies.critical_capacity import critical_capacity, tightest_capacities, with_capacities
from tests.support.oracle import best_cost

SMALL = Shape(2, 120, 70, (10, 20, 10, 10))


def test_every_shape_adds_up():
    assert len(SHAPES) == 39 + 1
    for name, shape in SHAPES.items():
        legs = shape.legs()
        assert (sum(legs), sum(legs) - len(legs)) == (shape.flights, shape.connections), name


@pytest.mark.parametrize(
    ("name", "row"),
    [("V7", (4, 2000, 1200, 200, 300, 100, 100, 100, 0)), ("BGN8", (5, 1760, 1370, 23, 67, 65, 56, 57, 289))],
)
def test_a_day_has_its_row_of_table_1_2(name, row):
    """The table's last column counts the legs that come after an itinerary's fifth."""
    day = unlimited_day(name)
    flights = instance_of(day).flights
    legs = np.diff(flights.rotation_start)
    counts = [Counter(legs)[count] for count in range(1, 6)]
    sizes = len(day.airports), len(flights), len(flights) - len(legs)
    assert (*sizes, *counts, np.maximum(legs - 5, 0).sum()) == row
    assert flights.on_time.max() < 96 and flights.ground_cost == pytest.approx(50)


def test_a_seed_fixes_the_day():
    assert unlimited_day(SMALL, 1).flights.equals(unlimited_day(SMALL, 1).flights)
    assert not unlimited_day(SMALL, 1).flights.equals(unlimited_day(SMALL, 2).flights)


def test_a_generated_day_is_congested_but_has_a_plan():
    assert holdshort.solve(generate(SMALL), "priority").cost > 0
    day = unlimited_day(SMALL)
    lower = {airport: landings - 1 for airport, landings in tightest_capacities(day).items()}
    assert holdshort.solve(with_capacities(day, lower), "priority").status == "no_plan"


def test_one_landing_less_than_the_critical_capacity_is_proved_infeasible():
    day = unlimited_day(Shape(2, 400, 200, (50, 100, 50)))
    least = critical_capacity(day, "A01")
    statuses = [
        holdshort.solve(with_capacities(day, {"A01": k}), "bs", gap=0).status for k in (least - 1, least)
    ]
    assert statuses == ["infeasible", "optimal"]
    assert least <= tightest_capacities(day)["A01"]


def test_brute_force_agrees_on_the_critical_capacity():
    day = unlimited_day(Shape(2, 5, 2, (1, 2)))
    least = critical_capacity(day, "A02")
    assert best_cost(with_capacities(day, {"A02": least - 1})) is None
    assert best_cost(with_capacities(day, {"A02": least})) is not None


@pytest.mark.parametrize(
    ("shape", "problem"),
    [
        ("BGN40", 'no shape "BGN40"'),
        (Shape(2, 10, 9, (5,)), "do not fit"),
        (Shape(1, 1, 0, (1,)), "two airports"),
    ],
)
def test_a_bad_shape_is_refused(shape, problem):
    with pytest.raises(InputError, match=problem):
        generate(shape)
