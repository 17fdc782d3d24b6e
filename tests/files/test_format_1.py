"""format_1/ is frozen: every release must open it. Add a folder for a new format, and never edit this one."""

from pathlib import Path

from holdshort import load, load_result
from holdshort.files.library import Library

FROZEN = Path(__file__).parent / "format_1"


def test_the_scenario_opens():
    scenario = load(FROZEN / "scenario")
    assert scenario.flights["flight"].tolist() == ["NA1", "NA2", "'=É3"]
    assert [(sector.name, sector.capacity) for sector in scenario.sectors] == [("West", 1), ("East", 2)]
    assert scenario.capacity[["value", "branch"]].to_numpy().tolist() == [["50%", "storm"]]
    assert (len(scenario.links), scenario.envelopes[0].rate, scenario.branches[0].probability) == (
        4,
        48,
        0.25,
    )
    assert (scenario.fronts[0].line, scenario.fronts[0].recovery_minutes) == (((-90, 40), (-90, 35)), 30)


def test_the_plan_opens_and_checks():
    result = load_result(load(FROZEN / "scenario"), FROZEN / "plan")
    assert (result.method, result.status, result.cost) == ("rbs", "feasible", 35 * 1.5 + 35 * 1200.25 + 5)


def test_the_saved_run_opens_and_checks():
    library = Library(FROZEN / "saved")
    assert [(entry.name, entry.problem) for entry in library.runs()] == [("Frozen run", "")]
    run = library.load_run("Frozen run")
    assert (run.settings, run.result.status, run.result.cost) == ({"gap": 0.01}, "optimal", 662.5)
    assert run.result.prices.max() > 0
