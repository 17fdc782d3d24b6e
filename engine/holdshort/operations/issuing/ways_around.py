"""Which flights can route out of one flow program without meeting another."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from holdshort.arrays import Bools, offsets, spans
from holdshort.operations.issuing.schedule import Schedule
from holdshort.operations.orders import Routes
from holdshort.scenario.initiatives import Initiative


class FlowShapes:
    """The lines and areas of all flow programs, as a bit for each issue, so that all are tested at once."""

    def __init__(self, schedule: Schedule, programs: Sequence[Sequence[Initiative]]) -> None:
        self.schedule, self.programs = schedule, programs
        self.program_of_bit = np.repeat(np.arange(len(programs)), [len(issues) for issues in programs])

    def meets_no_other(self, program: int, around: Routes, able: Bools) -> Bools:
        """The `able` flights whose way `around` enters no other shape that their usual route misses."""
        if len(self.programs) == 1 or not able.any():
            return able
        added = self._entered(around.only(able)) & ~self._entered(self.schedule.usual.only(able))
        clear = able.copy()
        clear[able] = ~(added & np.packbits(self.program_of_bit != program)).any(axis=1)
        return clear

    def _entered(self, routes: Routes) -> np.ndarray:
        """The bits of each route. None may be empty."""
        by_step = self._by_link[routes.link[spans(routes.begin, routes.end)]]
        return np.bitwise_or.reduceat(by_step, offsets(routes.end - routes.begin)[:-1])

    @cached_property
    def _by_link(self) -> np.ndarray:
        issues = [one for program in self.programs for one in program]
        eights = [issues[first : first + 8] for first in range(0, len(issues), 8)]
        return np.vstack(
            [np.packbits(list(map(self.schedule.entering, own)), axis=0) for own in eights]
        ).T.copy()
