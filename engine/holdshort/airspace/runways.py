"""Runway capacity at the large US airports."""

from collections.abc import Iterable

from holdshort.scenario import Envelope

# Arrivals plus departures an hour in visual conditions: the top of each range in the FAA's Airport
# Capacity Profiles (2014), Table 1, model-transcribed.
_OPERATIONS_PER_HOUR = {
    "ATL": 226, "BOS": 125, "BWI": 80, "CLT": 182, "DCA": 72, "DEN": 298, "DFW": 264, "DTW": 184,
    "EWR": 100, "FLL": 82, "HNL": 120, "IAD": 164, "IAH": 199, "JFK": 93, "LAS": 128, "LAX": 176,
    "LGA": 86, "MCO": 171, "MDW": 84, "MEM": 160, "MIA": 150, "MSP": 167, "ORD": 225, "PHL": 126,
    "PHX": 145, "SAN": 57, "SEA": 112, "SFO": 110, "SLC": 150, "TPA": 115,
}  # fmt: skip


def published_envelopes(airport_codes: Iterable[str]) -> tuple[Envelope, ...]:
    """A good-weather envelope for each of these airports (IATA codes) that has a published figure."""
    known = sorted(set(airport_codes) & _OPERATIONS_PER_HOUR.keys())
    return tuple(Envelope(airport=code, rate=_OPERATIONS_PER_HOUR[code]) for code in known)
