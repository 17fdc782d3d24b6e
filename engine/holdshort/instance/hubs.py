"""Banks of arrivals, and the flights that may exchange aircraft."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from holdshort.arrays import Ints
from holdshort.instance.flights import Flights
from holdshort.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Hubs:
    """Each bank and each pool holds two or more flights.

    A bank's flights share a `bank` and a destination; there are none where spread costs nothing. A pool's
    share a `swap_group`, a carrier and an origin, and each continues a rotation: any of them may take the
    aircraft that is scheduled for another.
    """

    banks: tuple[Ints, ...]
    spread_cost: float  # per period from a bank's first landing to its last
    pools: tuple[Ints, ...]


def build_hubs(flat: Scenario, flights: Flights) -> Hubs:
    def groups(column: str, among: Ints, *keys: Ints) -> tuple[Ints, ...]:
        names = flat.flights[column]
        if (names == "").all():
            return ()
        names = names.to_numpy()[flights.row]
        among = among[names[among] != ""]
        grouped = pd.Series(among).groupby([key[among] for key in (names, *keys)])
        return tuple(members.to_numpy() for _, members in grouped if len(members) > 1)

    spread_cost = flat.costs.bank_spread * flat.period_minutes
    return Hubs(
        banks=groups("bank", np.arange(len(flights)), flights.destination) if spread_cost else (),
        spread_cost=spread_cost,
        pools=groups("swap_group", flights.continuing, flights.carrier, flights.origin),
    )
