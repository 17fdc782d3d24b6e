"""Ground delay programs: slots to land, rationed by schedule."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from holdshort.operations.issuing.issued import Issued
from holdshort.operations.issuing.places import Places, fault
from holdshort.operations.issuing.schedule import Schedule
from holdshort.operations.issuing.slots import Claims, Slots, ration
from holdshort.operations.kinds.footprints import (
    Footprint,
    at_airport,
)
from holdshort.operations.kinds.kind import Kind, Programs
from holdshort.operations.kinds.words import rates_words, scope_words
from holdshort.scenario.initiative_rules import label_of, note_on
from holdshort.scenario.initiatives import (
    GroundDelayProgram,
)
from holdshort.scenario.problems import quoted
from holdshort.words import listing


class GdpKind(Kind[GroundDelayProgram]):
    sweeps = ("rate", "scope_nm")

    def short_title(self, one: GroundDelayProgram) -> str:
        return f"GDP {one.airport[:8]}".rstrip()

    def summary(self, one: GroundDelayProgram) -> str:
        return f"{rates_words(one.rates)}, from {scope_words(one)}"

    def footprint(self, places: Places, one: GroundDelayProgram, with_scope: bool) -> Footprint:
        return at_airport(places, one, with_scope)

    def issue(self, issued: Issued, programs: Programs[GroundDelayProgram]) -> None:
        schedule, at = issued.schedule, defaultdict[int, list[_Span]](list)
        has_slot = np.zeros(len(issued.spared), bool)
        for issues in programs:
            first = issues[0]
            kept, notes = _rationed(schedule, issues, issued.spared.tobytes())
            # Copied, since the airlines change them.
            slots = replace(kept, issues=issues, slot=kept.slot.copy(), delay=kept.delay.copy())
            issued.notes += notes
            if len(names := list(dict.fromkeys(one.name for one in issues))) > 1:
                text = (
                    f"{listing([quoted(name) for name in names])} overlap at {first.airport}, "
                    "so each is taken as a revision of the one that was issued before it."
                )
                issued.notes.append(note_on(*issues, text=text))
            for other in issued.slots if (has_slot & slots.listed).any() else ():
                if both := (other.listed & slots.listed).sum():
                    cause = f"{quoted(other.issues[0].name)} has slots for {both:,} of its flights. Keep one."
                    raise fault(first, "airport", cause)
            has_slot |= slots.listed
            span = _Span(first, schedule.seconds(first.start), slots.slot[slots.held].max(initial=-np.inf))
            others = at[schedule.places.airport(first)]
            issued.notes += _overlaps(span, others)
            others.append(span)
            issued.slots.append(slots)


class _Span(NamedTuple):
    """How long a program delivers flights, in seconds."""

    issue: GroundDelayProgram  # its first
    start: float
    last_slot: float


def _overlaps(span: _Span, others: list[_Span]) -> Iterator[str]:
    for first, second in ((one, span) if one.start <= span.start else (span, one) for one in others):
        if first.last_slot >= second.start:
            text = (
                f"{label_of(first.issue)} has slots after {quoted(second.issue.name)} begins, so "
                "for a time they deliver both rates. Make them one program with hourly rates."
            )
            yield note_on(first.issue, second.issue, text=text)


@lru_cache(maxsize=24)
def _rationed(
    schedule: Schedule, issues: tuple[GroundDelayProgram, ...], spared: bytes
) -> tuple[Slots, list[str]]:
    """A ground delay program yields to no other, so its slots serve every trial that has it."""
    places, may_wait = schedule.places, ~np.frombuffer(spared, bool)
    due = np.where(
        schedule.instance.flights.destination == places.airport(issues[0]), schedule.arrival, np.nan
    )
    nowhere = np.full(len(due), np.nan)
    notes: list[str] = []
    claims = [Claims(due, places.in_scope(one, notes) & may_wait, nowhere) for one in issues]
    return ration(schedule, issues, claims), notes
