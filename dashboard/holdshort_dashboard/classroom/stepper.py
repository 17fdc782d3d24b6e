"""Walking through an algorithm's steps."""

import streamlit as st


def stepper(key: str, noun: str, count: int, first_shown: int) -> int:
    """Back, a slider and Next. Returns the step, from 1 to `count`."""
    state = st.session_state
    if state.get(f"{key}_count") != count or key not in state:
        state[key], state[f"{key}_count"] = min(first_shown, count), count

    def move(by: int) -> None:
        state[key] = min(max(state[key] + by, 1), count)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="medium"):
        st.button("Back", f"{key}_back", on_click=move, args=(-1,), disabled=state[key] == 1)
        if count > 1:
            st.slider(noun, 1, count, key=key, label_visibility="collapsed", format=f"{noun} %d")
        st.button(
            "Next", f"{key}_next", on_click=move, args=(1,), disabled=state[key] == count, type="primary"
        )
    return int(state[key])
