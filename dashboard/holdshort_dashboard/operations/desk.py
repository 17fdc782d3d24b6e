"""What every tab of the page works with: the day, its initiatives, and what they come to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from holdshort import InputError, Scenario
from holdshort.instance import Instance, instance_of
from holdshort.operations import Applied, apply_initiatives
from holdshort.scenario import Initiative, is_about
from holdshort_dashboard.operations.draft import LABELS
from holdshort_dashboard.state import Workspace
from holdshort_dashboard.widgets.errors import error_text

TAB, AIRLINES = "operations_tab", "operations_airlines"
Initiatives = tuple[Initiative, ...]


@lru_cache(maxsize=4)
def applied_to(day: Scenario, initiatives: Initiatives, airlines: bool) -> Applied:
    return apply_initiatives(day, initiatives, airlines=airlines)


@dataclass(frozen=True)
class Desk:
    """`day` is the scenario less its initiatives. It outlives their edits, so what follows from it is cached.

    `applied` is None if they cannot be applied, and `problem` then says why, as it does if there is no plan.
    """

    work: Workspace
    day: Scenario
    initiatives: Initiatives
    airlines: bool
    applied: Applied | None
    problem: str
    outcome: int = 0

    @property
    def instance(self) -> Instance:
        return instance_of(self.day)

    @property
    def with_none(self) -> Applied:
        return applied_to(self.day, (), False)

    def change(self, initiatives: Sequence[Initiative], label: str, new: Initiative | None = None) -> None:
        """Edit the scenario. Raises InputError if they contradict each other, or `new` cannot be applied."""
        scenario = self.work.scenario.replace(initiatives=tuple(initiatives))
        try:
            applied_to(self.day, scenario.initiatives, self.airlines)
        except InputError as error:
            # Another's fault must not keep this one from being mended.
            if new and (self.applied is not None or any(is_about(one, new) for one in error.problems)):
                raise
        self.work.edit(scenario, label)

    def put(self, old: Initiative | None, new: Initiative, label: str) -> None:
        """Add `new`, or put it in the place of `old`. A new name goes to all the issues of its program."""
        if old is None or old not in self.initiatives:
            return self.change([*self.initiatives, new], label, new)
        others = [one.replace(name=new.name) if one.name == old.name else one for one in self.initiatives]
        others[self.initiatives.index(old)] = new
        return self.change(others, label, new)

    def drop(self, *dropped: Initiative) -> None:
        self.change([one for one in self.initiatives if one not in dropped], f"Drop {dropped[0].name}")


def desk_of(work: Workspace, airlines: bool) -> Desk:
    scenario, day = work.scenario, work.cache.get("operations day")
    if day is None or not day.is_same_day(scenario):
        day = work.cache["operations day"] = (
            scenario.replace(initiatives=()) if scenario.initiatives else scenario
        )
    airlines = airlines and bool(scenario.initiatives)
    try:
        applied = applied_to(day, scenario.initiatives, airlines)
    except InputError as error:
        return Desk(work, day, scenario.initiatives, airlines, None, error_text(error, LABELS))
    problem = "" if applied.plan else applied.result.message
    return Desk(work, day, scenario.initiatives, airlines, applied, problem)
