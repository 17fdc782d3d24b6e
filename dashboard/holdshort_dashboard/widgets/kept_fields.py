"""Fields whose values outlive a change of page, a reload and a restart."""

from typing import Any

import streamlit as st

from holdshort_dashboard.state import workspace


def kept_field(key: str, default: Any) -> str:
    """The key for such a widget, which is then given no value of its own. Values must be plain JSON.

    The value is set on every run: a browser that misses a run would show the field's least value, and send
    it back.
    """
    value = st.session_state[key] = st.session_state.get(key, kept_value(key, default))
    keep_value(key, value, default)
    return key


def kept_value(key: str, default: Any) -> Any:
    return workspace().fields.get(key, default)


def keep_value(key: str, value: Any, default: Any) -> None:
    """Only what differs from the default is kept, so that merely visiting a page writes nothing."""
    if value != kept_value(key, default):
        workspace().keep_field(key, value)
