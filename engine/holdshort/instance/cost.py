"""What delay costs. Every method takes it from here, and only the check states it again.

Rates are a flight's own, for a period, and delays are in periods. Kernels import these functions from
`cost_kernel.py`, so that this module needs no numba. They must therefore not call each other.
"""

from typing import Any


def delay_cost(ground_rate: Any, air_rate: Any, long_delay_rate: Any, ground: Any, air: Any) -> Any:
    """The cost of so much ground and air delay. Each argument is a number or an array.

    The terms are separate: one for the take-off, one for the time aloft, and one for the landing. Pricing
    and the integer programs rely on that, and charge each where it is decided.
    """
    late = ground + air
    return ground_rate * ground + air_rate * air + long_delay_rate * (late * late)


def most_delay(rate: float, long_delay_rate: float, limit: int, cutoff: float) -> int:
    """The longest delay, up to `limit`, that can cost less than `cutoff`. A search need try no longer one.

    `rate` is the least that a period of it is charged: the air rate for air delay, and the lower of the
    two rates for lateness of either kind.
    """
    delay = 0
    while delay < limit and (rate + long_delay_rate * (delay + 1)) * (delay + 1) < cutoff:
        delay += 1
    return delay
