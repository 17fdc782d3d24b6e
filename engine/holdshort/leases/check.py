"""The check that every set of leases passes. It reads only the tables, and shares no code with a method."""

from collections import Counter

import pandas as pd

from holdshort.scenario.problems import quoted


def check_leases(holdings: pd.DataFrame, leases: pd.DataFrame, longest_years: int) -> list[str]:
    """Each broken rule as a sentence. None if every slot has one lease and expiries are even."""
    faults = []
    years = range(1, longest_years + 1)
    held: Counter[tuple[str, int]] = Counter()
    leased: Counter[tuple[str, int]] = Counter()
    expiring: Counter[tuple[int, int]] = Counter()
    for carrier, hour, slots in holdings[["carrier", "hour", "slots"]].itertuples(index=False):
        held[carrier, hour] += slots
    for carrier, hour, length, slots in leases[["carrier", "hour", "years", "slots"]].itertuples(index=False):
        if length not in years or slots < 0 or slots % 1:
            faults.append(f"{quoted(carrier)} cannot have {slots} leases of {length} years in hour {hour}.")
        leased[carrier, hour] += slots
        expiring[hour, length] += slots

    for carrier, hour in sorted(held.keys() | leased.keys()):
        if (has := leased[carrier, hour]) != (holds := held[carrier, hour]):
            faults.append(f"{quoted(carrier)} holds {holds} slots in hour {hour}, but has {has} leases.")
    hours = sorted({hour for hour, _ in expiring})
    for hour in hours:
        counts = [expiring[hour, year] for year in years]
        if max(counts) - min(counts) > 1:
            faults.append(f"In hour {hour}, from {min(counts)} to {max(counts)} leases expire in a year.")
    share = held.total() / longest_years
    for year in years:
        if abs((count := sum(expiring[hour, year] for hour in hours)) - share) >= 1:
            faults.append(f"{count} leases expire in year {year}, where an equal share is {share:.1f}.")
    return faults
