"""The way into offloading, and the way out: through its check."""

import math
import time
from collections.abc import Callable, Collection
from typing import Any, get_args

import numpy as np
import pandas as pd

from holdshort.arrays import Bools
from holdshort.equity.pareto import non_dominated
from holdshort.errors import InputError
from holdshort.files.reading.inputs import Source
from holdshort.methods.run import require_settings
from holdshort.offload.area import Area, Capacity, area_of
from holdshort.offload.check import overloads
from holdshort.offload.crossings import read_crossings
from holdshort.offload.formulations import FORMULATIONS, Formulation
from holdshort.offload.methods import METHODS, Method, Trace
from holdshort.offload.objectives import Efficiency, Measure, losses
from holdshort.offload.program import OffloadProgram
from holdshort.offload.result import Choice, Offloading
from holdshort.scenario.ceilings import require_at_most
from holdshort.scenario.problems import quoted


def offload_frontier(
    crossings: pd.DataFrame | Source,
    capacity: Capacity,
    *,
    method: Method = "exact",
    efficiency: Efficiency = "flights",
    measure: Measure = "worst",
    formulation: Formulation = "plain",
    points: int = 8,
    target: float = 0.001,
    time_limit: float | None = 120,
    on_point: Callable[[Offloading], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Offloading:
    """Choose flights to take out of an area so that no sector is over capacity.

    Parameters
    ----------
    crossings
        A table from `read_crossings` or `crossings_of`.
    capacity
        Aircraft inside at once: one number, or each sector's own.
    method
        `exact`, which finds every point, or a method that makes `points` solves.
    efficiency
        What is minimised, such as the number of flights offloaded.
    measure
        How inequity between carriers is measured.
    formulation
        Which integer program is solved.
    points
        The solves of a method other than `exact`.
    target
        The search ends once inequity is under this.
    time_limit
        Seconds for all points together.
    on_point
        Called with the frontier so far, as it grows.
    stop
        Called often. The work ends early once it returns true.

    Returns
    -------
    Offloading
        The choices, from the most efficient to the fairest. There is always one, however soon time is up.
    """
    began = time.monotonic()
    _require_one_of("method", method, METHODS)
    _require_one_of("efficiency objective", efficiency, get_args(Efficiency))
    _require_one_of("equity measure", measure, get_args(Measure))
    _require_one_of("formulation", formulation, FORMULATIONS)
    if points < 1:
        raise InputError(f"The number of points must be 1 or more; it is {points}.")
    require_at_most("points on a frontier", points, f"{points:,} points")
    if not 0 <= target < math.inf:
        raise InputError(f"The target for inequity must be 0 or more; it is {target}.")
    require_settings(time_limit=time_limit)
    area = area_of(crossings if isinstance(crossings, pd.DataFrame) else read_crossings(crossings), capacity)
    program = OffloadProgram(area, losses(area, efficiency), measure, formulation, stop)
    deadline = began + (time_limit or math.inf)
    trace = Trace(program, efficiency == "flights", points, target, deadline, stop or (lambda: False))
    frontier: list[Choice] = []

    def so_far(message: str = "") -> Offloading:
        return Offloading(
            area=area,
            points=tuple(frontier),
            method=method,
            efficiency=efficiency,
            measure=measure,
            seconds=time.monotonic() - began,
            message=message,
        )

    def add(offloaded: Bools, proved: bool) -> None:
        choice = _checked(program, offloaded, proved)
        candidates = [choice, *frontier] if proved else [*frontier, choice]
        frontier[:] = non_dominated(candidates, lambda point: (point.loss, point.inequity))
        if on_point is not None and choice in frontier:
            on_point(so_far())

    if not area.crowds:
        add(np.zeros(len(area.flights), bool), True)
        return so_far("No sector is over capacity, so no flight needs to be offloaded.")
    efficient, proved = program.least_loss(trace.seconds_left / 2)
    if efficient is None:
        efficient = _last_to_enter(area)
    is_even = program.inequity_of(efficient) == 0
    add(efficient, proved and is_even)
    for offloaded, is_proved in () if is_even else METHODS[method](trace, efficient, proved):
        add(offloaded, is_proved)
    return so_far(_ending(trace, frontier[-1].inequity))


def compare_methods(
    crossings: pd.DataFrame,
    capacity: Capacity,
    *,
    progress: Callable[[str], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> dict[str, Offloading]:
    """The frontier by each method. `settings`, the time limit among them, go to each."""
    found: dict[str, Offloading] = {}
    for method in METHODS:
        if found and stop is not None and stop():
            break
        if progress is not None:
            progress(f"Method {len(found) + 1} of {len(METHODS)}: {method}")
        found[method] = offload_frontier(crossings, capacity, method=method, stop=stop, **settings)
    return found


def _checked(program: OffloadProgram, offloaded: Bools, proved: bool) -> Choice:
    area = program.area
    names = tuple(area.flights[offloaded])
    if broken := overloads(area.crossings, dict(zip(area.sectors, area.capacity, strict=True)), names):
        raise RuntimeError(f"A choice of flights fails the check: {broken[0]}.")
    return Choice(names, float(program.losses[offloaded].sum()), program.inequity_of(offloaded), proved)


def _last_to_enter(area: Area) -> Bools:
    """First come, first served: a choice that fits, for when the solver had no time to find one."""
    member, room = area.crowding
    offloaded = np.zeros(len(area.flights), bool)
    for flight in dict.fromkeys(stay.flight for stay in sorted(area.stays, key=lambda stay: stay.enter)):
        if (room >= member[flight]).all():
            room = room - member[flight]
        else:
            offloaded[flight] = True
    return offloaded


def _ending(trace: Trace, fairest: float) -> str:
    if trace.stop():
        return "Stopped on request."
    if trace.seconds_left <= 0:
        return "Reached the time limit."
    if fairest == 0:
        return "The last point is perfectly even."
    return f"Inequity is {'' if trace.is_reached(fairest) else 'not yet '}under {trace.target:g}."


def _require_one_of(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(f"There is no {what} {quoted(name)}. Choose from: {', '.join(known)}.")
