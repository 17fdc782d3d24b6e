"""Scenarios written out by hand, and translation between the engine's plans and the oracle's legs."""

from collections import Counter

import pandas as pd

from holdshort.instance import instance_of
from holdshort.plan.plan import Flown, Plan
from holdshort.scenario import Limits, Scenario
from tests.support.oracle import Leg, Model, best_plan
from tests.support.tiny import PERIOD, START, at


def by_hand(flights, capacity=(), rates=None, limits=None, **others):
    """Flights are (name, tail, origin, destination, departure, arrival, {other columns}), in 10-minute
    periods; a flight's carrier is its name's first letter. Capacity rows are (kind, id, from, until,
    value, note, branch), and `rates` are arrival rates by airport. Trailing parts may be left out."""
    rows = [
        {"flight": name, "carrier": name[0], "tail": tail, "origin": origin, "destination": destination}
        | {"departure": at(departure), "arrival": at(arrival), "exempt": False, "routes": ""}
        | (more[0] if more else {})
        for name, tail, origin, destination, departure, arrival, *more in flights
    ]
    codes = sorted({row[end] for row in rows for end in ("origin", "destination")})
    airports = [
        {"airport": code, "lat": 40.0, "lon": -100.0 + 2 * number, "arrival_rate": (rates or {}).get(code)}
        for number, code in enumerate(codes)
    ]
    cuts = [
        {"kind": kind, "id": name, "from": at(begin), "until": at(end), "value": str(value)}
        | dict(zip(("note", "branch"), (*more, "", ""), strict=False))
        for kind, name, begin, end, value, *more in capacity
    ]
    return Scenario(
        start=START,
        period_minutes=PERIOD,
        flights=pd.DataFrame(rows),
        airports=pd.DataFrame(airports),
        capacity=pd.DataFrame(cuts),
        limits=Limits(**{"turn_minutes": 10} | (limits or {})),
        **others,
    )


def link_table(*rows):
    return pd.DataFrame(rows, columns=["from", "to", "sector", "minutes", "max_minutes"])


def plan_of(scenario, legs):
    """The engine's Plan for the oracle's {(outcome, flight): Leg or None}."""
    instance = instance_of(scenario)
    network, sectors = instance.network, ["", *instance.network.sectors]

    def number(link):
        between = network.between[network.node_number[link.source], network.node_number[link.to]]
        return next(n for n in between if sectors[network.sector[n] + 1] == link.sector)

    flown = [
        Flown(
            instance.flights.names.get_loc(name),
            leg.takeoff,
            leg.landing,
            [(number(link), enter, leave) for link, enter, leave in leg.steps],
            instance.forecast.outcomes.index(outcome),
        )
        for (outcome, name), leg in legs.items()
        if leg
    ]
    return Plan.of(instance, flown)


def optimal_plan(scenario):
    found = best_plan(scenario)
    return found and plan_of(scenario, found[1])


def legs_of(model: Model, plan, outcome=""):
    """{flight: Leg or None}, read from the plan's published tables."""
    steps = {}
    for row in _rows(plan.trajectories, outcome):
        link = next(link for link in model.out[row["from"]] if link[1:3] == (row["to"], row["sector"]))
        steps.setdefault(row["flight"], []).append(
            (link, model.period(row["enter"]), model.period(row["exit"]))
        )
    legs = {}
    for row in _rows(plan.flights, outcome):
        name, legs[row["flight"]] = row["flight"], None
        if not row["cancelled"]:
            way = (model.period(row["takeoff"]), model.period(row["landing"]), tuple(steps.get(name, ())))
            legs[name] = Leg(name, *way, row["cost"], model.uses(name, *way))
    return legs


def _rows(table, outcome):
    return [row for row in table.to_dict("records") if row["outcome"] == outcome]


def load_from(legs):
    load = Counter()
    for leg in filter(None, legs):
        load.update(dict(leg.uses))
    return load
