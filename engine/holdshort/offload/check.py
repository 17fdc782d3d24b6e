"""Verifying a choice of flights against the crossings table itself. It shares nothing with the models."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd


def peak_loads(crossings: pd.DataFrame, offloaded: Collection[str] = ()) -> dict[str, int]:
    """The most aircraft that are in each sector at once, without the offloaded flights."""
    peaks = dict.fromkeys(sorted(set(crossings["sector"])), 0)
    kept = crossings[~crossings["flight"].isin(list(offloaded))]
    for sector, rows in kept.groupby("sector"):
        enter, leave = (rows[end].to_numpy("datetime64[ns]") for end in ("enter", "exit"))
        instants = np.unique(enter)
        inside = (enter[:, None] <= instants) & (instants < leave[:, None])
        flight = pd.factorize(rows["flight"])[0]
        present = np.zeros((flight.max() + 1, len(instants)), bool)
        np.logical_or.at(present, flight, inside)
        peaks[str(sector)] = int(present.sum(axis=0).max())
    return peaks


def overloads(
    crossings: pd.DataFrame, capacity: Mapping[str, float], offloaded: Collection[str]
) -> list[str]:
    return [
        f"sector {sector} holds {peak} aircraft at once, over its capacity of {capacity[sector]:g}"
        for sector, peak in peak_loads(crossings, offloaded).items()
        if peak > capacity[sector]
    ]
