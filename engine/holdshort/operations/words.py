"""An initiative in a few words."""

from collections.abc import Sequence
from typing import Any

from holdshort.scenario.initiatives import Scoped
from holdshort.words import listing

_MOST_RATES = 8


def short_title(one: Any) -> str:
    """Such as "GDP EWR" or "20 MIT"."""
    if one.kind == "mit":
        return f"{one.miles:g} MIT"
    words = {"gdp": "GDP", "ground_stop": "GS", "afp": "AFP", "reroute": "Reroute"}[one.kind]
    return f"{words} {getattr(one, 'airport', '')[:8]}".rstrip()


def rates_text(rates: Sequence[float]) -> str:
    """As the FAA prints them: 18/18/22."""
    return "/".join(repr(float(rate)).removesuffix(".0") for rate in rates)


def summary_of(one: Any) -> str:
    """What it asks, and of whom."""
    if isinstance(one, Scoped):
        rates = getattr(one, "rates", ())
        rate = f"{rates_text(rates[:_MOST_RATES])}{'…' * (len(rates) > _MOST_RATES)} an hour"
        to = listing(list(getattr(one, "destinations", ())), 3) if getattr(one, "destinations", ()) else ""
        carriers = listing(list(getattr(one, "carriers", ())), 3) if getattr(one, "carriers", ()) else ""
        asked = rate if rates else "No take-offs" + (carriers and f" by {carriers}")
        return f"{asked}, from {_scope(one)}" + (to and f" to {to}")
    origins, destinations = [*one.origins, *one.centers], list(one.destinations)
    traffic = [
        f"{word} {listing(names, 3)}" for word, names in (("from", origins), ("to", destinations)) if names
    ]
    return f"{_way(one)}, {' '.join(traffic) or 'all traffic'}"


def _scope(one: Scoped) -> str:
    if one.scope_nm is not None or one.tier:
        scope = one.tier or f"within {one.scope_nm:,g} nm"
        scope += " in the contiguous US" * one.contiguous_us_only
        return scope + (f" and {listing(list(one.origins), 3)}" if one.origins else "")
    names = [*one.centers, *one.origins]
    return listing(names, 4) if names else "the contiguous US" if one.contiguous_us_only else "everywhere"


def _way(one: Any) -> str:
    if one.kind == "mit":
        return f"{one.miles:g} miles in trail " + (f"over {one.fix}" if one.fix else "across a line")
    if one.goes_around:
        return "Around a line" if one.line else "Around an area"
    if one.via:
        return "Via " + " ".join(place if isinstance(place, str) else "a point" for place in one.via)
    if one.routes:
        return one.routes[0] if len(one.routes) == 1 else f"{len(one.routes)} given routes"
    return f"Play {one.play}" if one.play else f"Coded {listing(list(one.coded_routes), 3)}"
