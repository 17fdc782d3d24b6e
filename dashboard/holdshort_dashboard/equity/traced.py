"""The frontiers that a tab has traced. It makes no Streamlit calls."""

import secrets
from collections.abc import Iterator
from typing import NamedTuple

from holdshort import Frontier, Scenario
from holdshort_dashboard.state import Topic, Workspace

MOST_KEPT = 12


class Listed(NamedTuple):
    """What a menu needs of a frontier, which is far quicker to read than its plans."""

    key: str
    name: str
    lineage: str
    measure: str
    points: int


class Traced(NamedTuple):
    key: str
    name: str
    scenario: Scenario
    lineage: str
    frontier: Frontier
    gap: float
    newest: int | None = None  # the point that a click has just added

    def is_for(self, scenario: Scenario) -> bool:
        """A frontier sets the measure and the weights itself, so a change to those leaves it true."""
        own = self.frontier.equity
        caps = scenario.equity.without_trade.replace(measure=own.measure, pool_below=own.pool_below)
        return caps == own and self.scenario.is_same_day(scenario, but=("equity",))


LISTED = Topic("frontiers", tuple[Listed, ...], "The list of frontiers")  # oldest first
TRACED = Topic("frontier", Traced, "A frontier")


def listed(work: Workspace) -> tuple[Listed, ...]:
    return work.recall(LISTED) or ()


def next_name(work: Workspace) -> str:
    """A number, and the edit that sets this frontier apart from the scenario's earlier ones."""
    number = max((int(one.name.partition(".")[0]) for one in listed(work)), default=0) + 1
    last = next(_of_lineage(work), None)
    is_edit = last is not None and not last.scenario.is_same_day(work.scenario)
    return f"{number}. {work.undo_label if is_edit and work.undo_label else work.scenario.name}"


def keep_frontier(work: Workspace, traced: Traced) -> None:
    """Under a new key, in place of the one that has `traced.key`, if there is one."""
    old, new = traced.key, traced._replace(key=secrets.token_hex(4))
    entry = Listed(new.key, new.name, new.lineage, new.frontier.equity.measure, len(new.frontier.points))
    entries = [entry if one.key == old else one for one in listed(work)]
    entries += [] if entry in entries else [entry]
    work.keep(TRACED.of(new.key), new)
    work.keep(LISTED, tuple(entries[-MOST_KEPT:]))
    for key in [old, *(one.key for one in entries[:-MOST_KEPT])]:
        work.keep(TRACED.of(key), None)


def latest_frontier(work: Workspace) -> Traced | None:
    """The latest of this very scenario, else of an earlier edit of it."""
    current = (one for one in _of_lineage(work) if one.is_for(work.scenario))
    return next(current, None) or next(_of_lineage(work), None)


def _of_lineage(work: Workspace) -> Iterator[Traced]:
    for one in reversed(listed(work)):
        if one.lineage == work.lineage and (traced := work.recall(TRACED.of(one.key))):
            yield traced
