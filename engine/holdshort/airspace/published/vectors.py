"""SIDs that are flown on radar vectors. They have no fixes, so the FAA's coded procedures lack most."""

import re
from functools import cache

import airportsdata

from holdshort.airspace.published.data import Airspace, apart_nm
from holdshort.airspace.published.route import End

_ON_THE_FIELD_NM = 4


def is_vector_sid(airspace: Airspace, token: str, airport: End) -> bool:
    """Whether a word that the data lacks is named as such a SID is, and so is no slip of the pen.

    That is a version digit after the airport's code (JFK5), a navaid on the field, or a word of the
    airport's name or city, perhaps with letters dropped (LOGAN4, NATNL8).
    """
    if not (named := re.fullmatch(r"([A-Z0-9]{3,5})[1-9#]", token)):
        return False
    stem = named[1]
    navaids = (point for point in airspace.points.get(stem, ()) if point in airspace.variations)
    if stem in airport.codes or any(apart_nm(p, airport.point) <= _ON_THE_FIELD_NM for p in navaids):
        return True
    return len(stem) > 3 and any(re.match(".*".join(stem), word) for word in _names(airport.key))


@cache
def _names(icao: str) -> list[str]:
    record = airportsdata.load("ICAO").get(icao)
    if record is None:
        return []
    name, city = (re.sub(r"[^A-Z /-]", "", text.upper()) for text in (record["name"], record["city"]))
    name = re.sub(r"\bNTL\b", "NATIONAL", name)
    return [*re.split(r"[ /-]", f"{name} {city}"), city.replace(" ", "")]
