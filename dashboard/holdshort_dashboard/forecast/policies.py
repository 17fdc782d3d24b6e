"""The figures of a comparison of policies, without the plans behind them."""

from typing import NamedTuple, Self

import pandas as pd

from holdshort.studies import ForecastValue


class PolicyCosts(NamedTuple):
    """As in the engine's `Policy`. `costs` and `overloads` are by outcome."""

    label: str
    assumes: str
    costs: tuple[float | None, ...]
    overloads: tuple[float, ...]
    expected_cost: float | None
    verdict: str


class Policies(NamedTuple):
    outcomes: tuple[str, ...]
    probabilities: tuple[float, ...]
    policies: dict[str, PolicyCosts]
    findings: list[str]
    by_outcome: pd.DataFrame

    @classmethod
    def of(cls, value: ForecastValue) -> Self:
        policies = {
            key: PolicyCosts(*(getattr(policy, name) for name in PolicyCosts._fields))
            for key, policy in value.policies.items()
        }
        return cls(value.outcomes, value.probabilities, policies, value.findings, value.by_outcome)
