"""What every integer-program method shares: how it shows its model, and how that is solved."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from holdshort.methods.mip import Solved, Solver
from holdshort.methods.run import Answer, Run
from holdshort.plan.plan import Plan

WHOLE = 1e-6


@dataclass(frozen=True, kw_only=True)
class Program:
    """A built Pyomo model whose objective is the plan's cost.

    - read_plan: the plan that the variables' present, whole values stand for
    - by_flight: each flight's integer variables, to count those that the relaxation splits
    - write_start: sets the variables to a first plan, and says whether it did
    - unused: the scenario's options that the model leaves out, such as "cancellations". With any, its
      bound and its infeasibility hold only for the narrower problem, and are not claimed.
    """

    model: Any
    read_plan: Callable[[], Plan]
    by_flight: list[list[Any]] = field(default_factory=list)
    write_start: Callable[[], bool] | None = None
    unused: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)


def solve_program(program: Program, run: Run, *, relax_first: bool = True) -> Answer:
    """Solve the relaxation, and then the integer program unless the relaxation is already whole."""
    solver = Solver(program.model)
    details = {**solver.matrix.size._asdict(), "build_seconds": run.seconds, **program.details}
    has_start = program.write_start is not None and program.write_start()
    start = [variable.value for variable in solver.variables]
    relaxation = None

    def solve(**settings: Any) -> Solved:
        return solver.solve(time_limit=run.seconds_left, stop=run.stop, seed=run.seed, **settings)

    def model_bound(bound: float | None) -> float | None:
        """No cost is negative."""
        known = [value for value in (bound, relaxation) if value is not None]
        return max(*known, 0.0) if known else None

    def claimed(bound: float | None) -> float | None:
        return None if program.unused else model_bound(bound)

    def offer(_: float, bound: float | None) -> None:
        if run.offer is not None:
            run.offer(Answer(plan=program.read_plan(), lower_bound=claimed(bound), relaxation=relaxation))

    solved = None
    if relax_first:
        run.report("Solving the relaxation")
        relaxed = solve(relax=True)
        details["relaxation_seconds"] = relaxed.seconds
        if relaxed.ending == "infeasible":
            solved = relaxed
        elif relaxed.ending == "solved":
            relaxation = relaxed.objective
            if program.by_flight:
                details["fractional_share"] = float(np.mean([_is_split(own) for own in program.by_flight]))
            if not _is_split([variable for variable in solver.variables if variable.is_integer()]):
                solved = relaxed
    if solved is None:
        for variable, value in zip(solver.variables, start, strict=True):
            variable.set_value(value, skip_validation=True)
        run.report("Branching", None, claimed(None))
        solved = solve(
            gap=run.gap,
            warm_start=has_start,
            progress=lambda cost, bound: run.report("Branching", cost, claimed(bound)),
            on_solution=offer if run.offer else None,
        )
    details |= {"nodes": solved.nodes, "model_bound": model_bound(solved.bound), "ending": solved.ending}
    if solved.start_objective is not None:
        details["start_cost"] = solved.start_objective
    return Answer(
        plan=None if solved.objective is None else program.read_plan(),
        lower_bound=claimed(solved.bound),
        infeasible=solved.ending == "infeasible" and not program.unused,
        relaxation=relaxation,
        message=_message(solved, program.unused, run),
        details=details,
    )


def _is_split(variables: list[Any]) -> bool:
    return any(abs(variable.value - round(variable.value)) > WHOLE for variable in variables)


def _message(solved: Solved, unused: tuple[str, ...], run: Run) -> str:
    without = " or ".join(filter(None, [", ".join(unused[:-1]), *unused[-1:]]))
    if solved.ending == "infeasible":
        if unused:
            return f"There is no plan without {without}, which this method does not use."
        return "No plan meets every limit."
    if solved.ending == "stopped":
        why = "Stopped" if run.interrupted else "The time limit came"
        return f"{why} before {'a plan was found' if solved.objective is None else 'the search ended'}."
    return f"This method does not use {without}, so it proves no bound." if unused else ""
