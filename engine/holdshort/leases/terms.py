"""The terms on which leases are shared out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real

from holdshort.errors import InputError
from holdshort.scenario.problems import quoted

LAST_HOUR = 24
MOST_YEARS = 30
LEAST_VALUE, MOST_VALUE = 1e-6, 1e12


@dataclass(frozen=True, kw_only=True)
class LeaseTerms:
    """How leases are valued, and what counts as fair.

    Parameters
    ----------
    longest_years
        Leases run from 1 year to this many.
    discount
        A lease of k years is worth k to this power, times the value of its slot.
    hourly_weight
        In the objective, the weight on the sum of each hour's worst shortfall.
    day_weight
        The weight on the sum of the carriers' average deviations over the day.
    surplus_only
        Count only the deviations above a carrier's target.
    values
        A slot's value by hour, in place of the holdings' own.
    hourly_cap
        An hour with more slots is trimmed to this, every carrier in proportion.
    threshold
        The share by which the sequential algorithms let a carrier miss its target.
    """

    longest_years: int = 10
    discount: float = 0.97
    hourly_weight: float = 1.0
    day_weight: float = 1.0
    surplus_only: bool = False
    values: Mapping[int, float] = field(default_factory=dict)  # by hour; they replace the holdings' own
    hourly_cap: int | None = None
    threshold: float = 0.05  # the share by which the sequential algorithms let a carrier miss its target

    def __post_init__(self) -> None:
        problems = []

        def require(name: str, value: object, least: float, most: float, whole: bool = False) -> None:
            if not (isinstance(value, Integral if whole else Real) and least <= float(value) <= most):
                span = f"{least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
                problems.append(f"{name} must be a {'whole ' * whole}number, {span}; it is {quoted(value)}.")

        require("The longest lease", self.longest_years, 1, MOST_YEARS, whole=True)
        require("The discount", self.discount, 0.1, 1)
        require("The hourly weight", self.hourly_weight, 0, 1e6)
        require("The whole-day weight", self.day_weight, 0, 1e6)
        require("The threshold", self.threshold, 0, 1)
        if self.hourly_cap is not None:
            require("The hourly cap", self.hourly_cap, 1, math.inf, whole=True)
        for hour, value in self.values.items():
            require("The hour of a slot value", hour, 0, LAST_HOUR, whole=True)
            require(f"The value of hour {hour}", value, LEAST_VALUE, MOST_VALUE)
        if self.hourly_weight == self.day_weight == 0:
            problems.append("The hourly weight and the whole-day weight cannot both be 0.")
        if problems:
            raise InputError(problems)
