"""Rows of a timetable that are no flights of the day: other days' flights, buses, and through flights."""

import re
from collections.abc import Mapping

import pandas as pd

from holdshort.importers.schedules.headers import words_of
from holdshort.importers.schedules.legs import DraftSchedule
from holdshort.importers.schedules.weekdays import NAMES, read_patterns, weekday_named
from holdshort.scenario.columns import NO_NUMBER, TRUE, as_numbers
from holdshort.scenario.problems import quoted
from holdshort.words import counted

_SURFACE_WORDS = (
    r"(?i)(?:.*\W)?(?<!air.)(?:bus|train|rail|railway|surface|road feeder|truck|limousine)(?:\W.*)?"
)
_SURFACE_CODES = "(?i)TRN|TRS|RFS|LMO|LCH|HOV|ICE|TGV|THS|THT|COACH|FERRY|BOAT"  # the first ten are IATA's
_SURFACE_SERVICES = "(?i)[UV]"  # IATA's service types for passengers and cargo by road or rail
_OPEN_ENDED = r"(?i)00XXX00|.*\b(?:9999|2999)\b.*|9999.*|UFN|open|indefinite(?:ly)?"
_PERIOD = (
    r"(?i)^(.{6,}?)(?: +(?:-|–|to|until) +|(?<=[0-9])[-–](?=[0-9]{2}(?:[A-Z]{3}|[/.]))| ?\.\. ?)(.{6,})$"
)


def with_timetable_columns(cells: pd.DataFrame) -> pd.DataFrame:
    """Seven columns of flags, Monday to Sunday, become one of days; and a "Period" becomes its two dates."""
    added: dict[str, pd.Series] = {}
    flags = {}
    periods = []
    for header in cells.columns.drop_duplicates(keep=False):
        words = [
            word for word in words_of(header) if word not in ("op", "ops", "operates", "on", "is", "day")
        ]
        if len(words) == 1 and (day := weekday_named(words[0])):
            flags[day] = header
        elif len(words) == 1 and re.fullmatch("(?:op|day)?[1-7]", words[0]):
            flags[int(words[0][-1])] = header
        elif re.search("period|valid|effective|season|dates", " ".join(words)):
            dates = cells[header].str.extract(_PERIOD).fillna("")
            if dates[0].any():
                periods.append(header)
                added |= {"Valid from": dates[0].mask(dates[0] == "", cells[header]), "Valid until": dates[1]}
    if len(flags) == len(NAMES):
        added["Days of operation"] = pd.Series("", cells.index, "str")
        for day, header in sorted(flags.items()):
            marks = (*TRUE, str(day), "✓", "✔", "•", NAMES[day - 1][0].lower(), header.lower())
            added["Days of operation"] += (
                cells[header].str.lower().isin(marks).map({True: str(day), False: "."})
            )
    cells = cells.drop(columns=periods)
    return cells.assign(**{header: values for header, values in added.items() if header not in cells})


def leave_out_surface(legs: DraftSchedule, cells: pd.DataFrame, mapping: Mapping[str, str]) -> None:
    """Airlines sell buses and trains under flight numbers. `cells` is the file under its own headers."""
    vehicle = pd.Series("", cells.index, "str")
    for header in cells.columns.drop_duplicates(keep=False):
        words, patterns = " ".join(words_of(header)), []
        if header == mapping.get("equipment") or re.search(r"equip|aircraft|acft|vehicle|\bmode\b", words):
            patterns = [_SURFACE_WORDS, _SURFACE_CODES]
        elif re.search(r"service|transport|\btype\b", words) and not re.search("class|cabin|fare", words):
            patterns = [_SURFACE_WORDS, *([_SURFACE_SERVICES] if words == "service type" else [])]
        for pattern in patterns:
            vehicle = vehicle.mask(
                cells[header].str.fullmatch(pattern), f'{header} is "' + cells[header] + '"'
            )
    vehicle = vehicle[legs.table.index]
    legs.leave_out_non_flights(
        vehicle != "", "it goes by land or water: " + vehicle, "buses, trains and the like"
    )


def leave_out_through_flights(legs: DraftSchedule, cells: pd.DataFrame) -> None:
    """A flight with stops is listed from end to end as well as leg by leg. Only the legs are flown."""
    pattern = "((no|number|num|nr) (of )?)?(intermediate )?stops|stop count"
    headers = [
        h for h in cells.columns.drop_duplicates(keep=False) if re.fullmatch(pattern, " ".join(words_of(h)))
    ]
    if not headers:
        return
    table = legs.table
    has_stops = as_numbers(cells[headers[0]][table.index].str.replace(r"(?i) ?stops?$", "", regex=True)) > 0
    has_legs = (~has_stops).groupby(table["flight"]).transform("any")
    legs.leave_out_non_flights(
        has_stops & has_legs, "it has stops, and other rows have its legs", "through flights, whose legs stay"
    )
    if len(whole := table.index[has_stops & ~has_legs]):
        legs.warnings.append(
            f"For {counted(len(whole), 'flight')} with stops, as in row {whole[0]}, the file has no legs. "
            "They were taken as non-stop. Give each leg a row."
        )


def period_ends(table: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns valid_from and valid_until, empty where the period is open or the row has its own date."""
    return {
        end: table[end].where(
            _is_undated(table)
            & ~table[end].str.fullmatch(_OPEN_ENDED)
            & ~table[end].str.lower().isin(NO_NUMBER),
            "",
        )
        for end in ("valid_from", "valid_until")
    }


def leave_out_other_days(legs: DraftSchedule, day: pd.Series, first: pd.Series, last: pd.Series) -> None:
    """Keep the rows that operate on their `day`, by their weekdays and their `first` and `last` dates.

    A cell that cannot be read leaves its flight in, with a warning.
    """
    table = legs.table
    written, is_undated = table["days"], _is_undated(table)
    patterns = read_patterns(written.unique().tolist())
    weekday = day.dt.day_of_week + 1
    operates = [
        text not in patterns or number in patterns[text].days
        for text, number in zip(written.tolist(), weekday.tolist(), strict=True)
    ]
    rests = ~pd.Series(operates, table.index)
    if len(dated := table.index[rests & ~is_undated]):
        legs.warnings.append(
            f"For {counted(len(dated), 'flight')}, as in row {dated[0]}, the date is not among the days of "
            "operation. The date was believed. If it is only that of the timetable, remove its column."
        )
    weeks = written.map({text: pattern.weeks for text, pattern in patterns.items()}).fillna(1).astype(int)
    reason = pd.Series("", table.index, "str")
    for rows, cause in (
        ((day - first).dt.days // 7 % weeks > 0, "it does not operate in that week"),
        (
            rests & is_undated,
            "it does not operate on " + day.dt.day_name() + 's ("' + written + '")',
        ),
        (day < first, "it operates only from " + first.dt.strftime("%Y-%m-%d")),
        (day > last, "it operates only until " + last.dt.strftime("%Y-%m-%d")),
    ):
        reason = reason.mask(rows, cause)
    if text := next((text for text in patterns if 0 < len(patterns[text].days) < len(NAMES)), None):
        names = ", ".join(NAMES[number - 1].title() for number in sorted(patterns[text].days))
        legs.assumptions.append(f"Among the days of operation, {quoted(text)} was read as {names}.")
    ends = period_ends(table)
    for what, texts, is_read in (
        ("days of operation", written, written.isin(list(patterns))),
        ("first date", ends["valid_from"], first.notna()),
        ("last date", ends["valid_until"], last.notna()),
    ):
        if len(unread := texts[(texts != "") & ~is_read & (reason == "")]):
            legs.warnings.append(
                f"For {counted(len(unread), 'flight')} the {what} cannot be read, such as "
                f"{quoted(unread.iloc[0])} in row {unread.index[0]}. They were kept, but may not operate "
                "that day. Write days like 1.3.5.. or Mon-Fri, and dates like 2026-07-08."
            )
    legs.leave_out_non_flights(reason != "", reason, "flights that do not operate on that day")


def _is_undated(table: pd.DataFrame) -> pd.Series:
    return table["is_clock"] & (table["date"] == "")
