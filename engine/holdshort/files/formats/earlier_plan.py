"""Reading a plan folder without its scenario, which may since have been edited."""

import pandas as pd

from holdshort.errors import InputError
from holdshort.files.formats.plan_folder import SUMMARY, read_tables
from holdshort.files.reading.folders import open_folder
from holdshort.files.reading.inputs import Source
from holdshort.plan.checking.from_tables import TRUTH
from holdshort.plan.checking.rules import each
from holdshort.plan.earlier_plan import EarlierPlan
from holdshort.scenario.times import parse_times


def load_outline(path: Source) -> EarlierPlan:
    """Read a saved plan without its scenario, as an earlier plan for `solve` to keep to.

    With no scenario to check it against, only its form is checked.

    Parameters
    ----------
    path
        The plan's folder or zip.

    Returns
    -------
    EarlierPlan
        What `solve` takes as `like`.
    """
    flights, steps = read_tables(open_folder(path, SUMMARY))
    problems: list[str] = []

    def reject(file: str, table: pd.DataFrame, rows: pd.Series, column: str, cause: str) -> None:
        cells = table[column]
        problems.extend(
            each(rows.to_numpy(), lambda row: f'{file}, row {row + 2}: {column} "{cells.iloc[row]}" {cause}.')
        )

    def times(file: str, table: pd.DataFrame, column: str, needed: pd.Series | bool) -> pd.Series:
        cells = table[column]
        typed = (
            cells if cells.dtype.kind == "M" else parse_times(cells, table.attrs.get("day_first", False))[0]
        )
        shown = table.assign(**{column: cells.astype(object).fillna("")}) if typed.isna().any() else table
        reject(file, shown, typed.isna() & needed, column, "is not an ISO 8601 time")
        return typed.where(typed.notna() & needed)

    truth = flights["cancelled"].str.strip().str.lower().map(TRUTH)
    reject("flights.csv", flights, truth.isna(), "cancelled", "is neither true nor false")
    reject("flights.csv", flights, flights.duplicated(["flight", "outcome"]), "flight", "is listed twice")
    in_some = flights.groupby("flight")["outcome"].transform("nunique") < flights["outcome"].nunique()
    reject("flights.csv", flights, in_some, "flight", "is not listed in every outcome")
    for column in ("flight", "outcome"):
        reject(
            "trajectories.csv",
            steps,
            ~steps[column].isin(flights[column].unique()),
            column,
            "is not in flights.csv",
        )
    flights = flights.assign(
        **{name: times("flights.csv", flights, name, truth == 0) for name in ("takeoff", "landing")}
    )
    steps = steps.assign(**{name: times("trajectories.csv", steps, name, True) for name in ("enter", "exit")})
    if problems:
        raise InputError(problems)
    return EarlierPlan.of_tables(flights, steps)
