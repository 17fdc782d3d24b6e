"""The derived network: connected, direct, truthful about sectors, and the same every time."""

import dataclasses
import hashlib

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from holdshort.airspace import network
from holdshort.airspace.flatten import flatten
from holdshort.airspace.network import network_of
from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.scenario import Sector
from tests.support.maps import (
    box,
    chessboard,
    day,
    geodesic,
    nm_between,
    polygon,
    positions,
    route_stretch,
    wrapped,
)

INLAND = {
    "AAA": (-99.3, 36.6),
    "BBB": (-90.8, 41.2),
    "CCC": (-98.6, 41.5),
    "DDD": (-91.1, 37.1),
    "EEE": (-95.2, 39.3),
}


def moved(places, east, north):
    return {code: (wrapped(lon + east), lat + north) for code, (lon, lat) in places.items()}


MAPS = {
    "tiles": (chessboard(), INLAND),
    "one huge sector": ((box("ALL", -100, 36, -90, 42),), INLAND),
    "overlapping": (
        (box("W", -100, 36, -94, 42), box("E", -96, 36, -90, 42), box("IN", -97, 38, -93, 40)),
        INLAND,
    ),
    "a gap": ((box("W", -100, 36, -96.5, 42), box("E", -93.5, 36, -90, 42)), INLAND),
    "a bow-tie": ((polygon("X", (-100, 36), (-90, 42), (-90, 36), (-100, 42)),), INLAND),
    "Europe": (chessboard(0, 50), moved(INLAND, 100, 14)),
    "the 180th meridian": (chessboard(175, -42), moved(INLAND, 275, -78)),
    "off the map": (
        chessboard(),
        {**INLAND, "HNL": (-157.9, 21.3), "OGG": (-156.4, 20.9), "GUM": (144.8, 13.5)},
    ),
    "all off the map": (chessboard(-80, 20), INLAND),
}


@pytest.mark.parametrize("name", MAPS)
def test_every_pair_is_joined_nearly_directly_at_a_jets_speed(name):
    sectors, places = MAPS[name]
    instance = instance_of(day(places, sectors=sectors))
    assert route_stretch(instance).mean() < 1.10
    flights, codes = instance.flights, instance.network.airports
    direct = sum(
        nm_between(places[codes[a]], places[codes[b]])
        for a, b in zip(flights.origin, flights.destination, strict=True)
    )
    assert 400 < direct / (flights.fastest.sum() * 5 / 60) < 530


@pytest.mark.parametrize("period", [1, 5, 10, 15])
def test_rounding_neither_inflates_nor_shrinks_a_long_flight(period):
    places = {"WWW": (-119, 34), "EEE": (-76, 41), "NNN": (-100, 47), "SSS": (-90, 30)}
    scenario = day(places, [("WWW", "EEE"), ("NNN", "SSS")], sectors=(box("ALL", -122, 28, -72, 49),))
    instance = instance_of(scenario.replace(period_minutes=period))
    direct = nm_between(places["WWW"], places["EEE"]) + nm_between(places["NNN"], places["SSS"])
    assert 430 < direct / (instance.flights.fastest.sum() * period / 60) < 510


@pytest.mark.parametrize("name", ["tiles", "overlapping", "a gap", "Europe", "off the map"])
def test_a_link_lies_in_its_sector_and_one_with_no_sector_lies_in_none(name):
    sectors, places = MAPS[name]
    flat = flatten(day(places, sectors=sectors))
    where = positions(flat)
    shapes = {sector.name: shapely.geometry.shape(sector.geometry) for sector in sectors}
    covered = shapely.union_all(list(shapes.values())).buffer(-0.05)
    for source, target, sector in flat.links[["from", "to", "sector"]].to_numpy():
        points = geodesic(where[source], where[target], 60).T
        if sector:
            assert shapely.contains_xy(shapes[sector].buffer(0.03), *points).mean() > 0.7
        else:
            assert shapely.contains_xy(covered, *points).mean() < 0.2
    assert set(flat.links["sector"]) >= set(shapes)


def test_both_halves_of_a_bow_tie_and_of_a_multipolygon_have_links():
    halves = [
        box("", -100, 36, -97, 42).geometry["coordinates"],
        box("", -93, 36, -90, 42).geometry["coordinates"],
    ]
    for sectors in (MAPS["a bow-tie"][0], (Sector("X", {"type": "MultiPolygon", "coordinates": halves}),)):
        flat = flatten(day(INLAND, sectors=sectors))
        where = positions(flat)
        lon = np.array([where[name][0] for name in flat.links["from"][flat.links["sector"] == "X"]])
        assert (lon < -98).any() and (lon > -92).any()


def test_no_route_slips_past_a_wall_of_sectors():
    instance = instance_of(day(INLAND, sectors=chessboard()))
    links = instance.flat.links
    open_links = links[~links["sector"].str.startswith("S2")]
    reached = {"AAA"}
    for _ in range(len(instance.network.nodes)):
        reached |= set(open_links["to"][open_links["from"].isin(reached)])
    assert "CCC" in reached and "DDD" not in reached


def test_the_order_of_rows_changes_nothing():
    scenario = day(MAPS["off the map"][1], sectors=MAPS["overlapping"][0])
    first = network_of(scenario)
    network._derived.cache_clear()
    second = network_of(scenario.replace(sectors=scenario.sectors[::-1], airports=scenario.airports[::-1]))
    assert second is not first
    pd.testing.assert_frame_equal(first.links, second.links)
    pd.testing.assert_frame_equal(first.waypoints, second.waypoints)


def test_a_change_of_capacity_reuses_the_network():
    scenario = day(INLAND, sectors=chessboard())
    limited = scenario.replace(sectors=tuple(dataclasses.replace(s, capacity=3) for s in scenario.sectors))
    assert network_of(limited) is network_of(scenario)


def test_links_keep_their_names():
    """Saved programs and plans name derived links, so another derivation needs another file format."""
    links = network_of(day(MAPS["off the map"][1], sectors=chessboard())).links
    assert (
        hashlib.sha256(links.to_csv(index=False, lineterminator="\n").encode()).hexdigest()[:12]
        == "8b13335b1490"
    )


def test_sectors_with_no_area_are_refused():
    with pytest.raises(InputError, match=r"sectors\.geojson"):
        flatten(day(INLAND, sectors=(polygon("LINE", (0, 0), (1, 1), (2, 2)),)))


offsets = st.tuples(st.integers(-60, 60), st.integers(-40, 40))


@settings(max_examples=20)
@given(
    centre=st.tuples(st.integers(-180, 180), st.integers(-75, 75)),
    rings=st.lists(st.lists(offsets, min_size=3, max_size=6, unique=True), max_size=4),
    airports=st.lists(offsets, min_size=2, max_size=5),
)
def test_any_scribble_joins_every_airport_without_passing_through_another(centre, rings, airports):
    def place(offset, scale=0.1):
        return wrapped(centre[0] + offset[0] * scale), centre[1] + offset[1] * scale

    rings = [[(0, 0), (9, 0), (0, 9)], *rings]
    sectors = tuple(polygon(f"S{number}", *map(place, ring)) for number, ring in enumerate(rings))
    places = {f"AP{number}": place(offset, 0.2) for number, offset in enumerate(airports)}
    instance = instance_of(day(places, sectors=sectors))
    for flight in range(len(instance.flights)):
        stops = instance.network.target[instance.usual_route(flight)]
        assert stops[-1] == instance.flights.destination[flight]
        assert (stops[:-1] >= len(places)).all()
