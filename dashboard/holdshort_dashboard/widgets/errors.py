"""Showing errors. No user sees a traceback, and a form's errors are in the form's own words."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import streamlit as st
from pydantic import ValidationError

from holdshort import InputError
from holdshort.errors import Message
from holdshort.scenario import explained
from holdshort.words import capitalised
from holdshort_dashboard.widgets.text import plain

FAULT = "Something went wrong on our side"
Labels = Mapping[str, str]  # for each of the engine's names for a field, the label that the form gives it


def show_error(error: Exception) -> bool:
    """The server's last resort for any page, fragment or callback. Streamlit has logged the traceback."""
    cause = "The machine ran out of memory" if isinstance(error, MemoryError) else FAULT
    text = f"{cause}. Your work is kept, and the terminal has the details."
    with st.container(key=f"fault_{id(error)}"):
        st.error(plain(error_text(error) if isinstance(error, InputError) else text), icon=":material/error:")
    return True


@contextmanager
def input_errors(labels: Labels | None = None) -> Iterator[None]:
    """Show bad input, or a disk's refusal, as a message here, and carry on with the rest of the page."""
    try:
        yield
    except (InputError, ValidationError) as error:
        st.error(plain(error_text(error, labels)), icon=":material/error:")
    except OSError as error:
        st.error(plain(f"The disk refused: {error.strerror or error}."), icon=":material/error:")


def error_text(error: InputError | ValidationError, labels: Labels | None = None) -> str:
    """A line for each problem, as plain text."""
    problems = error.problems if isinstance(error, InputError) else explained(error)
    lines = dict.fromkeys(in_form(problem, labels) for problem in problems)
    return str(InputError(filter(None, lines)))


def in_form(message: str, labels: Labels | None = None) -> str:
    """A problem, warning or note from the engine, as a page shows it."""
    if not isinstance(message, Message):
        return message
    label = (labels or {}).get(message.field, capitalised(message.field.replace("_", " ")))
    place = ", ".join(filter(None, [message.subject, label]))
    return f"{place}: {message.in_form}" if place else message.in_form
