"""What the file of a kind of initiative must provide."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Generic, TypeVar

import numpy as np

from holdshort.operations.issuing.issued import Issued
from holdshort.operations.issuing.places import Places
from holdshort.operations.issuing.schedule import Schedule
from holdshort.operations.kinds.footprints import Footprint
from holdshort.scenario.initiative_rules import issued_at
from holdshort.scenario.initiatives import (
    Initiative,
)

One = TypeVar("One", bound=Initiative)
Programs = Sequence[tuple[One, ...]]  # each program's issues, in order


class Kind(ABC, Generic[One]):
    sweeps: ClassVar[tuple[str, ...]] = ()  # what `sweep_program` may vary

    @abstractmethod
    def issue(self, issued: Issued, programs: Programs[One]) -> None:
        """Add the orders of these programs to those that have been `issued` so far."""

    @abstractmethod
    def short_title(self, one: One) -> str:
        """Such as "GDP EWR" or "20 MIT"."""

    @abstractmethod
    def summary(self, one: One) -> str:
        """What it asks, and of whom."""

    @abstractmethod
    def footprint(self, places: Places, one: One, with_scope: bool) -> Footprint:
        """Where to draw it."""

    def issued_as(self, schedule: Schedule, one: One) -> Initiative:
        """Itself, or an initiative of another kind that does its work in this scenario."""
        return one


def in_force(schedule: Schedule, programs: Programs[One]) -> list[tuple[One, float, float]]:
    """Each issue in order, when it was issued, and when it was revised or cancelled."""
    found = []
    for issues in programs:
        revised = [*(schedule.seconds(later.issued) for later in issues[1:]), np.inf]
        for one, end in zip(issues, revised, strict=True):
            found.append(
                (one, schedule.seconds(one.issued), min(end, schedule.seconds(one.cancelled, np.inf)))
            )
    return sorted(found, key=lambda entry: issued_at(entry[0]))
