"""What a real advisory ends: as a cancellation, or in passing, as when its comments cancel a ground stop.

Where it is in doubt whom an advisory releases, or whether it does so yet, the program runs on.
"""

import re
from datetime import datetime
from typing import NamedTuple

from holdshort.importers.advisories.documents import Advisory
from holdshort.importers.advisories.free_text import Traffic, traffic_of
from holdshort.importers.advisories.layout import UnusableError, excerpt, squeezed
from holdshort.importers.advisories.scopes import facilities, same_place
from holdshort.importers.advisories.times import DAY, first_time, issue_time
from holdshort.importers.advisories.vocabulary import KINDS
from holdshort.importers.advisories.wording import Statement, spelled_out

_RUNS_ON = "What it cancels runs on"


class Ending(NamedTuple):
    """It ends a program for the `released` centers and airports, or with none, for all its `traffic`."""

    kind: str
    element: str
    time: datetime
    traffic: Traffic
    released: list[str]


def is_cancellation(advisory: Advisory) -> bool:
    """A program with rates is none, though its title may cancel a ground stop."""
    if "cancelled" in advisory.fields:
        return True
    title = spelled_out(advisory.title)
    is_said = re.search(r"CNX|CANCEL", squeezed(title)) or re.search(r"\bRELEASED?\b", title)
    return bool(is_said) and not (advisory["rates"] and re.search(r"\bGS CANCELLED", title))


def cancelled_by(advisory: Advisory, kind: str, elements: list[str], day: datetime) -> list[Ending]:
    """What a cancellation ends of its own kind. Raises UnusableError."""
    if advisory.is_proposal:
        raise UnusableError("it only proposes a cancellation")
    traffic = traffic_of(advisory, kind, is_ending=True)
    # A cancellation for some aircraft still ends a stop that is for just those.
    doubts = [*_continuations(advisory, kind), *advisory.says("exempt")]
    if doubts := doubts + ([] if traffic.aircraft else list(traffic.doubts)):
        raise UnusableError(
            f'"{excerpt(doubts[0].sentence)}", in its {doubts[0].where}, suggests that it does not '
            f"release every flight at once. {_RUNS_ON}"
        )
    listed = advisory["released"] or advisory["scope"]
    centers, airports, unread = facilities(re.sub(r"\([^()]*\)(?=\s*\w)|\(ALL\)", " ", listed.upper()))
    if unread:
        raise UnusableError(f'whom it releases, "{excerpt(listed)}", could not be read. {_RUNS_ON}')
    endings = [one for one in advisory.says("ends") if kind in one.kinds and _is_about(one, elements)]
    if named := {same_place(airport) for one in endings for airport in one.airports}:
        elements = [element for element in elements if same_place(element) in named]
    released = centers + airports
    for statement in [*endings, *advisory.says("released", "only")]:
        released += statement.codes
        statement.is_used = statement.kinds in ([], [kind])
    time = _time_of(advisory, day, next((one.value for one in endings if one.value), ""))
    return [Ending(kind, element, time, traffic, list(dict.fromkeys(released))) for element in elements]


def ended_in_passing(advisory: Advisory, kind: str, own_airports: list[str]) -> list[Ending]:
    """The ground stops and ground delay programs that an advisory of another kind says are cancelled."""
    endings: list[Ending] = []
    if advisory.day is None or advisory.is_proposal:
        return endings
    for statement in advisory.says("ends"):
        airports = statement.airports or own_airports
        others = [other for other in statement.kinds if other != kind]
        if not airports or not others or "afp" in others:
            continue
        if any(_continuations(advisory, other) for other in others):
            continue
        try:
            time = _time_of(advisory, advisory.day, statement.value)
        except UnusableError:
            continue
        named = [one for one in advisory.says("carriers") if one.sentence == statement.sentence]
        traffic = Traffic(tuple(dict.fromkeys(code for one in named for code in one.codes)))
        endings += [
            Ending(other, one, time, traffic, statement.codes) for other in others for one in airports
        ]
        for one in (statement, *named):
            one.is_used = kind not in one.kinds or is_cancellation(advisory)
    return endings


def _continuations(advisory: Advisory, kind: str) -> list[Statement]:
    """The statements by which some or all of a program of this kind goes on."""
    word = next((word for word, own in KINDS.items() if own == kind), "ROUTE")
    program = rf"(?:{word}|STOP|STOPPED|HELD)\b" if kind == "ground_stop" else rf"{word}\b"
    goes_on = re.compile(rf"(?=.*{program}).*\b(?:REMAIN|STILL|CONTINU)")
    return [
        one
        for one in advisory.says("goes on", "unread")
        if kind in one.kinds or (not one.kinds and goes_on.match(spelled_out(one.sentence)))
    ]


def _is_about(statement: Statement, elements: list[str]) -> bool:
    return set(map(same_place, statement.airports)) <= set(map(same_place, elements))


def _time_of(advisory: Advisory, day: datetime, stated: str) -> datetime:
    """The time that its words state, such as 1600 or 08/1600, or else that of the advisory."""
    own = first_time(advisory["cancelled"], day) or issue_time(advisory, day)
    if own is None and is_cancellation(advisory):
        own = first_time(advisory["event"], day)
    time = first_time(stated, own or day) or own
    if time is None:
        raise UnusableError("it does not say when it takes effect")
    if own is None or "/" in stated:
        return time
    return min((time + days * DAY for days in (-1, 0, 1)), key=lambda other: abs(other - own))
