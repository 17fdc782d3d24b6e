"""Each city pair's usual route, and a few alternatives that really differ from it and from each other."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeVar

import numpy as np

from holdshort.airspace.globe.geometry import unit_vectors
from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM
from holdshort.airspace.published.data import Airspace, apart_nm
from holdshort.airspace.published.graph import graph_of
from holdshort.airspace.published.listed import (
    barred_routes,
    coded_drafts,
    play_rows,
    preferred_drafts,
    resolved,
)
from holdshort.airspace.published.route import (
    End,
    Pair,
    Places,
    Route,
    RouteCandidate,
    ends_of,
    flown_nm,
    packed,
    routes_of,
)
from holdshort.airspace.published.search import AirwaySearch, cheapest, left_of
from holdshort.arrays import Bools, Floats, offsets

# Each length is a share of the great circle, plus nm.
_LONGEST_LISTED = (1.12, 30)  # as the usual route; a longer coded route or play exists to avoid something
_LONGEST_SEARCHED = (1.3, 30)  # as the usual route; beyond it, the airways do not serve the pair
_LONGEST_EXTRA = (0.3, 70)  # of an alternative over the usual route
_MOST_EXTRA_NM = 450  # an hour's flying
_LEAST_APART = (0.02, 20)  # two routes that never part by this much are one
_WELL_APART = (0.12, 40)  # to be farther from the other routes earns nothing more
_SHORTEST_SEARCHED_NM = 50
_LONGEST_JOIN_NM = 300  # between an airport and a play
_SEARCHED_WORTH = 0.4  # of an alternative found by search, against a published one
_EXTRA_IGNORED_NM = 50  # keeps a slightly shorter route from beating a very different one
_SHARPEST_TURN = np.cos(np.radians(110))
_TERMINAL_NM = 60  # within it procedures turn as they like, and at its edge two gates are told apart
_SHARES = np.linspace(0.1, 0.9, 9)

Length = TypeVar("Length", float, Floats)


def route_options(
    airspace: Airspace,
    pairs: Iterable[Pair],
    places: Places | None = None,
    most: int = 5,
    cruise_ft: Mapping[Pair, float] | None = None,
) -> dict[Pair, list[Route]]:
    """Each pair's usual route and then its alternatives, which may be shorter: `most` in all.

    With each pair's `cruise_ft`, a preferred route that is published only for other heights is left out.
    """
    wanted = list(dict.fromkeys(pairs))
    if not wanted:
        return {}
    ends = ends_of(airspace, wanted, places)
    search = AirwaySearch(airspace, wanted, ends)
    options: dict[Pair, list[Route]] = {}
    for batch in search.batches():
        some = [wanted[at] for at in batch.tolist()]
        trips = np.array(
            [apart_nm(ends[origin].point, ends[destination].point) for origin, destination in some]
        )
        searched = _searched(search, batch, trips) if graph_of(airspace).legs else [[] for _ in some]
        groups = [
            _candidates(airspace, ends[a], ends[b], found, cruise_ft[a, b] if cruise_ft else None)
            for (a, b), found in zip(some, searched, strict=True)
        ]
        lengths, tracks, smooth = _measured(list(chain.from_iterable(groups)))
        starts, chosen = offsets([len(group) for group in groups]).tolist(), []
        for group, trip, begin, end in zip(groups, trips.tolist(), starts, starts[1:], strict=False):
            nm, fit = lengths[begin:end], smooth[begin:end]
            usual = _usual(group, nm.tolist(), fit.tolist(), trip)
            chosen += [group[at] for at in _spread(group, nm, tracks[begin:end], fit, trip, usual, most)]
        for route in routes_of(chosen):
            options.setdefault((route.origin, route.destination), []).append(route)
    return options


def _searched(search: AirwaySearch, batch: np.ndarray, trips: Floats) -> list[list[RouteCandidate]]:
    """The shortest route, and the shortest that swing well to each side around the middle of the way."""
    costs, (left, along) = search.through(batch), search.abeam(batch)
    costs[trips < _SHORTEST_SEARCHED_NM] = np.inf
    midway, wide = np.abs(along - 0.5) < 0.25, 0.7 * _nm(_WELL_APART, trips)[:, None]
    junctions = zip(
        cheapest(costs), *(cheapest(costs, midway & (left * side > wide)) for side in (1, -1)), strict=True
    )
    return [
        [draft for junction in three if junction >= 0 and (draft := search.draft(pair, junction))]
        for pair, three in zip(batch.tolist(), junctions, strict=True)
    ]


def _candidates(
    airspace: Airspace, start: End, end: End, searched: list[RouteCandidate], cruise_ft: float | None
) -> list[RouteCandidate]:
    """Preferred routes come first, and the direct route last."""
    plays: dict[str, str] = {}
    for name, text in play_rows(airspace, start, end):
        if not name.startswith("GA "):  # for general aviation
            plays.setdefault(text, f"play:{name}")
    barred = set() if cruise_ft is None else barred_routes(airspace, start, end, cruise_ft)
    drafts = [
        *preferred_drafts(airspace, start, end),
        *coded_drafts(airspace, start, end),
        *filter(
            _is_whole, resolved(airspace, ((source, text) for text, source in plays.items()), start, end)
        ),
        *searched,
    ]
    return [
        *(each for each in drafts if each.text not in barred),
        RouteCandidate("", "direct", [start.point, end.point]),
    ]


def _is_whole(play: RouteCandidate) -> bool:
    """Many plays give only a stretch of the way. With the rest flown direct, that is hardly a route."""
    points = play.points
    return max(apart_nm(*points[:2]), apart_nm(*points[-2:])) <= _LONGEST_JOIN_NM


def _measured(drafts: Sequence[RouteCandidate]) -> tuple[Floats, Floats, Bools]:
    """Each route's length, its nm left of the great circle at stations, and if it never doubles back."""
    points, starts = packed([draft.points for draft in drafts])
    flown, vectors = flown_nm(points, starts), unit_vectors(points)
    first, last, route = starts[:-1], starts[1:] - 1, np.repeat(np.arange(len(drafts)), np.diff(starts))
    lengths = flown[last] - flown[first]
    left = (vectors * left_of(vectors[first], vectors[last])[route]).sum(axis=1)
    gate = np.minimum(_TERMINAL_NM, lengths / 2)
    stations = np.column_stack([gate, lengths[:, None] * _SHARES, lengths - gate])
    tracks = np.interp(flown[first, None] + stations, flown, left)
    legs, nm = np.diff(vectors, axis=0), np.diff(flown)
    sharp = (legs[:-1] * legs[1:]).sum(axis=1) * EARTH_RADIUS_NM**2 < _SHARPEST_TURN * nm[:-1] * nm[1:]
    en_route = np.minimum(flown - flown[first][route], flown[last][route] - flown) > _TERMINAL_NM
    doubling = np.bincount(route[1:-1][sharp & en_route[1:-1]], minlength=len(drafts))
    return lengths, tracks, doubling == 0


def _usual(group: list[RouteCandidate], lengths: list[float], smooth: list[bool], trip: float) -> int:
    if group[0].source == "preferred":
        return 0
    shortest_first = sorted(range(len(group) - 1), key=lambda at: round(lengths[at], 2))
    for at in shortest_first:
        if group[at].source != "airways" and smooth[at] and lengths[at] <= _nm(_LONGEST_LISTED, trip):
            return at
    if shortest_first and lengths[shortest_first[0]] <= _nm(_LONGEST_SEARCHED, trip):
        return shortest_first[0]
    return len(group) - 1


def _spread(
    group: list[RouteCandidate],
    lengths: Floats,
    tracks: Floats,
    smooth: Bools,
    trip: float,
    usual: int,
    most: int,
) -> list[int]:
    """After the usual route, each time the one that is farthest from those chosen for its extra miles."""
    extra = np.maximum(lengths - lengths[usual], 0)
    worth = np.array([_SEARCHED_WORTH if draft.source == "airways" else 1.0 for draft in group])
    worth *= smooth * (extra <= min(_nm(_LONGEST_EXTRA, trip), _MOST_EXTRA_NM)) / (extra + _EXTRA_IGNORED_NM)
    worth[-1] = 0  # the direct route is no alternative
    chosen, apart, least = [usual], np.full(len(group), _nm(_WELL_APART, trip)), _nm(_LEAST_APART, trip)
    while len(chosen) < most:
        apart = np.minimum(apart, np.abs(tracks - tracks[chosen[-1]]).max(axis=1))
        scores = (apart * worth * (apart >= least)).round(6)
        if scores[best := int(scores.argmax())] <= 0:
            break
        chosen.append(best)
    return chosen


def _nm(rule: tuple[float, float], trip: Length) -> Length:
    return rule[0] * trip + rule[1]
