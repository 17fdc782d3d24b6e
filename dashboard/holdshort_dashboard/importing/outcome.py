"""What an import would give, shown before it changes the visitor's work."""

from collections.abc import Sequence

import streamlit as st

from holdshort import Scenario
from holdshort.instance import instance_of
from holdshort_dashboard.map import View, map_state, show_map
from holdshort_dashboard.widgets.errors import in_form
from holdshort_dashboard.widgets.headline import Figure, show_figures
from holdshort_dashboard.widgets.text import plain


def show_strip(figures: Sequence[Figure], action: str) -> bool:
    """The figures beside the button that accepts them. True once it is pressed."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        with st.container():
            show_figures(figures)
        return st.button(action, "import_accept", type="primary", icon=":material/check:")


def show_on_map(scenario: Scenario, revision: str, period: int | None = None) -> None:
    """`period` is where the clock stands at first."""
    view = View.of_schedule(instance_of(scenario))
    if period is not None and (state := map_state("import")).lineage != revision:
        state.jump_to(period)
    show_map("import", [view], height="max(340px, 100vh - 430px)", lineage=revision)


def show_warnings(warnings: Sequence[str]) -> None:
    """Reasons to doubt the import. They belong above the map, where nobody can miss them."""
    for warning in warnings:
        st.warning(plain(in_form(warning)), icon=":material/warning:")


def show_assumptions(sentences: Sequence[str]) -> None:
    if sentences:
        st.markdown(
            "**What was assumed**\n" + "".join(f"\n- {plain(in_form(sentence))}" for sentence in sentences)
        )
