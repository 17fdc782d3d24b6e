"""The shipped samples are the generator's, and are worth solving."""

import tomllib

import pytest

import holdshort
from holdshort.airspace.limits.adding import clear_day
from holdshort.files.formats.scenario_folder import scenario_files
from holdshort.files.samples import REAL_SAMPLES, sample_names
from holdshort.instance import instance_of
from holdshort.samples.catalogue import SAMPLES
from tests.support.maps import FrontJudge, route_stretch


def test_every_shipped_sample_has_a_generator():
    assert sorted(sample_names()) == sorted([*SAMPLES, *REAL_SAMPLES])


@pytest.mark.parametrize("name", SAMPLES)
def test_the_shipped_files_are_what_the_generator_writes(name, pytestconfig):
    shipped = {
        path.name: path.read_bytes() for path in (pytestconfig.rootpath / "sample_data" / name).iterdir()
    }
    # Settings are compared as they are read, since a file may leave out one that has its default.
    shipped["scenario.toml"] = scenario_files(holdshort.load(name))["scenario.toml"]
    made = scenario_files(SAMPLES[name]())
    for files in (shipped, made):
        files["scenario.toml"] = tomllib.loads(files["scenario.toml"].decode())
    stale = [file for file in shipped | made if shipped.get(file) != made.get(file)]
    assert not stale, "run: python -m holdshort.samples sample_data"


@pytest.mark.parametrize(
    "name", ["southwest", "southwest-1", "southwest-2", "southwest-3", "northeast", "national"]
)
def test_only_the_weather_costs_anything(name):
    scenario = holdshort.load(name)
    instance = instance_of(scenario)
    assert "Made-up" in scenario.description
    assert instance.flights.n_rotations == scenario.flights["tail"].nunique() < len(scenario.flights) / 2
    assert route_stretch(instance).mean() < 1.10
    assert holdshort.solve(clear_day(scenario), "rbs").cost == 0 < holdshort.solve(scenario, "rbs").cost


@pytest.mark.parametrize(
    ("name", "flights"), [("southwest", 200), ("southwest-1", 71), ("southwest-2", 71), ("southwest-3", 200)]
)
def test_southwest_has_the_papers_size_and_nothing_that_its_model_lacks(name, flights):
    scenario = holdshort.load(name)
    assert scenario.airports["airport"].tolist() == ["DEN", "LAS", "PHX", "SLC"]
    assert (len(scenario.sectors), len(scenario.flights), scenario.flights["carrier"].nunique()) == (
        42,
        flights,
        4,
    )
    assert not (scenario.envelopes or scenario.costs.long_delay or scenario.flights["exempt"].any())


@pytest.mark.parametrize("name", ["southwest", "northeast"])
def test_the_weather_brings_holds_reroutes_and_uneven_burdens(name):
    scenario = holdshort.load(name)
    plan = holdshort.solve(scenario, gap=0.05).plan
    assert plan.cost < holdshort.solve(scenario, "rbs").cost
    assert plan.flights["rerouted"].sum() >= 10 and (plan.flights["ground_hold_minutes"] > 0).sum() >= 10
    assert plan.flights["cancelled"].mean() < 0.02
    assert plan.burdens.max() > 2 * plan.burdens.min()
    assert FrontJudge(scenario.fronts[0]).crossings(plan).empty
