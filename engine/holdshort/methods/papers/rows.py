"""Families of linear constraints, added to a Pyomo model without its operator overloading, which is slow."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import OutOfTimeError

Terms = Iterable[tuple[float, Any]]  # (weight, a variable or a number)


class Row(NamedTuple):
    """`lower` ≤ the sum of `terms` ≤ `upper`. `key` indexes the row within its family."""

    key: Hashable
    terms: Terms
    lower: float | None = None
    upper: float | None = None


def weighted_sum(terms: Terms) -> Any:
    constant, parts = 0.0, []
    for weight, factor in terms:
        if isinstance(factor, int | float):
            constant += weight * factor
        elif weight:
            parts.append(factor if weight == 1 else MonomialTermExpression((weight, factor)))
    return LinearExpression([constant, *parts] if constant or not parts else parts)


def add_rows(model: Any, name: str, rows: Iterable[Row], run: MethodRun) -> None:
    """It gives up, with OutOfTimeError, once the run is over."""
    bounded: dict[Hashable, tuple[Any, ...]] = {}
    for key, terms, lower, upper in rows:
        total = weighted_sum(terms)
        bounded[key] = (total, lower) if lower == upper else (lower, total, upper)
        if len(bounded) % 500 == 0 and run.is_over:
            raise OutOfTimeError
    model.add_component(name, pyo.Constraint(list(bounded), rule=bounded))
