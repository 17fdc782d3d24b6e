"""Phrases that the summaries of several kinds share."""

from collections.abc import Sequence

from holdshort.scenario.initiatives import Scoped, Stream
from holdshort.words import listing

_MOST_RATES = 8


def rates_text(rates: Sequence[float]) -> str:
    """As the FAA prints them: 18/18/22."""
    return "/".join(repr(float(rate)).removesuffix(".0") for rate in rates)


def rates_words(rates: Sequence[float]) -> str:
    return f"{rates_text(rates[:_MOST_RATES])}{'…' * (len(rates) > _MOST_RATES)} an hour"


def scope_words(one: Scoped) -> str:
    if one.scope_nm is not None or one.tier:
        scope = one.tier or f"within {one.scope_nm:,g} nm"
        scope += " in the contiguous US" * one.contiguous_us_only
        return scope + (f" and {listing(list(one.origins), 3)}" if one.origins else "")
    names = [*one.centers, *one.origins]
    return listing(names, 4) if names else "the contiguous US" if one.contiguous_us_only else "everywhere"


def traffic_words(one: Stream) -> str:
    ends = {"from": (*one.origins, *one.centers), "to": one.destinations}
    return " ".join(f"{word} {listing(names, 3)}" for word, names in ends.items() if names) or "all traffic"
