"""A plan from its two tables, whoever wrote them."""

import numpy as np
import pandas as pd

from holdshort.arrays import Bools, Ints, offsets
from holdshort.instance import Instance
from holdshort.plan.checking.rules import check, each
from holdshort.plan.checking.stated import flight_misstatements
from holdshort.plan.plan import CANCELLED, Plan

TRUTH = {"true": 1, "1": 1, "yes": 1, "false": 0, "0": 0, "no": 0}


def plan_from_tables(
    instance: Instance, flights: pd.DataFrame, trajectories: pd.DataFrame
) -> tuple[Plan | None, list[str]]:
    """The plan and every rule that it breaks. There is no plan if the tables cannot be read as one.

    Cells may be text or typed, and rows may come in any order. Rows are numbered as in a CSV file.
    """
    problems: list[str] = []
    listed = _Table("flights.csv", flights, instance, problems)
    flown = _Table("trajectories.csv", trajectories, instance, problems)
    listed.require("flight", "cancelled", "takeoff", "landing")
    flown.require("flight", "from", "to", "sector", "enter", "exit")
    if problems:
        return None, problems

    names, outcomes = instance.flights.names, instance.forecast.outcomes
    size = len(outcomes) * len(names)
    place = listed.places()
    truth = listed.text("cancelled").str.strip().str.lower().map(TRUTH)
    listed.reject(truth.isna().to_numpy(), "cancelled", "is neither true nor false")
    flies, cancelled = (truth == 0).to_numpy(), (truth == 1).to_numpy()
    times = [listed.periods(column, flies) for column in ("takeoff", "landing")]
    listed.reject(pd.Index(place).duplicated() & (place >= 0), "flight", "is listed twice")
    problems += each(
        np.bincount(place[place >= 0], minlength=size) == 0,
        lambda at: (
            f"flights.csv has no row for flight {names[at % len(names)]}"
            + (f' in outcome "{outcomes[at // len(names)]}".' if outcomes[0] else ".")
        ),
    )

    follows, is_given = listed.numbers("follows", names), (listed.text("follows") != "").to_numpy()
    listed.reject(is_given & (follows < 0), "follows", "is not in the scenario")

    owner = flown.places()
    enter, leave = (flown.periods(column, np.ones(len(owner), bool)) for column in ("enter", "exit"))
    link = _links(flown, leave - enter)
    flown.reject(np.isin(owner, place[cancelled]) & (owner >= 0), "flight", "is cancelled, yet flies a link")
    if problems:
        return None, problems

    takeoff, landing = (
        np.where(flies, periods, CANCELLED)[np.argsort(place)].reshape(len(outcomes), len(names))
        for periods in times
    )
    order = np.lexsort((enter, owner))
    start = offsets(np.bincount(owner, minlength=size))
    follows = np.where(is_given, follows, instance.flights.previous[place % len(names)])
    swaps = follows[np.argsort(place)].reshape(takeoff.shape) if is_given.any() else None
    plan = Plan(instance, takeoff, landing, start, link[order], enter[order], leave[order], swaps)
    return plan, check(plan) or list(flight_misstatements(plan, listed.table, place))


class _Table:
    """Reads one table's columns, and adds what is wrong with them to `problems`."""

    def __init__(self, name: str, table: pd.DataFrame, instance: Instance, problems: list[str]) -> None:
        self.name, self.instance, self.problems = name, instance, problems
        self.table = table.loc[:, ~table.columns.duplicated()]

    def require(self, *columns: str) -> None:
        needed = [*columns, *(["outcome"] if self.instance.forecast.n_outcomes > 1 else [])]
        if len(self.table):
            self.problems += [f'{self.name} has no column "{c}".' for c in needed if c not in self.table]

    def text(self, column: str) -> pd.Series:
        if column not in self.table:
            return pd.Series("", index=self.table.index, dtype=str)
        return self.table[column].astype(str).fillna("")

    def reject(self, rows: Bools, column: str, cause: str) -> None:
        if rows.any():
            cells = self.text(column)
            self.problems += each(
                rows, lambda row: f'{self.name}, row {row + 2}: {column} "{cells.iloc[row]}" {cause}.'
            )

    def numbers(self, column: str, names: pd.Index) -> Ints:
        """Each cell's position among `names`, or −1."""
        codes, distinct = pd.factorize(self.text(column))
        return np.asarray(names.get_indexer(distinct)[codes], np.int64)

    def places(self) -> Ints:
        """outcome × flights + flight for each row, or −1."""
        names, outcomes = self.instance.flights.names, self.instance.forecast.outcomes
        flight, outcome = self.numbers("flight", names), self.numbers("outcome", pd.Index(outcomes))
        if len(outcomes) == 1:
            outcome[(self.text("outcome") == "").to_numpy()] = 0
        self.reject(flight < 0, "flight", "is not in the scenario")
        self.reject(outcome < 0, "outcome", "is not an outcome of the scenario's forecast")
        return np.where((flight < 0) | (outcome < 0), -1, outcome * len(names) + flight)

    def periods(self, column: str, needed: Bools) -> Ints:
        clock = self.instance.clock
        is_typed = column in self.table and self.table[column].dtype.kind == "M"
        cells = self.table[column] if is_typed else self.text(column)
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        times = pd.DatetimeIndex(pd.to_datetime(distinct, utc=True, format="ISO8601", errors="coerce"))
        seconds = (times.as_unit("ms") - pd.Timestamp(clock.start).as_unit("ms")).total_seconds()
        periods = seconds.to_numpy(float)[codes] / (60 * clock.period_minutes)
        self.reject(needed & np.isnan(periods), column, "is not an ISO 8601 time")
        periods = np.nan_to_num(periods)
        self.reject(needed & (periods < 0), column, "is before the scenario's start")
        self.reject(needed & (periods % 1 != 0), column, "is not the beginning of a period")
        return periods.astype(np.int64)


def _links(flown: _Table, spent: Ints) -> Ints:
    """Each row's link. Of several with the same ends and sector, the quickest that allows the time spent."""
    network = flown.instance.network
    sectors = pd.Index(["", *network.sectors])

    def key(source: Ints, target: Ints, sector: Ints) -> Ints:
        return (source.astype(np.int64) * len(network.nodes) + target) * len(sectors) + sector

    keys = key(network.source, network.target, network.sector + 1)
    order = np.lexsort((network.min_periods, keys))
    parts = [flown.numbers(end, network.nodes) for end in ("from", "to")] + [flown.numbers("sector", sectors)]
    wanted = np.where(np.min(parts, axis=0) < 0, -1, key(*parts))
    first, end = np.searchsorted(keys[order], wanted), np.searchsorted(keys[order], wanted, "right")
    if (first == end).any():
        source, target, sector = (flown.text(column).tolist() for column in ("from", "to", "sector"))
        flown.problems += each(
            first == end,
            lambda row: (
                f"{flown.name}, row {row + 2}: the network has no link {source[row]}>{target[row]} "
                + (f'in sector "{sector[row]}".' if sector[row] else "outside every sector.")
            ),
        )
        return first
    link = order[first]
    for rank in reversed(range((end - first).max(initial=0))):
        other = order[np.minimum(first + rank, end - 1)]
        fits = (network.min_periods[other] <= spent) & (spent <= network.max_periods[other])
        link = np.where(fits, other, link)
    return link
