"""The routes that the FAA lists: preferred routes, coded departure routes and plays."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from holdshort.airspace.published.altitudes import Altitudes, altitudes_of
from holdshort.airspace.published.data import Airspace, apart_nm, grouped
from holdshort.airspace.published.resolve import draft_of, resolve_route
from holdshort.airspace.published.route import (
    End,
    Pair,
    Places,
    Route,
    RouteCandidate,
    RouteError,
    end_of,
    routes_of,
)
from holdshort.errors import InputError
from holdshort.scenario.problems import did_you_mean, quoted

_TYPES = ("H", "SHD", "HSD", "L", "SLD", "TEC")  # as an airliner would choose: high, low, tower en route
_NOT_FOR_JETS = re.compile(r"NON[- ]?(TURBO)?JET|VLJ|ALL OTHERS|SINGLE|TWIN|LESS|^(?!.*(JET|EJT)).*PROP")
_CLASSES = re.compile(r"^(?:[JMPQ]+\d+)+\b")  # California's altitudes by class, in which J is a jet
_SECOND_CHOICE = re.compile(r"NON[- ]?(RNAV|ADVANCED)|WATER|OCEAN")
_UNFINISHED_NM = 150  # some entries give only the way out of the origin


class _Preferred(NamedTuple):
    rank: tuple[int, bool, bool]  # its type, whether it is unfinished, and whether it is a second choice
    nm: float
    draft: RouteCandidate
    altitudes: Altitudes


class PlayRoute(NamedTuple):
    origin: str  # an airport or a center
    destination: str
    text: str  # as published


class Play(NamedTuple):
    """A play of the National Playbook. It covers flights from `origins`, and from airports in `centers`."""

    name: str
    origins: tuple[str, ...]
    centers: tuple[str, ...]
    destinations: tuple[str, ...]
    routes: tuple[PlayRoute, ...]


def preferred_routes(
    airspace: Airspace, origin: str, destination: str, places: Places | None = None
) -> list[Route]:
    """Those that an airliner may fly, the best first."""
    start, end = end_of(airspace, origin, places), end_of(airspace, destination, places)
    return routes_of(preferred_drafts(airspace, start, end))


def coded_routes(
    airspace: Airspace, origin: str, destination: str, places: Places | None = None
) -> list[Route]:
    """Those that resolve, the shortest first."""
    start, end = end_of(airspace, origin, places), end_of(airspace, destination, places)
    return sorted(routes_of(coded_drafts(airspace, start, end)), key=lambda route: route.nm)


def coded_route(airspace: Airspace, code: str) -> Route:
    codes, code = airspace.tables["coded"]["code"], code.strip().upper()
    if code not in codes:
        hint = did_you_mean(code, [other for other in codes if other[:3] == code[:3]])
        raise InputError(f"There is no coded departure route {quoted(code)}.{hint}")
    row = codes.index(code)
    origin, destination, text = (airspace.tables["coded"][c][row] for c in ("origin", "destination", "route"))
    try:
        route = resolve_route(airspace, text, origin, destination)
    except RouteError as error:
        raise InputError(f"The coded departure route {code} does not resolve: {error}") from None
    return Route(origin, destination, route.text, f"cdr:{code}", route.names, route.points, route.nm)


def play_names(airspace: Airspace) -> list[str]:
    return sorted(_plays(airspace))


def play(airspace: Airspace, name: str) -> Play:
    name = _play_name(airspace, name)
    routes = tuple(PlayRoute(*row) for row in _plays(airspace)[name])
    origins = sorted({route.origin for route in routes})
    airports = tuple(code for code in origins if not is_center(code))
    destinations = tuple(sorted({route.destination for route in routes}))
    return Play(name, airports, tuple(filter(is_center, origins)), destinations, routes)


def play_routes(
    airspace: Airspace, origin: str, destination: str, name: str | None = None, places: Places | None = None
) -> list[Route]:
    """What one play, or any, gives a pair, the shortest first."""
    start, end = end_of(airspace, origin, places), end_of(airspace, destination, places)
    wanted = name and _play_name(airspace, name)
    rows = [(f"play:{of}", text) for of, text in play_rows(airspace, start, end) if wanted in (None, of)]
    return sorted(routes_of(resolved(airspace, rows, start, end)), key=lambda route: route.nm)


def is_center(code: str) -> bool:
    """In a play: ZNY, or a Canadian one such as CZY."""
    return len(code) == 3 and code.startswith(("Z", "CZ"))


def preferred_cruise_ft(airspace: Airspace, start: End, end: End, usual_ft: float) -> float:
    """The height nearest to `usual_ft` at which one of the pair's best preferred routes may be flown."""
    listed = _preferred(airspace, start, end)
    heights = [each.altitudes.nearest(usual_ft) for each in listed if each.rank == listed[0].rank]
    return min(heights, key=lambda height: abs(height - usual_ft), default=usual_ft)


def barred_routes(airspace: Airspace, start: End, end: End, cruise_ft: float) -> set[str]:
    """The pair's preferred routes that are published only for other heights, as route strings."""
    listed = _preferred(airspace, start, end)
    allowed = {each.draft.text for each in listed if each.altitudes.nearest(cruise_ft) == cruise_ft}
    return {each.draft.text for each in listed} - allowed


def preferred_drafts(airspace: Airspace, start: End, end: End) -> list[RouteCandidate]:
    return list({each.draft.text: each.draft for each in _preferred(airspace, start, end)}.values())


def _preferred(airspace: Airspace, start: End, end: End) -> list[_Preferred]:
    """The pair's rows that a jet may fly, the best first."""
    found = []
    for text, kind, remarks in _by_pair(airspace, "preferred").get((start.key, end.key), ()):
        classes = _CLASSES.match(remarks)
        not_for_jets = bool(_NOT_FOR_JETS.search(remarks) or (classes and "J" not in classes[0]))
        if kind in _TYPES and not not_for_jets:
            for draft in resolved(airspace, [("preferred", text)], start, end):
                legs = list(map(apart_nm, draft.points, draft.points[1:]))
                rank = (_TYPES.index(kind), legs[-1] > _UNFINISHED_NM, bool(_SECOND_CHOICE.search(remarks)))
                found.append(_Preferred(rank, sum(legs), draft, altitudes_of(remarks)))
    return sorted(found)


def coded_drafts(airspace: Airspace, start: End, end: End) -> list[RouteCandidate]:
    rows = _by_pair(airspace, "coded").get((start.key, end.key), ())
    return resolved(airspace, ((f"cdr:{code}", text) for code, text in rows), start, end)


def play_rows(airspace: Airspace, start: End, end: End) -> list[tuple[str, ...]]:
    """Names and route strings. Where a play names the airport, its route for the center does not apply."""
    rows = _by_pair(airspace, "plays")
    own = rows.get((start.key, end.key), [])
    named = {name for name, _ in own}
    return own + [row for row in rows.get((start.center, end.key), ()) if row[0] not in named]


def resolved(
    airspace: Airspace, rows: Iterable[tuple[str, str]], start: End, end: End
) -> list[RouteCandidate]:
    """Of these sources and route strings, the ones that resolve."""
    drafts = []
    for source, text in rows:
        try:
            drafts.append(draft_of(airspace, text, start, end, source))
        except RouteError:
            continue
    return drafts


def _play_name(airspace: Airspace, name: str) -> str:
    """Advisories write a play's name with underscores."""
    plays = {known.replace("_", " "): known for known in _plays(airspace)}
    if (found := plays.get(" ".join(name.upper().replace("_", " ").split()))) is None:
        raise InputError(f"There is no play {quoted(name)}.{did_you_mean(name, plays)}")
    return found


@lru_cache(maxsize=2)
def _plays(airspace: Airspace) -> dict[str, list[tuple[str, ...]]]:
    return grouped((row[0], row[1:]) for row in airspace.rows("plays"))


@lru_cache(maxsize=6)
def _by_pair(airspace: Airspace, table: str) -> dict[Pair, list[tuple[str, ...]]]:
    """The other cells of each row, by its origin and destination."""
    at = 0 if table == "preferred" else 1
    return grouped((row[at : at + 2], row[:at] + row[at + 2 :]) for row in airspace.rows(table))
