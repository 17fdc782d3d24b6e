"""One re-plan: fix the past, make room for the flights in the air, and plan the rest."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

import numpy as np

from holdshort.equity import Equity
from holdshort.errors import InputError, UnsupportedError
from holdshort.instance import Instance, instance_of
from holdshort.methods.features import OPTIONAL, features_of
from holdshort.methods.past import Past
from holdshort.methods.run import Answer, MethodRun, Progress, require_settings
from holdshort.methods.table import METHODS
from holdshort.plan.checking.rules import check
from holdshort.plan.excess import excess_of, expected_overload, with_capacity
from holdshort.plan.plan import Plan
from holdshort.plan.result import Result
from holdshort.plan.words import zulu
from holdshort.scenario import Scenario
from holdshort.scenario.problems import did_you_mean, quoted
from holdshort.scenario.settings import as_utc
from holdshort.solving import InvalidPlanError, checked, refusal
from holdshort.studies.forecast_tree import given, lineage
from holdshort.studies.replan import history
from holdshort.studies.replan.report import reported
from holdshort.words import listing

METHOD = "optimize"
TIME_FOR_OVERLOAD = 0.5  # of a time limit, at most


def replan(
    plan: Plan,
    at: datetime,
    scenario: Scenario | None = None,
    *,
    outcome: str | None = None,
    change_cost: float = 0.0,
    gap: float = 0.01,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Plan a day again from a time, keeping everything that has happened by then.

    A past that breaks a rule of the scenario other than capacity is an InputError.

    Parameters
    ----------
    plan
        The earlier plan, which has been flown so far.
    at
        All that `plan` does before the period that holds this time is kept.
    scenario
        The day as it is now known; by default the plan's own.
    outcome
        The branch of a forecast that has come about. Branches that it rules out by then leave the scenario.
    change_cost
        Weighed for each take-off and route that differs from `plan`. It is not part of the result's cost.
    gap, time_limit, seed, progress, stop
        As for `solve`.

    Returns
    -------
    Result
        Its status and bound concern the plans that have this past. Where flights in the air cannot avoid an
        overload, the plan has the least found, and says so in `message` and in `details["replan"]`.
    """
    require_settings(gap, time_limit, seed)
    if not 0 <= change_cost < math.inf:
        raise InputError(f"The cost of a change must be a number, 0 or more; it is {change_cost}.")
    run = MethodRun(gap=gap, time_limit=time_limit, seed=seed, progress=progress, stop=stop)
    run.report("Fixing the past")
    at, scenario = as_utc(at), scenario or plan.instance.scenario
    if at < scenario.start:
        raise InputError(
            f"The time {at:%Y-%m-%d %H:%MZ} is before the start, {scenario.start:%Y-%m-%d %H:%MZ}."
        )
    flown = flown_outcome(plan, at, outcome, scenario)
    instance = instance_of(history.with_routes_flown(as_known(scenario, at, outcome), plan, flown, at))
    if reason := refusal(METHOD, instance):
        raise UnsupportedError(reason)
    now, names = instance.clock.period(at), plan.instance.forecast.outcomes

    as_flown = history.carried_over(plan, [flown] * instance.forecast.n_outcomes, instance, now)
    past = Past(as_flown, now, change_cost)
    history.require_keepable(past)
    alike = plan.instance.forecast.told_apart[flown] >= plan.instance.clock.period(at)
    own = [
        names.index(n) if n in names and alike[names.index(n)] else flown for n in instance.forecast.outcomes
    ]
    earlier = history.carried_over(plan, own, instance, now)
    answer, least = _answer(past, earlier, run)

    run.report("Checking the plan", answer.plan.cost if answer.plan else None, answer.lower_bound)
    result = checked(METHOD, answer, run)
    if result.plan is not None:
        result = replace(result, plan=replace(result.plan, instance=instance))
        assert result.plan is not None
        if changed := history.changed_past(plan, flown, result.plan, at):
            raise InvalidPlanError(f"planning again changed the past of {changed}")
    revises = {new: names[old] for new, old in zip(instance.forecast.outcomes, own, strict=True)}
    cost_before = float(instance.forecast.probability @ plan.flight_costs[own].sum(axis=1))
    facts = {"change_cost": change_cost, "revises": revises, "cost_before": cost_before}
    result = reported(result, earlier, now, least, facts)
    caveat = scenario.equity.left_out("a re-plan minimises cost alone")
    return replace(result, message=f"{result.message} {caveat}".strip())


def flown_outcome(plan: Plan, at: datetime, outcome: str | None, scenario: Scenario) -> int:
    """The plan's outcome that has been flown so far: the likeliest below the branch named."""
    forecast = plan.instance.forecast
    known = {*forecast.branches[1:], *(branch.name for branch in scenario.branches)}
    if outcome and outcome not in known:
        hint = did_you_mean(outcome, known) if known else " There is no forecast."
        raise InputError(f"The outcome {quoted(outcome)} is not a branch of the forecast.{hint}")
    named = [name for name in lineage(scenario, outcome) if name in forecast.branches]
    branch = outcome if outcome in forecast.branches else named[-1] if named else ""
    possible = np.flatnonzero(forecast.below[forecast.branches.index(branch)])
    if forecast.told_apart[np.ix_(possible, possible)].min() < plan.instance.clock.period(at):
        raise _unsettled(plan.instance, at, [forecast.outcomes[number] for number in possible])
    return int(possible[forecast.probability[possible].argmax()])


def as_known(scenario: Scenario, at: datetime, outcome: str | None) -> Scenario:
    """The scenario without the branches that have been ruled out by then."""
    forecast, now = instance_of(scenario).forecast, instance_of(scenario).clock.period(at)
    known = [b for b in lineage(scenario, outcome) if forecast.known_from[forecast.branches.index(b)] <= now]
    scenario = given(scenario, known[-1]) if known else scenario
    instance = instance_of(scenario)
    if instance.forecast.told_apart.min() < now:
        raise _unsettled(instance, at, list(instance.forecast.outcomes))
    return scenario


def _unsettled(instance: Instance, at: datetime, outcomes: list[str]) -> InputError:
    time, names = zulu(instance, instance.clock.period(at)), listing([quoted(name) for name in outcomes])
    return InputError(
        f"The forecast branches before {time}. Say which outcome is coming about, among {names}."
    )


def _answer(past: Past, earlier: Plan, run: MethodRun) -> tuple[Answer, float]:
    """The answer, on an instance whose capacity allows for the overloads; and a bound on those to come."""
    from holdshort.studies.replan.overload import SMALL, least_overload

    real = past.plan.instance
    capacity = real.resources.capacity.copy()
    capacity[:, :, : past.now] = np.inf
    flights = replace(real.flights, may_cancel=real.flights.may_cancel & ~past.left)
    ahead = replace(with_capacity(real, capacity), flights=flights)
    earlier = replace(earlier, instance=ahead)
    if not check(earlier):
        return _optimized(past, ahead, earlier, run), 0.0

    limit = run.time_limit and run.time_limit * TIME_FOR_OVERLOAD
    landing = least_overload(
        replace(past, plan=replace(past.plan, instance=ahead)), replace(run, time_limit=limit)
    )
    if faults := history.rule_faults(landing.plan):
        raise InputError([history.CANNOT_KEEP, *faults])
    start = landing.plan
    if not check(replace(earlier, instance=with_capacity(ahead, np.inf))):
        in_the_air = expected_overload(history.only(earlier, past.left))
        if expected_overload(earlier) <= min(landing.overload, in_the_air) + SMALL:
            start = earlier
    excess = excess_of(start)
    if not excess.any():
        return _optimized(past, ahead, start, run), 0.0
    if landing.lower_bound < SMALL:
        answer = _optimized(past, ahead, None, replace(run, time_limit=limit and 1.5 * limit))
        if answer.plan is not None:
            return answer, 0.0
    # Capacities are float32, and an envelope's load may lie between two of those.
    raised = np.where(excess > 0, np.nextafter((capacity + excess).astype(np.float32), np.inf), capacity)
    answer = _optimized(past, with_capacity(ahead, raised), start, run)
    # As small an overload somewhere else might cost less, so nothing is claimed of cost.
    message = "" if answer.plan else "No plan was found that flies every flight that may not be cancelled."
    return replace(answer, lower_bound=None, infeasible=False, message=message), landing.lower_bound


def _optimized(past: Past, instance: Instance, start: Plan | None, run: MethodRun) -> Answer:
    from holdshort.methods.optimize.search import optimize

    start = start and replace(start, instance=instance)
    warm = Result(method=METHOD, status="feasible", plan=start) if start else None
    past = replace(past, plan=replace(past.plan, instance=instance))
    answer = optimize(instance, replace(run, past=past, warm_start=warm))
    if features_of(instance, Equity()) & OPTIONAL & ~METHODS[METHOD].honours:
        return replace(answer, lower_bound=None, infeasible=False)
    return answer
