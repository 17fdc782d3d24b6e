"""Why hold on the ground: one airport, one storm, with and without a ground delay program."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from holdshort.lessons.cases import MADE_UP, START, Knobs, airports_table, capacity_table, flights_table, knob
from holdshort.plan.plan import Plan
from holdshort.scenario import Costs, Limits, Scenario
from holdshort.solving import solve

PERIOD = 10
FIRST_LANDING, STORM, LAST_LANDING = 180, 210, 330  # minutes from the start
CLEAR_RATE = 36
ORIGINS = {
    "NEAR": (40, -94.0, 39.0),
    "MID": (90, -87.0, 41.0),
    "FAR": (150, -78.0, 39.0),
}  # minutes, lon, lat
HUB = {"HUB": (-98.0, 39.0)}


@dataclass(frozen=True)
class Case(Knobs):
    demand: int = knob(24, "Arrivals an hour", 12, 36, 6)
    storm_rate: int = knob(12, "Storm rate an hour", 0, 30, 6)
    storm_minutes: int = knob(90, "Storm length, min", 30, 120, 10)
    notice_minutes: int = knob(60, "Notice, min", 0, 180, 10)
    air_cost: float = knob(2.0, "Cost of an air minute", 0.5, 5.0, 0.5)

    def scenario(self) -> Scenario:
        """Flights that leave before notice is given cannot be held."""
        rows = arrivals(self.demand)
        longest = self.storm_minutes + PERIOD
        return Scenario(
            name="Lesson: why hold on the ground",
            description=MADE_UP,
            start=START,
            period_minutes=PERIOD,
            flights=flights_table(rows, exempt=[row[3] < STORM - self.notice_minutes for row in rows]),
            airports=airports(),
            capacity=capacity_table(
                [("arrivals", "HUB", STORM, STORM + self.storm_minutes, self.storm_rate)]
            ),
            costs=Costs(air=self.air_cost),
            limits=waiting_up_to(longest),
        )


@dataclass(frozen=True, eq=False)
class Worked:
    uncontrolled: Plan
    controlled: Plan


def work(case: Case) -> Worked:
    scenario = case.scenario()
    all_leave_on_time = scenario.replace(flights=scenario.flights.assign(exempt=True))
    without, with_program = (solve(one, "tfmp", gap=0).plan for one in (all_leave_on_time, scenario))
    assert without is not None and with_program is not None, "no queue outlasts the storm's length"
    return Worked(without, with_program)


def queues(plan: Plan, outcome: int = 0) -> pd.DataFrame:
    """By each time, how many flights were due, have reached the airport, and have landed."""
    instance, flights = plan.instance, plan.instance.flights
    reached = flights.on_time + plan.takeoff[outcome] - flights.departure
    periods = np.arange(flights.on_time.min() - 1, plan.landing.max() + 2)
    events = {"due": flights.on_time, "reached": reached, "landed": plan.landing[outcome]}
    counts = {name: (when[:, None] <= periods).sum(axis=0) for name, when in events.items()}
    return pd.DataFrame({"time": instance.clock.times(periods), **counts})


def arrivals(demand: int, last: int = LAST_LANDING) -> list[tuple[str, str, str, float, float]]:
    """An even stream into the hub, from each origin in turn."""
    rows: list[tuple[str, str, str, float, float]] = []
    for number in range((last - FIRST_LANDING) * demand // 60):
        origin, landing = list(ORIGINS)[number % 3], FIRST_LANDING + number * 60 // demand // PERIOD * PERIOD
        rows.append((f"F{number + 1:02}", origin, "HUB", landing - ORIGINS[origin][0], landing))
    return rows


def airports() -> pd.DataFrame:
    return airports_table(HUB | {code: place[1:] for code, place in ORIGINS.items()}, HUB=CLEAR_RATE)


def waiting_up_to(minutes: int) -> Limits:
    return Limits(
        max_delay_minutes=minutes,
        max_air_delay_minutes=minutes,
        max_holding_minutes=minutes,
        cancellations=False,
    )
