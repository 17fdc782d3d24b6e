"""The table of kinds, and all the initiatives issued together."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from holdshort.errors import InputError
from holdshort.operations.issuing.issued import Issued
from holdshort.operations.issuing.schedule import Schedule
from holdshort.operations.kinds.afp import AfpKind
from holdshort.operations.kinds.gdp import GdpKind
from holdshort.operations.kinds.ground_stop import GroundStopKind
from holdshort.operations.kinds.kind import Kind, One, Programs
from holdshort.operations.kinds.mit import MitKind
from holdshort.operations.kinds.reroute import RerouteKind
from holdshort.operations.orders import latest_landings
from holdshort.scenario.initiative_rules import contradictions, programs_of
from holdshort.scenario.initiatives import Initiative, entry_for
from holdshort.words import listing

# In the order in which they are issued: each kind starts from the orders of those above it.
TABLE: dict[str, Kind[Any]] = {
    "reroute": RerouteKind(),
    "gdp": GdpKind(),
    "afp": AfpKind(),
    "ground_stop": GroundStopKind(),
    "mit": MitKind(),
}


def kind_of(one: One) -> Kind[One]:
    """Raises UnsupportedError for a kind that the table lacks."""
    return entry_for(TABLE, one.kind)


def short_title(one: Initiative) -> str:
    return kind_of(one).short_title(one)


def summary_of(one: Initiative) -> str:
    return kind_of(one).summary(one)


def sweeps_of(one: Initiative) -> tuple[str, ...]:
    return kind_of(one).sweeps


def issue(schedule: Schedule, initiatives: Sequence[Initiative]) -> Issued:
    """What the initiatives tell the flights.

    A leg that brings an exempt flight's aircraft is exempt too, if it would otherwise bring it late.
    """
    if found := contradictions(initiatives):
        raise InputError(found)
    instance, flights = schedule.instance, schedule.instance.flights
    latest = latest_landings(instance, flights.previous[None])
    is_feeder = (latest < flights.on_time + instance.max_delay) & ~flights.exempt
    spared, turns = np.zeros(len(flights), bool), _turns(schedule, initiatives)
    while True:
        issued = Issued.before_any(schedule, tuple(initiatives), spared)
        for kind, programs in turns:
            kind.issue(issued, programs)
        too_late = is_feeder & ~spared & (issued.due() - flights.departure > latest - flights.on_time)
        if not too_late.any():
            break
        spared |= too_late
    if spared.any():
        names = listing(flights.names[spared].tolist())
        issued.notes.append(f"Exempt, so as to bring the aircraft of an exempt flight in time: {names}.")
    issued.notes[:] = dict.fromkeys(issued.notes)
    return issued


def _turns(
    schedule: Schedule, initiatives: Sequence[Initiative]
) -> list[tuple[Kind[Initiative], Programs[Initiative]]]:
    """Who is issued when: each kind in the order of the table, with all its programs."""
    turns: dict[Kind[Initiative], list[tuple[Initiative, ...]]] = {kind: [] for kind in TABLE.values()}
    for issues in sorted(programs_of(initiatives), key=lambda own: list(turns).index(kind_of(own[0]))):
        program = tuple(kind_of(one).issued_as(schedule, one) for one in issues)
        turns[kind_of(program[0])].append(program)
    return [(kind, programs) for kind, programs in turns.items() if programs]
