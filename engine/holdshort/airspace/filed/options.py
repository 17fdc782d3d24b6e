"""Which routes each flight may choose among, and routes as rows of a scenario's tables."""

import zlib
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from holdshort.airspace import published
from holdshort.airspace.filed.tracks import NAMESAKE
from holdshort.airspace.globe.geometry import distance_nm
from holdshort.airspace.profile import cruise_ft
from holdshort.arrays import Ints
from holdshort.errors import InputError
from holdshort.scenario import Scenario
from holdshort.scenario.problems import Problems, quoted
from holdshort.scenario.route_rules import FILE

if TYPE_CHECKING:
    from holdshort.airspace.published import Airspace, Route

OWNER = ["origin", "destination", "flight"]
COLUMNS = [*OWNER, "route", "source", "points", "stamp"]


def airspace_of(scenario: Scenario) -> "Airspace":
    """The published data that the scenario keeps, or else the bundled extract."""
    if scenario.airspace:
        return published.airspace_from_bytes(scenario.airspace, "airspace.json.gz")
    return published.load_airspace("us")


def places_of(scenario: Scenario) -> dict[str, tuple[float, float]]:
    columns = (scenario.airports[column].tolist() for column in ("airport", "lon", "lat"))
    return {code: (lon, lat) for code, lon, lat in zip(*columns, strict=True)}


def cruise_of(scenario: Scenario) -> np.ndarray:
    """Each flight's own height, or the one for its distance."""
    flights, places = scenario.flights, scenario.airports.set_index("airport")[["lon", "lat"]]
    apart = distance_nm(*(places.loc[flights[end]].to_numpy(float) for end in ("origin", "destination")))
    return np.where(flights["cruise_ft"].isna(), cruise_ft(apart), flights["cruise_ft"])


def as_rows(routes: Iterable["Route"], waypoints: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows for filed_routes, and the waypoints with those that they add."""
    names = waypoints["waypoint"].tolist()
    known = zip(names, waypoints["lon"].tolist(), waypoints["lat"].tolist(), strict=True)
    called = {(name.partition(NAMESAKE)[0], lon, lat): name for name, lon, lat in known}
    taken, added, rows = set(names), [], []

    def new(point: tuple[str, float, float]) -> str:
        name, copies = point[0], 1
        while name in taken:
            copies += 1
            name = f"{point[0]}{NAMESAKE}{copies}"
        taken.add(name)
        called[point] = name
        added.append((name, point[2], point[1]))
        return name

    for route in routes:
        points = zip(route.names[1:-1], *route.points[1:-1].T.tolist(), strict=True)
        text = " ".join([called.get(point) or new(point) for point in points])
        rows.append((route.origin, route.destination, "", route.text, route.source, text, _stamp(route.text)))
    more = pd.DataFrame(added, columns=["waypoint", "lat", "lon"])
    return pd.DataFrame(rows, columns=COLUMNS, dtype="str"), stacked([waypoints, more])


def _stamp(route: str) -> str:
    """Tells whether someone has changed a route since its points were stored."""
    return f"r{zlib.crc32(route.encode('utf-8', 'replace')):08x}"


def stacked(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)


def options_of(scenario: Scenario) -> tuple[pd.DataFrame, pd.DataFrame, Ints]:
    """The routes of each market, its usual one first; the waypoints that they name; each flight's market.

    A market is the flights of one pair and one height that have the same routes. The table has COLUMNS,
    market, cruise_ft and is_fixed (a flight's `routes` cell lists them, so it gets no detours).
    """
    flights, stored = scenario.flights, scenario.filed_routes[COLUMNS]
    is_edited = (stored["stamp"] != "") & (stored["stamp"] != [*map(_stamp, stored["route"].tolist())])
    stored.loc[is_edited, ["source", "points", "stamp"]] = ""
    listing = flights.loc[flights["routes"] != "", [*OWNER, "routes"]]
    listed = pd.DataFrame(
        [
            (*owner, text.strip(), "", "", "")
            for *owner, cell in listing.to_numpy().tolist()
            for text in cell.split("|")
        ],
        columns=COLUMNS,
        dtype="str",
    )
    stored = stored[~stored["flight"].isin(listing["flight"])].assign(row=lambda rows: rows.index + 2)
    rows = stacked([stored, listed.assign(row=0)])
    has_own = flights["flight"].isin(rows["flight"])
    keys = flights[OWNER].assign(flight=flights["flight"].where(has_own, ""), cruise_ft=cruise_of(scenario))
    market = keys.groupby(list(keys.columns)).ngroup().to_numpy()
    markets = keys.iloc[np.unique(market, return_index=True)[1]].assign(market=lambda m: np.arange(len(m)))

    routes = markets.merge(rows.assign(order=np.arange(len(rows))), on=OWNER, how="left")
    routes = routes.sort_values(["market", "order"], ignore_index=True)
    if (bare := routes[routes["order"].isna()].drop_duplicates(OWNER)).size:
        routes, waypoints = _with_published(scenario, routes, bare)
    else:
        waypoints = scenario.waypoints
    routes, waypoints = _looked_up(scenario, routes, waypoints)
    unnamed = routes["route"]
    unnamed = unnamed.mask(
        unnamed == "", routes["points"][unnamed == ""].str.replace(r"/\d+", "", regex=True)
    )
    source = routes["source"].where(routes["source"] != "", np.where(unnamed == "", "direct", "airways"))
    routes = routes.assign(route=unnamed, source=source, is_fixed=routes["row"] == 0)
    return routes.drop(columns=["row", "order"]), waypoints, market


def _with_published(
    scenario: Scenario, routes: pd.DataFrame, bare: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A pair with no row, such as that of a flight added later, gets what an import would have given it."""
    pairs = list(zip(bare["origin"].tolist(), bare["destination"].tolist(), strict=True))
    options = published.route_options(airspace_of(scenario), pairs, places_of(scenario))
    rows, waypoints = as_rows((route for pair in pairs for route in options[pair]), scenario.waypoints)
    lacking = routes.loc[routes["order"].isna(), [*OWNER, "cruise_ft", "market"]]
    found = lacking.merge(rows.assign(order=np.arange(len(rows)), row=-1), on=OWNER)
    routes = stacked([routes[routes["order"].notna()], found])
    return routes.sort_values(["market", "order"], ignore_index=True), waypoints


def _looked_up(
    scenario: Scenario, routes: pd.DataFrame, waypoints: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """With points for the routes that were given as text alone."""
    typed = routes[(routes["points"] == "") & (routes["route"] != "")]
    if typed.empty:
        return routes, waypoints
    airspace, places, found, problems = airspace_of(scenario), places_of(scenario), [], Problems()
    for text, origin, destination, flight, row in typed[["route", *OWNER, "row"]].to_numpy().tolist():
        try:
            found.append(published.resolve_route(airspace, text, origin, destination, places))
        except InputError as error:
            where = f"{FILE}, row {row:.0f}" if row else f"flights.csv, flight {quoted(flight)}"
            problems.append(f"{where}: in the route {quoted(text)}, {error}")
    Problems(dict.fromkeys(problems)).raise_if_any()
    rows, waypoints = as_rows(found, waypoints)
    routes = routes.copy()
    routes.loc[typed.index, ["route", "points"]] = rows[["route", "points"]].to_numpy()
    return routes, waypoints
