"""What a traffic manager issues. Capacities say what is possible; initiatives keep traffic within them."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from holdshort.scenario.settings import Amount, LonLat, Settings, Time

MOST_HOURS = 1_000


def _as_several(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _end_above_zero(rates: tuple[float, ...]) -> tuple[float, ...]:
    if rates[-1] < 1:
        raise ValueError("the last rate goes on until every flight has a slot, so it must be 1 or more")
    return rates


Name = Annotated[str, Field(min_length=1)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_as_several)]
Rates = Annotated[
    tuple[Annotated[float, Field(ge=0, le=3_600, strict=True)], ...],
    Field(min_length=1, max_length=MOST_HOURS),
    BeforeValidator(_as_several),
    AfterValidator(_end_above_zero),
]
Line = Annotated[tuple[LonLat, ...], Field(min_length=2, max_length=5_000)]
Area = Annotated[tuple[LonLat, ...], Field(min_length=3, max_length=5_000)]


class Initiative(Settings):
    """What the five kinds share. It applies from `start` up to, but not at, `until`.

    Several with one `name` are issues of one program: each later `issued` revises it. With no `issued`, it
    is known before the day begins. At `cancelled` it ends, and the flights that it still holds are released.
    """

    TITLE: ClassVar[str]

    kind: str
    name: Name
    issued: Time | None = None
    start: Time = Field(validation_alias="from", serialization_alias="from")
    until: Time
    cancelled: Time | None = None
    reason: str = ""
    comments: str = ""

    @model_validator(mode="after")
    def _times_are_in_order(self) -> Self:
        if self.until <= self.start:
            raise ValueError("until must be after from")
        if self.issued and self.cancelled and self.cancelled < self.issued:
            raise ValueError("cancelled must not be before issued")
        return self

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) not in (None, ())]

    def _at_most_one_of(self, *keys: str) -> None:
        if len(given := self._given(*keys)) > 1:
            raise ValueError(f"give only one of {' and '.join(given)}")


class Scoped(Initiative):
    """An initiative that holds the departures from inside its scope.

    The scope is one of `scope_nm`, `centers` and `tier`, together with any `origins`. With none of the four
    it is everywhere. With `contiguous_us_only`, an airport outside the 48 contiguous states is in the scope
    only if `origins` names it, or `centers` names its Canadian, Alaskan or island center.
    """

    scope_nm: Amount | None = None
    centers: Names = ()
    tier: Name | None = None
    origins: Names = ()
    contiguous_us_only: bool = False
    exempt_minutes: Annotated[float, Field(ge=0, le=100_000)] = 0
    exempt_origins: Names = ()
    exempt_carriers: Names = ()
    exempt_flights: Names = ()

    @model_validator(mode="after")
    def _has_one_scope(self) -> Self:
        self._at_most_one_of("scope_nm", "centers", "tier")
        return self


class GroundDelayProgram(Scoped):
    """Slots to land at `airport`. `rates` hold for an hour each, from `start`, and the last goes on."""

    TITLE = "Ground delay program"

    kind: Literal["gdp"] = "gdp"
    airport: Name
    rates: Rates


class GroundStop(Scoped):
    """Flights to `airport` do not take off. Those in the air fly on.

    With `carriers`, it holds only the flights that those airlines fly or sell.
    """

    TITLE = "Ground stop"

    kind: Literal["ground_stop"] = "ground_stop"
    airport: Name
    carriers: Names = ()


class AirspaceFlowProgram(Scoped):
    """Slots to enter a `line` or an `area`, for flights to `destinations` or to anywhere.

    `scope_nm` is measured from the shape, and `tier` from the center that holds its middle. With
    `route_out`, a flight goes around where that is cheaper than its slot.
    """

    TITLE = "Airspace flow program"

    kind: Literal["afp"] = "afp"
    line: Line | None = None
    area: Area | None = None
    rates: Rates
    destinations: Names = ()
    route_out: bool = True

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if len(self._given("line", "area")) != 1:
            raise ValueError("give either a line or an area")
        return self


class Reroute(Initiative):
    """Flights from `origins` or `centers` to `destinations` that are due off in the window fly another way.

    Naming no origin or no destination means any. With a `line` or an `area`, it covers only the flights
    that are due to enter that in the window. The way is one of these, and with none it is around the shape:

    - play: a play of the national playbook
    - coded_routes: codes, each of which serves its own city pair
    - routes: routes as a flight would list or file them; each flight takes the quickest that it can fly
    - via: waypoints, or places as lon, lat, to pass in order

    A reroute that the scenario cannot fly is refused, or with `skip_if_unflyable`, skipped with a note.
    """

    TITLE = "Required reroute"

    kind: Literal["reroute"] = "reroute"
    origins: Names = ()
    centers: Names = ()
    destinations: Names = ()
    line: Line | None = None
    area: Area | None = None
    play: Name | None = None
    coded_routes: Names = ()
    routes: Names = ()
    via: Annotated[tuple[Name | LonLat, ...], BeforeValidator(_as_several), Field(max_length=20)] = ()
    skip_if_unflyable: bool = False

    @model_validator(mode="after")
    def _has_one_way(self) -> Self:
        self._at_most_one_of("line", "area")
        self._at_most_one_of("play", "coded_routes", "routes", "via")
        if not self._given("play", "coded_routes", "routes", "via", "line", "area"):
            raise ValueError("give a play, coded_routes, routes or via, or a line or an area to go around")
        return self

    @property
    def goes_around(self) -> bool:
        return not self._given("play", "coded_routes", "routes", "via")


class MilesInTrail(Initiative):
    """Flights pass a `fix` or cross a `line` at least `miles` apart, which is `speed_kt` / `miles` an hour.

    `origins`, `centers` and `destinations` narrow it to one stream.
    """

    TITLE = "Miles in trail"

    kind: Literal["mit"] = "mit"
    fix: Name | None = None
    line: Line | None = None
    miles: Annotated[float, Field(ge=1, le=500)]
    speed_kt: Annotated[float, Field(ge=100, le=700)] = 450
    origins: Names = ()
    centers: Names = ()
    destinations: Names = ()

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if len(self._given("fix", "line")) != 1:
            raise ValueError("give either a fix or a line")
        return self


KINDS: dict[str, type[Initiative]] = {
    "gdp": GroundDelayProgram,
    "ground_stop": GroundStop,
    "afp": AirspaceFlowProgram,
    "reroute": Reroute,
    "mit": MilesInTrail,
}
