"""Join revisions and cancellations to the programs that they change."""

import re
from dataclasses import dataclass, replace
from datetime import datetime

from holdshort.airspace.published import center_of, load_airspace
from holdshort.airspace.regions import centers_around
from holdshort.errors import InputError
from holdshort.importers.advisories.layout import CENTERS
from holdshort.importers.advisories.messages import Message
from holdshort.importers.advisories.scopes import same_place
from holdshort.importers.advisories.times import DAY, HOUR, MINUTE
from holdshort.scenario.initiatives import Initiative, Scoped

# Slots go on after a program's period, so cancelling it then still releases flights.
_SLOTS_LAST = 6 * HOUR


@dataclass
class _Program:
    latest: Message
    name: str
    suffix: str = ""
    is_cancelled: bool = False

    @property
    def until(self) -> datetime:
        return self.latest.initiatives[0].until


def join(messages: list[Message]) -> None:
    """Give the issues of a program one name, and mark what is cancelled.

    The messages are changed, and one is appended for each revision that a partial release amounts to.
    """
    _join_exercises([message for message in messages if message.advisory.is_exercise])
    real = [message for message in messages if not message.advisory.is_exercise]
    real.sort(
        key=lambda message: (message.advisory.day, message.advisory.number)
    )  # numbered through each day
    programs: list[_Program] = []
    _spell_airports_alike(real)
    for at, message in enumerate(real):
        running = [
            program for program in programs if not program.is_cancelled and _concerns(message, program)
        ]
        if not message.initiatives:
            messages += _cancel(message, running)
        elif message.advisory.is_proposal and (final := _outcome(message, real[at + 1 :])):
            message.initiatives = []
            message.advisory.warnings.clear()
            message.advisory.notes[:] = [f"it is a proposal, and advisory {final:03d} takes its place."]
        else:
            if message.advisory.is_proposal:
                message.advisory.warnings.append("it is only a proposal, and is read as if it were issued.")
            if revised := [program for program in running if _revises(message, program.latest)]:
                _revise(message, revised[-1])
            else:
                programs.append(_begin(message, programs))
            _end_replaced(message, programs)


def _spell_airports_alike(messages: list[Message]) -> None:
    """One advisory may say CYUL and the next YUL. All get the code that came first."""
    spellings: dict[str, str] = {}
    for message in messages:
        if message.kind in ("gdp", "ground_stop"):
            message.element = spellings.setdefault(same_place(message.element), message.element)
            message.initiatives = [one.replace(airport=message.element) for one in message.initiatives]


def _end_replaced(message: Message, programs: list[_Program]) -> None:
    """An advisory may replace, by its number, one of another kind or place, which it cannot revise."""
    time = message.time or message.initiatives[0].start
    for program in [] if message.advisory.is_proposal else programs:
        latest = program.latest
        is_named = latest.advisory.number == message.refers_to and latest.advisory is not message.advisory
        is_recent = (latest.time or latest.initiatives[0].start) - DAY < time < program.until
        is_elsewhere = latest.kind == message.kind != "reroute" and latest.element != message.element
        if is_named and is_recent and not program.is_cancelled:
            if is_elsewhere:  # it may be for several airports, of which this message is one
                if not re.search(rf"\b{re.escape(latest.element)}\b", message.advisory["element"]):
                    message.advisory.warnings.append(
                        f"it replaces advisory {message.refers_to:03d}, which runs on at {latest.element}."
                    )
            else:
                _end_program(program, message, time)


def _join_exercises(messages: list[Message]) -> None:
    issues: dict[tuple[str, int | None], Message] = {}
    for message in messages:
        if message.initiatives:
            issues[message.element, message.advisory.number] = message
        elif ended := issues.get((message.element, message.refers_to)):
            _end(ended, message.time)
        else:
            message.advisory.warnings.append("what it cancels is not here, so it is left out.")


def _concerns(message: Message, program: _Program) -> bool:
    latest = program.latest
    if message.kind != latest.kind:
        return False
    if message.kind == "reroute" and message.refers_to is not None:
        return message.refers_to == latest.advisory.number or message.element == latest.element
    return message.element == latest.element


def _overlap(first: Message, second: Message) -> bool:
    one, other = first.initiatives[0], second.initiatives[0]
    return max(one.start, other.start) < min(one.until, other.until)


def _outcome(proposal: Message, later: list[Message]) -> int | None:
    """The number of the advisory that issued, changed or withdrew a proposal."""
    for message in later:
        if (message.kind, message.element) == (proposal.kind, proposal.element):
            withdrawn = (
                not message.initiatives and message.time and message.time < proposal.initiatives[0].until
            )
            withdrawn = withdrawn and not message.released and message.traffic.covers(proposal.traffic)
            if withdrawn or (message.initiatives and _overlap(message, proposal)):
                return message.advisory.number
    return None


def _revises(message: Message, latest: Message) -> bool:
    new, old = message.initiatives[0], latest.initiatives[0]
    if message.refers_to == latest.advisory.number and new.start < old.until + DAY:
        return True
    if message.kind == "ground_stop" and not message.traffic.is_same(latest.traffic):
        return False
    if message.kind == "ground_stop" and "CDM" not in message.advisory.title:
        # Stops that are sent by hand may run side by side, for different centers.
        centers = [set(getattr(one, "centers", ())) for one in (new, old)]
        if all(centers) and not centers[0] & centers[1]:
            return False
    return _overlap(message, latest)


def _begin(message: Message, programs: list[_Program]) -> _Program:
    name = message.element if message.kind == "reroute" else message.initiatives[0].name
    taken = any(program.name == name for program in programs)
    suffix = f" ({message.advisory.number:03d} of {message.advisory.day:%Y-%m-%d})" if taken else ""
    message.initiatives = [one.replace(name=one.name + suffix) for one in message.initiatives]
    return _Program(message, name, suffix)


def _revise(message: Message, program: _Program) -> None:
    latest, time = program.latest, message.time
    if time is None or (latest.time and time <= latest.time):
        start = message.initiatives[0].start
        time = max(time or start, latest.time + MINUTE) if latest.time else start
        message.advisory.notes[:] = [note for note in message.advisory.notes if "beforehand" not in note]
        message.advisory.warnings.append(f"it has no later time of issue, so {time:%d/%H%M}Z is taken.")
    message.time = time
    message.initiatives = [
        one.replace(name=(one.name if one.kind == "reroute" else program.name) + program.suffix, issued=time)
        for one in message.initiatives
    ]
    names = {one.name for one in message.initiatives}
    latest.initiatives = [one if one.name in names else _ended(one, time) for one in latest.initiatives]
    message.advisory.notes.append(f"it takes the place of advisory {latest.advisory.number:03d}.")
    program.latest = message


def _cancel(message: Message, running: list[_Program]) -> list[Message]:
    """Returns the revisions of the programs that it ends only in part."""
    time = message.time
    assert time is not None
    running = [program for program in running if time < program.until + _SLOTS_LAST]
    if message.is_aside:  # "GS CANCELLED AT 1400Z" is not about a stop that was issued since
        running = [program for program in running if (program.latest.time or time) <= time]
    running = [one for one in running if one.latest.advisory.number == message.refers_to] or running
    if not running:
        if message.is_aside:
            words = {"gdp": "ground delay program", "ground_stop": "ground stop"}[message.kind]
            message.advisory.notes.append(f"it cancels a {words} at {message.element} that is not here.")
        else:
            message.advisory.warnings.append("what it cancels is not here, so it is left out.")
        return []
    covered = [program for program in running if message.traffic.covers(program.latest.traffic)]
    if not covered:
        message.advisory.warnings.append(
            f"it releases only some flights ({message.traffic}), so advisory "
            f"{running[-1].latest.advisory.number:03d} runs on for all that it holds."
        )
    revisions: list[Message] = []
    for program in [program for program in covered if time < program.until] or covered[-1:]:
        if not message.released:
            _end_program(program, message, time)
        elif time < program.until or message.kind != "ground_stop":
            revisions += _release(program, message, time)
    return revisions


def _release(program: _Program, message: Message, time: datetime) -> list[Message]:
    """Take some centers and airports out of a program's scope. Returns the revision, if there is one."""
    latest, one = program.latest, program.latest.initiatives[0]
    released = {same_place(code) for code in message.released}
    airports = [code for code in message.released if code not in CENTERS]
    centers = _centers_of(one)
    if isinstance(one, Scoped) and (centers or len(airports) == len(message.released)):
        kept = [code for code in centers if same_place(code) not in released]
        origins = [code for code in one.origins if same_place(code) not in released]
        if not kept and not origins and (centers or (one.origins and one.scope_nm is None)):
            _end_program(program, message, time)
            return []
        if len(kept) < len(centers) or airports:
            scope = {"centers": kept, "tier": None} if len(kept) < len(centers) else {}
            exempt = list(dict.fromkeys([*one.exempt_origins, *airports]))
            narrower = one.replace(**scope, origins=origins, exempt_origins=exempt)
            revision = replace(message, initiatives=[narrower], traffic=latest.traffic)
            _revise(revision, program)
            return [revision]
    message.advisory.warnings.append(
        f"it releases {' '.join(message.released)}, which cannot be taken out of the scope of advisory "
        f"{latest.advisory.number:03d}. That runs on for all."
    )
    return []


def _centers_of(one: Initiative) -> tuple[str, ...]:
    """Those that a program lists, or that make up its tier."""
    tier, airspace = getattr(one, "tier", None), load_airspace("us")
    if not tier:
        return getattr(one, "centers", ())
    try:
        return centers_around(airspace, center_of(airspace, one.at_airport) or "", tier)
    except InputError:
        return ()


def _end_program(program: _Program, by: Message, time: datetime) -> None:
    _end(program.latest, time)
    program.is_cancelled = True
    by.advisory.notes.append(f"it ends advisory {program.latest.advisory.number:03d} at {time:%d/%H%M}Z.")


def _end(message: Message, time: datetime | None) -> None:
    message.initiatives = [_ended(one, time) for one in message.initiatives]


def _ended(one: Initiative, time: datetime | None) -> Initiative:
    return one.replace(cancelled=max(time, one.issued) if time and one.issued else time)
