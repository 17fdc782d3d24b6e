"""A scenario's capacity rows and envelopes as one list of limits, to show, edit and remove."""

import json
from dataclasses import dataclass
from datetime import datetime

from holdshort.airspace.limits.adding import require_window, runway_envelope, unused_note, value_text
from holdshort.errors import InputError, Message
from holdshort.scenario import Scenario
from holdshort.scenario.settings import as_utc


@dataclass(frozen=True)
class CapacityLimit:
    """One limit. `rows` are positions in the capacity table, or in `envelopes` if it has no `start`."""

    name: str  # unique in its scenario
    kind: str  # sector, arrivals, departures, airport (both), links, envelope or mixed
    ids: tuple[str, ...]
    start: datetime | None  # None for an envelope itself, which holds all day
    until: datetime | None
    value: str  # empty where its rows differ
    branch: str
    rows: tuple[int, ...]
    shape: dict[str, list[list[float]]] | None = None  # of an entry rate: {"line": …} or {"area": …}


def list_programs(scenario: Scenario) -> list[CapacityLimit]:
    """List a scenario's limits: its capacity rows and runway envelopes, and not its initiatives.

    Rows with the same note are one limit. So are rows with no note that differ only in their id.

    Parameters
    ----------
    scenario
        The day whose limits to list.

    Returns
    -------
    list
        For each limit, its `name`, `kind`, `ids`, `start`, `until`, `value` and `branch`.
    """
    table = scenario.capacity
    column = {name: table[name].tolist() for name in table.columns}
    groups: dict[object, list[int]] = {}
    settings = zip(*(column[name] for name in ("kind", "from", "until", "value", "branch")), strict=True)
    for row, (note, setting) in enumerate(zip(column["note"], settings, strict=True)):
        groups.setdefault(note or setting, []).append(row)

    def distinct(name: str, rows: list[int]) -> list:
        return list(dict.fromkeys(column[name][row] for row in rows)) if name in column else []

    taken, limits = set(column["note"]), []
    for rows in groups.values():
        kinds, ids, values, branches = (distinct(name, rows) for name in ("kind", "id", "value", "branch"))
        kind = "airport" if set(kinds) == {"arrivals", "departures"} else "mixed" if kinds[1:] else kinds[0]
        first = ids[0].split()[0] if kind == "links" else ids[0]
        more = " and others" if ids != [first] else ""
        name = column["note"][rows[0]] or unused_note(f"{kind.capitalize()} capacity, {first}{more}", taken)
        taken.add(name)
        start, until = min(distinct("from", rows)), max(distinct("until", rows))
        value, branch = ("" if each[1:] else each[0] for each in (values, branches))
        shape = _drawing(distinct("shape", rows))
        limits.append(CapacityLimit(name, kind, tuple(ids), start, until, value, branch, tuple(rows), shape))
    for row, envelope in enumerate(scenario.envelopes):
        name = unused_note(f"Runway envelope, {envelope.airport}", taken)
        taken.add(name)
        rate = value_text(envelope.rate)
        limits.append(CapacityLimit(name, "envelope", (envelope.airport,), None, None, rate, "", (row,)))
    return limits


def remove_program(scenario: Scenario, name: str) -> Scenario:
    """Remove a limit. An airport's last envelope takes with it the rows that vary it.

    Parameters
    ----------
    scenario
        The day to change.
    name
        The limit's name, as `list_programs` gives it.

    Returns
    -------
    Scenario
        A copy without the limit.
    """
    limit = _named(scenario, name)
    table = scenario.capacity.reset_index(drop=True)
    if limit.start is None:
        row = limit.rows[0]
        envelopes = scenario.envelopes[:row] + scenario.envelopes[row + 1 :]
        kept = (table["kind"] != "envelope") | table["id"].isin([each.airport for each in envelopes])
        return scenario.replace(envelopes=envelopes, capacity=table[kept])
    return scenario.replace(capacity=table.drop(index=list(limit.rows)).reset_index(drop=True))


def edit_program(
    scenario: Scenario,
    name: str,
    *,
    start: datetime | None = None,
    until: datetime | None = None,
    value: float | str | None = None,
    note: str | None = None,
) -> Scenario:
    """Change a limit. Whatever is not given stays as it is.

    Parameters
    ----------
    scenario
        The day to change.
    name
        The limit's name, as `list_programs` gives it.
    start, until
        The new window. Rows with different windows keep their relative places within it.
    value
        The new capacity or rate, or a share of the base such as "50%".
    note
        The new name.

    Returns
    -------
    Scenario
        A copy with the limit changed.
    """
    limit = _named(scenario, name)
    if limit.start is None or limit.until is None:
        old = scenario.envelopes[limit.rows[0]]
        if start or until or note:
            raise InputError("An envelope holds all day and has no name: only its rate can change.")
        try:
            rate = old.rate if value is None else float(value)
        except ValueError:
            raise InputError(
                Message(
                    f'An envelope\'s rate is a number an hour; "{value}" is not.',
                    f'"{value}" is not a number.',
                    field="rate",
                )
            ) from None
        return runway_envelope(scenario, old.airport, rate, arrivals=old.arrivals, departures=old.departures)

    table, rows = scenario.capacity.reset_index(drop=True), list(limit.rows)
    if start or until:
        start, until = as_utc(start or limit.start), as_utc(until or limit.until)
        require_window(start, until)
        length = limit.until - limit.start
        for column, edge in (("from", 0.0), ("until", 1.0)):
            share = [(time - limit.start) / length if length else edge for time in table.loc[rows, column]]
            times = [start + (until - start) * each for each in share]
            table.loc[rows, column] = [time.replace(microsecond=0) for time in times]
    if value is not None:
        table.loc[rows, "value"] = value_text(value)
    if note and note != name:
        table.loc[rows, "note"] = unused_note(note, set(table["note"]))
    return scenario.replace(capacity=table)


def _named(scenario: Scenario, name: str) -> CapacityLimit:
    for limit in list_programs(scenario):
        if limit.name == name:
            return limit
    raise InputError(f'The scenario has no limit "{name}".')


def _drawing(texts: list) -> dict[str, list[list[float]]] | None:
    """The `shape` column only illustrates a limit, so whatever else a file has there is passed over."""
    try:
        ((kind, points),) = json.loads(texts[0]).items()
        return {kind: [[float(lon), float(lat)] for lon, lat in points]} if kind in ("line", "area") else None
    except (IndexError, TypeError, ValueError, AttributeError):
        return None
