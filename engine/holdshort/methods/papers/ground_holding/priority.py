"""The priority heuristic (chapter 3): period by period, each airport lands the front of its queue."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.errors import InputError
from holdshort.instance import Instance
from holdshort.methods.papers.ground_holding.problem import GroundHolding
from holdshort.methods.run import Answer, MethodRun

RULES = ("H", "D", "N", "I")


class Waiting(NamedTuple):
    """A flight in a queue. `inherited` is what its aircraft's next flight would lose if it landed now."""

    flight: str
    delay: int
    continues: bool
    inherited: int
    priority: int


class Swap(NamedTuple):
    """`flight` takes the slot that `other` had in `earlier_period`, and `other` lands now."""

    flight: str
    earlier_period: int
    other: str


class Step(NamedTuple):
    """One airport in one period. `delays` are those of the flights that the step lands or moves."""

    period: int
    airport: str
    capacity: float
    queue: tuple[Waiting, ...]
    landed: tuple[str, ...]
    swaps: tuple[Swap, ...]
    delays: dict[str, int]


def priority_of(rule: str, delay: int, continues: bool, inherited: int, max_delay: int) -> int:
    """Section 3.4. The higher goes first."""
    if rule == "I":
        return continues + 2 * min(max_delay, continues * inherited) + 2 * max_delay * min(max_delay, delay)
    if rule == "N":
        return delay + continues
    if rule == "H" and delay <= max_delay / 2:
        return delay + continues * math.ceil((max_delay + 1) / 2)
    if rule in ("D", "H"):
        return 2 * delay + continues
    raise InputError(f'There is no priority rule "{rule}". Choose from {", ".join(RULES)}.')


def priority(instance: Instance, run: MethodRun) -> Answer:
    """It proves nothing: where it breaks the delay limit, another method may still find a plan."""
    run.report("Landing flights by priority")
    problem = GroundHolding(instance)
    queues = Queues(problem, run.options["rule"], run.options["swaps"])
    delay = queues.assign()
    late = np.flatnonzero(delay > problem.most_ground)
    details = {"swaps": queues.n_swaps, "over_the_limit": len(late)}
    if not len(late):
        return Answer(plan=problem.plan(delay), details=details)
    worst = late[np.argmax(delay[late])]
    return Answer(
        message=f"Rule {queues.rule} holds {len(late):,} of the flights for longer than is allowed: "
        f"{instance.flights.names[worst]} for {delay[worst] * instance.clock.period_minutes} minutes. "
        "Another rule or method may find a plan.",
        details=details,
    )


def priority_steps(instance: Instance, rule: str = "H", swaps: bool = True) -> list[Step]:
    """What the heuristic does, for each period and airport with a queue, in order."""
    steps: list[Step] = []
    Queues(GroundHolding(instance), rule, swaps).assign(steps)
    return steps


class Queues:
    """One pass of Table 3.1. `capacity`, by airport and period, replaces the scenario's arrival capacity."""

    def __init__(
        self, problem: GroundHolding, rule: str, swaps: bool, capacity: Floats | None = None
    ) -> None:
        flights = problem.instance.flights
        self.instance, self.rule, self.swaps = problem.instance, rule, swaps
        self.capacity = (problem.arrival_capacity if capacity is None else capacity).tolist()
        self.limit = problem.instance.max_delay
        self.scheduled: list[int] = flights.on_time.tolist()
        self.airport: list[int] = flights.destination.tolist()
        self.slack: list[int] = problem.slack.tolist()
        self.most: list[int] = problem.most_ground.tolist()
        self.continues = [slack < self.limit for slack in self.slack]
        self.inherited = [0] * len(flights)
        self.delay = [0] * len(flights)
        self.n_swaps = 0
        self._waiting: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._landed: dict[tuple[int, int], list[int]] = defaultdict(list)

    def assign(self, steps: list[Step] | None = None) -> Ints:
        """Each flight's delay, which may be over its limit. Nothing limits landings after the horizon."""
        for f, (period, airport) in enumerate(zip(self.scheduled, self.airport, strict=True)):
            if not (f and self.continues[f - 1]):
                self._waiting[period][airport].append(f)
        while self._waiting:
            period = min(self._waiting)
            for airport, queue in sorted(self._waiting.pop(period).items()):
                self._serve(period, airport, queue, steps)
        return np.array(self.delay, np.int64)

    def _serve(self, period: int, airport: int, queue: list[int], steps: list[Step] | None) -> None:
        room = self.capacity[airport][period] if period < self.instance.horizon else math.inf
        # An exempt flight cannot wait. Equal priorities keep the order in which they joined.
        queue.sort(key=lambda f: (self.most[f] > 0, -self._priority(f, period)))
        landing = queue[: int(min(room, len(queue)))]
        swaps = []
        for f in landing:
            if (other := self._land(f, period)) is not None:
                swaps.append((f, self.scheduled[f] + self.delay[f], other))
        if len(landing) < len(queue):
            self._waiting[period + 1][airport][:0] = queue[len(landing) :]
        if steps is not None:
            steps.append(self._step(period, airport, room, queue, landing, swaps))

    def _passed_on(self, f: int, period: int) -> int:
        return max(period - self.scheduled[f] - self.slack[f], 0) if self.continues[f] else 0

    def _priority(self, f: int, period: int) -> int:
        delay = period - self.scheduled[f]
        return priority_of(self.rule, delay, self.continues[f], self._passed_on(f, period), self.limit)

    def _land(self, f: int, period: int) -> int | None:
        """Give f a slot and queue its next flight. Returns the flight that it swapped with, if any."""
        airport, slot, other = self.airport[f], period, None
        harms = self._passed_on(f, period) > 0 or period - self.scheduled[f] > self.most[f]
        if self.swaps and harms and (found := self._swap_for(f, period)):
            slot, other = found
            self._landed[airport, slot].remove(other)
            self._place(other, period)
            self.n_swaps += 1
        self._place(f, slot)
        if self.continues[f]:
            self.inherited[f + 1] = self._passed_on(f, slot)
            # After a swap, a short next flight could be due in a period that has already been served.
            due = max(self.scheduled[f + 1] + self.inherited[f + 1], period + 1)
            self._waiting[due][self.airport[f + 1]].append(f + 1)
        return other

    def _place(self, f: int, period: int) -> None:
        self._landed[self.airport[f], period].append(f)
        self.delay[f] = period - self.scheduled[f]

    def _swap_for(self, f: int, period: int) -> tuple[int, int] | None:
        """Table 3.2: the earliest slot in f's window whose holder can land now without harm."""
        last = min(period - 1, self.scheduled[f] + self.most[f])
        for earlier in range(self.scheduled[f] + self.inherited[f], last + 1):
            for other in self._landed[self.airport[f], earlier]:
                harmless = self.slack[other] + (self.inherited[other + 1] if self.continues[other] else 0)
                if period - self.scheduled[other] <= min(harmless, self.most[other]):
                    return earlier, other
        return None

    def _step(
        self,
        period: int,
        airport: int,
        room: float,
        queue: list[int],
        landing: list[int],
        swaps: list[tuple[int, int, int]],
    ) -> Step:
        name = self.instance.flights.names
        waiting = (
            Waiting(
                name[f],
                period - self.scheduled[f],
                self.continues[f],
                self._passed_on(f, period),
                self._priority(f, period),
            )
            for f in queue
        )
        return Step(
            period,
            self.instance.network.airports[airport],
            room,
            tuple(waiting),
            tuple(name[f] for f in landing),
            tuple(Swap(name[f], earlier, name[other]) for f, earlier, other in swaps),
            {name[f]: self.delay[f] for f in [*landing, *(other for _, _, other in swaps)]},
        )
