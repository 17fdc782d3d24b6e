"""What initiatives assigned, as tables."""

from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from holdshort.arrays import Bools, Floats, Ints, offsets
from holdshort.operations.controllers.facility import Spacing
from holdshort.operations.day import Trial
from holdshort.operations.issuing.issued import Issued
from holdshort.plan.plan import Plan


class _SlotList(NamedTuple):
    """The rows of one program or ground stop. Times are in seconds."""

    names: list[str]
    kind: str
    flights: Ints
    due: Floats
    delay: Floats
    slot: Floats
    exempt: Bools


def slots_table(issued: Issued) -> pd.DataFrame:
    """A row for each flight of each program and ground stop, in order of `cta`.

    An exempt flight keeps its times, and `slot` is the slot that it takes up. For a flow program, `cta` is
    the time of entry. A flight that routed out or was cancelled by its carrier has no row.
    """
    schedule, given = issued.schedule, {one.name: one.kind for one in issued.initiatives}
    by_gdp, gdp_delay = issued.timed_by_gdp(), issued.gdp_delay()
    none = np.zeros(0)
    lists = [_SlotList([], "", np.zeros(0, np.int64), none, none, none, np.zeros(0, bool))]
    for slots in issued.slots:
        flights, kind = np.flatnonzero(slots.listed & ~issued.cancelled), given[slots.issues[0].name]
        delay = slots.delay if slots.are_for_landing else np.where(by_gdp, gdp_delay, slots.delay)
        names = [slots.issues[number].name for number in slots.issue[flights].tolist()]
        slot = np.where(slots.released, np.nan, slots.slot)[flights]
        lists.append(
            _SlotList(names, kind, flights, slots.due[flights], delay[flights], slot, slots.exempt[flights])
        )
    for stop, flights, periods in issued.stopped():
        delay = (periods * schedule.period - schedule.departure[flights])[~issued.cancelled[flights]]
        flights = flights[~issued.cancelled[flights]]
        names, due = [stop.name] * len(flights), schedule.arrival[flights]
        slot, exempt = np.full(len(flights), np.nan), np.zeros(len(flights), bool)
        lists.append(_SlotList(names, stop.kind, flights, due, delay, slot, exempt))
    table = _joined(issued, lists)
    is_last = ~table.duplicated(["initiative", "flight"], keep="last")  # a stop that was extended
    return table[is_last].reset_index(drop=True)


def programs_table(trial: Trial) -> pd.DataFrame:
    """A row for each initiative, in their order: the flights whose last orders from its program it gave.

    Its delays are those that it assigned, in minutes, over the flights that are not exempt.
    """
    issued, instance = trial.issued, trial.flying.instance
    minutes, schedule = instance.clock.period_minutes, issued.schedule
    delays: dict[tuple[str, datetime | None], Floats] = {}
    counts: dict[tuple[str, datetime | None], tuple[int, int]] = {}
    for slots in issued.slots:
        for number, issue in enumerate(slots.issues):
            own = (slots.issue == number) & ~issued.cancelled
            delays[issue.name, issue.issued] = slots.delay[own & slots.held] / 60
            counts[issue.name, issue.issued] = (
                (own & slots.listed & slots.exempt).sum(),
                (own & slots.routed_out).sum(),
            )
    for stop, flights, periods in issued.stopped():
        delays[stop.name, stop.issued] = (periods * schedule.period - schedule.departure[flights]) / 60
    for number, (mit, spacing) in enumerate(issued.spacings, len(instance.resources)):
        is_spaced = trial.flying.state.blocked_by == number
        expected = instance.forecast.probability @ np.where(is_spaced, trial.flying.controlled, 0)
        delays[mit.name, mit.issued] = (
            expected[is_spaced.any(axis=0) | _passing(trial.flying.plan, spacing)] * minutes
        )
    longer = (issued.routes.totals(instance.network.min_periods) - instance.flights.fastest) * minutes
    rows = []
    for number, one in enumerate(issued.initiatives):
        own = delays.get((one.name, one.issued), longer[issued.rerouted_by == number])
        exempt, routed_out = counts.get((one.name, one.issued), (0, 0))
        figures = own.sum(), own.max(initial=0), own.mean() if len(own) else 0
        rows.append((one.name, one.kind, len(own) + exempt, exempt, routed_out, *np.round(figures, 1)))
    figure_names = ["total_delay_minutes", "max_delay_minutes", "average_delay_minutes"]
    return pd.DataFrame(
        rows, columns=["initiative", "kind", "flights", "exempt", "routed_out", *figure_names]
    )


def _passing(plan: Plan, spacing: Spacing) -> Bools:
    """By flight: it passes while the spacing is in force, in some outcome."""
    step = np.isin(plan.step_link, spacing.links) & np.isfinite(spacing.capacity)[plan.step_enter]
    passes = np.diff(offsets(step.astype(np.int64))[plan.step_start]).reshape(plan.takeoff.shape)
    return passes.any(axis=0) & spacing.flights


def _joined(issued: Issued, lists: list[_SlotList]) -> pd.DataFrame:
    schedule, of = issued.schedule, issued.schedule.instance.flights
    nodes = schedule.instance.network.nodes
    names, kinds, *columns = zip(*lists, strict=True)
    flights, due, delay, slot, exempt = map(np.concatenate, columns)
    number = np.repeat(np.arange(len(lists)), [len(own) for own in names])
    table = pd.DataFrame(
        {
            "list": number,
            "initiative": pd.Index([name for own in names for name in own], dtype="str"),
            "flight": of.names[flights],
            "edct": schedule.times(schedule.departure[flights] + delay),
            "cta": schedule.times(due + delay),
            "exempt": exempt,
            "delay_minutes": np.round(delay / 60, 2),
            "slot": schedule.times(slot),
            "kind": pd.Index(kinds, dtype="str")[number],
            "carrier": of.carriers[of.carrier[flights]],
            "origin": nodes[of.origin[flights]],
            "destination": nodes[of.destination[flights]],
        }
    )
    return table.sort_values(["list", "cta", "flight"]).drop(columns="list")
