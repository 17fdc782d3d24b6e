"""Made-up sectors, fitted capacities and published envelopes."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
import shapely

import holdshort
from holdshort.airspace.generate import generate_sectors
from holdshort.airspace.limits.adding import clear_day
from holdshort.airspace.runways import published_envelopes
from holdshort.importers.capacities import fit_sector_capacities
from holdshort.instance import instance_of
from holdshort.scenario import Front
from tests.support.maps import at, chessboard, day, route_stretch

REGIONS = {
    "Europe": {
        "LHR": (-0.5, 51.5),
        "CDG": (2.5, 49),
        "FRA": (8.6, 50),
        "MAD": (-3.6, 40.5),
        "FCO": (12.2, 41.8),
    },
    "Pacific": {"NAN": (177.4, -17.8), "TBU": (-175.1, -21.2), "APW": (-172, -13.8), "AKL": (174.8, -37)},
    "two airports": {"JFK": (-73.8, 40.6), "LAX": (-118.4, 33.9)},
}


def shapes(sectors):
    return np.array([shapely.geometry.shape(sector.geometry) for sector in sectors])


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("count", [1, 30])
def test_sectors_tile_the_region_and_give_direct_routes(region, count):
    scenario = day(REGIONS[region])
    sectors = generate_sectors(scenario.airports, count)
    tiles = shapes(sectors)
    assert len({sector.name for sector in sectors}) == count and shapely.is_valid(tiles).all()
    assert shapely.area(tiles).sum() == pytest.approx(shapely.union_all(tiles).area, rel=1e-3)
    assert all(shapely.intersects_xy(tiles, *place).any() for place in REGIONS[region].values())
    assert route_stretch(instance_of(scenario.replace(sectors=sectors))).mean() < 1.10


def test_only_the_seed_changes_the_sectors():
    airports = day(REGIONS["Europe"]).airports
    assert generate_sectors(airports, seed=1) == generate_sectors(airports[::-1], seed=1)
    assert generate_sectors(airports, seed=1) != generate_sectors(airports, seed=2)


def test_a_remote_airport_stays_off_the_map():
    places = {f"A{number}": (-100 + 3 * number, 35 + number % 3) for number in range(10)}
    tiles = shapes(generate_sectors(day({**places, "HNL": (-157.9, 21.3)}).airports))
    assert shapely.total_bounds(tiles)[0] > -105


def test_sectors_are_smaller_along_the_traffic():
    scenario = day(REGIONS["Europe"], [("LHR", "FCO")])
    tiles = shapes(generate_sectors(scenario.airports, 60, flights=scenario.flights))
    busy = shapely.intersects(tiles, shapely.LineString([REGIONS["Europe"][code] for code in ("LHR", "FCO")]))
    assert shapely.area(tiles[busy]).mean() < 0.7 * shapely.area(tiles[~busy]).mean()


def test_fitted_capacities_carry_the_clear_day_with_modest_headroom():
    places = {"WWW": (-99.5, 39.2), "EEE": (-90.5, 38.9)}
    front = Front(line=((-95, 36), (-95, 42)), start=at(0), until=at(60))
    sectors = (dataclasses.replace(chessboard()[0], capacity=1), *chessboard()[1:])
    scenario = fit_sector_capacities(day(places, departures=range(60), sectors=sectors, fronts=(front,)))
    assert scenario.fronts == (front,) and scenario.sectors[0].capacity == 1
    plan = holdshort.solve(clear_day(scenario), "rbs").plan
    assert plan.cost == 0

    legs = plan.trajectories
    times = legs["enter"].unique()
    inside = [
        legs[(legs["enter"] <= time) & (time < legs["exit"])]["sector"].value_counts() for time in times
    ]
    peaks = pd.concat(inside, axis=1).max(axis=1)
    fitted = {sector.name: sector.capacity for sector in scenario.sectors[1:]}
    assert peaks.max() < fitted[peaks.idxmax()] <= 1.1 * peaks.max() + 1
    assert min(fitted.values()) >= 0.75 * peaks.median()


def test_envelopes_are_the_published_figures(shared):
    table = pd.read_csv(shared / "data" / "airport-capacity-2014.csv")
    envelopes = published_envelopes([*table["airport"], "XXX"])
    assert {e.airport: e.rate for e in envelopes} == table.groupby("airport")["visual_high"].max().to_dict()
