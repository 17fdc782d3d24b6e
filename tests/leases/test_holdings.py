"""Holdings from tables and schedules, and the command."""

import json

import pandas as pd
import pytest

import holdshort
from holdshort.errors import InputError
from holdshort.files.reading.inputs import InputFile
from holdshort.leases import LeaseTerms, holdings_at, read_holdings, sample_holdings, share_leases
from holdshort.leases.check import check_leases
from holdshort.leases.holdings import from_grid, to_grid, under_terms
from holdshort.leases.sources import schedule_of
from tests.support.files import command


def read(text, notes=None):
    return read_holdings(InputFile.of_bytes("held.csv", text.encode()), notes)


def test_the_sample_has_the_size_of_the_thesis():
    sample = sample_holdings()
    assert (sample["hour"].nunique(), sample["carrier"].nunique()) == (16, 21)
    assert sample.groupby("hour")["slots"].sum().between(35, 40).all()


def test_a_table_is_read_as_people_save_it():
    notes = []
    holdings = read("Airline;Hour;Slots;Value\nNA;07:00;2;1,5\nB;7;1;\nB;8;3;\nC;8;0;\n", notes)
    assert holdings.to_numpy().tolist() == [["B", 7, 1, 1.5], ["B", 8, 3, 1], ["NA", 7, 2, 1.5]]
    assert "held.csv: no value is given for hour 8, so 1 is used." in notes


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ("A,7,2.5,", "held.csv, row 2: slots 2.5 is not a whole number."),
        ("A,7,1,\nB,31,1,", 'held.csv, row 3: hour "31" is above 24.'),
        ("A,7,-1,", 'held.csv, row 2: slots "-1" is negative.'),
        ("A,7,1,0", "held.csv, row 2: value must be at least"),
        ("A,7,1,\na,7,2,", 'held.csv, row 3: "A" in hour 7 is also in row 2.'),
        ("A,7,0,", "held.csv holds no slots."),
        ("", "held.csv"),
    ],
)
def test_bad_holdings_name_the_file_row_and_cause(rows, problem):
    with pytest.raises(InputError) as raised:
        read(f"carrier,hour,slots,value\n{rows}\n")
    assert problem in str(raised.value)


@pytest.mark.parametrize(
    "bad",
    [
        {"longest_years": 0},
        {"discount": float("nan")},
        {"hourly_weight": 0, "day_weight": 0},
        {"values": {8: -1}},
    ],
)
def test_bad_terms_are_refused(bad):
    with pytest.raises(InputError):
        LeaseTerms(**bad)


def test_a_cap_trims_in_proportion_and_rounds_against_nobody_twice():
    sample = sample_holdings()
    kept = under_terms(sample, LeaseTerms(hourly_cap=36))
    held = sample.groupby("hour")["slots"].sum()
    assert kept.groupby("hour")["slots"].sum().equals(held.clip(upper=36))
    both = sample.merge(kept, "left", ["carrier", "hour"], suffixes=("", "_kept")).fillna(0)
    error = both["slots_kept"] - both["slots"] * both["hour"].map(held.clip(upper=36) / held)
    assert error.abs().max() < 1
    assert error.groupby(both["carrier"]).sum().abs().max() < 1


def test_the_grid_gives_back_the_same_holdings_and_refuses_a_nameless_row():
    sample = sample_holdings()
    grid = to_grid(sample)
    assert from_grid(grid, sample).equals(sample)
    grid.loc[2, "carrier"] = None
    with pytest.raises(InputError, match="Row 3 needs a carrier's name"):
        from_grid(grid, sample)


def test_an_airport_holds_a_slot_for_each_arrival_by_its_own_clock():
    scenario = holdshort.load("southwest")
    arrivals = scenario.flights.query("destination == 'PHX'")
    holdings = holdings_at(scenario, "phx")
    assert sorted(holdings["hour"].repeat(holdings["slots"])) == sorted(
        (arrivals["arrival"].dt.hour - 7) % 24
    )
    with pytest.raises(InputError, match='Did you mean "PHX"'):
        holdings_at(scenario, "PHXX")


def test_at_laguardia_no_sizeable_carrier_is_two_percent_short(shared):
    day = schedule_of(str(shared / "data/schedules/bts_2024-09-05.csv.gz"), None, [])
    leases = share_leases(holdings_at(day, "LGA"), "exchange", time_limit=None)
    assert leases.carriers.query("slots >= 10")["years_short"].max() <= 0.02


def test_the_command_writes_checked_leases(tmp_path, capsys):
    (tmp_path / "held.csv").write_text("carrier,hour,slots\nA,7,6\nB,7,4\n=B,8,2\n")
    status, output = command(
        capsys, "leases", tmp_path / "held.csv", "--out", tmp_path / "out", "--method", "round-robin-2"
    )
    assert status == 0, output
    leases = pd.read_csv(tmp_path / "out/leases.csv")
    assert leases.columns.tolist() == ["carrier", "hour", "years", "slots"]
    assert check_leases(pd.read_csv(tmp_path / "held.csv"), leases, 10) == []
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["format"], summary["status"], summary["lower_bound"]) == (1, "feasible", None)


def test_the_command_refuses_an_unknown_method_and_writes_nothing(tmp_path, capsys):
    status, output = command(capsys, "leases", "sample", "--out", tmp_path / "out", "--method", "lottery")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert 'There is no method "lottery"' in output


def test_the_command_leases_a_scenarios_airport_under_a_cap(tmp_path, capsys):
    arguments = ["leases", "southwest", "--out", tmp_path / "out", "--method", "round-robin-1"]
    status, output = command(capsys, *arguments)
    assert (status, "add --airport" in output) == (2, True)
    status, output = command(capsys, *arguments, "--airport", "PHX", "--hourly-cap", "1", "--longest", "4")
    leases = pd.read_csv(tmp_path / "out/leases.csv")
    assert (status, leases.groupby("hour")["slots"].sum().max(), leases["years"].max()) == (0, 1, 4)
