"""Why pydantic refused some settings, in our own words."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from holdshort.errors import Message
from holdshort.scenario.problems import quoted

# By pydantic's type of error, or by that type's first word. The braces are filled from its context.
_CAUSES = {
    "greater_than": "it must be above {gt}",
    "greater_than_equal": "it must be {ge} or more",
    "less_than": "it must be below {lt}",
    "less_than_equal": "it must be at most {le}",
    "too_short": "give at least {min_length}",
    "too_long": "give at most {max_length}",
    "string_too_short": "it must not be empty",
    "literal_error": "it must be {expected}",
    "missing": "a part of it is missing",
    "extra_forbidden": "there is no such setting",
    "finite_number": "it must be a number",
    "float": "it must be a number",
    "int": "it must be a whole number",
    "bool": "it must be true or false",
    "string": "it must be text",
    "datetime": "it must be a time, such as 2026-07-08T14:00:00Z",
    "tuple": "it must be a list",
    "list": "it must be a list",
    "dict": "it must be a table of names and values",
}


def explained(error: ValidationError, subject: str = "") -> list[Message]:
    """A sentence for each fault. Its text names the key and the value, and its `field` is that key."""
    faults = error.errors()
    # pydantic drops a bad item from its list, and then finds the list too short as well.
    parents = {fault["loc"][:depth] for fault in faults for depth in range(len(fault["loc"]))}
    real = [fault for fault in faults if not (fault["type"] == "too_short" and fault["loc"] in parents)]
    return list(dict.fromkeys(_message(fault, subject) for fault in real))


def _message(fault: Mapping[str, Any], subject: str) -> Message:
    key, cause = "".join(map(str, fault["loc"][:1])), _cause(fault)
    if fault["type"] == "missing" and len(fault["loc"]) == 1:
        return Message(f"{key} is missing.", "this is empty.", field=key, subject=subject)
    text = f"{key} = {quoted(fault['input'])}: {cause}." if key else f"{cause}."
    return Message(text, f"{cause.in_form}.", field=cause.field or key, subject=subject)


def _cause(fault: Mapping[str, Any]) -> Message:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":  # raised by a validator of ours
        cause = context["error"].args[0]
        return cause if isinstance(cause, Message) else Message(str(cause))
    shown = {
        name: f"{value:,.15g}" if isinstance(value, int | float) else value for name, value in context.items()
    }
    words = _CAUSES.get(kind) or _CAUSES.get(kind.partition("_")[0], "it cannot be that")
    return Message(words.format(**shown))
