"""A checked set of leases."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import pandas as pd

from holdshort.arrays import Ints
from holdshort.leases import measures
from holdshort.leases.check import check_leases
from holdshort.leases.problem import Problem
from holdshort.leases.terms import LeaseTerms
from holdshort.plan.result import gap_between


class InvalidLeasesError(RuntimeError):
    """A method gave leases or a bound that cannot be right. The fault is ours, and they are withheld."""


@dataclass(frozen=True, eq=False)
class Leases:
    """A lease for every held slot, which has passed the check.

    It has the tables `table`, `hours`, `carriers` and `expiries`, and the figures `objective` and `gap`.

    Attributes
    ----------
    method
        The method that made it.
    seconds
        How long that took.
    lower_bound
        An objective that no leases can go below, if one was proved.
    heuristics
        The leases that the method tried first, by their method.
    """

    _problem: Problem = field(repr=False)
    _assignment: Ints = field(repr=False)
    method: str
    seconds: float = 0.0
    lower_bound: float | None = None
    heuristics: Mapping[str, "Leases"] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        faults = check_leases(self.holdings, self.table, self.terms.longest_years)
        if self.lower_bound is not None and self.lower_bound > self.objective:
            faults.append(f"The bound {self.lower_bound} is above the objective {self.objective}.")
        if faults:
            raise InvalidLeasesError(f"{self.method} gave leases that fail the check: {faults[0]}")

    @property
    def terms(self) -> LeaseTerms:
        return self._problem.terms

    @property
    def holdings(self) -> pd.DataFrame:
        """After any hourly cap."""
        return self._problem.holdings.copy()

    @property
    def objective(self) -> float:
        return self.figures["objective"]

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.lower_bound == self.objective else "feasible"

    @property
    def gap(self) -> float | None:
        return gap_between(self.objective, self.lower_bound)

    @cached_property
    def figures(self) -> dict[str, float]:
        return measures.figures(self._problem, self._assignment)

    @property
    def table(self) -> pd.DataFrame:
        return measures.leases_table(self._problem, self._assignment)

    @property
    def hours(self) -> pd.DataFrame:
        return measures.hours_table(self._problem, self._assignment)

    @property
    def carriers(self) -> pd.DataFrame:
        return measures.carriers_table(self._problem, self._assignment)

    @property
    def expiries(self) -> pd.DataFrame:
        return measures.expiries_table(self._problem, self._assignment)
