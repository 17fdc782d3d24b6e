"""Collecting what is wrong with the input, so that all of it is reported at once."""

import difflib
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from holdshort.errors import InputError, Message

MOST_OF_A_KIND = 20
LONGEST_QUOTE = 60


class Problems(list[str]):
    def in_rows(self, table: pd.DataFrame, file: str, bad: Any, cause: Callable[[int], str]) -> None:
        """Report the rows where `bad` is true. `cause` words the fault of the row at a position.

        Unless the table was read from a file, a form shows the cause alone.
        """
        positions, is_read = np.flatnonzero(bad), table.index.name == "row" or "file" in table.attrs
        for at in positions[:MOST_OF_A_KIND].tolist():
            own = cause(at)
            text = f"{file_of(table, file)}, row {row_number(table, at)}: {own}"
            own = own if isinstance(own, Message) else Message(own)
            self.append(text if is_read else Message(text, own.in_form, field=own.field))
        if len(positions) > MOST_OF_A_KIND:
            text = (
                f"{file_of(table, file)}: {len(positions) - MOST_OF_A_KIND:,} more rows have the same fault."
            )
            self.append(text if is_read else Message(text, ""))

    def raise_if_any(self) -> None:
        if self:
            raise InputError(self)


def file_of(table: pd.DataFrame, default: str) -> str:
    return str(table.attrs.get("file", default))


def row_number(table: pd.DataFrame, position: int) -> int:
    """The row as a spreadsheet numbers it. A table read from a file has those numbers as its index."""
    return int(table.index[position]) if table.index.name == "row" else position + 2


def quoted(value: object) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[: LONGEST_QUOTE + 1])
    return f'"{text[:LONGEST_QUOTE]}…"' if len(text) > LONGEST_QUOTE else f'"{text}"'


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    spelling = {other.casefold(): other for other in known}
    matches = difflib.get_close_matches(name.casefold()[:LONGEST_QUOTE], spelling, 1, cutoff)
    return spelling[matches[0]] if matches else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append, with its leading space, or nothing."""
    match = closest(name, known)
    return "" if match is None else f" Did you mean {quoted(match)}?"
