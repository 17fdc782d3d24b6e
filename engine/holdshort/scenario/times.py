"""Times, in the ways that people write them."""

import pandas as pd

TIME_TYPE = "datetime64[us, UTC]"


def parse_times(values: pd.Series) -> tuple[pd.Series, str]:
    """UTC times, NaT where a value is empty or unreadable, and what to tell the user about the latter."""
    if pd.api.types.is_datetime64_any_dtype(values):
        return pd.to_datetime(values, utc=True).astype(TIME_TYPE), ""
    text = values.astype("str").str.strip()
    times = pd.to_datetime(text, utc=True, format="ISO8601", errors="coerce").astype(TIME_TYPE)
    return times, "is not a date and time. Write it like 2026-07-08T14:30Z."
