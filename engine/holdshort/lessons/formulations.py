"""Weak and strong formulations: Guastalla's two connected flights (section 2.4)."""

from dataclasses import dataclass

from holdshort.lessons.cases import MADE_UP, START, Knobs, airports_table, capacity_table, flights_table, knob
from holdshort.lessons.relaxations import Relaxation, relax
from holdshort.plan.result import Result
from holdshort.scenario import Costs, Limits, Scenario
from holdshort.solving import solve

PERIOD, BLOCK, TURN = 10, 40, 30
DELAYS = range(5)
METHODS = ("vbo", "bs", "abge")


@dataclass(frozen=True)
class Case(Knobs):
    first_open: tuple[int, ...] = knob((3, 4), "Delays at which F1 can land", choices=DELAYS)
    second_open: tuple[int, ...] = knob((1, 3, 4), "Delays at which F2 can land", choices=DELAYS)
    slack: int = knob(1, "Slack, periods", 0, 4)
    cost: int = knob(50, "Cost of a period", 10, 100, 10)

    def scenario(self) -> Scenario:
        first = 120
        second = first + TURN + self.slack * PERIOD + BLOCK
        closed = [
            ("arrivals", airport, due + delay * PERIOD, due + (delay + 1) * PERIOD, 0)
            for airport, due, available in [
                ("AAA", first, self.first_open),
                ("BBB", second, self.second_open),
            ]
            for delay in DELAYS
            if delay not in available
        ]
        legs = [("F1", "XXX", "AAA", first - BLOCK, first), ("F2", "AAA", "BBB", second - BLOCK, second)]
        return Scenario(
            name="Lesson: two connected flights",
            description=MADE_UP,
            start=START,
            period_minutes=PERIOD,
            flights=flights_table(legs, tail="N1"),
            airports=airports_table({"XXX": (-104, 40), "AAA": (-100, 40), "BBB": (-96, 40)}, AAA=6, BBB=6),
            capacity=capacity_table(closed),
            costs=Costs(ground=self.cost / PERIOD),
            limits=Limits(
                max_delay_minutes=DELAYS[-1] * PERIOD, max_air_delay_minutes=0, cancellations=False
            ),
        )


@dataclass(frozen=True, eq=False)
class Worked:
    relaxations: dict[str, Relaxation]
    optimum: Result


def work(case: Case) -> Worked:
    scenario = case.scenario()
    return Worked({method: relax(scenario, method) for method in METHODS}, solve(scenario, "abge", gap=0))
