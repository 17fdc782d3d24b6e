"""Room that grows with the window."""

from typing import Any

import streamlit as st


def tall(key: str, above: int, share: float = 1.0, least: int = 440, **options: Any) -> Any:
    """A container as high as a `share` of the window, less the pixels `above`. `options` are its own.

    A chart or a table fills it with `height="stretch"`.
    """
    wrapper = f'[data-testid="stLayoutWrapper"]:has(> .st-key-{key})'
    height = f"max({least}px, {share} * (100vh - {above}px))"
    st.html(f"<style>{wrapper} {{ flex: none; height: {height} !important; }}</style>")
    return st.container(key=key, height=least, **{"border": False, **options})
