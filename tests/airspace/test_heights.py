"""Heights on networks that all flights share, in imported weather, and on a real day."""

from dataclasses import replace
from datetime import timedelta

import pandas as pd
import pytest

import holdshort
from holdshort import Cut, Front, InputError
from holdshort.files.formats.scenario_format import scenario_format
from holdshort.scenario import Wind
from tests.support.filed import stated_cruise_ft, true_crossings
from tests.support.maps import at, box, day

PLACES = {"AAA": (-104, 39), "BBB": (-88, 39)}
SKY = box("Sky", -106, 37, -86, 41)
WALL = Front(line=((-96, 30), (-96, 48)), start=at(0), until=at(900), tops_ft=25_000)
ONE_LINK = pd.DataFrame([{"from": "AAA", "to": "BBB", "sector": "Sky", "minutes": 100}])


def flying(*heights, **parts):
    scenario = day(PLACES, [("AAA", "BBB")], range(len(heights)), **parts)
    return scenario.replace(flights=scenario.flights.assign(cruise_ft=heights))


@pytest.mark.parametrize("network", [{"sectors": (SKY,)}, {"links": ONE_LINK}])
def test_a_front_spares_a_shared_link_only_if_all_pass_over(network):
    def cancelled(*heights, front=WALL):
        result = holdshort.solve(flying(*heights, fronts=(front,), **network), "rbs")
        assert "tops_ft" in result.message
        return result.plan.flights["cancelled"].tolist()

    assert cancelled(30_000, 39_000) == [False, False]
    assert cancelled(29_000, 39_000) == [True, True]
    assert cancelled(39_000, front=WALL.replace(line=((-102.5, 30), (-102.5, 48)))) == [True]


def test_stacked_sectors_on_a_derived_network():
    stack = replace(SKY, name="Low", ceiling_ft=24_000), replace(SKY, name="High", floor_ft=24_000)
    result = holdshort.solve(flying(35_000, sectors=stack), "rbs")
    sectors = result.plan.trajectories["sector"]
    assert sectors[sectors != sectors.shift()].tolist() == ["Low", "High", "Low"]
    assert "floor_ft" in result.message
    assert set(holdshort.solve(flying(20_000, sectors=stack), "rbs").plan.trajectories["sector"]) == {"Low"}


def test_no_flight_enters_a_closed_sector_that_counts_no_link():
    middle = box("Closed", -98, 37, -94, 41, capacity=0)
    stack = SKY, replace(middle, ceiling_ft=24_000)
    assert holdshort.solve(flying(35_000, 35_000, sectors=stack), "rbs").cost == 0
    layers = (*stack, replace(middle, name="Open", capacity=None, floor_ft=24_000))
    plan = holdshort.solve(flying(35_000, 35_000, 20_000, sectors=layers), "rbs").plan
    assert plan.flights["cancelled"].iloc[-1]


def test_what_explicit_links_cannot_honour_is_said():
    scenario = flying(
        35_000, sectors=(replace(SKY, ceiling_ft=10_000),), links=ONE_LINK, wind=Wind(speed_kt=50)
    )
    message = holdshort.solve(scenario, "rbs").message
    assert "links.csv names each link's sector" in message
    assert "The wind is not applied" in message
    assert (scenario_format(scenario), scenario_format(holdshort.flatten(scenario))) == (2, 1)


def test_heights_that_cannot_be_are_refused():
    with pytest.raises(InputError, match="ceiling_ft 10000 must be above floor_ft 24000"):
        flying(35_000, sectors=(replace(SKY, floor_ft=24_000, ceiling_ft=10_000),))
    with pytest.raises(InputError, match='row 2: cruise_ft "350" is below 1000'):
        flying(350)


def test_imported_tops_need_a_scenario_with_heights(shared):
    file = shared / "data" / "weather" / "awc_airsigmet_2026-07-21.json"
    flat, high = (holdshort.import_weather(file, each).fronts for each in (day(PLACES), flying(35_000)))
    assert flat == tuple(front.replace(tops_ft=None) for front in high)
    said = pd.read_json(file)["rawAirSigmet"].str.extract(r"TOPS\s+(TO|ABV)\s+FL(\d+)")
    assert {front.tops_ft for front in high} == {None, *(said[1][said[0] == "TO"].astype(float) * 100)}


def test_no_real_flight_crosses_a_front_below_its_tops(shared):
    file = shared / "data" / "schedules" / "bts_2024-09-06.csv.gz"
    cut = Cut(["ORD", "DEN", "MCI", "STL", "MSP", "OMA", "DFW", "DTW"], both_ends=True)
    real = holdshort.import_bts(file, cut=cut, airspace="us").scenario
    start = pd.Timestamp("2024-09-06T18:00Z").to_pydatetime()
    line = ((-91.5, 43.5), (-92.5, 40.5), (-94.0, 37.5))
    front = Front(line=line, start=start, until=start + timedelta(hours=5), speed_kt=25, tops_ft=29_000)
    plan = holdshort.solve(real.replace(fronts=(front,))).plan
    assert true_crossings(plan, front, stated_cruise_ft) == []
    assert true_crossings(plan, front.replace(tops_ft=None), stated_cruise_ft) != []  # some pass over
    assert true_crossings(holdshort.solve(real).plan, front, stated_cruise_ft) != []
    assert 200 < real.wind.from_deg < 330 and 10 < real.wind.speed_kt < 70
