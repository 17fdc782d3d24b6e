"""A made-up schedule: aircraft fly out and back from their carriers' hubs, in banks."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate

import pandas as pd

from holdshort.airspace.globe.geometry import distance_nm

PERIOD_MINUTES = 5
_SHORTEST_LEG_NM = 130
_BANK_SPREAD_MINUTES = 45

Slots = Mapping[tuple[str, str], int]  # movements a period, by airport and arrivals, departures or both


@dataclass(frozen=True)
class Carrier:
    """`hubs` weighs where its aircraft are based. With no banks, it flies from point to point."""

    name: str
    share: float
    hubs: Mapping[str, float]
    bank_minutes: int | None = 90
    usual_leg_nm: float = 700


@dataclass(frozen=True)
class Demand:
    """Aircraft fly from the `first_hour` to the `last_hour`, local time."""

    start: datetime
    flights: int
    carriers: tuple[Carrier, ...]
    first_hour: float
    last_hour: float
    seed: int


class Scheduler:
    """Draws one day. Times are minutes since the day's start."""

    def __init__(
        self,
        demand: Demand,
        airports: pd.DataFrame,
        slots: Slots | None = None,
        fastest: Mapping[tuple[str, str], int] | None = None,
    ) -> None:
        """Flights keep within `slots`, and take at least their `fastest` minutes."""
        self.demand, self.slots, self.fastest = demand, slots or {}, fastest or {}
        self.random = random.Random(demand.seed)
        self.used: Counter[tuple[str, str, int]] = Counter()
        self.codes = airports["airport"].tolist()
        places = airports[["lon", "lat"]].to_numpy()
        apart = distance_nm(places[:, None], places).round().tolist()
        self.nm = {
            a: dict(zip(self.codes, row, strict=True)) for a, row in zip(self.codes, apart, strict=True)
        }
        self.size = dict(zip(self.codes, airports["size"].tolist(), strict=True))
        midnight = (-airports["utc_offset"] - demand.start.hour) * 60
        self.midnight = dict(zip(self.codes, midnight.tolist(), strict=True))
        self.attraction: dict[tuple[str, str], list[float]] = {}

    def flights(self) -> pd.DataFrame:
        carriers = self.demand.carriers
        rows: list[tuple[str, str, str, str, int, int, str]] = []
        flown: Counter[str] = Counter()
        fleet: Counter[str] = Counter()
        while len(rows) < self.demand.flights:
            carrier = min(carriers, key=lambda carrier: flown[carrier.name] / carrier.share)
            code = carrier.name[:3].upper()
            fleet[code] += 1
            for leg in self._aircraft_day(carrier):
                flown[carrier.name] += 1
                rows.append(
                    (f"{code}{100 + flown[carrier.name]}", carrier.name, *leg, f"{code}-{fleet[code]:03}")
                )
        columns = ["flight", "carrier", "origin", "destination", "departure", "arrival", "tail"]
        table = pd.DataFrame(rows[: self.demand.flights], columns=columns)
        for column in ("departure", "arrival"):
            table[column] = self.demand.start + pd.to_timedelta(table[column], unit="min")
        return table.sort_values(["departure", "flight"], ignore_index=True)

    def _aircraft_day(self, carrier: Carrier) -> Iterator[tuple[str, str, int, int]]:
        hub = self.random.choices(list(carrier.hubs), list(carrier.hubs.values()))[0]
        here = hub if self.random.random() < 0.4 else self._destination(carrier, hub)
        ready = self.midnight[here] + self.demand.first_hour * 60 + self.random.triangular(0, 180, 20)
        last = self.demand.last_hour * 60 - self.random.uniform(0, 90)
        while True:
            there = hub if carrier.bank_minutes and here != hub else self._destination(carrier, here)
            if carrier.bank_minutes and here == hub:
                ready = self._in_bank(ready, carrier.bank_minutes, hub)
            departure, arrival = self._book(here, there, ready)
            if departure > self.midnight[here] + last:
                return
            self.used.update(self._movements(here, there, departure, arrival))
            yield here, there, departure, arrival
            here, ready = there, arrival + self.random.triangular(45, 85, 50)

    def _destination(self, carrier: Carrier, origin: str) -> str:
        """Large, near airports draw the most."""
        if (carrier.name, origin) not in self.attraction:
            self.attraction[carrier.name, origin] = list(
                accumulate(
                    self.size[code] * math.exp(-nm / carrier.usual_leg_nm) * (nm >= _SHORTEST_LEG_NM)
                    for code, nm in self.nm[origin].items()
                )
            )
        return self.random.choices(self.codes, cum_weights=self.attraction[carrier.name, origin])[0]

    def _in_bank(self, ready: float, every: int, hub: str) -> float:
        """An aircraft that misses a bank waits for the next. Each hub's banks have their own phase."""
        into = (ready - 25 * self.codes.index(hub)) % every
        if into <= _BANK_SPREAD_MINUTES:
            return ready
        return ready + every - into + self.random.uniform(0, _BANK_SPREAD_MINUTES)

    def _book(self, here: str, there: str, ready: float) -> tuple[int, int]:
        """The first take-off and landing that both airports have room for."""
        minutes = max(15 + self.nm[here][there] / 460 * 60, self.fastest.get((here, there), 0))
        flying = math.ceil(minutes / PERIOD_MINUTES) * PERIOD_MINUTES
        departure = math.ceil(ready / PERIOD_MINUTES) * PERIOD_MINUTES
        while any(
            self.used[movement] >= self.slots.get(movement[:2], math.inf)
            for movement in self._movements(here, there, departure, departure + flying)
        ):
            departure += PERIOD_MINUTES
        return departure, departure + flying

    @staticmethod
    def _movements(here: str, there: str, departure: int, arrival: int) -> list[tuple[str, str, int]]:
        return [
            (here, "departures", departure),
            (here, "both", departure),
            (there, "arrivals", arrival),
            (there, "both", arrival),
        ]
