"""Real reroutes. An initiative's routes serve all of its traffic, so a table may need several."""

import re
from datetime import datetime

from holdshort.airspace.published import load_airspace, play_names
from holdshort.importers.advisories.documents import Advisory
from holdshort.importers.advisories.layout import CENTERS, UnusableError, excerpt, loose, one_line, squeezed
from holdshort.importers.advisories.programs import Keys, Shapes
from holdshort.importers.advisories.route_tables import Row, table_rows
from holdshort.importers.advisories.scopes import facilities, same_place
from holdshort.importers.advisories.times import period

_TO = re.compile(rf"{loose('DEPARTURES')}\s*T\n?O\b|\bTO\b")
_ALTERED = re.compile(r"(?:[_ ](?:PARTIAL|MODIFIED|MOD))+$")


def reroute_keys(advisory: Advisory, day: datetime, shapes: Shapes) -> list[Keys]:
    """Each has a `part`, which tells it from the others of its advisory."""
    if action := re.search(r"\b(RMD|FYI|PLN)\b", advisory.title):
        meaning = {"RMD": "recommended", "FYI": "for information", "PLN": "planned"}[action[1]]
        raise UnusableError(f"it is {meaning}, not required")
    if squeezed(advisory["status"]).startswith("AIRBORNE"):
        raise UnusableError("it is only for flights in the air, and here a route is set before take-off")
    start, until = period(advisory["period"] or advisory["event"], day)
    sides = _TO.split(advisory["traffic"].upper(), maxsplit=1)
    centers, origins, unread = facilities(sides[0])
    to_centers, destinations, more = facilities(sides[1] if sides[1:] else "")
    rows = table_rows(advisory["routes"], destinations + to_centers, advisory.warnings)
    if rows:
        parts = _parts(advisory, rows, origins + centers)
        if unread + more:
            advisory.warnings.append(f'"{excerpt(" ".join(unread + more))}" in its traffic is not used.')
        _warn_of_other_destinations(advisory, parts, [] if to_centers else destinations)
    else:
        play = _play(advisory)
        if unread + more + to_centers or not sides[1:]:
            raise UnusableError(f'its traffic "{one_line(advisory["traffic"])[:80]}" could not be read')
        parts = [{"origins": origins, "centers": centers, "destinations": destinations, "play": play}]
    keys: Keys = {"start": start, "until": until, "skip_if_unflyable": True}
    area, valid = squeezed(advisory["name"]).partition(":")[0], squeezed(advisory["period"])
    if "ENTRY" in valid and area in shapes:
        keys |= shapes[area]
    elif "ENTRY" in valid:
        advisory.warnings.append(
            "it is for flights that enter an area in its period, and does not say where that lies. "
            "Here it is for all of its traffic that takes off in the period."
        )
    elif "ETA" in valid:
        advisory.warnings.append("its period is for landings, but here it is for take-offs.")
    return [keys | part for part in parts]


def _warn_of_other_destinations(advisory: Advisory, parts: list[Keys], included: list[str]) -> None:
    named = set(map(same_place, included))
    others = [code for part in parts for code in part["destinations"] if same_place(code) not in named]
    if included and others:
        advisory.warnings.append(
            f"its traffic does not include {' '.join(dict.fromkeys(others))}, but its rows to there are used."
        )


def _parts(advisory: Advisory, rows: list[Row], included: list[str]) -> list[Keys]:
    routes: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        if excepted := [place[1:] for place in row.places + row.destinations if place.startswith("-")]:
            advisory.warnings.append(
                f"{' '.join(excepted)} cannot be excepted from a center, so they fly its route unless they "
                "have a row of their own."
            )
        origins = [place for place in row.places if not place.startswith("-") and place != "UNKN"]
        airports = [place for place in row.destinations if place not in CENTERS and not place.startswith("-")]
        if not origins or not airports or CENTERS & {*row.destinations}:
            named = f"{' '.join(row.places)} to {' '.join(row.destinations) or 'nowhere'}"
            advisory.warnings.append(f"the row from {named} needs an origin and airports to land at.")
        for pair in ((origin, airport) for origin in origins for airport in airports):
            routes.setdefault(pair, []).append(" ".join(row.words))
    if not routes:
        raise UnusableError("no row of its route table could be used")
    served = {origin[-3:] for origin, _ in routes}
    if missing := [origin for origin in included if origin[-3:] not in served]:
        advisory.warnings.append(f"its route table has no row from {' '.join(missing)}.")
    sharing: dict[tuple[str, tuple[str, ...], bool], list[str]] = {}
    for (origin, airport), own in routes.items():
        sharing.setdefault((airport, tuple(dict.fromkeys(own)), origin in CENTERS), []).append(origin)
    merged: dict[tuple[tuple[str, ...], tuple[str, ...]], list[str]] = {}
    for (airport, ways, _), group in sorted(sharing.items(), key=lambda item: not item[0][2]):
        merged.setdefault((tuple(group), ways), []).append(airport)
    return [
        {
            "part": f": {'/'.join(starts)} to {'/'.join(ends)}" if len(merged) > 1 else "",
            "centers" if starts[0] in CENTERS else "origins": starts,
            "destinations": ends,
            "routes": ways,
        }
        for (starts, ways), ends in merged.items()
    ]


def _play(advisory: Advisory) -> str:
    name = one_line(advisory["play"] or advisory["name"]).upper().rpartition(":")[2]
    known = {re.sub(r"[\W_]", "", play.upper()): play for play in play_names(load_airspace("us"))}
    for candidate in (name, _ALTERED.sub("", name)):
        if play := known.get(re.sub(r"[\W_]", "", candidate)):
            said = f"it has no route table that can be read, so it flies the play {play} as published."
            (advisory.notes if candidate == name else advisory.warnings).append(said)
            return play
    raise UnusableError(f'it has no route table that can be read, and "{name[:60]}" is not a published play')
