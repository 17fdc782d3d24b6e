"""The scenario: a day's flights, the airspace, and what disturbs them."""

import copy
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, Self

import pandas as pd

from holdshort.scenario.settings import Branch, Costs, Envelope, Front, Limits, Sector
from holdshort.scenario.validation import validate


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    """A problem to solve. Treat its tables as read-only, and edit with `replace`.

    Construction validates everything and raises InputError. Afterwards each table has all of its
    columns, then any others that it came with. Text is str ("" where empty), numbers are float (NaN
    where empty) and times are UTC.

    - flights: flight, carrier, origin, destination, departure, arrival, tail, turn_minutes,
      ground_cost, air_cost, cancel_cost, routes, exempt (bool: it must fly, at its departure time),
      bank, swap_group
    - airports: airport, lat, lon, arrival_rate, departure_rate
    - links: from, to, sector, minutes, max_minutes; no rows unless the network is explicit
    - waypoints: waypoint, lat, lon
    - capacity: kind, id, from, until, value (text: "30" or "50%"), branch, note (what the row is for)
    """

    name: str = "Untitled"
    description: str = ""
    start: datetime
    period_minutes: int = 5
    flights: pd.DataFrame = field(repr=False)
    airports: pd.DataFrame = field(repr=False)
    sectors: tuple[Sector, ...] = field(default=(), repr=False)
    links: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    waypoints: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    capacity: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    costs: Costs = field(default_factory=Costs)
    limits: Limits = field(default_factory=Limits)
    envelopes: tuple[Envelope, ...] = field(default=(), repr=False)
    branches: tuple[Branch, ...] = field(default=(), repr=False)
    fronts: tuple[Front, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        validate(self, {part.name for part in fields(self)})

    def replace(self, **changes: Any) -> Self:
        """A scenario with these fields changed. What they cannot affect is shared, not checked again."""
        if unknown := changes.keys() - {part.name for part in fields(self)}:
            raise TypeError(f"A scenario has no field {', '.join(sorted(unknown))}")
        edited = copy.copy(self)
        vars(edited).update(changes)
        validate(edited, changes.keys())
        return edited
