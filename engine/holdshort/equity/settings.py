"""What a user can ask of a plan's fairness."""

from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from holdshort.arrays import Floats
from holdshort.scenario.settings import Amount, Settings

if TYPE_CHECKING:
    from holdshort.instance import Instance


class Equity(Settings):
    max_carrier_cost: Amount | None = None
    carrier_caps: dict[str, Amount] = Field(default_factory=dict)

    @property
    def caps_burdens(self) -> bool:
        return self.max_carrier_cost is not None or bool(self.carrier_caps)

    @property
    def goes_beyond_caps(self) -> bool:
        return False

    def burden_caps(self, instance: "Instance") -> Floats:
        """The highest burden allowed for each carrier; inf where there is none."""
        common = np.inf if self.max_carrier_cost is None else self.max_carrier_cost
        return np.array([self.carrier_caps.get(name, common) for name in instance.flights.carriers], float)
