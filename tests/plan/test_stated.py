"""`check` verifies the figures that a plan's files state for each flight."""

import pandas as pd
import pytest

import holdshort
from holdshort.plan.checking.stated import STATED_COLUMNS


@pytest.fixture
def saved(tmp_path):
    day = holdshort.load("southwest")
    day = day.replace(costs=day.costs.replace(long_delay=0.37))
    holdshort.save_result(holdshort.solve(day, "rbs"), tmp_path / "plan")
    table = pd.read_csv(tmp_path / "plan/flights.csv", keep_default_na=False)
    table["ground_delay_minutes"] = table["late_aircraft_minutes"] + table["ground_hold_minutes"]
    table["air_delay_minutes"] = table["delay_minutes"] - table["ground_delay_minutes"]

    def load(edited):
        edited.to_csv(tmp_path / "plan/flights.csv", index=False)
        return holdshort.load_result(day, tmp_path / "plan")

    return table, load


@pytest.mark.parametrize("column", STATED_COLUMNS)
def test_a_wrong_figure_is_named_even_where_the_total_is_right(saved, column):
    table, load = saved
    table.loc[[3, 4], column] += [5, -5]
    with pytest.raises(
        holdshort.InputError, match=f"row 5: {column} of flight {table['flight'][3]} is given"
    ):
        load(table)


def test_figures_may_be_rounded_empty_or_absent(saved):
    table, load = saved
    cost = table["cost"].sum()
    assert load(table.assign(cost=table["cost"].round(2), delay_minutes="")).cost == pytest.approx(cost)
    assert load(table.drop(columns=list(STATED_COLUMNS))).cost == pytest.approx(cost)
