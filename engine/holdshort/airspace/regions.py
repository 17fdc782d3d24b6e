"""Where real airports lie: their country, and the centers beyond the twenty of the contiguous US."""

from functools import cache
from typing import Any

from holdshort.airspace import published
from holdshort.airspace.published.data import Point, apart_nm

# Each Canadian center as the FAA's airport table names it, with the names that advisories use.
_CANADIAN_NAMES = {
    "ZEG": ("CZE", "CZEG"),
    "ZQM": ("CZM", "CZQM"),
    "ZQX": ("CZQ", "CZX", "CZQX"),
    "ZUL": ("CZU", "CZUL"),
    "ZVR": ("CZV", "CZVR"),
    "ZWG": ("CZW", "CZWG"),
    "ZYZ": ("CZY", "CZYZ"),
}
CANADIAN_CENTERS = {name: center for center, names in _CANADIAN_NAMES.items() for name in (center, *names)}
# The published data has no Canadian borders, so these neighbours are our own assumption.
_CANADIAN_NEIGHBOURS = {
    "ZEG": ("ZAN", "ZLC", "ZSE", "ZUL", "ZVR", "ZWG"),
    "ZQM": ("ZBW", "ZQX", "ZUL"),
    "ZQX": ("ZQM", "ZUL"),
    "ZUL": ("ZBW", "ZEG", "ZQM", "ZQX", "ZWG", "ZYZ"),
    "ZVR": ("ZAN", "ZEG", "ZSE"),
    "ZWG": ("ZEG", "ZLC", "ZMP", "ZUL", "ZYZ"),
    "ZYZ": ("ZBW", "ZMP", "ZOB", "ZUL", "ZWG"),
}
RINGS = ("Internal", "1stTier", "2ndTier", "3rdTier")  # the tiers that depend on the program's own center


def table_name(center: str) -> str:
    """A center's name in the airport table: CZY and CZYZ are ZYZ."""
    return CANADIAN_CENTERS.get(center.upper(), center.upper())


def centers_around(airspace: "published.Airspace", center: str, tier: str) -> tuple[str, ...]:
    """The centers of a tier. Around a US center they are all in the US; around a Canadian one, in both."""
    inside = published.tier_centers(airspace, center, tier)
    name = "".join(filter(str.isalnum, tier)).casefold()
    steps = next((steps for steps, ring in enumerate(RINGS) if ring.casefold() == name), 0)
    neighbours = airspace.neighbours | _CANADIAN_NEIGHBOURS
    for _ in range(steps if center in _CANADIAN_NEIGHBOURS else 0):
        inside = tuple(sorted({*inside, *(other for one in inside for other in neighbours.get(one, ()))}))
    return inside


def nearest_canadian_center(airspace: "published.Airspace", lon: float, lat: float) -> str:
    """For a Canadian airport that the FAA's table lacks: the center of the nearest one that it lists."""
    listed = [row[3:] for row in airspace.rows("airports") if row[3] in _CANADIAN_NAMES]
    here = Point("", lon, lat)
    return min(listed, key=lambda row: apart_nm(Point(*row), here), default=[""])[0]


def real_airport(code: str) -> dict[str, Any] | None:
    """Its record in airportsdata, by its ICAO, IATA or FAA code."""
    return _airports().get(code.upper())


def is_contiguous_us(airport: dict[str, Any]) -> bool:
    """Whether a real airport lies in the 48 states or the District of Columbia."""
    return airport["country"] == "US" and 24 < airport["lat"] < 50 and -126 < airport["lon"] < -66


@cache
def _airports() -> dict[str, Any]:
    import airportsdata

    airports: list[Any] = list(airportsdata.load().values())
    return {one[key]: one for key in ("lid", "iata", "icao") for one in airports if one[key]}
