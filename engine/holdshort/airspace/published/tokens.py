"""The words of a route string as people paste it, and points given by position instead of by name."""

import re

import numpy as np

from holdshort.airspace.globe.sphere import reached
from holdshort.airspace.published.data import Airspace, Point, nearest
from holdshort.airspace.published.route import RouteError

_FILLERS = {"DCT", "DIRECT", "IFR", "VFR", "OAT", "GAT", "SID", "STAR", "RV", "RADAR", "VECTORS"}
_LEVEL = r"(?:[FA]\d{3}|[SM]\d{4}|VFR)"
_SPEED = r"(?:[NK]\d{4}|M\d{3})"
_SPEED_AND_LEVEL = rf"{_SPEED}{_LEVEL}(?:{_LEVEL}|PLUS)?"  # a cruise climb has two levels
# After a slash: a change of speed and level, a runway, the time en route, or a delay such as D0+30.
_ASIDE = re.compile(
    rf"/(?:{_SPEED_AND_LEVEL}|{_SPEED}|{_LEVEL}|FL\d{{3}}|(?:RWY?)?\d\d[LRC]?|\d{{4}}|D\d\d?:\d\d|)$"
    rf"|^{_SPEED_AND_LEVEL}$|^STAY\d/.*"
)
_SHORT_POSITION = re.compile(r"(\d\d)(\d\d)N|(\d\d)N(\d\d)", re.ASCII)  # ARINC 424's, north and west
_POSITION = re.compile(r"(\d\d)(\d\d)?(\d\d)?([NS])/?(\d{2,3}?)(\d\d)?(\d\d)?([EW])", re.ASCII)
_BARE_POSITION = re.compile(r"(\d{4})/(\d{4,5})", re.ASCII)  # the FAA's, north and west
_RADIAL = re.compile(r"([A-Z]{2,5})(\d{3})/?(\d{3})", re.ASCII)


def tokens_of(text: str) -> list[str]:
    """Without dots, DCT, speeds and levels, flight rules, and the marks around a route or a required part."""
    text = text.upper()
    if "/" in text:
        text = re.sub(r"(?<=/D\d)\+|(?<=/D\d\d)\+", ":", text)
    words = re.sub(r"[.,<>+*]", " ", text).split()
    words = [word if word.isalpha() else _bare(word) for word in words]
    return [word for word in words if word and word not in _FILLERS]


def _bare(word: str) -> str:
    """A point without what a flight plan hangs on it. C/ begins a cruise climb, and - the route's field."""
    word = word.removeprefix("-").removeprefix("C/")
    return word if _BARE_POSITION.fullmatch(word) else _ASIDE.sub("", word)


def placed_point(airspace: Airspace, token: str, near: Point) -> Point | None:
    """A latitude and longitude such as 4030N07500W, or a radial and distance such as JFK090020."""
    if bare := _BARE_POSITION.fullmatch(token):
        return _position(token, f"{bare[1]}N{bare[2]}W")
    if short := _SHORT_POSITION.fullmatch(token):  # 5250N is 52N050W, and 52N50 is 52N150W
        return _position(token, f"{short[1]}N0{short[2]}W" if short[1] else f"{short[3]}N1{short[4]}W")
    if radial := _RADIAL.fullmatch(token):
        return _radial(airspace, token, radial[1], int(radial[2]), int(radial[3]), near)
    return _position(token, token)


def _position(token: str, text: str) -> Point | None:
    if not (match := _POSITION.fullmatch(text)):
        return None
    north, east = match.groups()[:4], match.groups()[4:]
    lat, lon = (
        (int(degrees) + int(minutes or 0) / 60 + int(seconds or 0) / 3600) * (-1 if side in "SW" else 1)
        for degrees, minutes, seconds, side in (north, east)
    )
    if abs(lat) > 90 or abs(lon) > 180 or any(int(part or 0) > 59 for part in north[1:3] + east[1:3]):
        raise RouteError(token, "is not a latitude and longitude, which look like 4030N07500W")
    name = "".join(filter(None, (*north, east[0].zfill(3), *east[1:])))
    return Point(name, lon, lat)


def _radial(airspace: Airspace, token: str, name: str, radial: int, nm: int, near: Point) -> Point:
    if name not in airspace.points:
        raise RouteError(token, f"is a radial from {name}, which is not a published fix or navaid")
    if radial > 360:
        raise RouteError(token, f"has the radial {radial}, which is over 360")
    base = nearest(airspace.points[name], near)
    # Radials are magnetic. A fix has no variation of its own, so it takes the nearest navaid's.
    variation = airspace.variations[nearest(list(airspace.variations), base)] if airspace.variations else 0
    lon, lat = reached(base.lon, base.lat, np.array([radial + variation]), nm)[0].tolist()
    return Point(token.replace("/", ""), lon, lat)
