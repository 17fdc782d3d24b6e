"""From a route string to the points that it flies, and to the one way in which we write it."""

import difflib
from collections.abc import Iterable
from itertools import groupby

from holdshort.airspace.published.data import Airspace, Airway, Point, Procedure, apart_nm, nearest, stem
from holdshort.airspace.published.route import (
    End,
    Places,
    Route,
    RouteCandidate,
    RouteError,
    end_of,
    routes_of,
)
from holdshort.airspace.published.tokens import placed_point, tokens_of
from holdshort.airspace.published.vectors import is_vector_sid

_NAMESAKE_NM = 30  # a navaid this near to the airport of the same name is its own
_ASTRAY_NM = 1500  # a point that adds this, and the trip's length again, is taken for a slip
_MOST_TOKENS = 500


def resolve_route(
    airspace: Airspace, text: str, origin: str, destination: str, places: Places | None = None
) -> Route:
    """The route that a string means between two airports. A wrong one raises a `RouteError`."""
    start, end = end_of(airspace, origin, places), end_of(airspace, destination, places)
    try:
        draft = _typed_draft(airspace, text, start, end)
    except UnknownNameError as error:
        raise _explained(airspace, error.token, start, end) from None
    trip = apart_nm(start.point, end.point)
    for point in draft.points:
        extra = apart_nm(start.point, point) + apart_nm(point, end.point) - trip
        if extra > trip + _ASTRAY_NM:
            others = _similar_points(airspace, point.name, start, end)
            raise RouteError(point.name, f"lies far off the way, and would add {extra:,.0f} nm", others)
    return routes_of([draft])[0]


class UnknownNameError(RouteError):
    """Raised without suggestions, which take long to find."""


def _typed_draft(airspace: Airspace, text: str, start: End, end: End) -> RouteCandidate:
    """A user's route may begin with a SID that is flown on radar vectors, straight to the first fix.

    Listed routes may not, because the routes that a stored scenario takes from the lists must never change.
    """
    try:
        return draft_of(airspace, text, start, end)
    except UnknownNameError as error:
        tokens = tokens_of(text)
        at = tokens.index(error.token)
        if not (start.codes.issuperset(tokens[:at]) and is_vector_sid(airspace, error.token, start)):
            raise
        sid = error.token
    draft = draft_of(airspace, " ".join(tokens[at + 1 :]), start, end)
    return RouteCandidate(f"{sid} {draft.text}".strip(), "airways", draft.points)


def draft_of(airspace: Airspace, text: str, start: End, end: End, source: str = "") -> RouteCandidate:
    tokens = tokens_of(text)
    if len(tokens) > _MOST_TOKENS:
        raise RouteError(tokens[_MOST_TOKENS], f"is past the {_MOST_TOKENS} words that a route may have")
    tokens = _without_airports(airspace, tokens, start, end)
    sid = _procedure(airspace, "sids", tokens[0], start) if tokens else None
    star = _procedure(airspace, "stars", tokens[-1], end) if tokens[bool(sid) :] else None
    tokens = tokens[bool(sid) : len(tokens) - bool(star)]
    if sid and sid.body and tokens and tokens[0] in airspace.airway_texts:
        tokens.insert(0, sid.body[-1].name)
    if star and star.body and tokens and tokens[-1] in airspace.airway_texts:
        tokens.append(star.body[-1].name)
    words, points = _en_route(airspace, tokens, start.point)
    if sid:
        words, points = [sid.name, *words], [*_up_to(sid, points[0] if points else None, True), *points]
    if star:
        last = points[-1] if len(words) > bool(sid) else None
        inward = _up_to(star, last, False)[::-1]
        words, points = [*words, star.name], points + inward[bool(points and inward[:1] == points[-1:]) :]
    found = source or ("airways" if words else "direct")
    return RouteCandidate(" ".join(words), found, [start.point, *points, end.point])


def _without_airports(airspace: Airspace, tokens: list[str], start: End, end: End) -> list[str]:
    """JFK is an airport and a navaid. It is the airport beside its procedure, or if both ends are named."""

    def is_airport(token: str, beside: list[str], airport: End, table: str, both: bool) -> bool:
        if token not in airport.codes:
            return False
        navaids = airspace.points.get(token)
        if not navaids or not beside or _procedure(airspace, table, beside[0], airport):
            return True
        if beside[0] not in airspace.points:  # an airway or a procedure begins or ends at it
            return False
        return both or apart_nm(nearest(navaids, airport.point), airport.point) > _NAMESAKE_NM

    tokens = [token for token, _ in groupby(tokens)]
    while tokens:
        both = tokens[0] in start.codes and tokens[-1] in end.codes
        first = is_airport(tokens[0], tokens[1:2], start, "sids", both)
        last = is_airport(tokens[-1], tokens[-2:-1], end, "stars", both)
        if not (first or last):
            break
        tokens = tokens[first : len(tokens) - last]
    return tokens


def _procedure(airspace: Airspace, table: str, token: str, airport: End) -> Procedure | None:
    if token[-1] not in "0123456789#" or token in airspace.airway_texts:
        return None
    return airspace.procedures(table, airport.key).get(stem(token))


def _up_to(procedure: Procedure, joint: Point | None, is_sid: bool) -> list[Point]:
    """The procedure's points from the airport up to, but without, the point where the route joins it."""
    if joint is None:
        return list(procedure.body)
    paths = (*procedure.paths, procedure.body)
    for path in paths:
        if path and path[-1].name == joint.name:
            return list(path[:-1])
    for path in paths:
        for at, point in enumerate(path):
            if point.name == joint.name:
                return list(path[:at])
    if not procedure.paths:  # controllers give vectors between the procedure and the route
        return list(procedure.body)
    entries = sorted({path[-1] for path in paths if path}, key=lambda point: apart_nm(point, joint))
    hints = [
        " ".join((joint.name, entry.name, procedure.name)[:: -1 if is_sid else 1]) for entry in entries[:2]
    ]
    raise RouteError(procedure.name, f"has no transition {'to' if is_sid else 'from'} {joint.name}", hints)


def _en_route(airspace: Airspace, tokens: list[str], origin: Point) -> tuple[list[str], list[Point]]:
    airways, named = airspace.airway_texts, airspace.points
    words: list[str] = []
    points: list[Point] = []
    for at, token in enumerate(tokens):
        if token in airways:
            if not points or at + 1 == len(tokens):
                raise RouteError(token, "is an airway, which needs a fix before it and after it")
            stretch = _along(airspace, token, points[-1], tokens[at + 1])
            points[-1:] = stretch
            words += [token, stretch[-1].name] if len(stretch) > 1 else []
        elif not words or token != words[-1]:
            near = points[-1] if points else origin
            point = nearest(named[token], near) if token in named else placed_point(airspace, token, near)
            if point is None:
                raise UnknownNameError(token, "is not a published fix, navaid or airway, or a procedure here")
            points.append(point)
            words.append(point.name)
    return words, points


def _along(airspace: Airspace, name: str, entry: Point, leave: str) -> tuple[Point, ...]:
    """An airway's points in either direction, to a fix or to where it meets another airway."""
    airways = airspace.airways(name)
    airway = next((airway for airway in airways if entry.name in airway.position), None)
    if airway is None:
        raise _off_airway(airspace, airways, entry.name)
    begin = airway.position[entry.name]
    if leave in airspace.airway_texts:
        met = [airway.position.get(point.name) for other in airspace.airways(leave) for point in other.points]
        end = min((at for at in met if at is not None), key=lambda at: abs(at - begin), default=None)
        if end is None:
            raise RouteError(leave, f"does not meet {name}")
    elif (end := airway.position.get(leave)) is None:
        raise _off_airway(airspace, [airway], leave)
    low, high = min(begin, end), max(begin, end)
    # The gaps in Q routes are their stretches in Canada, which can be filed.
    if airway.gaps and name[0] != "Q" and (gaps := [at for at in airway.gaps if low <= at < high]):
        before, after = airway.points[min(gaps) : min(gaps) + 2]
        raise RouteError(name, f"is broken between {before.name} and {after.name}")
    return airway.points[low : high + 1][:: 1 if begin <= end else -1]


def _off_airway(airspace: Airspace, airways: list[Airway], token: str) -> RouteError:
    """Suggests a like name on the airway, or else its nearest point."""
    points = [point for airway in airways for point in airway.points if point.name in airspace.points]
    hints = _similar(token, (point.name for point in points))
    if not hints and points and token in airspace.points:
        hints = [nearest(points, nearest(airspace.points[token], points[0])).name]
    return RouteError(token, f"is not on {airways[0].name}", hints)


def _explained(airspace: Airspace, token: str, start: End, end: End) -> RouteError:
    origin, destination = start.point.name, end.point.name
    if _procedure(airspace, "sids", token, start):
        return RouteError(token, f"is a departure from {origin}, so it must come first")
    if _procedure(airspace, "stars", token, end):
        return RouteError(token, f"is an arrival at {destination}, so it must come last")
    if len(token) == 4 and airspace.airport(token):
        return RouteError(token, f"is an airport, but the route runs from {origin} to {destination}")
    if token[-1].isdigit() and token[:3].isalpha():
        own = (
            *airspace.procedures("sids", start.key).values(),
            *airspace.procedures("stars", end.key).values(),
        )
        reason = f"is not a published departure from {origin} or arrival at {destination}"
        hints = _similar(token, (procedure.name for procedure in own))
        return RouteError(
            token, reason + ("" if hints else ". If it is flown on vectors, leave it out"), hints
        )
    if len(token) == 4 and token.startswith("NAT"):
        return RouteError(token, "is a North Atlantic track, which changes daily. Give its points instead")
    if token[-1].isdigit():
        return RouteError(token, "is not a published airway", _similar(token, airspace.airway_texts))
    return RouteError(token, "is not a published fix or navaid", _similar_points(airspace, token, start, end))


def _similar(token: str, names: Iterable[str], most: int = 2) -> list[str]:
    return difflib.get_close_matches(token[:20], sorted(set(names) - {token}), most, 0.6)


def _similar_points(airspace: Airspace, token: str, start: End, end: End) -> list[str]:
    """Among so many names many are alike, so those nearest to the way come first."""
    letters = set(token)
    names = (name for name in airspace.points if len(letters.symmetric_difference(name)) <= 2)

    def unlikeliness(name: str) -> float:
        way = min(
            apart_nm(start.point, point) + apart_nm(point, end.point) for point in airspace.points[name]
        )
        likeness = difflib.SequenceMatcher(None, token, name).ratio()
        return way / (apart_nm(start.point, end.point) + 100) - likeness

    return sorted(_similar(token, names, 30), key=unlikeliness)[:3]
