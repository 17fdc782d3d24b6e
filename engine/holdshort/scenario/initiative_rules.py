"""Which initiatives are issues of one program, and which cannot stand together."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from holdshort.errors import Message
from holdshort.scenario.ceilings import require_at_most
from holdshort.scenario.initiatives import GroundDelayProgram, Initiative
from holdshort.scenario.problems import quoted

_BEFORE_THE_DAY = datetime.min.replace(tzinfo=UTC)


def label_of(initiative: Initiative) -> str:
    """How a message begins that is about one initiative."""
    return f"Initiative {quoted(initiative.name)}"


class Note(Message):
    """A sentence that names one or more initiatives in its own words. `subjects` are their labels."""

    subjects: tuple[str, ...] = ()


def note_on(*initiatives: Initiative, text: str, code: str = "") -> Note:
    note = Note(text, code=code)
    note.subjects = tuple(map(label_of, initiatives))
    return note


def is_about(message: str, initiative: Initiative) -> bool:
    """Whether a note, a warning or a problem concerns this initiative."""
    if isinstance(message, Note):
        return label_of(initiative) in message.subjects
    return isinstance(message, Message) and message.subject == label_of(initiative)


def issued_at(initiative: Initiative) -> datetime:
    return initiative.issued or _BEFORE_THE_DAY


def programs_of(initiatives: Sequence[Initiative]) -> list[tuple[Initiative, ...]]:
    """Each program's issues, in the order in which they were issued.

    They share a name. A ground delay program also revises one that is still running at its airport.
    """
    joined_to = {initiative.name: initiative.name for initiative in initiatives}

    def program_of(name: str) -> str:
        while joined_to[name] != name:
            joined_to[name] = joined_to[joined_to[name]]
            name = joined_to[name]
        return name

    for first, second in _rival_programs(initiatives):
        joined_to[program_of(second.name)] = program_of(first.name)
    issues: dict[str, list[Initiative]] = {}
    for initiative in initiatives:
        issues.setdefault(program_of(initiative.name), []).append(initiative)
    return [tuple(sorted(own, key=issued_at)) for own in issues.values()]


def contradictions(initiatives: Sequence[Initiative]) -> list[str]:
    """A sentence for each initiative that cannot be followed beside another, whatever the scenario."""
    require_at_most("initiatives", len(initiatives), "initiatives.toml", "The list of initiatives")
    found = []
    first_named: dict[str, Initiative] = {}
    issued_together: dict[datetime | None, list[Initiative]] = {}
    seen = set()
    for second in initiatives:
        first = first_named.setdefault(second.name, second)
        issued_together.setdefault(second.issued, []).append(second)
        if first.kind != second.kind or first.at_airport != second.at_airport:
            found.append(
                f"{label_of(first)}: two initiatives have this name, so one would revise the other, "
                "but their kind or airport differs. Rename one."
            )
        elif (second.name, second.issued) in seen:
            found.append(
                f"{label_of(first)}: two initiatives have this name and the same "
                + Message("issued", "time of issue")
                + ". "
                "Issue a revision later, or give another initiative its own name."
            )
        seen.add((second.name, second.issued))
    found += [
        f"{label_of(first)} and {quoted(second.name)} both give out slots at {first.airport} from "
        f"{max(first.start, second.start):%H:%M}Z. Keep one, end one where the other starts, or issue one "
        "later so that it revises the other."
        for together in issued_together.values()
        for first, second in _rival_programs(together)
    ]
    return list(dict.fromkeys(found))


def _rival_programs(
    initiatives: Sequence[Initiative],
) -> Iterator[tuple[GroundDelayProgram, GroundDelayProgram]]:
    """Ground delay programs under different names that cover some of the same time at one airport.

    Each is paired only with the one that ends last of those that began before it. That links them all.
    """
    programs = (one for one in initiatives if isinstance(one, GroundDelayProgram))
    last_to_end: dict[str, GroundDelayProgram] = {}
    for second in sorted(programs, key=lambda one: one.start):
        first = last_to_end.setdefault(second.airport.upper(), second)
        if first.name != second.name and second.start < first.until:
            yield first, second
        if second.until > first.until:
            last_to_end[second.airport.upper()] = second
