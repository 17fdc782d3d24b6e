"""The centers, and the scope tiers that follow from their borders."""

import re
from functools import lru_cache
from itertools import permutations
from typing import Any

import shapely

from holdshort.airspace.globe.geometry import mended
from holdshort.airspace.published.data import Airspace
from holdshort.errors import InputError
from holdshort.scenario.problems import did_you_mean, quoted

_RINGS = ("Internal", "1stTier", "2ndTier", "3rdTier")
_SIX_WEST = "ZAB ZDV ZLA ZLC ZOA ZSE"
_GROUPS = {  # the FAA's named scopes, which are the same from wherever they are seen
    "6West": _SIX_WEST,
    "10West": f"{_SIX_WEST} ZFW ZHU ZKC ZMP",
    "12West": f"{_SIX_WEST} ZFW ZHU ZKC ZMP ZAU ZME",
    "EastCoast": "ZBW ZDC ZJX ZMA ZNY",
    "WestCoast": "ZLA ZOA ZSE",
    "Gulf": "ZHU ZJX ZMA",
}
TIERS = (*_RINGS, "ALL", *_GROUPS)
_SLACK_DEGREES = 0.02  # two centers' copies of their border differ a little
_LEAST_BORDER_DEGREES = 0.2  # to meet at a corner is not to be neighbours


def center_of(airspace: Airspace, airport: str) -> str | None:
    found = airspace.airport(airport)
    return (found and found.center) or None


@lru_cache(maxsize=2)
def center_shapes(airspace: Airspace) -> dict[str, Any]:
    """Valid shapely geometries in lon, lat."""
    return {name: mended(shapely.Polygon(ring)) for name, ring in airspace.centers.items()}


def neighbours_of(shapes: dict[str, Any]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {name: [] for name in sorted(shapes)}
    for one, other in permutations(found, 2):
        border = shapes[one].boundary.intersection(shapes[other].buffer(_SLACK_DEGREES))
        if border.length > _LEAST_BORDER_DEGREES:
            found[one].append(other)
    return found


def tier_centers(airspace: Airspace, center: str, tier: str) -> tuple[str, ...]:
    """The centers in a scope around `center`, in the order of the alphabet."""
    known = {name.casefold(): name for name in TIERS}.get(re.sub(r"[\s()_-]", "", tier).casefold())
    if known is None:
        hint = did_you_mean(tier, TIERS) or f" The tiers are {', '.join(TIERS)}."
        raise InputError(f"There is no tier {quoted(tier)}.{hint}")
    if known in _GROUPS:
        return tuple(sorted(_GROUPS[known].split()))
    if known == "ALL":
        return tuple(sorted(airspace.centers))
    inside = {center.strip().upper()}
    if not inside <= {*airspace.centers, *airspace.tables["airports"]["center"]} - {""}:
        raise InputError(f"There is no center {quoted(center)}.{did_you_mean(center, airspace.centers)}")
    for _ in range(_RINGS.index(known)):
        inside |= {other for name in inside for other in airspace.neighbours.get(name, ())}
    return tuple(sorted(inside))
