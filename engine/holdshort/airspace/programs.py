"""A released path to names that live in `holdshort.airspace.limits.adding`."""

from holdshort.airspace.limits.adding import (
    airspace_flow_program,
    change_capacity,
    clear_day,
    ground_delay_program,
    ground_stop,
    miles_in_trail,
    runway_envelope,
)

__all__ = [
    "airspace_flow_program",
    "change_capacity",
    "clear_day",
    "ground_delay_program",
    "ground_stop",
    "miles_in_trail",
    "runway_envelope",
]
