"""An initiative while its form is open: what has been typed, and the initiative that this makes."""

import re
import secrets
from dataclasses import dataclass, field
from typing import Any, Literal

import streamlit as st
from pydantic import ValidationError

from holdshort import InputError
from holdshort.operations import rates_text
from holdshort.scenario import KINDS, Initiative, explained
from holdshort_dashboard.widgets.errors import in_form

DRAFT = "operations_draft"
LABELS = {
    "name": "Name",
    "airport": "Airport",
    "issued": "Issued",
    "start": "From",
    "from": "From",
    "until": "Until",
    "cancelled": "Cancelled",
    "rates": "Hourly rates",
    "scope_nm": "Distance (nm)",
    "centers": "Centers",
    "tier": "Tier",
    "origins": "From airports",
    "destinations": "To airports",
    "contiguous_us_only": "Only from the 48 contiguous states",
    "carriers": "Only these carriers",
    "exempt_minutes": "Exempt if due off within (min)",
    "exempt_origins": "Exempt airports",
    "exempt_carriers": "Exempt carriers",
    "exempt_flights": "Exempt flights",
    "route_out": "Flights may route out",
    "line": "Points",
    "area": "Points",
    "play": "Play",
    "coded_routes": "Coded routes",
    "routes": "Routes",
    "via": "Via",
    "skip_if_unflyable": "Skip it if the scenario cannot fly it",
    "fix": "Fix",
    "miles": "Miles in trail",
    "speed_kt": "Speed (kt)",
    "reason": "Impacting condition",
    "comments": "Comments",
}


@dataclass
class InitiativeForm:
    """`values` are as the widgets show them, by field. `base` is what it edits or revises."""

    kind: str
    mode: Literal["new", "edit", "revise"]
    values: dict[str, Any]
    base: Initiative | None = None
    id: str = field(default_factory=lambda: secrets.token_hex(3))

    def widget(self, name: str, default: Any = None) -> dict[str, Any]:
        """Keywords for a field's widget, whose value outlives a visit to another tab."""
        key = f"draft_{self.id}_{name}"
        if key not in st.session_state:
            value = self.values.get(name)
            st.session_state[key] = default if value is None else value
        self.values[name] = st.session_state[key]
        return {"label": LABELS.get(name, name), "key": key}

    def value(self, name: str, default: Any = None) -> Any:
        """What a field holds now, even before its widget is drawn."""
        return st.session_state[self.widget(name, default)["key"]]

    def set(self, **values: Any) -> None:
        """Only from a callback, or before the widgets are drawn."""
        self.values |= values
        st.session_state.update({f"draft_{self.id}_{name}": value for name, value in values.items()})


def draft_of(one: Initiative, mode: Literal["edit", "revise"]) -> InitiativeForm:
    values = {name: list(value) if isinstance(value, tuple) else value for name, value in one}
    as_text: dict[str, Any] = {
        "rates": rates_text,
        "routes": "\n".join,
        "via": lambda via: " ".join(p if isinstance(p, str) else f"{p[1]},{p[0]}" for p in via),
    }
    values |= {name: write(values[name]) for name, write in as_text.items() if name in values}
    return InitiativeForm(one.kind, mode, values, one)


def initiative_from(kind: str, keys: dict[str, Any]) -> Initiative:
    """`keys` are as the widgets give them. An InputError names the initiative and each field at fault."""
    keys, subject = dict(keys), f'Initiative "{keys["name"]}"'

    def refusal(name: str, cause: str) -> InputError:
        return InputError(f"{subject}, {LABELS[name]}: {cause}")

    if "rates" in keys:
        try:
            keys["rates"] = [float(rate) for rate in re.findall(r"[^\s/,;]+", keys["rates"])] or [float("")]
        except ValueError:
            raise refusal("rates", "give a number for each hour, such as 18/18/22.") from None
    if "routes" in keys:
        keys["routes"] = [line.upper() for line in keys["routes"].splitlines() if line.strip()]
    if "via" in keys:
        try:
            keys["via"] = [_place(word) for word in keys["via"].split()]
        except ValueError:
            raise refusal(
                "via", "give fixes, or places as latitude,longitude, such as MERIT 41.5,-74."
            ) from None
    # An empty choice would widen it to everywhere, or turn it into another kind of reroute.
    for name in ("airport", "centers!", "origins!", "fix", "play", "coded_routes", "routes", "via"):
        if name in keys and not keys[name]:
            raise refusal(name.rstrip("!"), "this is empty.")
    if keys["until"] <= keys["start"]:
        raise InputError(f"{subject}: Until must be after From.")
    if keys.get("issued") and keys.get("cancelled") and keys["cancelled"] < keys["issued"]:
        raise InputError(f"{subject}: Cancelled must not be before Issued.")
    try:
        return KINDS[kind].model_validate({name.rstrip("!"): value for name, value in keys.items()})
    except ValidationError as error:
        raise InputError(dict.fromkeys(in_form(one, LABELS) for one in explained(error, subject))) from None


def _place(word: str) -> str | tuple[float, float]:
    """A fix's name, or the lon, lat of a typed "lat,lon"."""
    if "," not in word:
        return word
    lat, lon = map(float, word.split(","))
    if not (abs(lat) <= 90 and abs(lon) <= 360):
        raise ValueError(word)
    return lon, lat
