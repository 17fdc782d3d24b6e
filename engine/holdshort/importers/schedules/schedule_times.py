"""The departures and arrivals of any schedule, as UTC times on one day."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from holdshort.errors import InputError
from holdshort.importers import flags
from holdshort.importers.schedules.choices import DATE_ORDER, ChoiceError
from holdshort.importers.schedules.clocks import Reading, explain, parse_clocks, reading_of
from holdshort.importers.schedules.headers import LOCAL
from holdshort.importers.schedules.legs import DraftSchedule
from holdshort.importers.schedules.non_flights import leave_out_other_days, period_ends
from holdshort.importers.schedules.places import local_to_utc, next_local, utc_to_local
from holdshort.importers.schedules.plausibility import MOST_NAMED, flights_named
from holdshort.importers.schedules.schedule_days import check_one_day, check_undated, choose_day
from holdshort.importers.schedules.zones import ENDS, NAMES_ITS_ZONE, OFFSET, described
from holdshort.scenario.columns import NO_NUMBER
from holdshort.scenario.problems import quoted
from holdshort.scenario.times import AMBIGUOUS, UNIX_TIME, parse_times
from holdshort.words import counted, listing

CRUISE_KT = 450
TERMINAL_MINUTES = 20
_AIRPORT = {"departure": "origin", "arrival": "destination"}
_NIGHT_HOURS = (1, 4)  # local, when few flights leave
_FEWEST_FOR_A_PATTERN = 20
_MINUTE = pd.Timedelta(minutes=1)


def set_times(
    legs: DraftSchedule, wanted: date | None, zones: Mapping[str, str], day_first: bool | None
) -> None:
    """Each cell is a date and time, or a time of day that goes with the date column or with `wanted`.

    `zones` has the zone of each of the two columns, for the cells that name none.
    """
    zoned = [code for code, place in legs.places.items() if place.zone]
    ends = [_AIRPORT[end] for end in ENDS if zones[end] == LOCAL]
    unzoned = ~legs.table[ends].isin(zoned).all(axis=1)
    legs.leave_out(unzoned, "its times are local, and the time zone of one of its airports is not known")
    # An arrival is the next time that its clock shows, so a "+1" after it adds nothing.
    written = legs.table["arrival"].str.replace(r" ?\(?\+[12]\)?$", "", regex=True)
    legs.table = legs.table.assign(arrival=written.mask(written.str.lower().isin(NO_NUMBER), ""))
    reading = reading_of(legs.table["departure"], legs.table["arrival"])
    explain(reading, legs.assumptions, legs.warnings)

    _set_days(legs, wanted, zones["departure"], reading, day_first)
    _keep_operating(legs, zones, day_first)
    _check_unix_times(legs, zones["departure"])
    check_undated(legs, wanted)
    choose_day(legs, wanted)
    table = legs.table
    departure = local_to_utc(table["wall"], _zones(legs, "departure", zones["departure"]))
    arrival = _arrivals(legs, departure, zones["arrival"], reading, day_first)
    in_doubt = (table["arrival"] != "") & ~table["arrival"].str.fullmatch(NAMES_ITS_ZONE)
    has_zone = table["departure"].str.fullmatch(NAMES_ITS_ZONE)
    legs.table = table.assign(departure=departure, arrival=arrival, in_doubt=in_doubt, has_zone=has_zone)
    legs.leave_out(arrival.isna(), 'its arrival "' + table["arrival"] + '" is not a time')
    _leave_out_backward(legs, zones)
    if not _check_durations(legs, zones):
        _check_night(legs, zones["departure"])
    check_one_day(legs, utc_to_local(legs.table["departure"], _own_zones(legs, "origin")).dt.normalize())
    first, second = (described(zones[end]) for end in ENDS)
    where = first if first == second else f"{first} and {second} respectively,"
    legs.assumptions.append(
        f"Times were read as take-off and landing, in {where} unless they name an offset."
    )


def zone_advice(zones: Mapping[str, str]) -> str:
    """The likely fix for times that make no sense."""
    other, flag = ("in UTC", flags.UTC_TIMES) if LOCAL in zones.values() else ("local", flags.LOCAL_TIMES)
    return f"If the times are {other}, say so with " + flag + ". Otherwise check the times and airports."


def _set_days(
    legs: DraftSchedule, wanted: date | None, zone: str, reading: Reading, day_first: bool | None
) -> None:
    """A flight's day is the one written, or with local times the one at its origin."""
    table = legs.table
    clock = parse_clocks(table["departure"], reading)
    dates = table["date"].where(clock.notna(), "")
    midnight = _dated(legs, "date", _without_offsets(dates), day_first).dt.normalize()
    if wanted is not None:
        midnight = midnight.mask(table["date"] == "", pd.Timestamp(wanted))
    elif clock.notna().any() and (table["date"] == "").all():
        raise ChoiceError(f"{legs.file}: its departures are times of day with no date. Give a day", "--date")
    stamps = table["departure"].where(clock.isna(), "")
    wall = (midnight + clock).fillna(_dated(legs, "departure", stamps, day_first))
    on_the_day = _dated(legs, "departure", _without_offsets(stamps), day_first)
    if zone == LOCAL:
        at_origin = utc_to_local(wall.dt.tz_localize("UTC"), _own_zones(legs, "origin"))
        on_the_day = on_the_day.mask(stamps.str.fullmatch(NAMES_ITS_ZONE), at_origin)
    day = midnight.where(clock.notna(), on_the_day.fillna(wall).dt.normalize())
    legs.table = table.assign(wall=wall, day=day, is_clock=clock.notna())
    legs.leave_out(clock.notna() & midnight.isna(), 'its date "' + table["date"] + '" cannot be read')
    legs.leave_out(legs.table["wall"].isna(), 'its departure "' + table["departure"] + '" is not a time')
    if clock.isna().all() and (legs.table["wall"] == legs.table["day"]).all() and len(legs.table) > 1:
        raise InputError(f"{legs.file}: every departure is at midnight, as if the column held only dates.")


def _keep_operating(legs: DraftSchedule, zones: Mapping[str, str], day_first: bool | None) -> None:
    """A timetable's days may be local where its times are UTC, and then an evening's flight is a day off."""
    table, ends = legs.table, period_ends(legs.table)
    if not (table["days"].any() or any(texts.any() for texts in ends.values())):
        return
    day = table["day"]
    if zones["days"] != zones["departure"]:
        departure = local_to_utc(table["wall"], _zones(legs, "departure", zones["departure"]))
        of_days = (
            _own_zones(legs, "origin") if zones["days"] == LOCAL else pd.Series(zones["days"], table.index)
        )
        day = utc_to_local(departure, of_days).dt.normalize()
    first, last = (
        _dated(legs, end, _without_offsets(texts), day_first).dt.normalize() for end, texts in ends.items()
    )
    leave_out_other_days(legs, day, first, last)


def _check_unix_times(legs: DraftSchedule, zone: str) -> None:
    texts = legs.table["departure"][legs.table["departure"].str.fullmatch(UNIX_TIME)]
    if texts.empty:
        return
    if zone != "UTC":
        legs.warnings.append(
            f"Numbers such as {texts.iloc[0]} were read as Unix time, which is UTC, and not in "
            f"{described(zone)}. If they count local time, write them as dates and times."
        )
    if texts.str.fullmatch("1[0-9](0[1-9]|1[0-2])([0-2][0-9]|3[01])([01][0-9]|2[0-3])[0-5][0-9]").all():
        legs.warnings.append(
            f"Numbers such as {texts.iloc[0]} were read as Unix time, but could also be YYMMDDhhmm. If so, "
            "write the year with four digits."
        )


def _without_offsets(texts: pd.Series) -> pd.Series:
    return texts.str.replace(
        rf"(?i)([T ][0-9]{{1,2}}[0-9:.]{{2,}}(?: ?[AP]M)?)(?: ?UTC| ?GMT)?{OFFSET}$", r"\1", regex=True
    )


def _dated(legs: DraftSchedule, column: str, texts: pd.Series, day_first: bool | None) -> pd.Series:
    """Times as written, or in UTC where they name an offset."""
    times, cause = parse_times(texts, day_first)
    if cause == AMBIGUOUS:
        unread = texts[times.isna() & (texts != "")]
        raise ChoiceError(
            f"{legs.file}, row {unread.index[0]}: {column} {quoted(unread.iloc[0])} could be day first or "
            "month first. Say which",
            DATE_ORDER,
        )
    return times.dt.tz_localize(None)


def _own_zones(legs: DraftSchedule, airport: str) -> pd.Series:
    return legs.table[airport].map({code: place.zone or "UTC" for code, place in legs.places.items()})


def _zones(legs: DraftSchedule, end: str, zone: str) -> pd.Series:
    zones = _own_zones(legs, _AIRPORT[end]) if zone == LOCAL else pd.Series(zone, legs.table.index)
    return zones.mask(legs.table[end].str.fullmatch(NAMES_ITS_ZONE), "UTC")


def _arrivals(
    legs: DraftSchedule, departure: pd.Series, zone: str, reading: Reading, day_first: bool | None
) -> pd.Series:
    texts = legs.table["arrival"]
    clock, zones = parse_clocks(texts, reading), _zones(legs, "arrival", zone)
    dated = _dated(legs, "arrival", texts.where(clock.isna(), ""), day_first)
    arrival = next_local(clock, zones, departure).fillna(local_to_utc(dated, zones))
    if (lacking := texts == "").any():
        arrival = arrival.mask(lacking, departure + pd.to_timedelta(_flying_minutes(legs), unit="min"))
        legs.assumptions.append(
            f"{counted(lacking.sum(), 'flight')} had no arrival. It was estimated as the great circle at "
            f"{CRUISE_KT} kt, plus {TERMINAL_MINUTES} minutes."
        )
    return arrival


def _flying_minutes(legs: DraftSchedule) -> pd.Series:
    return (legs.distances_nm() / CRUISE_KT * 60 + TERMINAL_MINUTES).round()


def _leave_out_backward(legs: DraftSchedule, zones: Mapping[str, str]) -> None:
    backward = legs.table["arrival"] < legs.table["departure"]
    if count := int(backward.sum()):
        names = [f"row {row} ({name})" for row, name in legs.table["flight"][backward][:MOST_NAMED].items()]
        legs.warnings.append(
            f"{counted(count, 'flight')} would land before taking off: {listing(names, total=count)}. "
            + zone_advice(zones)
        )
    advice = "" if LOCAL in zones.values() else "; the times may be local"
    legs.leave_out(backward, f"it arrives before it departs{advice}")


def _check_night(legs: DraftSchedule, zone: str) -> None:
    """Within one zone durations prove nothing, but in the wrong zone a day's flights leave at night."""
    table, zones = legs.table, _own_zones(legs, "origin")
    if zone not in ("UTC", LOCAL) or table["has_zone"].any() or len(table) < _FEWEST_FOR_A_PATTERN:
        return
    otherwise = utc_to_local(table["wall"].dt.tz_localize("UTC"), zones) if zone == LOCAL else table["wall"]
    night, other_night = (
        times.dt.hour.between(*_NIGHT_HOURS).mean()
        for times in (utc_to_local(table["departure"], zones), otherwise)
    )
    if night > 0.1 and other_night < night / 5:
        _warn_of_zone(
            legs, zone, f"{night:.0%} of the flights leave between 01:00 and 05:00 at their airports"
        )


def _warn_of_zone(legs: DraftSchedule, zone: str, evidence: str) -> None:
    other, flag = ("UTC", flags.UTC_TIMES) if zone == LOCAL else ("local times", flags.LOCAL_TIMES)
    legs.warnings.append(
        f"The times look like {other}, but were read in {described(zone)}: {evidence}. "
        "If so, import them again with " + flag + "."
    )


def _check_durations(legs: DraftSchedule, zones: Mapping[str, str]) -> bool:
    """In the wrong zone, flights between zones are out by whole hours. Returns whether it warned of that."""
    table, is_local = legs.table, zones["departure"] == LOCAL
    here, there = (utc_to_local(table["departure"], _own_zones(legs, end)) for end in _AIRPORT.values())
    in_utc = table["departure"].dt.tz_localize(None)
    shifts = {  # what the other reading would add to a flight's duration
        ("UTC", "UTC"): here - there,
        (LOCAL, LOCAL): there - here,
        ("UTC", LOCAL): here - in_utc,
    }
    if (pair := (zones["departure"], zones["arrival"])) not in shifts:
        return False
    shift = shifts[pair] / _MINUTE
    minutes = (table["arrival"] - table["departure"]) / _MINUTE
    otherwise = (minutes + shift) % 1440
    usual = _flying_minutes(legs) + TERMINAL_MINUTES / 2  # between runway times and gate times
    error, other_error = (minutes - usual).abs(), (otherwise - usual).abs()
    telling = table["in_doubt"] & (shift != 0)
    allowed = (60 + usual / 5) if is_local else (35 + usual / 10)  # timetables are local, and padded
    better = telling & (error > allowed) & (other_error < error / 2)
    worse = telling & (other_error > error)
    if is_wrong := bool(better.sum() > worse.sum()):
        _warn_of_zone(legs, zones["departure"], flights_named(legs, better))
    return is_wrong
