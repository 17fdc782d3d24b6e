"""Fastest times and usual routes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from holdshort.arrays import Ints, offsets
from holdshort.errors import InputError
from holdshort.instance.network import Network

UNREACHABLE = 1 << 20
_PERIOD_WEIGHT = 2.0**30  # outweighs any route's length, which then only breaks ties
_STEPS_PER_NM = 1024  # whole-number weights add up exactly


@dataclass(frozen=True, eq=False)
class Markets:
    """A market is an origin, a destination and a `routes` text: its flights have the same choices.

    A route passes through no airport. `listed[m]` holds the only routes of market m, each as its
    nodes from origin to destination; a market that is not in `listed` may fly anywhere.
    """

    origin: Ints
    destination: Ints
    fastest: Ints
    usual_start: Ints
    usual_links: Ints
    listed: dict[int, list[list[int]]]
    time_to_go: Ints  # [destination airport, node], or UNREACHABLE
    next_link: Ints  # [destination airport, node]: on the shortest of the fastest routes, or −1

    def usual_route(self, market: int) -> Ints:
        return self.usual_links[self.usual_start[market] : self.usual_start[market + 1]]


def build_markets(flights: pd.DataFrame, network: Network) -> tuple[Markets, Ints]:
    """The markets, and the market of each row of `flights`."""
    market = flights.groupby(["origin", "destination", "routes"]).ngroup().to_numpy()
    examples = flights.iloc[np.unique(market, return_index=True)[1]]
    origin = network.nodes.get_indexer(examples["origin"])
    destination = network.nodes.get_indexer(examples["destination"])
    weight = network.min_periods * _PERIOD_WEIGHT + np.round(network.length_nm * _STEPS_PER_NM)
    time_to_go, next_link = _shortest_paths(network, weight)

    is_free = (examples["routes"] == "").to_numpy() & (origin != destination) & (network.n_links > 0)
    stranded = is_free & (time_to_go[destination, origin] >= UNREACHABLE)
    problems = [
        f'flights.csv, flight "{row.flight}": no links lead from {row.origin} to {row.destination} '
        "without passing through another airport."
        for row in examples[stranded].itertuples()
    ]
    usual = _follow(next_link, network, origin, destination, is_free & ~stranded)
    listed: dict[int, list[list[int]]] = {}
    for number in np.flatnonzero(examples["routes"] != "").tolist():
        row = examples.iloc[number]
        try:
            listed[number] = [_nodes(network, row, text) for text in row["routes"].split("|")]
        except InputError as error:
            problems.extend(error.problems)
            continue
        choices = [
            [min(network.between[ends], key=weight.__getitem__) for ends in pairwise(nodes)]
            for nodes in listed[number]
        ]
        usual[number] = np.array(min(choices, key=lambda links: weight[links].sum()))
    if problems:
        raise InputError(problems)

    start = offsets([len(links) for links in usual])
    links = np.concatenate([np.zeros(0, np.int64), *usual])
    fastest = np.diff(offsets(network.min_periods[links])[start])
    return Markets(origin, destination, fastest, start, links, listed, time_to_go, next_link), market


def _shortest_paths(network: Network, weight: np.ndarray) -> tuple[Ints, Ints]:
    """Periods to go and the link to take next, by destination airport and node.

    Links into an airport end at a copy of it that nothing leaves, so no path passes through one.
    """
    n_nodes, n_airports = len(network.nodes), network.n_airports
    size = n_nodes + n_airports
    target = np.where(network.target < n_airports, network.target + n_nodes, network.target)
    by_weight = np.argsort(weight, kind="stable")
    keys, first = np.unique((network.source * size + target)[by_weight], return_index=True)
    best = by_weight[first]
    backward = csr_array((weight[best], (target[best], network.source[best])), shape=(size, size))
    distance, after = dijkstra(backward, indices=np.arange(n_nodes, size), return_predecessors=True)
    distance, after = distance[:, :n_nodes], after[:, :n_nodes]
    reachable = np.isfinite(distance)
    time_to_go = np.full(distance.shape, UNREACHABLE, np.int32)
    time_to_go[reachable] = distance[reachable] // _PERIOD_WEIGHT
    np.fill_diagonal(time_to_go, 0)
    next_link = np.full(distance.shape, -1)
    next_link[reachable] = best[np.searchsorted(keys, (np.arange(n_nodes) * size + after)[reachable])]
    return time_to_go, next_link


def _follow(next_link: Ints, network: Network, origin: Ints, destination: Ints, go: np.ndarray) -> list[Ints]:
    """The shortest path of each market in `go`, all walked in step."""
    walking = np.flatnonzero(go)
    at = origin[walking]
    owners, steps = [walking[:0]], [walking[:0]]
    while len(walking):
        link = next_link[destination[walking], at]
        owners.append(walking)
        steps.append(link)
        onward = network.target[link] != destination[walking]
        walking, at = walking[onward], network.target[link][onward]
    owner = np.concatenate(owners)
    links = np.concatenate(steps)[np.argsort(owner, kind="stable")]
    start = offsets(np.bincount(owner, minlength=len(origin))).tolist()
    return [links[begin:end] for begin, end in pairwise(start)]


def _nodes(network: Network, flight: pd.Series, route: str) -> list[int]:
    """One listed route as nodes. It may name its own two airports or leave them out."""
    names = route.split()
    names = names if names[:1] == [flight["origin"]] else [flight["origin"], *names]
    names = names if names[1:][-1:] == [flight["destination"]] else [*names, flight["destination"]]
    nodes = [network.node_number.get(name, -1) for name in names]
    where = f'flights.csv, flight "{flight["flight"]}": route "{route.strip()}"'
    for (here, there), ends in zip(pairwise(names), pairwise(nodes), strict=True):
        if ends not in network.between:
            raise InputError(f"{where} needs a link from {here} to {there}, and the network has none.")
    for name, node in zip(names[1:-1], nodes[1:-1], strict=True):
        if node < network.n_airports:
            raise InputError(f"{where} passes through the airport {name}.")
    return nodes
