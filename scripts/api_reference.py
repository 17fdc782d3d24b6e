"""Write docs/reference/api.md from the docstrings of the public names that python.md lists."""

import inspect
import pkgutil
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from docstring_parser import Docstring, DocstringParam, DocstringStyle, parse

REFERENCE = Path(__file__).parents[1] / "docs" / "reference"
PAGE = REFERENCE / "api.md"
INTRODUCTION = """# API reference

This page has every [public name](python.md#what-is-public), with its parameters and its result. \
Parameters after `*` are given by keyword. \
`python scripts/api_reference.py` writes the page from the docstrings, so make any change there."""


def public_names() -> dict[str, list[str]]:
    """Each module's names, in the order of python.md."""
    lists = (REFERENCE / "python.md").read_text("utf-8").split("### In `holdshort`")[1].split("\n## ")[0]
    top, in_modules = (
        [[re.findall("`(.+?)`", cell) for cell in row.split("|")] for row in re.findall(r"(?m)^\| `.*", part)]
        for part in lists.split("### In modules")
    )
    return {"holdshort": [name for row in top for name in row[1]]} | {row[1][0]: row[2] for row in in_modules}


def parameters(value: Any) -> list[inspect.Parameter]:
    return [one for one in inspect.signature(value).parameters.values() if not one.name.startswith("_")]


def docstring(value: Any) -> Docstring:
    """Its own docstring, with the entries of its base classes for the fields that it inherits."""
    found = parse(value.__doc__ or "", DocstringStyle.NUMPYDOC)
    missing = {one.name for one in parameters(value)} - described(found.params)
    for base in getattr(value, "__mro__", ())[1:]:
        if base.__module__.startswith("holdshort"):
            for entry in parse(base.__doc__ or "", DocstringStyle.NUMPYDOC).params:
                if missing & described([entry]):
                    found.meta.append(entry)
                    missing -= described([entry])
    return found


def described(entries: Iterable[DocstringParam]) -> set[str]:
    """One entry may describe several names, as in "gap, time_limit, seed"."""
    return {name for entry in entries if entry.description for name in re.findall(r"\w+", entry.arg_name)}


def faults(value: Any) -> Iterator[str]:
    """What its docstring lacks, or has too many."""
    found, taken = docstring(value), parameters(value)
    if not found.short_description or found.short_description.startswith(f"{value.__name__}("):
        yield "no summary"  # a dataclass that has none is given its signature
    yield from (f"{one.name} is not described" for one in taken if one.name not in described(found.params))
    if inspect.isclass(value):
        return
    if not any(one.kind is one.VAR_KEYWORD for one in taken):
        unknown = described(found.params) - {one.name for one in taken}
        yield from (f"{name} is no parameter" for name in sorted(unknown))
    if inspect.signature(value).return_annotation not in (None, "None") and not _result(found):
        yield "the result is not described"


def page() -> str:
    parts = [INTRODUCTION]
    for module, names in public_names().items():
        parts.append(f"## In `{module}`")
        for name in names:
            parts += _section(name, pkgutil.resolve_name(f"{module}:{name}"))
    return "\n\n".join(filter(None, parts)) + "\n"


def _section(name: str, value: Any) -> Iterator[str]:
    found = docstring(value)
    yield f"### {name}"
    yield f"```text\n{_signature(name, value)}\n```"
    yield (found.description or "").strip()
    for title, is_attribute in (("Parameter", False), ("Attribute", True)):
        if rows := [_row(one) for one in found.params if (one.args[0] == "attribute") == is_attribute]:
            yield "\n".join([f"| {title} | Meaning |", "|---|---|", *rows])
    if result := _result(found):
        yield f"**Returns:** {result}"
    for error in found.raises:
        yield f"**Raises** `{error.type_name}`: {_one_line(error.description)}"
    for note in (entry for entry in found.meta if entry.args[0] == "notes"):
        yield note.description or ""
    for example in found.examples:
        yield "```text\n" + "\n".join(filter(None, [example.snippet, example.description])) + "\n```"


def _signature(name: str, value: Any) -> str:
    """Without types, and with `…` for a default that is no plain value."""
    words: list[str] = []
    for one in parameters(value):
        if one.kind is one.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        default = "" if one.default is one.empty else f"={one.default!r}" if _is_plain(one.default) else "=…"
        words.append({one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "") + one.name + default)
    lines = [f"{name}("]
    for word in words:
        if len(lines[-1] + word) > 96:
            lines[-1:] = [lines[-1].rstrip(), "    "]
        lines[-1] += f"{word}, "
    return "\n".join(lines).removesuffix(", ") + ")"


def _is_plain(default: Any) -> bool:
    if type(default) is tuple:
        return all(map(_is_plain, default))
    return default is None or type(default) in (bool, int, float, str)


def _row(entry: DocstringParam) -> str:
    names = ", ".join(f"`{name}`" for name in re.findall(r"[*\w]+", entry.arg_name))
    meaning = _one_line(entry.description).replace("|", r"\|")
    return f"| {names} | {meaning} |"


def _result(found: Docstring) -> str:
    """The parser takes an entry's first line for a type, although it may be the whole description."""
    entries = [
        f"`{entry.type_name}`. {entry.description}" if entry.description else entry.type_name
        for entry in found.many_returns
    ]
    return _one_line(" ".join(filter(None, entries)))


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
