"""Records of one instance in the terms of another whose network has other detours."""

import numpy as np

from holdshort.arrays import Bools, Ints, offsets, spans
from holdshort.instance import Instance
from holdshort.instance.routes import links_between
from holdshort.methods.optimize.pricing.columns.flight_table import MARKET, flight_table_of
from holdshort.methods.optimize.pricing.columns.records import entries
from holdshort.methods.optimize.pricing.columns.table import FLIGHT, HEADER, N_STEPS


def has_same_flights(old: Instance, new: Instance) -> bool:
    """Whether a column of the one is a column of the other, wherever that has its routes too."""

    def arrays(instance: Instance) -> list:
        table, *rest = flight_table_of(instance)
        forecast = instance.forecast
        return [np.delete(table, MARKET, axis=1), *rest, forecast.parent, forecast.known_from]

    return (
        old.clock == new.clock
        and new.reroutes
        and len(new.markets.listed) == len(new.markets.origin)
        and old.network.airports.equals(new.network.airports)
        and all(map(np.array_equal, arrays(old), arrays(new)))
    )


def renumbered(old: Instance, new: Instance, start: Ints, record: Ints) -> tuple[Ints, Ints, Bools]:
    """The records that fly only routes which `new` lists, with its links; and which those were."""
    entry = entries(record)
    counts = record[entry + N_STEPS].astype(np.int64)
    at = np.repeat(entry + HEADER, counts) + 2 * spans(np.zeros_like(counts), counts)
    record = record.copy()
    record[at] = link = _links(old, new)[record[at]]
    is_lost = _is_unlisted(new, new.flights.market[record[entry + FLIGHT]], offsets(counts), link)
    kept = np.bincount(np.searchsorted(start, entry, side="right") - 1, is_lost, len(start) - 1) == 0
    return offsets(np.diff(start)[kept]), record[spans(start[:-1][kept], start[1:][kept])], kept


def _is_unlisted(new: Instance, market: Ints, start: Ints, link: Ints) -> Bools:
    """By flown route. Each distinct one is looked up once; a sum of random numbers tells them apart."""
    random = np.random.default_rng(0).integers(
        1 << 63, size=new.network.n_links + len(new.markets.origin) + 1
    )
    summed = np.append(0, np.cumsum(random[link]))  # it wraps around, which a difference undoes
    keys = summed[start[1:]] - summed[start[:-1]] + random[new.network.n_links + market]
    _, example, which = np.unique(keys, return_index=True, return_inverse=True)
    nodes, origin = np.where(link < 0, -1, new.network.target[link]), new.markets.origin.tolist()
    routes = zip(*(column[example].tolist() for column in (market, start[:-1], start[1:])), strict=True)
    is_lost = [
        first < end and [origin[own], *nodes[first:end].tolist()] not in new.markets.listed[own]
        for own, first, end in routes
    ]
    return np.array(is_lost, bool)[which]


def _links(old: Instance, new: Instance) -> Ints:
    """Each old link's new number, or −1 unless one has the same ends, sector and times."""
    was, now = old.network, new.network
    node = now.nodes.get_indexer(was.nodes)
    known = np.flatnonzero((node[was.source] >= 0) & (node[was.target] >= 0))
    hop, link = links_between(now, node[was.source[known]], node[was.target[known]])
    sector, own = now.sectors.get_indexer(was.sectors), known[hop]
    is_same = now.sector[link] == np.append(np.where(sector < 0, -2, sector), -1)[was.sector[own]]
    is_same &= (now.min_periods[link] == was.min_periods[own]) & (
        now.max_periods[link] == was.max_periods[own]
    )
    number = np.full(was.n_links, -1)
    number[own[is_same][::-1]] = link[is_same][::-1]
    return number
