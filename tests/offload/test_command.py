"""The offload command, on a table and on a scenario's sectors."""

from collections import Counter

import pandas as pd
import pytest

from holdshort import load
from holdshort.instance import instance_of
from holdshort.offload import crossings_of
from holdshort.plan.schedule import as_scheduled
from tests.support.files import command

CROSSINGS = """\
flight,carrier,sector,enter,exit
=A1,A,S,2026-07-08T09:00Z,2026-07-08T09:30Z
A2,A,T,2026-07-08T09:00Z,2026-07-08T09:10Z
B1,B,S,2026-07-08T09:00Z,2026-07-08T09:10Z
B2,B,S,2026-07-08T09:10Z,2026-07-08T09:20Z
"""


def offload(capsys, tmp_path, text, *flags):
    (tmp_path / "crossings.csv").write_text(text)
    return command(capsys, "offload", tmp_path / "crossings.csv", "--out", tmp_path / "out", *flags)


def test_it_writes_the_frontier_and_each_points_flights(capsys, tmp_path):
    assert offload(capsys, tmp_path, CROSSINGS, "--capacity", 1)[0] == 0
    frontier, flights = (pd.read_csv(tmp_path / "out" / name) for name in ("frontier.csv", "offloaded.csv"))
    assert frontier[["point", "offloaded", "inequity"]].to_numpy().tolist() == [[0, 1, 0.25], [1, 2, 0]]
    assert flights["point"].tolist() == [0, 1, 1]
    assert flights["flight"][0] == "=A1"  # letter for letter


def test_a_window_and_a_sectors_own_capacity_apply(capsys, tmp_path):
    for flags in (["--from", "2026-07-08T09:20Z"], ["--sector-capacity", "S=2"]):
        status, said = offload(capsys, tmp_path, CROSSINGS, "--capacity", 1, *flags)
        assert status == 0 and "no flight needs to be offloaded" in said


@pytest.mark.parametrize(
    ("text", "flags", "said"),
    [
        (CROSSINGS + "B3,B,S,2026-07-08T10:00Z,2026-07-08T09:00Z\n", [], 'row 6: flight "B3" exits before'),
        (
            CROSSINGS + "B2,A,T,2026-07-08T09:20Z,2026-07-08T09:30Z\n",
            [],
            'carrier "A" here, but "B" in row 5',
        ),
        (CROSSINGS + "B3,B,S,soon,2026-07-08T09:30Z\n", [], "row 6"),
        (CROSSINGS.splitlines()[0], [], "no crossings"),
        (CROSSINGS, ["--sector-capacity", "Z=1"], 'no sector "Z"'),
        (CROSSINGS, ["--until", "noon"], "is not a time"),
        (CROSSINGS, ["--from", "2026-07-09T00:00Z"], "No flight is in those sectors"),
        (CROSSINGS, ["--plan", 0], "needs a scenario"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(capsys, tmp_path, text, flags, said):
    status, heard = offload(capsys, tmp_path, text, "--capacity", 1, *flags)
    assert status == 2 and said in heard
    assert not (tmp_path / "out").exists()


@pytest.fixture(scope="module")
def southwest():
    """The sample, its schedule's links, and its busiest sector."""
    scenario = load("southwest-1")
    links = as_scheduled(instance_of(scenario)).trajectories
    return scenario, links, links["sector"][links["sector"] != ""].mode()[0]


def occupancy(table):
    return Counter(
        (row.flight, row.sector, time)
        for row in table.itertuples()
        for time in pd.date_range(row.enter, row.exit, freq="5min", inclusive="left")
    )


def test_a_scenarios_crossings_are_its_schedule_in_those_sectors_and_that_window(southwest):
    scenario, links, busiest = southwest
    start, until = links["enter"].quantile([0.3, 0.7], interpolation="lower")
    sectors = [busiest, *sorted(set(links["sector"]) - {""})[:6]]
    wanted = {cell for cell in occupancy(links) if cell[1] in sectors and start <= cell[2] < until}
    assert wanted and occupancy(crossings_of(scenario, sectors, start, until)) == Counter(wanted)


def test_with_a_scenario_a_window_may_be_times_of_day(capsys, tmp_path, southwest):
    _, links, busiest = southwest
    start, written = links["enter"].quantile(0.5, interpolation="lower"), []
    for text in (f"{start:%H:%M}Z", start.isoformat()):
        flags = "--sector", busiest, "--capacity", 1, "--from", text, "--out", tmp_path / "out"
        assert command(capsys, "offload", "southwest-1", *flags)[0] == 0
        written.append((tmp_path / "out" / "offloaded.csv").read_text())
    assert written[0] == written[1]


def test_the_planner_moves_the_chosen_flights_and_spares_the_rest(capsys, tmp_path, southwest):
    from holdshort import save
    from holdshort.airspace.limits.adding import clear_day

    scenario, _, busiest = southwest
    day, out = tmp_path / "day", tmp_path / "out"
    save(clear_day(scenario), day)
    assert (
        command(capsys, "offload", day, "--sector", busiest, "--capacity", 1, "--plan", 0, "--out", out)[0]
        == 0
    )
    assert command(capsys, "check", out / "scenario", out / "plan")[0] == 0

    links = pd.read_csv(out / "plan" / "trajectories.csv", parse_dates=["enter", "exit"])
    crossings = crossings_of(scenario, [busiest])
    inside = Counter(time for *_, time in occupancy(links[links["sector"] == busiest]))
    assert max(count for time, count in inside.items() if time < crossings["exit"].max()) == 1
    flights = pd.read_csv(out / "plan" / "flights.csv").set_index("flight")
    moved = ((flights["cost"] > 0) | flights["rerouted"])[crossings["flight"].unique()]
    chosen = moved.index.isin(pd.read_csv(out / "offloaded.csv").query("point == 0")["flight"])
    assert moved[chosen].all() and moved[~chosen].mean() < 0.25
