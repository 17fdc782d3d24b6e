"""The one table of methods. It drives refusals, the dashboard's menu and the table in the docs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from holdshort.methods.features import Feature

AIRPORTS = Feature.ARRIVAL_RATES | Feature.DEPARTURE_RATES | Feature.ENVELOPES
AIRSPACE = Feature.SECTORS | Feature.LINK_LIMITS
EQUITY = Feature.CARRIER_CAPS | Feature.DELAY_SHARES | Feature.OTHER_EQUITY


@dataclass(frozen=True)
class Option:
    """A setting of one method. Its value has the default's type, and is one of `choices` if there are any."""

    default: Any
    help: str
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Method:
    """`entry` is "module:function" under holdshort.methods, imported only when the method runs."""

    name: str
    title: str
    entry: str
    honours: Feature
    options: Mapping[str, Option] = field(default_factory=dict)


METHODS = {
    method.name: method
    for method in [
        Method(
            "optimize",
            "Least-cost plan, with a proved gap",
            "optimize.search:optimize",
            AIRPORTS | AIRSPACE | EQUITY | Feature.EXEMPTIONS,
        ),
        Method(
            "rbs",
            "Ration-by-schedule, today's practice",
            "rbs:ration_by_schedule",
            AIRPORTS | AIRSPACE | Feature.EXEMPTIONS | Feature.FORECASTS,
            {
                "detours": Option(False, "Let each flight take the best detour that is free."),
                "compression": Option(False, "Refill freed slots, offering each to its own carrier first."),
            },
        ),
    ]
}
