"""What a table's columns are, and turning whatever they hold into their proper types."""

import math
import unicodedata
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from holdshort.errors import InputError
from holdshort.scenario.problems import Problems, closest, file_of, quoted
from holdshort.scenario.times import parse_times

LARGEST_NUMBER = 1e12
TRUE = ("true", "t", "yes", "y", "x", "1", "1.0", "1.00", "wahr", "vrai")
FALSE = ("false", "f", "no", "n", "", "0", "0.0", "0.00", "falsch", "faux")
NO_NUMBER = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—")
UNLIMITED = ("inf", "infinity", "unlimited", "∞")


@dataclass(frozen=True)
class Column:
    """A `code` is text in which letter case carries no meaning, a `rate` is a number that may be unlimited,
    and a `quantity` is text that holds a number or a share.

    A `required` column must be there and filled. `synonyms` are other headers that mean the same.
    """

    name: str
    kind: Literal["text", "code", "number", "rate", "quantity", "time", "flag"] = "text"
    required: bool = False
    synonyms: tuple[str, ...] = ()
    least: float = 0
    most: float = LARGEST_NUMBER


@dataclass(frozen=True)
class Schema:
    """`file` names the table in messages, unless it was read from a file of another name."""

    file: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.required]


def conform(table: pd.DataFrame, schema: Schema, problems: Problems) -> pd.DataFrame:
    """The schema's columns in their types, then any others. Faults in cells are added to `problems`."""
    require_columns(table, schema)
    columns = {column.name: _typed(table, schema, column, problems) for column in schema.columns}
    others = {str(name): table[name].array for name in table.columns if name not in columns}
    typed = pd.DataFrame({name: values.array for name, values in columns.items()} | others, index=table.index)
    typed.attrs = dict(table.attrs)
    return typed


def require_columns(table: pd.DataFrame, schema: Schema) -> None:
    file = file_of(table, schema.file)
    faults = [
        f"{file}: two columns are called {quoted(name)}."
        for name in table.columns[table.columns.duplicated()]
    ]
    spare = [str(name) for name in table.columns if name not in schema.names]
    for name in schema.required:
        if name not in table.columns and len(table):
            match = closest(name, spare)
            hint = "" if match is None else f" Did you mean it by {quoted(match)}?"
            faults.append(f'{file}: there is no column "{name}".{hint}')
    if faults:
        raise InputError(faults)


def as_text(values: pd.Series) -> pd.Series:
    """Stripped text, "" where empty. A whole number has no decimal point."""
    text = values.astype("str").fillna("").str.strip()
    return text.str.removesuffix(".0") if pd.api.types.is_float_dtype(values) else text


def folded(name: str) -> str:
    """The same for names that differ only in case, in width or in how their accents are stored."""
    return unicodedata.normalize("NFKC", name).upper()


def as_numbers(text: pd.Series) -> pd.Series:
    """Floats exactly as written, NaN where the text is no number."""
    is_number = text.str.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
    return text.where(is_number).astype(float)


def _typed(table: pd.DataFrame, schema: Schema, column: Column, problems: Problems) -> pd.Series:
    if column.name not in table.columns:
        return _blank(column, len(table))
    given = table[column.name]

    def report(bad: pd.Series, cause: str) -> None:
        problems.in_rows(
            table, schema.file, bad, lambda at: f"{column.name} {quoted(given.iloc[at])} {cause}"
        )

    if column.kind == "time":
        values, cause = parse_times(given, table.attrs.get("day_first"))
        empty = values.isna()
        if empty.any():
            empty = as_text(given) == ""
            report(values.isna() & ~empty, cause)
    elif column.kind in ("number", "rate"):
        values, empty = _numbers(given, column)
        unread = values.isna() & ~empty
        if unread.any():
            two_ways = as_text(given).str.fullmatch(r"[+-]?[0-9]{1,3},[0-9]{3}")
            report(unread & ~two_ways, "is not a number.")
            report(two_ways, "could have a decimal comma or a thousands comma. Write it with no comma.")
        report(values < column.least, "is negative." if column.least == 0 else f"is below {column.least:g}.")
        report(values > column.most, f"is above {column.most:g}.")
    elif column.kind == "flag":
        text = as_text(given).str.lower()
        values, empty = text.isin(TRUE), text == ""
        report(~values & ~text.isin(FALSE), "is neither true nor false.")
    else:
        values = as_text(given)
        values, empty = _one_spelling(values) if column.kind == "code" else values, values == ""
    if column.required:
        problems.in_rows(table, schema.file, empty, lambda _: f"{column.name} is empty.")
    return values


def _numbers(given: pd.Series, column: Column) -> tuple[pd.Series, pd.Series]:
    """The numbers, and which cells are empty."""
    if pd.api.types.is_numeric_dtype(given):
        values = given.astype(float)
        if column.kind == "rate":
            values = values.mask(values == math.inf)
        return values, values.isna()
    which, distinct = pd.factorize(as_text(given))  # a column of numbers has few
    text = pd.Series(distinct, dtype="str").str.lower().str.replace("−", "-")
    values, empty = as_numbers(text), text.isin(NO_NUMBER + (UNLIMITED if column.kind == "rate" else ()))
    return values.take(which).set_axis(given.index), empty.take(which).set_axis(given.index)


def _one_spelling(codes: pd.Series) -> pd.Series:
    """Codes that fold alike become the first in sorted order, which is the upper-case one."""
    distinct = codes.unique().tolist()
    spelling = {folded(code): code for code in sorted(distinct, reverse=True)}
    if len(spelling) == len(distinct):
        return codes
    return codes.map({code: spelling[folded(code)] for code in distinct}).astype("str")


def _blank(column: Column, length: int) -> pd.Series:
    if column.kind == "time":
        return parse_times(pd.Series(np.full(length, np.datetime64("NaT", "us"))))[0]
    if column.kind in ("text", "code", "quantity"):
        return pd.Series("", index=range(length), dtype="str")
    return pd.Series(np.full(length, False if column.kind == "flag" else np.nan))
