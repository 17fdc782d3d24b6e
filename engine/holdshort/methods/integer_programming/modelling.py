"""Pieces from which the time-indexed integer programs are written."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from holdshort.instance import Instance
from holdshort.instance.cost import delay_cost
from holdshort.instance.resources import uses
from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import OutOfTimeError

Rows = Iterator[tuple[tuple[Any, ...], Any]]  # each constraint of a family: its index and its relation


@dataclass(frozen=True, eq=False)
class ByTime:
    """Whether something has happened by period t: 0 before `first`, and the last value ever after."""

    first: int
    values: Sequence[Any]

    def __call__(self, period: int) -> Any:
        if period < self.first or not self.values:
            return 0
        return self.values[min(period - self.first, len(self.values) - 1)]

    def at(self, period: int) -> Any:
        return self(period) - self(period - 1)

    @property
    def periods(self) -> range:
        return range(self.first, self.first + len(self.values))

    @property
    def ever(self) -> Any:
        return self(self.periods.stop)

    @property
    def variables(self) -> list[Any]:
        return [value for value in self.values if not isinstance(value, int)]

    def shifted(self, periods: int) -> "ByTime":
        return ByTime(self.first + periods, self.values)

    def total(self, weights: Sequence[float]) -> Any:
        """The weight of the period in which it happens. The sum telescopes to one term a period."""
        steps = (now - later for now, later in zip(weights, [*weights[1:], 0.0], strict=True))
        return pyo.quicksum(step * value for step, value in zip(steps, self.values, strict=True) if step)

    def moments(self) -> list[int]:
        """The periods in which it happens, at the variables' present values."""
        counts = [round(value if isinstance(value, int) else value.value) for value in self.values]
        return [t for t, now, before in zip(self.periods, counts, [0, *counts], strict=False) if now > before]

    def never_falls(self, *index: Any) -> Rows:
        for period in self.periods[1:]:
            yield (*index, period), implies(self(period - 1), self(period))


def implies(first: Any, second: Any) -> Any:
    """first ≤ second; or True, which needs no row, where the first cannot happen or the second must."""
    is_given = (isinstance(first, int) and first == 0) or (isinstance(second, int) and second == 1)
    return is_given or first <= second


def summed(parts: Sequence[ByTime]) -> ByTime:
    if len(parts) == 1:
        return parts[0]
    first = min((part.first for part in parts), default=0)
    periods = range(first, max((part.periods.stop for part in parts), default=0))
    return ByTime(first, [pyo.quicksum(part(period) for part in parts) for period in periods])


def not_before(later: ByTime, earlier: ByTime, periods: int, *index: Any) -> Rows:
    """`later` happens only if `earlier` has, at least so many periods before."""
    for period in later.periods:
        yield (*index, period), implies(later(period), earlier(period - periods))


def not_after(later: ByTime, earlier: ByTime, periods: int, *index: Any) -> Rows:
    """Once `earlier` happens, `later` follows within so many periods."""
    for period in earlier.periods:
        yield (*index, period), implies(earlier(period), later(period + periods))


class Sheet:
    """A model being written. It gives up, with OutOfTimeError, once the run is over."""

    def __init__(self, name: str, instance: Instance, run: MethodRun) -> None:
        self.model = pyo.ConcreteModel(name)
        self.instance, self.run, self._written = instance, run, 0
        labels = [re.sub(r"[^A-Za-z0-9]", "_", name)[:40] for name in instance.flights.names]
        is_unique = len(set(labels)) == len(labels)
        self.labels = labels if is_unique else [f"{label}_{n}" for n, label in enumerate(labels)]

    def variable(self, family: str, index: tuple[Any, ...], most: int = 1, whole: bool = True) -> Any:
        """A new variable from 0 to `most`."""
        self._tick()
        if (variables := self.model.component(family)) is None:
            variables = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary if whole else pyo.UnitInterval)
            self.model.add_component(family, variables)
        variable = variables[index]
        if most != 1:
            variable.domain, variable.bounds = pyo.NonNegativeIntegers, (0, most)
        return variable

    def by_time(
        self, family: str, index: tuple[Any, ...], periods: range, certain: bool = False, **kind: Any
    ) -> ByTime:
        """If it is `certain` to happen, its last period needs no variable."""
        values = [self.variable(family, (*index, t), **kind) for t in (periods[:-1] if certain else periods)]
        return ByTime(periods.start, [*values, 1] if certain else values)

    def constrain(self, family: str, rows: Rows) -> None:
        """Add a family of constraints. One that holds no variable is True or False already."""
        constraints = pyo.Constraint(pyo.Any)
        self.model.add_component(family, constraints)
        for index, relation in rows:
            self._tick()
            if relation is False:
                constraints[index] = self.variable("impossible", (0,), whole=False) >= 2
            elif relation is not True:
                constraints[index] = relation

    def _tick(self) -> None:
        self._written += 1
        if self._written % 2000 == 0 and self.run.is_over:
            raise OutOfTimeError


class Loads:
    """What each capacity cell may be asked to carry."""

    def __init__(self, instance: Instance, outcome: int = 0) -> None:
        self.instance = instance
        self.capacity = instance.resources.capacity[outcome].tolist()
        self._overshoot = instance.resources.overshoot.tolist()
        self._terms: dict[tuple[int, int], list[Any]] = defaultdict(list)
        self._most: dict[tuple[int, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, flight: int, resource: int, period: int, term: Any, amount: float = 1.0) -> None:
        if self.capacity[resource][period] < float("inf"):
            self._terms[resource, period].append(term if amount == 1 else amount * term)
            self._most[resource, period][flight] = amount

    def add_runways(self, flight: int, airborne: ByTime, landed: ByTime) -> None:
        flights, resources = self.instance.flights, self.instance.resources
        for use, airport, done in [
            (resources.takeoff_use, flights.origin[flight], airborne),
            (resources.landing_use, flights.destination[flight], landed),
        ]:
            for resource, amount in uses(use, airport):
                for period in done.periods:
                    self.add(flight, resource, period, done.at(period), amount)

    def rows(self, kinds: Iterable[str], *index: Any) -> Rows:
        """A cell that has room for every flight that can reach it needs no row."""
        kind, wanted = self.instance.resources.kind, set(kinds)
        for (resource, period), terms in self._terms.items():
            room = self.capacity[resource][period] + self._overshoot[resource]
            if kind[resource] in wanted and sum(self._most[resource, period].values()) > room:
                yield (*index, resource, period), pyo.quicksum(terms) <= room


def most_late(instance: Instance, flight: int) -> int:
    return instance.max_air_delay if instance.flights.exempt[flight] else instance.max_delay


def flight_cost(instance: Instance, flight: int, airborne: ByTime, landed: ByTime) -> Any:
    """All lateness is charged as air delay, and the take-off corrects that. It is 0 if not flown."""
    flights = instance.flights
    ground, air, long_delay = map(float, flights.delay_rates(flight))
    held = [period - int(flights.departure[flight]) for period in airborne.periods]
    late = [period - int(flights.on_time[flight]) for period in landed.periods]
    on_landing = [delay_cost(ground, air, long_delay, 0, periods) for periods in late]
    return airborne.total([(ground - air) * periods for periods in held]) + landed.total(on_landing)
