"""Capacity that is set aside for the flights that a schedule lacks."""

import dataclasses
import math

from holdshort.scenario import Reserve, Scenario


def without_reserve(flat: Scenario) -> Scenario:
    """The scenario with only what is left to its own flights, and so with nothing more to set aside.

    A row that gives a share needs no change, since its base shrinks.
    """
    share = flat.reserve.share
    if not share:
        return flat
    rows, airports = flat.capacity, flat.airports
    rows["value"] = [
        value if value.endswith("%") else f"{left_over(float(value), share, kind == 'sector'):.15g}"
        for kind, value in zip(rows["kind"].tolist(), rows["value"].tolist(), strict=True)
    ]
    for column in ("arrival_rate", "departure_rate"):
        airports[column] = [left_over(rate, share) for rate in airports[column].tolist()]
    return flat.replace(
        reserve=Reserve(),
        capacity=rows,
        airports=airports,
        envelopes=tuple(each.replace(rate=left_over(each.rate, share)) for each in flat.envelopes),
        sectors=tuple(
            sector
            if sector.capacity is None
            else dataclasses.replace(sector, capacity=left_over(sector.capacity, share, True))
            for sector in flat.sectors
        ),
    )


def left_over(capacity: float, share: float, is_sector: bool = False) -> float:
    """A sector's rounds down, but one that is open keeps room for an aircraft."""
    left = round(capacity * (1 - share), 6)
    return float(max(math.floor(left), capacity >= 1)) if is_sector else left
