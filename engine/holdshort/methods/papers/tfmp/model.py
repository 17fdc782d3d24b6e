"""Building and solving the model, or one of its two ground-holding special cases."""

from dataclasses import replace
from functools import cache

import numpy as np
import pyomo.environ as pyo

from holdshort.equity import Equity
from holdshort.errors import InputError, UnsupportedError
from holdshort.instance import Instance
from holdshort.methods.features import WORDS, features_of
from holdshort.methods.integer_programming.airways import Airways
from holdshort.methods.integer_programming.footprint import estimated_variables, require_room
from holdshort.methods.integer_programming.modelling import Loads, Sheet, flight_cost, most_late
from holdshort.methods.integer_programming.program import IntegerProgram, build_and_solve
from holdshort.methods.papers.tfmp import constraints, progress
from holdshort.methods.papers.tfmp.courses import Course, course_of
from holdshort.methods.papers.tfmp.hubs import Banks, Connections, fewest_swaps
from holdshort.methods.run import Answer, MethodRun
from holdshort.methods.table.method import AIRSPACE
from holdshort.plan.plan import Plan

BYTES_A_VARIABLE = 10_000  # each brings about three constraints


def tfmp(instance: Instance, run: MethodRun) -> Answer:
    return build_and_solve(build, instance, run)


def build(instance: Instance, run: MethodRun) -> IntegerProgram:
    form = _form(instance, run)
    airways, markets = Airways(instance), instance.flights.market.tolist()
    routing = run.options["routing"] if form == "tfmp" else "usual"

    @cache
    def course(market: int) -> Course:
        return course_of(instance, airways, market, routing, run.options["paths"])

    def count(flight: int) -> int:
        if form == "tfmp":
            return progress.count_variables(instance, flight, course(markets[flight]))
        return 2 * most_late(instance, flight)

    estimate = estimated_variables(instance, count)
    require_room("tfmp", estimate, BYTES_A_VARIABLE, run.options["memory_gb"])

    sheet, loads = Sheet(form, instance, run), Loads(instance)
    add = progress.add_progress if form == "tfmp" else progress.add_airports_only
    flights = [add(sheet, loads, flight, course(market)) for flight, market in enumerate(markets)]
    connections, banks = Connections(sheet, flights), Banks(sheet, flights)
    for family, rows in {
        "departure_capacity": constraints.departure_capacity(loads),
        "arrival_capacity": constraints.arrival_capacity(loads),
        "sector_capacity": constraints.sector_capacity(loads),
        "sector_connectivity": constraints.sector_connectivity(flights),
        "flight_connectivity": constraints.flight_connectivity(instance, flights, connections.swappable),
        "time_connectivity": constraints.time_connectivity(flights),
        "runway_envelopes": constraints.runway_envelopes(loads),
        "hub_connectivity": connections.hub_connectivity(),
        "one_connection_each": connections.one_connection_each(),
        "bank_ends": banks.bank_ends(),
        "bank_time_connectivity": banks.bank_time_connectivity(),
        "one_route": constraints.one_route(flights),
        "longest_stay": constraints.longest_stay(flights),
        "air_delay_limit": constraints.air_delay_limit(instance, flights),
        "link_capacity": constraints.link_capacity(loads),
    }.items():
        sheet.constrain(family, rows)
    delay = pyo.quicksum(flight_cost(instance, one.flight, one.airborne, one.landed) for one in flights)
    sheet.model.cost = pyo.Objective(expr=delay + banks.cost())

    def read_plan() -> Plan:
        plan = Plan.of(instance, (one.flown(instance) for one in flights))
        if not connections.pools:
            return plan
        return replace(plan, swaps=fewest_swaps(instance, plan.takeoff[0], plan.landing[0])[None, :])

    def leaves_routes_out(course: Course) -> bool:
        """With no limit in the airspace, another route can only be a way to land later."""
        can_lose_any = progress.most_air_delay(instance, course.stages) == instance.max_air_delay
        return not course.is_complete and (form == "tfmp" or not can_lose_any)

    unused = {
        "cancellations": instance.flights.may_cancel.any(),
        "some routes": any(leaves_routes_out(course(market)) for market in set(markets)),
    }
    return IntegerProgram(
        model=sheet.model,
        read_plan=read_plan,
        by_flight=[progress.integer_variables(one) for one in flights],
        unused=tuple(option for option, is_unused in unused.items() if is_unused),
        cores=True,
        search_options={"presolve": "off"},  # probing so many implications takes longer than the search
        details={"form": form, "estimated_variables": estimate},
    )


def _form(instance: Instance, run: MethodRun) -> str:
    """The form asked for, if the scenario fits it. With no network, the full model is MAGHP."""
    form = run.options["form"]
    if run.options["paths"] < 1:
        raise InputError(f'Option paths = "{run.options["paths"]}": it must be 1 or more.')
    if form == "tfmp":
        return form if instance.network.n_links else "maghp"
    faults = [WORDS[part] for part in features_of(instance, Equity()) & AIRSPACE]
    if form == "saghp":
        resources = instance.resources
        is_limited = np.isfinite(resources.capacity).any(axis=(0, 2)) & ~np.isin(
            resources.kind, ["sector", "links"]
        )
        faults += ["limits at more than one airport"] * (len(set(resources.name[is_limited])) > 1)
        faults += ["continued flights"] * bool(len(instance.flights.continuing))
    if faults:
        raise UnsupportedError(
            f"The method tfmp with form={form} cannot honour {', '.join(faults)}. Use form=tfmp."
        )
    return form
