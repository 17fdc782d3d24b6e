"""What the lessons' cases share: numbers that can be changed, and a clock."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime, timedelta
from typing import Any

import pandas as pd

from holdshort.errors import InputError
from holdshort.scenario import Scenario

START = datetime(2026, 7, 8, 12, tzinfo=UTC)
MADE_UP = "A made-up case from the Classroom."


@dataclass(frozen=True)
class Knob:
    """A range (`least`, `most`, `step`), some `choices`, or neither for a switch."""

    label: str
    least: float | None = None
    most: float | None = None
    step: float = 1
    choices: Sequence[Any] = ()

    def admits(self, value: Any) -> bool:
        if self.choices:
            return set(value if isinstance(value, tuple) else [value]) <= set(self.choices)
        return self.least is None or self.most is None or self.least <= value <= self.most


def knob(default: Any, label: str, *span: Any, **more: Any) -> Any:
    """A field of a case. Where the default is a tuple, any number of the choices may be picked."""
    return field(default=default, metadata={"knob": Knob(label, *span, **more)})


@dataclass(frozen=True)
class Knobs:
    @classmethod
    def knobs(cls) -> dict[str, Knob]:
        return {one.name: one.metadata["knob"] for one in fields(cls)}

    def __post_init__(self) -> None:
        for name, one in self.knobs().items():
            if not one.admits(value := getattr(self, name)):
                allowed = ", ".join(map(str, one.choices)) or f"{one.least} to {one.most}"
                raise InputError(f"{one.label} cannot be {value}. It takes {allowed}.")

    def scenario(self) -> Scenario:
        raise NotImplementedError


def at(minutes: float) -> datetime:
    return START + timedelta(minutes=minutes)


def flights_table(rows: Sequence[tuple[str, str, str, float, float]], **more: Any) -> pd.DataFrame:
    """From (flight, origin, destination, departure, arrival), in minutes from the start."""
    timed = [(*row[:3], at(row[3]), at(row[4])) for row in rows]
    table = pd.DataFrame(timed, columns=["flight", "origin", "destination", "departure", "arrival"])
    return table.assign(carrier="ALP", **more)


def airports_table(places: dict[str, tuple[float, float]], **arrival_rates: float) -> pd.DataFrame:
    """From each airport's longitude and latitude."""
    rows = [(code, lon, lat, arrival_rates.get(code)) for code, (lon, lat) in places.items()]
    return pd.DataFrame(rows, columns=["airport", "lon", "lat", "arrival_rate"])


def capacity_table(rows: Sequence[tuple[str, str, float, float, float]], **more: Any) -> pd.DataFrame:
    """From (kind, id, from, until, value), in minutes from the start."""
    timed = [(kind, name, at(begin), at(end), f"{value:g}") for kind, name, begin, end, value in rows]
    return pd.DataFrame(timed, columns=["kind", "id", "from", "until", "value"]).assign(**more)
