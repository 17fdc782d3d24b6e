"""Reading a plan under a forecast: what to decide now, what can wait, and how its cost is spread."""

from functools import lru_cache
from itertools import combinations

import numpy as np
import pandas as pd

from holdshort.arrays import Ints
from holdshort.errors import InputError
from holdshort.plan.delays import STATUSES, status_of
from holdshort.plan.figures import headline
from holdshort.plan.plan import Plan
from holdshort.scenario.forecast import NEVER
from holdshort.scenario.problems import did_you_mean, quoted


def first_news(plan: Plan) -> pd.Timestamp | None:
    """When any two outcomes can first be told apart; None with no forecast."""
    period = int(plan.instance.forecast.told_apart.min())
    return None if period == NEVER else plan.instance.clock.time(period)


def cost_spread(plan: Plan) -> pd.DataFrame:
    """Show how much a plan's figures differ between the outcomes of the forecast.

    Parameters
    ----------
    plan
        A plan under a forecast.

    Returns
    -------
    DataFrame
        A row for each outcome, with its probability and its headline figures.
    """
    forecast = plan.instance.forecast
    figures = pd.DataFrame([headline(plan, outcome) for outcome in range(forecast.n_outcomes)])
    return pd.DataFrame({"outcome": forecast.outcomes, "probability": forecast.probability}).join(figures)


def decide_now(plan: Plan) -> pd.DataFrame:
    """List the flights that are due to leave before the first news, and what each must be told.

    A flight is released on time, or late with an `edct`; or held on the ground for the news; or cancelled in
    every outcome.

    Parameters
    ----------
    plan
        A plan under a forecast.

    Returns
    -------
    DataFrame
        A row for each such flight.
    """
    flights, clock = plan.instance.flights, plan.instance.clock
    news, takeoff = plan.instance.forecast.told_apart.min(), plan.takeoff[0]
    leaves = ~plan.cancelled[0] & (takeoff < news)
    cases = {
        "Release on time": leaves & (takeoff == flights.departure),
        "Release at EDCT": leaves,
        "Cancel": plan.cancelled.all(axis=0),
    }
    table = _flights(plan)
    table["decision"] = np.select(list(cases.values()), list(cases), "Hold for the news")
    table["edct"] = clock.times(takeoff).where(leaves & (takeoff > flights.departure))
    return _in_order(table.join(_delays(plan)), flights.departure < news)


def wait_and_see(plan: Plan) -> pd.DataFrame:
    """List the flights whose plan depends on the outcome.

    Parameters
    ----------
    plan
        A plan under a forecast.

    Returns
    -------
    DataFrame
        A row for each, which says on which news it depends (`decide_at`), and in what.
    """
    apart, period = plan.instance.forecast.told_apart, np.full(len(plan.instance.flights), NEVER)
    # A flight waits for the first news that parts two outcomes in which it differs.
    ways = _ways(plan)
    for one, other in combinations(range(len(ways)), 2):
        period = np.where(ways[one] != ways[other], np.minimum(period, apart[one, other]), period)
    cases = {
        "Whether it flies": np.ptp(plan.cancelled.astype(int), axis=0) > 0,
        "Take-off time": np.ptp(plan.takeoff, axis=0) > 0,
        "Route": np.ptp(_ways(plan, timed=False), axis=0) > 0,
    }
    table = _flights(plan)
    table["depends"] = np.select(list(cases.values()), list(cases), "Speed or holding")
    table["decide_at"] = plan.instance.clock.times(np.where(period < NEVER, period, 0))
    table["airborne"] = (~plan.cancelled & (plan.takeoff < period)).all(axis=0)
    return _in_order(table.join(_delays(plan)), period < NEVER)


def contingent_plan(plan: Plan, flight: str) -> pd.DataFrame:
    """Say what one flight does in each outcome of the forecast.

    Parameters
    ----------
    plan
        A plan under a forecast.
    flight
        Its name.

    Returns
    -------
    DataFrame
        A row for each outcome.
    """
    instance, names = plan.instance, plan.instance.flights.names
    if flight not in names:
        raise InputError(f"The scenario has no flight {quoted(flight)}.{did_you_mean(flight, set(names))}")
    number, forecast, network = names.get_loc(flight), instance.forecast, instance.network
    table = plan.flights[plan.flights["flight"] == flight].set_index("outcome").loc[list(forecast.outcomes)]
    table["probability"] = forecast.probability
    table["status"] = pd.Index(STATUSES)[status_of(plan)[:, number]]
    if "route" not in table:  # filed routes have their own names
        table["route"] = [
            " ".join(network.nodes[network.target[plan.step_link[plan.steps(number, outcome)]][:-1]])
            for outcome in range(forecast.n_outcomes)
        ]
    columns = ["probability", "status", "takeoff", "landing", "delay_minutes", "cost", "route"]
    return table[columns].reset_index()


@lru_cache(maxsize=4)
def _ways(plan: Plan, timed: bool = True) -> Ints:
    """[outcome, flight]: equal numbers mean the same links and, if `timed`, the same times."""
    seen: dict[tuple, int] = {}
    start, links, exits = plan.step_start.tolist(), plan.step_link.tolist(), plan.step_exit.tolist()
    ways = [
        (*links[begin:end], *((*exits[begin:end], takeoff, landing) if timed else ()))
        for begin, end, takeoff, landing in zip(
            start, start[1:], plan.takeoff.ravel().tolist(), plan.landing.ravel().tolist(), strict=False
        )
    ]
    return np.array([seen.setdefault(way, len(seen)) for way in ways], np.int64).reshape(plan.takeoff.shape)


def _flights(plan: Plan) -> pd.DataFrame:
    flights, airports = plan.instance.flights, plan.instance.network.airports
    return pd.DataFrame(
        {
            "flight": flights.names,
            "carrier": flights.carriers[flights.carrier],
            "origin": airports[flights.origin],
            "destination": airports[flights.destination],
            "departure": plan.instance.clock.times(flights.departure),
        }
    )


def _delays(plan: Plan) -> pd.DataFrame:
    """Over the outcomes in which a flight flies."""
    late = (plan.landing - plan.instance.flights.on_time) * float(plan.instance.clock.period_minutes)
    minutes = pd.DataFrame(np.where(plan.cancelled, np.nan, late))
    return pd.DataFrame({"least_delay_minutes": minutes.min(), "most_delay_minutes": minutes.max()})


def _in_order(table: pd.DataFrame, chosen: np.ndarray) -> pd.DataFrame:
    return table[chosen].sort_values(["departure", "flight"], ignore_index=True)
