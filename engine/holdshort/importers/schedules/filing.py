"""Putting an imported schedule on published airspace: its routes, heights, wind and its sectors."""

from pathlib import Path

import numpy as np
import pandas as pd

from holdshort.airspace import published
from holdshort.airspace.center_sectors import HIGH_FROM_FT, divide_centers
from holdshort.airspace.filed.options import as_rows, cruise_of, places_of, stacked
from holdshort.airspace.filed.traffic import usual_positions
from holdshort.airspace.published import Airspace, Pair
from holdshort.airspace.published.listed import barred_routes, preferred_cruise_ft
from holdshort.airspace.published.route import ends_of
from holdshort.importers.schedules.wind import fit_wind
from holdshort.scenario import Scenario, Sector
from holdshort.words import counted

_SOURCES = {
    "preferred": "a preferred route",
    "cdr": "a coded departure route",
    "play": "a play",
    "airways": "a path found on the airways",
    "direct": "the great circle",
}


def on_airspace(scenario: Scenario, source: str | Path, notes: list[str]) -> Scenario:
    """`source` is "us", or a file from import-airspace. The scenario keeps a copy of it."""
    stored = published.stored_airspace(source)
    airspace = published.airspace_from_bytes(stored, Path(source).name)
    ends = scenario.flights.groupby(["origin", "destination"]).size()
    heights, scenario = _at_published_heights(scenario, airspace, notes)
    options = published.route_options(airspace, heights, places_of(scenario), cruise_ft=heights)
    rows, waypoints = as_rows((route for pair in ends.index for route in options[pair]), scenario.waypoints)
    own_rows, waypoints = _rows_for_own_heights(scenario, airspace, heights, waypoints, notes)
    scenario = scenario.replace(filed_routes=stacked([rows, *own_rows]), waypoints=waypoints, airspace=stored)
    wind = fit_wind(scenario)

    usual = np.array([options[pair][0].source.partition(":")[0] for pair in ends.index])
    shares = {words: ends[usual == kind].sum() / ends.sum() for kind, words in _SOURCES.items()}
    said = ", ".join(f"{words} for {share:.0%}" for words, share in shares.items() if share >= 0.005)
    notes += [
        f"{counted(len(ends), 'city pair')} got {counted(len(rows), 'route')} that can be filed. "
        f"The flights' usual route is {said}. {airspace.credit}",
        f"The scheduled times fit a wind at 35,000 ft of {wind.speed_kt:g} kt from {wind.from_deg:03.0f}°, "
        f"and an airspeed of {wind.airspeed_kt:g} kt. That is what airlines expected, not the day's wind.",
    ]
    return scenario.replace(wind=wind)


def _at_published_heights(
    scenario: Scenario, airspace: Airspace, notes: list[str]
) -> tuple[dict[Pair, float], Scenario]:
    """Each pair's height, and the scenario with a `cruise_ft` wherever a preferred route's limits set it."""
    flights = scenario.flights
    pairs = list(zip(flights["origin"].tolist(), flights["destination"].tolist(), strict=True))
    by_distance = cruise_of(scenario.replace(flights=flights.assign(cruise_ft=np.nan)))
    ends = ends_of(airspace, pairs, places_of(scenario))
    heights = {
        (origin, destination): preferred_cruise_ft(airspace, ends[origin], ends[destination], usual_ft)
        for (origin, destination), usual_ft in sorted(set(zip(pairs, by_distance.tolist(), strict=True)))
    }
    allowed = np.array([heights[pair] for pair in pairs])
    is_set = (allowed != by_distance) & flights["cruise_ft"].isna().to_numpy()
    if is_set.any():
        most = int((np.abs(allowed - by_distance) * is_set).argmax())
        notes.append(
            f"{counted(int(is_set.sum()), 'flight')} got a cruise_ft within the preferred route's altitudes, "
            f"such as {allowed[most]:,.0f} ft from {' to '.join(pairs[most])}. It holds on other routes too."
        )
    cruise = flights["cruise_ft"].mask(is_set, allowed)
    return heights, scenario.replace(flights=flights.assign(cruise_ft=cruise))


def _rows_for_own_heights(
    scenario: Scenario,
    airspace: Airspace,
    heights: dict[Pair, float],
    waypoints: pd.DataFrame,
    notes: list[str],
) -> tuple[list[pd.DataFrame], pd.DataFrame]:
    """Routes for the flights whose table gave a height at which other preferred routes are open to them."""
    places, tables, flights = places_of(scenario), [], scenario.flights
    ends = ends_of(airspace, heights, places)
    for height, level in flights.groupby("cruise_ft"):
        own = {
            (a, b): names.tolist()
            for (a, b), names in level.groupby(["origin", "destination"])["flight"]
            if height != heights[a, b]
            and barred_routes(airspace, ends[a], ends[b], height)
            != barred_routes(airspace, ends[a], ends[b], heights[a, b])
        }
        options = published.route_options(airspace, own, places, cruise_ft=dict.fromkeys(own, height))
        if routes := [(name, route) for pair in own for name in own[pair] for route in options[pair]]:
            rows, waypoints = as_rows((route for _, route in routes), waypoints)
            tables.append(rows.assign(flight=[name for name, _ in routes]))
    if count := sum(table["flight"].nunique() for table in tables):
        notes.append(
            f"{counted(count, 'flight')} kept the table's cruise_ft, and got no preferred route that is "
            "published only for other altitudes."
        )
    return tables, waypoints


def default_sectors(scenario: Scenario, notes: list[str]) -> tuple[Sector, ...]:
    """For a scenario that has its routes and its wind."""
    airspace = published.airspace_from_bytes(scenario.airspace, "airspace.json.gz")
    shapes = published.center_shapes(airspace)
    flown = usual_positions(scenario)
    hours = (flown["flights"] * flown["minutes"] / 60).to_numpy(float)
    sectors = divide_centers(shapes, flown[["lon", "lat"]].to_numpy(), flown["height_ft"].to_numpy(), hours)
    notes.append(
        f"The {len(shapes)} centers are real, but the {len(sectors)} sectors are made up: each center was "
        f"divided by this traffic, below and above {HIGH_FROM_FT:,.0f} ft."
    )
    return sectors
