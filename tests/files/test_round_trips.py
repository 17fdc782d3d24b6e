"""What we write, we read back unchanged. Programs get names verbatim, and spreadsheets run none."""

import csv
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from holdshort import Branch, Front, Scenario, load, load_result, save, save_result, solve
from holdshort.files.formats.plan_folder import result_files
from holdshort.files.formats.scenario_folder import scenario_files, scenario_from_zip, scenario_to_zip
from holdshort.files.reading.folders import open_folder
from holdshort.files.reading.workbooks import sheets_of
from holdshort.files.writing.tables import csv_bytes
from holdshort.files.writing.xlsx import xlsx_bytes
from holdshort.scenario import Sector
from tests.support.files import assert_same, scenario_folder
from tests.support.tiny import tiny_scenario

AWKWARD = [
    "=1+1",
    "'=1+1",
    "@SUM(A1)",
    "+x",
    "-1",
    "{=1}",
    "<b>x</b>",
    'a"b,c;d',
    "a\rb",
    "a\nb",
    "NA",
    "007",
    "1.0",
]
NOON = pd.Timestamp("2026-07-18T12:00Z")
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["C", "Z"]), min_size=1, max_size=8
)


def named_throughout(name, cost=1.0):
    """A scenario in which everything that has a name has this one."""
    flights = {"flight": name, "carrier": name, "tail": name, "origin": name, "destination": "elsewhere"}
    times = {"departure": NOON + pd.Timedelta(seconds=1.5), "arrival": NOON + pd.Timedelta(hours=1)}
    row = {"kind": "sector", "id": name, "from": NOON, "until": NOON + pd.Timedelta(minutes=20), "value": 0}
    return Scenario(
        name=name,
        description=name,
        start=NOON,
        flights=pd.DataFrame([{**flights, **times, "ground_cost": cost, f"{name} remark": name}]),
        airports=pd.DataFrame({"airport": [name, "elsewhere"], "lat": [1 / 3, 2], "lon": -0.1}),
        links=pd.DataFrame([{"from": name, "to": "elsewhere", "sector": name, "minutes": 30}]),
        sectors=[Sector(name, None, 1)],
        capacity=pd.DataFrame([{**row, "branch": name, "note": name}]),
        branches=[Branch(name=name, start=NOON, probability=1)],
        fronts=[
            Front(name=name, line=[(50, 1 / 3), (51, 1e-7)], start=NOON, until=times["arrival"], branch=name)
        ],
    )


def assert_same_plan(plan, other):
    for part in ("takeoff", "landing", "step_start", "step_link", "step_enter", "step_exit"):
        np.testing.assert_array_equal(getattr(plan, part), getattr(other, part))


@settings(max_examples=8)
@given(st.integers(0, 10_000), st.booleans(), st.sampled_from(["folder", "packed.zip"]))
def test_a_scenario_and_its_plan_survive(tmp_path_factory, seed, forecast, place):
    scenario, home = tiny_scenario(seed, forecast=forecast), tmp_path_factory.mktemp("trip")
    save(scenario, home / place)
    read = load(home / place)
    assert_same(read, scenario)
    result = solve(scenario, "rbs")
    save_result(result, home / f"plan-{place}")
    again = load_result(read, home / f"plan-{place}")
    assert (again.method, again.status, again.cost) == (result.method, result.status, result.cost)
    if result.plan is not None:
        assert_same_plan(again.plan, result.plan)


@settings(max_examples=10)
@given(names, st.floats(0, 1e9))
@example("x", 1.234)
def test_any_name_and_number_survive(name, cost):
    scenario = named_throughout(name, cost)
    assert_same(scenario_from_zip(scenario_to_zip(scenario)), scenario)


@pytest.mark.parametrize("name", ["=1+1", "'=1+1", "'x", "@<b>x</b>", '+a"b,c;\rd', "-1"])
def test_scenarios_and_plans_hold_names_letter_for_letter(tmp_path, name):
    scenario = named_throughout(name)
    assert_same(scenario_from_zip(scenario_to_zip(scenario)), scenario)
    result = solve(scenario, "rbs")
    save_result(result, tmp_path / "plan")
    assert load_result(scenario, tmp_path / "plan").plan.flights["flight"].tolist() == [name]
    for file, data in [*scenario_files(scenario).items(), *result_files(result).items()]:
        if file.endswith(".csv"):
            cells = {cell for row in csv.reader(io.StringIO(data.decode(), "")) for cell in row}
            assert name in cells and f"'{name}" not in cells, file


def test_any_other_csv_holds_no_formula():
    data = csv_bytes(pd.DataFrame({"=header": ["=1+1", "'=1+1", " @x", "+x", "-x", "-1", "'x"]}))
    cells = [row[0] for row in csv.reader(io.StringIO(data.decode()))]
    assert cells == ["'=header", "'=1+1", "''=1+1", "' @x", "'+x", "'-x", "-1", "'x"]


def test_a_workbook_holds_no_formula_and_no_link():
    table = pd.DataFrame({"=header": [*AWKWARD, "https://example.invalid"]})
    data = xlsx_bytes({"[a]/b": table})
    sheet = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet and b"hyperlink" not in sheet
    assert pd.read_excel(io.BytesIO(data), engine="calamine")["=header"][[0, 5]].tolist() == ["=1+1", "{=1}"]


def test_a_workbook_reads_back_cell_for_cell():
    texts = [" a & <b> ", "_x0041_", "bell\x07", "two\nlines", "né\U0001f6eb"]
    table = pd.DataFrame(
        {
            "text": texts,
            "time": [NOON, None, NOON, NOON, NOON],
            "flag": [True, False, True, True, False],
            "mixed": [1, True, "1", None, np.inf],
            **{f"n{at}": [at + 0.1, -1e-9, 1e21, 0, np.nan] for at in range(30)},
        }
    )
    sheets = sheets_of(xlsx_bytes({"A & B": table, "None": table[:0]}), "x.xlsx")
    columns = {name: cells for name, *cells in zip(*sheets["A & B"], strict=True)}
    assert sheets["None"] == [list(table)] == [list(columns)]
    assert columns["text"] == texts
    assert columns["time"][:2] == ["2026-07-18T12:00:00", ""]
    assert columns["flag"][:2] == ["True", "False"]
    assert columns["mixed"] == ["1", "True", "1", "", ""]
    assert columns["n29"] == ["29.1", "-1e-09", "1e+21", "0", ""]


def test_a_csv_spells_times_flags_and_gaps_as_the_format_says():
    table = pd.DataFrame({"time": [NOON, None], "flag": [True, False], "number": [2.0, None]})
    assert csv_bytes(table) == b"time,flag,number\n2026-07-18T12:00:00Z,true,2\n,false,\n"


def test_another_column_does_not_come_back_as_one_of_ours():
    scenario = named_throughout("x")
    scenario = scenario.replace(flights=scenario.flights.assign(tail="", registration="N1"))
    assert_same(scenario_from_zip(scenario_to_zip(scenario)), scenario)


def test_a_zip_may_hold_the_folder_itself(tmp_path):
    folder = scenario_folder(tmp_path / "day")
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        for file in open_folder(folder, "scenario.toml").files:
            archive.write(folder / file, f"My day/{file.upper()}")
    assert_same(load(tmp_path / "day.zip"), load(folder))
