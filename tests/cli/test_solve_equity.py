import json

import pandas as pd
import pytest

from holdshort import Equity
from tests.support.files import SETTINGS, command, scenario_folder

# One landing every 5 min, so one of the two waits 5 min: that costs A 5, and =B 15.
FLIGHTS = """\
flight,carrier,origin,destination,departure,arrival,ground_cost,air_cost
B1,=B,AAA,BBB,2026-07-18T12:10:00Z,2026-07-18T13:30:00Z,3,9
A1,A,AAA,BBB,2026-07-18T12:10:00Z,2026-07-18T13:30:00Z,1,9
"""


@pytest.fixture
def solve(capsys, tmp_path):
    def run(*flags, flights=FLIGHTS):
        day = scenario_folder(tmp_path / "day", flights_csv=flights, capacity_csv=None)
        (day / "scenario.toml").write_text(SETTINGS + "[limits]\nmax_delay_minutes = 10\n")
        return command(capsys, "solve", day, "--out", tmp_path / "plan", "--gap", 0, *flags)

    return run


def costs(folder):
    return pd.read_csv(folder / "flights.csv").groupby("carrier")["cost"].sum().to_dict()


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


@pytest.mark.parametrize(
    ("flags", "recorded"),
    [
        ("--carrier-cap A=0", {"carrier_caps": {"A": 0}}),
        ("--max-carrier-cost 1 --carrier-cap =B=20", {"max_carrier_cost": 1, "carrier_caps": {"=B": 20}}),
        ("--carrier-weight A=4", {"carrier_weights": {"A": 4}}),
        ("--delay-share A=0", {"delay_shares": {"A": 0}}),
        ("--max-delay-share 0 --delay-share =B=1", {"max_delay_share": 0, "delay_shares": {"=B": 1}}),
    ],
)
def test_a_flag_moves_the_delay_to_the_other_carrier_and_is_recorded(solve, tmp_path, flags, recorded):
    assert solve("--method", "exact", *flags.split())[0] == 0
    assert costs(tmp_path / "plan") == {"A": 0, "=B": 15}
    assert Equity(**summary(tmp_path / "plan")["settings"]["equity"]) == Equity(**recorded)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", {"A": 5, "=B": 0}),
        ("--no-worse-than-rbs", {"A": 0, "=B": 15}),
        ("--measure rbs_loss --max-inequity 1 --pool-below 2", {"A": 5, "=B": 0}),
        ("--measure rbs_loss --max-inequity 1", {"A": 0, "=B": 15}),
        ("--measure rbs_loss --equity-weight 0.5", {"A": 5, "=B": 0}),
        ("--measure rbs_loss --equity-weight 2", {"A": 0, "=B": 15}),
    ],
)
def test_the_flags_that_compare_with_rbs(solve, tmp_path, flags, expected):
    """A1 is scheduled first here, so rbs delays B1."""
    header, second, first = FLIGHTS.splitlines()
    status, said = solve("--method", "exact", *flags.split(), flights="\n".join([header, first, second]))
    assert status == 0 and costs(tmp_path / "plan") == expected
    assert ("Largest loss against rbs" in said) == ("--measure" in flags)


def test_where_no_plan_meets_the_caps_the_nearest_is_written_and_checks(capsys, solve, tmp_path):
    plan, fairest = tmp_path / "plan", tmp_path / "plan" / "fairest"
    status, said = solve("--max-carrier-cost", 4)
    assert status == 1 and str(fairest) in said
    assert summary(plan)["cost"] is None and not (plan / "flights.csv").exists()
    assert costs(fairest) == {"A": 5, "=B": 0} and summary(fairest)["lower_bound"] is None
    assert command(capsys, "check", tmp_path / "day", fairest)[0] == 0
    assert command(capsys, "check", tmp_path / "day", fairest, "--max-carrier-cost", 4)[0] == 1
    assert solve("--max-carrier-cost", 5)[0] == 0 and not fairest.exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--carrier-cap A", "a carrier, then =, then a number"),
        ("--carrier-cap A=much", "--carrier-cap A=much: the value should be a valid number"),
        ("--carrier-cap A=1 --carrier-cap A=2", 'twice for "A"'),
        ("--carrier-weight Z=2", 'No flight has the carrier "Z"'),
        ("--max-delay-share 30", "--max-delay-share 30.0: the value should be less than or equal to 1"),
        ("--equity-weight -1", "--equity-weight -1.0"),
        ("--max-carrier-cost nan", "--max-carrier-cost nan"),
        ("--method rbs --max-inequity 3", "cannot honour"),
    ],
)
def test_a_bad_flag_is_named_and_nothing_is_written(solve, tmp_path, flags, cause):
    status, said = solve(*flags.split())
    assert status == 2 and cause in said and not (tmp_path / "plan").exists()


@pytest.mark.parametrize(("method", "relaxes"), [("exact", True), ("rbs", False)])
def test_the_summary_holds_what_the_format_promises(solve, tmp_path, method, relaxes):
    assert solve("--method", method)[0] == 0
    stated = summary(tmp_path / "plan")
    assert (stated["format"], stated["method"]) == (1, method) and stated["seconds"] >= 0
    assert stated["cost"] == sum(costs(tmp_path / "plan").values())
    assert (stated["status"], stated["lower_bound"]) == (("optimal", 5) if relaxes else ("feasible", None))
    assert stated.get("relaxation") == (pytest.approx(5) if relaxes else None)
