"""Where a bulletin's text puts its weather: by latitude and longitude, or by distances from navaids."""

import re
from functools import cache
from typing import NamedTuple

import airportsdata
import numpy as np

from holdshort.airspace.globe.sphere import reached
from holdshort.airspace.published import load_airspace
from holdshort.airspace.published.data import Point, apart_nm, nearest
from holdshort.importers.weather.remarks import Remarks
from holdshort.importers.weather.wording import COMPASS, POSITION, Points, Wording, positions_in

_OFFSET = rf"(\d{{1,3}}) ?({'|'.join(COMPASS)}) "
_PLACE = rf"(?:{_OFFSET})?([A-Z]{{3}})\b"  # 30NNE MCI
_CHAIN = rf"\b(?:FROM|BOUNDED BY) (?P<places>{_PLACE}(?:(?: ?- ?| TO ){_PLACE})+)"
_CELL = rf"\b(?P<places>{_PLACE})\.? (?:(?:DVLPG|DMSHG|INTSF[A-Z]*) )?ISOLD?\b"
_LINE = rf"\b(?:WID|WIDE|SIDE OF|[NK]M OF)(?: A)? LINE (?:BTN |FROM )?/?((?:{POSITION}){{2,}})"
_FARTHEST_NM = 1_500  # between the navaids of one bulletin


class DescribedShape(NamedTuple):
    """A shape as a bulletin's text gives it. `kind` is a GeoJSON type. A Point is the middle of a circle."""

    kind: str
    points: Points


def outlines_in(wording: Wording, remarks: Remarks) -> list[DescribedShape]:
    """All but the areas that are given by latitude and longitude, which `Wording.outlines` finds.

    Raises ValueError for a navaid that is not known.
    """
    text = wording.text
    if chains := [chain["places"] for chain in re.finditer(_CHAIN, text)]:
        paths = [_placed(chain, remarks) for chain in chains]
        return [
            DescribedShape("LineString" if _is_line(path, wording) else "Polygon", path) for path in paths
        ]
    if lines := [positions_in(line[1]) for line in re.finditer(_LINE, _present(text))]:
        return [DescribedShape("LineString", line) for line in lines]
    if wording.radius_nm:
        if cell := re.search(_CELL, text):
            return [DescribedShape("Point", _placed(cell["places"], remarks))]
        return [DescribedShape("Point", [point]) for point in positions_in(_circle_text(text))[:1]]
    if path := wording.found(rf"\bFROM ((?:{POSITION}){{2}})"):
        return [DescribedShape("LineString", positions_in(path))]
    return []


def _present(text: str) -> str:
    """The text without where the weather is forecast to end."""
    first = re.search(POSITION, text)
    cut = text.find("FCST", first.end()) if first else -1
    return text if cut < 0 else text[:cut]


def _circle_text(text: str) -> str:
    """From the circle's middle on. An eruption's bulletin gives the volcano's position first."""
    middle = re.search(rf"[NK]M OF /?(?={POSITION})", text)
    return text[middle.end() :] if middle else text


def _is_line(path: Points, wording: Wording) -> bool:
    is_open = path[0] != path[-1]
    return len(set(path)) < 3 or (is_open and (bool(wording.width_nm) or wording.says(r"\bLINE\b")))


def _placed(chain: str, remarks: Remarks) -> Points:
    """Bearings are true. Of namesakes, the one nearest to the bulletin's surest navaid is meant."""
    places = re.findall(_PLACE, re.sub(r" TO ", "-", chain))
    choices = [_called(name) for *_, name in places]
    anchor = min(filter(None, choices), key=len, default=[Point("", 0, 0)])[0]
    points: Points = []
    for (nm, direction, name), own in zip(places, choices, strict=True):
        if not own:
            raise ValueError(f"its outline names {name}, which is not a known navaid. Draw it on the map.")
        base = nearest(own, anchor)
        if base not in load_airspace().variations:
            remarks.assumed.append("a navaid that the published data lacks, so the airport of that name.")
        if points and apart_nm(base, Point("", *points[-1])) > _FARTHEST_NM:
            remarks.doubts.append(f"{name} lies far from its other navaids. Check the front's shape.")
        bearing = COMPASS.index(direction or "N") * 22.5
        lon, lat = reached(base.lon, base.lat, np.array([bearing]), int(nm or 0))[0].tolist()
        points.append((round(lon, 4), round(lat, 4)))
    return points


@cache
def _called(name: str) -> list[Point]:
    """Bulletins still name VORs that have been shut down or renamed, and Canadian ones."""
    airspace = load_airspace()
    if navaids := airspace.points.get(name):
        return navaids
    if airport := airspace.faa_airport(name):
        return [Point(name, airport.lon, airport.lat)]
    abroad = airportsdata.load("IATA").get(name)
    is_neighbour = abroad is not None and abroad["country"] in ("CA", "MX", "BS")
    return [Point(name, abroad["lon"], abroad["lat"])] if abroad and is_neighbour else []
