"""Plausibility checks of imported flights. They look at the result, so they catch faults of any cause."""

import pandas as pd

from holdshort.importers.schedules.legs import DraftSchedule
from holdshort.words import counted, listing

FASTEST_KT = 750  # over the ground: an airliner in the strongest jet stream
SLOWEST_KT = (120, 350)  # a light aircraft for as far as it can fly, and a slow airliner beyond
LIGHT_RANGE_NM = 600
SPARE_MINUTES = 150  # for taxiing, holding and padding
MOST_NAMED = 3
_USUAL_SHARE = 0.1  # of the rows: up to this, oddities are a real day's own
_MINUTE = pd.Timedelta(minutes=1)


def check_flights(legs: DraftSchedule, advice: str) -> None:
    """`advice` is the likely fix for times that cannot be right."""
    _check_durations(legs, advice)
    _check_aircraft(legs)
    _check_omissions(legs)


def flights_named(legs: DraftSchedule, rows: pd.Series) -> str:
    """The first few of these flights, each with its row, distance and duration."""
    table = legs.table.assign(nm=legs.distances_nm())[rows].sort_index()
    names = []
    for row in table.head(MOST_NAMED).itertuples():
        hours, minutes = divmod(round((row.arrival - row.departure) / _MINUTE), 60)
        taken = f"{hours} h {minutes} min" if hours else f"{minutes} min"
        names.append(
            f"row {row.Index} ({row.flight}, {row.origin} to {row.destination}), {row.nm:,.0f} nm in {taken}"
        )
    return listing(names, total=len(table), separator="; ")


def _check_durations(legs: DraftSchedule, advice: str) -> None:
    nm, minutes = legs.distances_nm(), (legs.table["arrival"] - legs.table["departure"]) / _MINUTE
    near = nm.clip(upper=LIGHT_RANGE_NM)
    longest = SPARE_MINUTES + 60 * (near / SLOWEST_KT[0] + (nm - near) / SLOWEST_KT[1])
    for rows, fault in (
        (minutes > longest, "far too slow"),
        (minutes < 60 * nm / FASTEST_KT, "impossibly fast"),
    ):
        if count := int(rows.sum()):
            legs.warnings.append(
                f"{counted(count, 'flight')} {'is' if count == 1 else 'are'} {fault}: "
                f"{flights_named(legs, rows)}. " + advice
            )


def _check_aircraft(legs: DraftSchedule) -> None:
    """Real days have a few tails in two places at once, from swaps of aircraft. Merged days have many."""
    table = legs.table[legs.table["tail"] != ""].sort_values("departure")
    before = table.assign(row=table.index).groupby("tail")[["arrival", "row"]].shift()
    clashes = table[table["departure"] < before["arrival"]]
    if len(clashes) > _USUAL_SHARE * len(table):
        names = [
            f"{tail} in rows {before['row'][row]:.0f} and {row}"
            for row, tail in clashes["tail"].head(MOST_NAMED).items()
        ]
        legs.warnings.append(
            f"An aircraft takes off before it has landed, on {counted(len(clashes), 'flight')}: "
            f"{listing(names, total=len(clashes), separator='; ')}. Several days may be merged, the times "
            "may be in another zone, or the tail column may hold aircraft types."
        )


def _check_omissions(legs: DraftSchedule) -> None:
    by_cause = [rows[~rows.index.isin(legs.non_flights)] for rows in legs.omitted]
    count = sum(map(len, by_cause))
    total = count + len(legs.table)
    if count > _USUAL_SHARE * total:
        reasons = max(by_cause, key=len)["reason"].sort_index()
        legs.warnings.append(
            f"{count:,} of {total:,} rows {'was' if count == 1 else 'were'} left out, "
            f"so traffic is lighter than in the file. The commonest cause is that of row {reasons.index[0]}: "
            f"{reasons.iloc[0]}."
        )
