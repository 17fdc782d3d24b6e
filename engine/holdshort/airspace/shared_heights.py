"""Heights on a derived or explicit network, where flights at all heights share the links.

A flight's height at a place follows from the distances to its two airports. A link has one sector and one
closure for all, so what matters is which flights could use it within the limit on air delay.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from holdshort.airspace.filed.options import cruise_of
from holdshort.airspace.filed.stacks import sector_at
from holdshort.airspace.filed.tracks import LONGEST_PIECE_NM
from holdshort.airspace.globe.geometry import distance_nm, near, points_of, unit_vectors
from holdshort.airspace.profile import FEET_A_MILE, height_ft
from holdshort.airspace.route_network import RouteNetwork
from holdshort.airspace.weather.cuts import Pieces
from holdshort.airspace.weather.targets import link_ends
from holdshort.arrays import Floats, Ints, spans
from holdshort.scenario import Scenario
from holdshort.scenario.clock import Clock
from holdshort.scenario.same import Same


@dataclass(frozen=True, eq=False)
class StackedNetwork(RouteNetwork):
    shadowed: dict[str, str]  # by sector: the links that it shares with another, which counts them


@dataclass(frozen=True)
class _Market:
    airports: list[int]  # the origin's and the destination's rows
    cruise: float
    flights: int
    links: Ints  # that its flights could use
    detour: Floats  # the periods that each of those loses


def pieces_of(scenario: Scenario, network: RouteNetwork) -> Pieces:
    """The links that have a position, each with the lowest that any flight could be on its pieces."""
    return _pieces(_key(scenario, network))


def stacked_network(scenario: Scenario, network: RouteNetwork) -> RouteNetwork:
    """A link under sectors with heights goes to the one that holds most of the traffic on it."""
    shapes = tuple((each.name, each.shape_key, each.floor_ft, each.ceiling_ft) for each in scenario.sectors)
    return _stacked(Same(scenario, *_key(scenario, network).parts, shapes))


def closures_in_stacks(scenario: Scenario, network: StackedNetwork) -> pd.DataFrame:
    """Rows that close a link while any sector is closed that holds some of its traffic."""
    rows, closed = scenario.capacity, []
    if not network.shadowed:
        return rows.iloc[:0]
    rows = rows[(rows["kind"] == "sector") & (rows["value"].str.removesuffix("%").astype(float) == 0)]
    always = {"from": pd.Timestamp(scenario.start), "until": scenario.flights["arrival"].max(), "branch": ""}
    always["until"] += pd.Timedelta(days=2, minutes=min(scenario.limits.max_delay_minutes, 1e6))
    for sector in scenario.sectors:
        if links := network.shadowed.get(sector.name):
            windows = rows[rows["id"] == sector.name].to_dict("records") + [always] * (sector.capacity == 0)
            fixed = {"kind": "links", "id": links, "value": "0", "note": f"Sector {sector.name} closed"}
            closed += [{**{key: window[key] for key in always}, **fixed} for window in windows]
    return pd.DataFrame(closed)


def _key(scenario: Scenario, network: RouteNetwork) -> Same:
    flights = scenario.flights[["origin", "destination", "routes", "cruise_ft"]]
    places = scenario.airports[["airport", "lon", "lat"]]
    settings = scenario.period_minutes, scenario.limits
    return Same(scenario, network.links, network.waypoints, flights, places, settings)


@lru_cache(maxsize=2)
def _pieces(key: Same) -> Pieces:
    scenario, network = key.scenario, RouteNetwork(*key.parts[:2])
    ends, airports = link_ends(scenario, network), scenario.airports[["lon", "lat"]].to_numpy(float)
    cruise, serves = np.full(len(ends), np.inf), np.zeros((len(airports), len(ends)), bool)
    for market in _markets(scenario, network):
        cruise[market.links] = np.minimum(cruise[market.links], market.cruise)
        serves[np.ix_(np.array(market.airports), market.links)] = True

    located = np.flatnonzero(~np.isnan(ends).any(axis=(1, 2)))
    count = (distance_nm(ends[located, 0], ends[located, 1]) // LONGEST_PIECE_NM).astype(np.int64) + 1
    link, part = np.repeat(located, count), spans(np.zeros_like(count), count)
    share = ((part[:, None] + [0, 1]) / np.repeat(count, count)[:, None])[..., None]
    here, there = ends[link, :1], ends[link, 1:]
    there[..., 0] = near(there[..., 0], here[..., 0])
    # Maps draw a link either way, as `targets` says.
    straight = here + share * (there - here)
    curved = points_of(unit_vectors(here) * (1 - share) + unit_vectors(there) * share)
    pieces, link = np.concatenate([straight, curved]), np.tile(link, 2)
    lowest = cruise[link]
    for airport, served in zip(airports, serves, strict=True):
        at = np.flatnonzero(served[link])
        lowest[at] = np.minimum(lowest[at], FEET_A_MILE * distance_nm(airport, pieces[at]).min(axis=1))
    # A link that no flight could use stays closed, since methods do not all rule it out beforehand.
    return Pieces(pieces, np.arange(len(link)), link, np.where(np.isfinite(lowest), lowest, 0))


@lru_cache(maxsize=2)
def _stacked(key: Same) -> StackedNetwork:
    scenario, network = key.scenario, RouteNetwork(*key.parts[:2])
    sectors, links = scenario.sectors, network.links
    middle = points_of(unit_vectors(link_ends(scenario, network)).sum(axis=1))
    apart = distance_nm(scenario.airports[["lon", "lat"]].to_numpy(float)[:, None], middle)
    levels = np.unique([0, *(feet or 0 for each in sectors for feet in (each.floor_ft, each.ceiling_ft))])
    traffic = np.zeros((len(links), len(levels)))
    for market in _markets(scenario, network):
        flown, to_go = (apart[airport, market.links] for airport in market.airports)
        level = np.searchsorted(levels, height_ft(flown, to_go, np.array(market.cruise)), "right") - 1
        traffic[market.links, level] += market.flights / (1 + market.detour) ** 4  # few go far round

    owner = np.column_stack([sector_at(sectors, middle, np.full(len(links), feet)) for feet in levels])
    names = np.array([*(each.name for each in sectors), ""], object)
    has_heights = np.array([*(each.has_heights for each in sectors), False])
    is_stacked = has_heights[owner].any(axis=1) | links["sector"].isin(names[has_heights]).to_numpy()
    is_stacked &= traffic.any(axis=1) & (links["sector"] != "").to_numpy()
    held = np.column_stack([(traffic * (owner == own[:, None])).sum(axis=1) for own in owner.T]) * (
        owner >= 0
    )
    chosen = np.where(held.any(axis=1), owner[np.arange(len(links)), held.argmax(axis=1)], -1)
    link, level = np.nonzero(is_stacked[:, None] & (held > 0) & (owner != chosen[:, None]))
    ids = (links["from"] + ">" + links["to"]).iloc[link].groupby(names[owner[link, level]])
    shadowed = {str(name): " ".join(sorted(set(each))) for name, each in ids}
    links = links.assign(sector=links["sector"].mask(is_stacked, names[chosen]))
    return StackedNetwork(links, network.waypoints, shadowed)


def _markets(scenario: Scenario, network: RouteNetwork) -> Iterator[_Market]:
    links, clock, limits = network.links, Clock(scenario.start, scenario.period_minutes), scenario.limits
    codes = scenario.airports["airport"].tolist()
    nodes = pd.Index(dict.fromkeys([*codes, *links["from"].tolist(), *links["to"].tolist()]))
    source, target = nodes.get_indexer(links["from"]), nodes.get_indexer(links["to"])
    landing = np.where(target < len(codes), target + len(nodes), target)  # a copy that nothing leaves
    periods = np.maximum(clock.rounded(links["minutes"]), 1)
    quickest = pd.Series(periods).groupby([source, landing]).min()
    arcs = tuple(quickest.index.get_level_values(level).to_numpy() for level in (0, 1))
    graph = csr_array((quickest.to_numpy(float), arcs), shape=(len(nodes) + len(codes),) * 2)
    flights = scenario.flights.assign(cruise_ft=cruise_of(scenario))
    if (flights["routes"] == "").any():
        reached = dijkstra(graph, indices=np.arange(len(codes)))
        to_end = reached[:, source] + periods
        to_go = dijkstra(graph.T, indices=len(nodes) + np.arange(len(codes)))[:, landing]
    most = clock.rounded_down(min(limits.max_air_delay_minutes, limits.max_delay_minutes)) * limits.reroutes
    between = links.groupby(["from", "to"]).indices
    counts = flights.groupby(["origin", "destination", "routes", "cruise_ft"]).size()
    for (origin, destination, routes, cruise), count in zip(counts.index, counts.tolist(), strict=True):
        ends = nodes.get_indexer([origin, destination]).tolist()
        if routes:
            hops = {
                hop for text in routes.split("|") for hop in pairwise([origin, *text.split(), destination])
            }
            own = np.array([link for hop in hops for link in between.get(hop, ())], np.int64)
            yield _Market(ends, cruise, count, own, np.zeros(len(own)))
        elif np.isfinite(fastest := reached[ends[0], len(nodes) + ends[1]]):
            detour = to_end[ends[0]] + to_go[ends[1]] - fastest
            own = np.flatnonzero(detour <= most)
            yield _Market(ends, cruise, count, own, detour[own])
