"""The route network as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from holdshort.airspace.globe.sphere import great_circle_nm
from holdshort.arrays import Floats, Ints, offsets
from holdshort.scenario import Scenario
from holdshort.scenario.clock import Clock
from holdshort.scenario.names import positions


@dataclass(frozen=True, eq=False)
class Network:
    """Airports are nodes 0 … `n_airports` − 1; waypoints follow. A link runs from `source` to `target`.

    Two links may join the same nodes through different sectors.
    """

    nodes: pd.Index
    n_airports: int
    lat: Floats  # NaN for a waypoint with no position
    lon: Floats
    sectors: pd.Index
    source: Ints  # ascending
    target: Ints
    sector: Ints  # −1: none
    min_periods: Ints
    max_periods: Ints
    length_nm: Floats

    @property
    def n_links(self) -> int:
        return len(self.source)

    @property
    def airports(self) -> pd.Index:
        return self.nodes[: self.n_airports]

    @cached_property
    def between(self) -> dict[tuple[int, int], list[int]]:
        """The links from one node to another."""
        links: dict[tuple[int, int], list[int]] = {}
        for link, ends in enumerate(zip(self.source.tolist(), self.target.tolist(), strict=True)):
            links.setdefault(ends, []).append(link)
        return links

    @cached_property
    def by_ends(self) -> tuple[pd.Index, Ints, Ints]:
        """Each distinct source × nodes + target; where its links begin; and the links in that order."""
        keys = self.source * len(self.nodes) + self.target
        distinct, counts = np.unique(keys, return_counts=True)
        return pd.Index(distinct), offsets(counts), np.argsort(keys, kind="stable")

    @cached_property
    def node_number(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.nodes.tolist())}


def build_network(flat: Scenario, clock: Clock) -> Network:
    """Everything is sorted by name, so that the order of a file's rows cannot change a plan."""
    links, airports = flat.links, pd.Index(flat.airports["airport"]).sort_values()
    rank, named = pd.factorize(pd.concat([links["from"], links["to"]]), sort=True)
    number = positions(named, airports)
    nodes = airports.append(named[number < 0])
    number[number < 0] = np.arange(len(airports), len(nodes))
    sector_names = {sector.name for sector in flat.sectors} | set(links["sector"].unique().tolist())
    sectors = pd.Index(sorted(sector_names - {""}))
    places = pd.concat([flat.airports.set_index("airport"), flat.waypoints.set_index("waypoint")])
    lat, lon = np.vstack([places[["lat", "lon"]].to_numpy(float), [np.nan, np.nan]])[
        positions(nodes, places.index)
    ].T.copy()

    (source, target), sector = number[rank.reshape(2, -1)], positions(links["sector"], sectors)
    times = links[["minutes", "max_minutes"]]
    ends = (source * len(nodes) + rank[len(links) :]) * (len(sectors) + 1) + sector
    order = np.lexsort([times["max_minutes"], times["minutes"], ends])
    source, target, links = source[order], target[order], times.iloc[order]
    shortest = np.maximum(clock.rounded(links["minutes"]), 1)
    return Network(
        nodes=nodes,
        n_airports=len(airports),
        lat=lat,
        lon=lon,
        sectors=sectors,
        source=source,
        target=target,
        sector=sector[order],
        min_periods=shortest,
        max_periods=np.maximum(clock.rounded_down(links["max_minutes"].fillna(0)), shortest),
        length_nm=np.nan_to_num(great_circle_nm(lat[source], lon[source], lat[target], lon[target])),
    )
