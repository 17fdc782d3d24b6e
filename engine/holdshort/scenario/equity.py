"""What a user can ask of a plan's fairness."""

from typing import Annotated, Literal, Self

from pydantic import Field

from holdshort.scenario.settings import Amount, Settings

Measure = Literal["burden", "excess", "deviation", "rbs_loss"]
Share = Annotated[float, Field(ge=0, le=1)]
MEASURE_WORDS = {
    "burden": "the highest burden",
    "excess": "the largest excess over the average",
    "deviation": "the total absolute deviation",
    "rbs_loss": "the largest loss against RBS",
}


class Equity(Settings):
    """Caps, which a plan never breaks, and weights, which change what is minimised.

    A carrier's burden is its cost divided by its scheduled flights.

    Parameters
    ----------
    max_carrier_cost
        A cap on every carrier's burden.
    carrier_caps
        Some carriers' own caps, in place of that.
    no_worse_than_rbs
        No carrier's burden is above what `rbs` gives it.
    max_delay_share
        A cap on any carrier's share of the total delay.
    delay_shares
        Some carriers' own caps, in place of that.
    measure
        How inequity is measured: `burden`, `excess`, `deviation` or `rbs_loss`.
    max_inequity
        A cap on that measure.
    weight
        Minimise cost + weight × flights × that measure.
    carrier_weights
        What a carrier's cost is multiplied by, where that is not 1.
    pool_below
        In the measure, carriers with fewer flights than this count as one.
    """

    max_carrier_cost: Amount | None = None
    carrier_caps: dict[str, Amount] = Field(default_factory=dict)
    no_worse_than_rbs: bool = False
    max_delay_share: Share | None = None
    delay_shares: dict[str, Share] = Field(default_factory=dict)
    measure: Measure = "burden"
    max_inequity: float | None = None
    weight: Amount = 0
    carrier_weights: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    pool_below: int = Field(default=0, ge=0)

    @property
    def caps_burdens(self) -> bool:
        return self.max_carrier_cost is not None or bool(self.carrier_caps) or self.no_worse_than_rbs

    @property
    def compares_with_rbs(self) -> bool:
        return self.no_worse_than_rbs or self.measure == "rbs_loss"

    @property
    def caps_delay_shares(self) -> bool:
        return self.max_delay_share is not None or bool(self.delay_shares)

    @property
    def has_weights(self) -> bool:
        return self.weight > 0 or bool(self.carrier_weights)

    @property
    def is_active(self) -> bool:
        return (
            self.caps_burdens or self.caps_delay_shares or self.has_weights or self.max_inequity is not None
        )

    @property
    def without_trade(self) -> Self:
        """The measure and the caps on carriers alone. A frontier sets the rest itself."""
        return self.replace(weight=0, carrier_weights={}, max_inequity=None)

    @property
    def in_words(self) -> str:
        """The caps and weights as one phrase, which is empty where there are none."""

        def each(words: str, values: dict[str, float], factor: float = 1) -> list[str]:
            return [words.format(name, value * factor) for name, value in values.items()]

        measure = MEASURE_WORDS[self.measure]
        if self.pool_below:
            measure += f" (carriers under {self.pool_below} flights pooled)"
        parts = [f"weight {self.weight:g} on {measure}"] if self.weight else []
        if self.max_inequity is not None:
            parts.append(f"{measure} at most {self.max_inequity:g}")
        if self.max_carrier_cost is not None:
            parts.append(f"burdens at most {self.max_carrier_cost:g}")
        parts += each("{}'s burden at most {:g}", self.carrier_caps)
        if self.no_worse_than_rbs:
            parts.append("no carrier worse off than under RBS")
        if self.max_delay_share is not None:
            parts.append(f"shares of delay at most {100 * self.max_delay_share:g}%")
        parts += each("{}'s share of delay at most {:g}%", self.delay_shares, 100)
        return ", ".join(parts + each("{}'s cost × {:g}", self.carrier_weights))

    def left_out(self, reason: str) -> str:
        """What a study that cannot apply a scenario's settings tells its user; empty where there are none."""
        return f"The scenario's equity settings are not applied: {reason}." if self.is_active else ""
