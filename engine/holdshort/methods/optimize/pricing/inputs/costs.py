"""The scenario's costs in a normalised unit, so that no result depends on the unit that the user chose."""

from dataclasses import dataclass

import numpy as np

from holdshort.arrays import Floats
from holdshort.instance import Instance
from holdshort.instance.cost import delay_cost

# A flight's cost coefficients: what it is charged for a period of ground delay, one of air delay, the square
# of its periods late, its cancellation, and a change to its earlier take-off, route or landing time. None may
# be negative. The last two are no costs: they are its earlier delays, or −1 if it was cancelled.
GROUND, AIR, SQUARE, CANCEL, CHANGE, REROUTE, RETIME, EARLIER_GROUND, EARLIER_LATE = range(9)
TIE = 1e-9  # in the normalised unit: pricing takes a saving this small for none
DIGITS = 12  # significant ones, in a normalised cost


@dataclass(frozen=True, eq=False)
class NormalisedCosts:
    """Every cost, price and bound inside the solver is the scenario's figure divided by `unit`."""

    unit: float
    coefficients: Floats  # [flight, GROUND … EARLIER_LATE]
    scale: float  # what a period of delay typically costs

    def flown(self, flight: np.ndarray, ground: np.ndarray | int, air: np.ndarray | int) -> Floats:
        """What flights cost with these periods of ground and air delay."""
        rates = self.coefficients
        return np.asarray(
            delay_cost(rates[flight, GROUND], rates[flight, AIR], rates[flight, SQUARE], ground, air)
        )


def costs_of(instance: Instance) -> NormalisedCosts:
    flights, unit = instance.flights, instance.cost_unit
    coefficients = np.zeros((len(flights), EARLIER_LATE + 1))
    coefficients[:, GROUND] = in_units(flights.ground_cost, unit)
    coefficients[:, AIR] = in_units(flights.air_cost, unit)
    coefficients[:, CANCEL] = in_units(flights.cancel_cost, unit)
    # It is rounded as the user gave it, since a sixtieth has no end of digits.
    per_square_period = instance.clock.period_minutes**2
    long_delay = in_units(flights.long_delay_cost * 60 / per_square_period, unit)
    coefficients[:, SQUARE] = long_delay * per_square_period / 60
    linear = coefficients[:, [GROUND, AIR]]
    scale = np.median(linear[linear > 0]) if linear.any() else coefficients[:, SQUARE].max(initial=0)
    return NormalisedCosts(unit, coefficients, float(scale) or 1.0)


def in_units(values: Floats | float, unit: float) -> Floats:
    """Rounding to DIGITS removes the division's own error, so every unit gives the very same numbers."""
    distinct, index = np.unique(np.asarray(values, float) / unit, return_inverse=True)
    rounded = np.array([float(f"{value:.{DIGITS}g}") for value in distinct], float)
    return rounded[index].reshape(np.shape(values))
