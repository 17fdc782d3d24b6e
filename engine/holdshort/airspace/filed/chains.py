"""Routes as chains of links.

Rounding each leg to periods would wreck the times, since a third of them take less than one. So the time
from the route's start is rounded, and each period keeps one point, the sharpest turn. Steps between those
points merge while they stay in one sector and nearly straight.

A waypoint is named after a fix and a hash of the link that leads to it. So routes share links wherever they
fly alike, and no name depends on which other routes there are.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from holdshort.airspace.derived.link_times import slowest_periods
from holdshort.airspace.filed.stacks import sector_at
from holdshort.airspace.filed.tracks import Segments, Tracks, hashed
from holdshort.airspace.globe.geometry import near, unit_vectors
from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM
from holdshort.arrays import Bools, Floats, Ints, offsets, spans
from holdshort.scenario import Sector

STRAY_NM = 5.0  # the farthest that merging may take a link from the route
LONGEST_LINK_MINUTES = 30  # weather closes a link as a whole
_LETTERS = np.frombuffer(b"0123456789abcdefghjkmnpqrstvwxyz", np.uint8)
_HASH_LETTERS = 8


@dataclass(frozen=True, eq=False)
class Chains:
    """Route r flies `link[start[r]]` … `link[start[r + 1] − 1]`, which are rows of `links`."""

    links: pd.DataFrame
    waypoints: pd.DataFrame
    key: np.ndarray  # by link: a hash of what its two ends' names stand for
    ends: Floats  # [link, 2 ends, lon and lat]
    start: Ints
    link: Ints
    enter: Ints  # as `link`: periods since the route's start
    texts: list[str]  # by route, as flights.csv lists one
    # What the links truly fly: a piece is one link's use of a segment.
    segments: Segments
    piece_link: Ints
    piece_segment: Ints
    piece_ft: Floats  # the lowest on it


def chains_of(
    routes: pd.DataFrame, tracks: Tracks, minutes: Floats, sectors: Sequence[Sector], period_minutes: int
) -> Chains:
    """`routes` has origin, destination and the `periods` that each is to take. `minutes` are by piece."""
    segments, periods = tracks.segments, routes["periods"].to_numpy()
    stop, reached = _stops(tracks, minutes, periods)
    middle = (np.append(0, stop[:-1] + 1) + stop + 1) // 2
    spot, _ = pd.factorize(hashed(tracks.segment[middle], tracks.middle_ft[middle].view(np.uint64)))
    middle = middle[_firsts(spot)]  # many routes pass the same spot at the same height
    sector = sector_at(sectors, segments.ends[tracks.segment[middle], 0], tracks.middle_ft[middle])[spot]
    kept = _merged(tracks, stop, reached, sector, max(LONGEST_LINK_MINUTES // period_minutes, 1))
    stop, reached, sector = stop[kept], reached[kept], sector[kept]

    route, first_piece = tracks.route[stop], np.append(0, stop[:-1] + 1)
    start = offsets(np.bincount(route, minlength=len(periods)))
    is_first, is_last = first_piece == tracks.start[route], stop == tracks.start[route + 1] - 1
    enter = np.where(is_first, 0, np.roll(reached, 1))
    sector_names = np.array([*(each.name for each in sectors), ""], object)
    lowest = np.floor(tracks.lowest_ft / 100 + 1e-6) * 100
    flown = np.add.reduceat(hashed(segments.key[tracks.segment], lowest), first_piece)
    content = hashed(flown, _text_keys(sector_names)[sector], (reached - enter) * period_minutes)
    # The last link ends at an airport, so the waypoint before it must tell it from other links too.
    node = np.where(np.roll(is_last, -1), hashed(content, np.roll(content, -1)), content)

    origin, destination = (routes[end].to_numpy(object)[route] for end in ("origin", "destination"))
    inner = np.flatnonzero(~is_last)
    which, _ = pd.factorize(node[inner])
    example = inner[_firsts(which)]
    names = _names(segments, tracks.segment[stop[example]], node[example])
    target = destination.copy()
    target[inner] = names[which]
    source = np.where(is_first, origin, np.roll(target, 1))
    node[is_last] = _text_keys(destination[is_last])
    before = np.roll(node, 1)
    before[is_first] = _text_keys(origin[is_first])
    link, key = pd.factorize(hashed(before, node))
    one = _firsts(link)

    ends = np.stack(
        [segments.ends[tracks.segment[at[one]], end] for end, at in enumerate((first_piece, stop))], 1
    )
    places, least = segments.ends[tracks.segment[stop[example]], 1].round(5), (reached - enter)[one]
    # Routes of one period between two airports are all one link, which then has the pieces of each.
    owning = np.flatnonzero((np.bincount(one, minlength=len(link)) > 0) | (is_first & is_last))
    pieces = spans(first_piece[owning], stop[owning] + 1)
    words, origins = target.tolist(), routes["origin"].tolist()
    return Chains(
        links=pd.DataFrame(
            {
                "from": source[one],
                "to": target[one],
                "sector": sector_names[sector[one]],
                "minutes": least * float(period_minutes),
                "max_minutes": slowest_periods(least, period_minutes) * period_minutes,
            }
        ),
        waypoints=pd.DataFrame({"waypoint": names, "lat": places[:, 1], "lon": near(places[:, 0], 0)}),
        key=key,
        ends=ends,
        start=start,
        link=link,
        enter=enter,
        texts=[
            " ".join(words[begin : end - 1]) or f"{code} {words[begin]}"
            for code, (begin, end) in zip(origins, pairwise(start.tolist()), strict=True)
        ],
        segments=segments,
        piece_link=np.repeat(link[owning], (stop + 1 - first_piece)[owning]),
        piece_segment=tracks.segment[pieces],
        piece_ft=lowest[pieces],
    )


def _firsts(codes: Ints) -> Ints:
    """Where each of `pd.factorize`'s codes first comes. They come in order, so no sorting is needed."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def _stops(tracks: Tracks, minutes: Floats, periods: Ints) -> tuple[Ints, Ints]:
    """The pieces at whose ends a link may end, one a period at most, and the period of each."""
    segments, last, total = tracks.segments, tracks.start[1:] - 1, periods[tracks.route]
    elapsed = tracks.running(minutes)
    exact = elapsed * (periods / np.maximum(elapsed[last], 1e-9))[tracks.route]
    reached = np.maximum(np.minimum(np.rint(exact), total - 1), 1).astype(np.int64)
    reached[last] = periods
    east, north = segments.east[tracks.segment], segments.north[tracks.segment]
    turn = np.hypot(np.roll(east, -1) - east, np.roll(north, -1) - north)
    off = np.abs(exact - reached)
    merit = turn + 0.1 * segments.is_last[tracks.segment] - np.where(off > 0.5, 4 * off, 0.01 * off)
    merit[last] = np.inf
    is_new = (np.diff(reached, prepend=0) != 0) | (np.diff(tracks.route, prepend=-1) != 0)
    group = np.cumsum(is_new) - 1
    best = np.flatnonzero(merit == np.maximum.reduceat(merit, np.flatnonzero(is_new))[group])
    stop = best[np.diff(group[best], prepend=-1) != 0]
    return stop, reached[stop]


def _merged(tracks: Tracks, stop: Ints, reached: Ints, sector: Ints, most_periods: int) -> Bools:
    """Which stops stay. All routes are walked at once, and each link grows for as long as it may."""
    ends, start = tracks.segments.ends, offsets(np.bincount(tracks.route[stop]))
    place, flown = unit_vectors(ends[:, 1]).take(tracks.segment[stop], 0), tracks.flown_nm[stop]
    kept = np.zeros(len(stop), bool)
    kept[start[1:] - 1] = True
    # What the growing link began with.
    anchor = unit_vectors(ends[tracks.segment[tracks.start[:-1]], 0])
    begun_nm, begun = np.zeros(len(anchor)), np.zeros(len(anchor), np.int64)
    counts = np.diff(start)
    for depth in range(counts.max() - 1):
        route = np.flatnonzero(counts > depth + 1)
        at = start[route] + depth
        way = flown[at + 1] - begun_nm[route]
        x, y, z = (place.take(at + 1, 0) - anchor.take(route, 0)).T
        chord = 2 * EARTH_RADIUS_NM * np.arcsin(np.sqrt(x * x + y * y + z * z) / 2)
        strays = way**2 - chord**2 > (2 * STRAY_NM) ** 2  # a path of that length lies within an ellipse
        ends_here = strays | (sector[at + 1] != sector[at]) | (reached[at + 1] - begun[route] > most_periods)
        ends_here |= (begun[route] == 0) & (counts[route] == depth + 2)  # or routes would share both ends
        route, at = route[ends_here], at[ends_here]
        kept[at] = True
        anchor[route], begun_nm[route], begun[route] = place[at], flown[at], reached[at]
    return kept


def _names(segments: Segments, segment: Ints, node: np.ndarray) -> np.ndarray:
    """FIX.hash at a fix, and FIX+hash on the leg that leaves it."""
    shifts = np.arange(_HASH_LETTERS, dtype=np.uint64) * np.uint64(5)
    letters = _LETTERS[(node[:, None] >> shifts) & np.uint64(31)]
    hashes = letters.astype(np.uint32).view(f"U{_HASH_LETTERS}").ravel().astype(object)
    at_fix = segments.is_last[segment]
    fix = np.where(at_fix, segments.leg_to[segment], segments.leg_from[segment])
    return np.asarray(fix + np.array(["+", "."], object)[at_fix.astype(int)] + hashes)


def _text_keys(texts: np.ndarray) -> np.ndarray:
    which, distinct = pd.factorize(texts)
    return np.array([zlib.crc32(text.encode("utf-8", "replace")) for text in distinct], np.uint64)[which]
