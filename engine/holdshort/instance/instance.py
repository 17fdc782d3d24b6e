"""The instance. Every time and duration in it is in periods."""

from dataclasses import dataclass

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.instance.clock import Clock
from holdshort.instance.flights import Flights
from holdshort.instance.forecast import Forecast
from holdshort.instance.hubs import Hubs
from holdshort.instance.network import Network
from holdshort.instance.resources import Resources
from holdshort.instance.routes import Markets
from holdshort.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Instance:
    """`scenario` is as the user gave it; `flat` is the same with an explicit network and no fronts.

    No flight can be in the air in period `horizon` or later.
    """

    scenario: Scenario
    flat: Scenario
    clock: Clock
    horizon: int
    network: Network
    markets: Markets
    flights: Flights
    hubs: Hubs
    resources: Resources
    forecast: Forecast
    max_delay: int
    max_air_delay: int
    max_holding: int
    long_delay_cost: float  # per (period late)²
    reroutes: bool

    def flown_cost(self, flight: Ints | int, ground: Ints | int, air: Ints | int) -> Floats:
        """What a flight costs with these periods of ground and air delay."""
        return np.asarray(
            self.flights.ground_cost[flight] * ground
            + self.flights.air_cost[flight] * air
            + self.long_delay_cost * np.square(ground + air)
        )

    def usual_route(self, flight: int) -> Ints:
        """The links of a flight's usual route; none where there is no network."""
        return self.markets.usual_route(self.flights.market[flight])
