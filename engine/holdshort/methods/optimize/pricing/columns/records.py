"""Converting between plans and records. `outcomes` are each branch's first and last."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Ints, offsets, spans
from holdshort.instance import Instance
from holdshort.methods.optimize.pricing.columns.table import BRANCH, FLIGHT, HEADER, LANDING, N_STEPS, TAKEOFF
from holdshort.methods.optimize.pricing.inputs.blocks import Blocks
from holdshort.plan.plan import Plan
from holdshort.runtime.compiled import inlined, kernel


class _Rows(NamedTuple):
    """A plan's arrays, by outcome × flights + flight."""

    takeoff: Ints
    landing: Ints
    step_start: Ints
    link: Ints
    leave: Ints


def entries(record: Ints) -> Ints:
    """Where each entry of joined records begins."""
    found = np.empty(len(record) // HEADER, np.int64)
    return found[: _entries(record, found)]


def records_of(plan: Plan, blocks: Blocks, outcomes: Ints) -> tuple[Ints, Ints]:
    """Where each block's record begins, and the records.

    A flight has one entry for each of the largest branches in whose outcomes it does the same.
    """
    arrays = plan.takeoff, plan.landing, plan.step_start, plan.step_link, plan.step_exit
    rows = _Rows(*(np.ascontiguousarray(one, np.int64).ravel() for one in arrays))
    record = np.empty(HEADER * len(rows.takeoff) + 2 * len(rows.link), np.int32)
    start = np.zeros(len(blocks) + 1, np.int64)
    rotation_start = plan.instance.flights.rotation_start.astype(np.int64)
    _write(rows, blocks.rotation, blocks.branch, rotation_start, outcomes, start, record)
    return start, record[: start[-1]]


def plan_of(instance: Instance, record: Ints, outcomes: Ints) -> Plan:
    """Of one record for each block."""
    found = entries(record)
    first, last = outcomes[record[found + BRANCH]].T
    found = np.repeat(found, last + 1 - first)
    entry = np.empty((instance.forecast.n_outcomes, len(instance.flights)), np.int64)
    entry[spans(first, last + 1), record[found + FLIGHT]] = found
    takeoff, landing, n_steps = (
        record[entry + field].astype(np.int64) for field in (TAKEOFF, LANDING, N_STEPS)
    )
    step_start = offsets(n_steps.ravel())
    link, leave = np.empty(step_start[-1], np.int64), np.empty(step_start[-1], np.int64)
    _read_steps(record, entry.ravel(), step_start, link, leave)
    return Plan.from_exits(instance, takeoff, landing, n_steps.ravel(), link, leave)


@kernel
def _entries(record: Ints, found: Ints) -> int:
    at = count = 0
    while at < len(record):
        found[count] = at
        count += 1
        at += HEADER + 2 * record[at + N_STEPS]
    return count


@kernel
def _read_steps(record: Ints, entry: Ints, step_start: Ints, link: Ints, leave: Ints) -> None:
    for row in range(len(entry)):
        at = entry[row] + HEADER
        for step in range(step_start[row], step_start[row + 1]):
            link[step], leave[step] = record[at], record[at + 1]
            at += 2


@kernel
def _write(
    rows: _Rows, rotations: Ints, roots: Ints, rotation_start: Ints, outcomes: Ints, start: Ints, record: Ints
) -> None:
    at, n_flights = 0, rotation_start[-1]
    for block, root in enumerate(roots):
        for flight in range(rotation_start[rotations[block]], rotation_start[rotations[block] + 1]):
            branch, outcome = root, outcomes[root, 0]
            while outcome <= outcomes[root, 1]:  # branches are numbered depth first
                row, count = outcome * n_flights + flight, outcomes[branch, 1] + 1 - outcome
                if outcomes[branch, 0] == outcome and _are_alike(rows, row, count, n_flights):
                    record[at + BRANCH], record[at + FLIGHT] = branch, flight
                    record[at + TAKEOFF], record[at + LANDING] = rows.takeoff[row], rows.landing[row]
                    record[at + N_STEPS] = rows.step_start[row + 1] - rows.step_start[row]
                    at += HEADER
                    for step in range(rows.step_start[row], rows.step_start[row + 1]):
                        record[at], record[at + 1] = rows.link[step], rows.leave[step]
                        at += 2
                    outcome += count
                branch += 1
        start[block + 1] = at


@inlined
def _are_alike(rows: _Rows, row: int, count: int, n_flights: int) -> bool:
    """This row's flight, in so many outcomes from its own."""
    begin, n_steps = rows.step_start[row], rows.step_start[row + 1] - rows.step_start[row]
    is_same = True
    for other in range(row + n_flights, row + count * n_flights, n_flights):
        is_same &= rows.takeoff[other] == rows.takeoff[row] and rows.landing[other] == rows.landing[row]
        is_same &= rows.step_start[other + 1] - rows.step_start[other] == n_steps
        for step in range(n_steps if is_same else 0):
            own, theirs = begin + step, rows.step_start[other] + step
            is_same &= rows.link[own] == rows.link[theirs] and rows.leave[own] == rows.leave[theirs]
    return is_same
