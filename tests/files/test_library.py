import dataclasses
import os

import numpy as np
import pytest

from holdshort import InputError, load, solve
from holdshort.files.library import Library
from tests.support.files import assert_same, scenario_folder


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return load(scenario_folder(tmp_path_factory.mktemp("clean")))


@pytest.fixture
def library(tmp_path, monkeypatch):
    monkeypatch.setenv("HOLDSHORT_DATA", str(tmp_path / "data"))
    return Library()


def test_any_text_is_a_name_of_its_own_and_stays_inside_the_folder(library, scenario, tmp_path):
    names = ["../../up", "CON", "a/b", "a b", "A B", "=1+1", "<b>", "雷雨", "x" * 200]
    for name in names:
        library.save_scenario(name, scenario.replace(description=name))
    assert sorted(entry.name for entry in library.scenarios()) == sorted(names)
    assert [library.load_scenario(name).description for name in names] == names
    assert {path.parent for path in tmp_path.rglob("*.zip")} == {tmp_path / "data" / "scenarios"}
    library.delete_scenario("a b")
    assert library.has_scenario("A B") and not library.has_scenario("a b")
    with pytest.raises(InputError, match="no saved scenario"):
        library.load_scenario("a b")


def test_a_run_keeps_its_scenario_settings_plan_and_prices(library, scenario):
    result = solve(scenario, "rbs")
    prices = np.zeros(result.plan.instance.resources.capacity.shape)
    prices[0, 1, 18] = 1 / 3
    result = dataclasses.replace(result, prices=prices, details={"rounds": np.int64(3)}, fairest=result.plan)
    library.save_run("First", scenario, {"gap": 0.01}, result)
    run = library.load_run("First")
    assert_same(run.scenario, scenario)
    assert (run.settings, run.result.details, run.result.fairest.cost) == (
        {"gap": 0.01},
        {"rounds": 3},
        result.cost,
    )
    assert run.result.cost == library.runs()[0].facts["cost"] == result.cost > 0
    np.testing.assert_array_equal(run.result.prices, prices)


def test_a_run_opens_on_its_own_network_when_the_sectors_would_give_another(library):
    scenario = load("southwest")
    result = solve(scenario, "rbs")
    library.save_run("Old", scenario.replace(sectors=scenario.sectors[::2]), {}, result)
    run = library.load_run("Old")
    assert run.result.cost == result.cost and len(run.scenario.links) > 0


def test_each_visitor_has_a_draft_and_old_ones_are_cleared(library, scenario):
    library.save_draft("first", scenario, {"page": "map"})
    assert library.load_draft("first").state == {"page": "map"} and library.load_draft("second") is None
    os.utime(next(library.folder.glob("drafts/*")), (0, 0))
    library.save_draft("second", scenario)
    assert library.load_draft("first") is None and library.scenarios() == []
    assert_same(library.load_draft("second").scenario, scenario)


def test_a_damaged_file_is_listed_with_its_problem_and_can_be_deleted(library, scenario):
    library.save_scenario("Good", scenario)
    (library.folder / "scenarios" / "bad.zip").write_bytes(b"PK\x03\x04")
    assert {entry.name: "damaged" in entry.problem for entry in library.scenarios()} == {
        "Good": False,
        "bad": True,
    }
    library.delete_scenario("bad")
    assert len(library.scenarios()) == 1
