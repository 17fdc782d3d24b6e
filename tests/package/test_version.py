"""The release's number is stated once, and every output carries it."""

import io
import json
import tomllib
import zipfile
from xml.etree import ElementTree

import pytest
from hatchling.builders.wheel import WheelBuilder

import holdshort
from holdshort import __version__
from holdshort.files import Library, save_initiatives
from tests.support.crowds import short_of_slots
from tests.support.docs import ROOT, text
from tests.support.files import command, scenario_folder


def test_the_package_and_the_page_on_upgrading_have_the_same_number():
    assert WheelBuilder(str(ROOT)).metadata.version == __version__
    assert f"This is Holdshort {__version__}." in text("docs/upgrading.md")


def test_in_toml_it_is_a_comment_since_earlier_releases_remark_on_unknown_keys(tmp_path):
    holdshort.save(holdshort.load(scenario_folder(tmp_path / "day")), tmp_path / "saved")
    save_initiatives([short_of_slots(2)], tmp_path / "initiatives.toml")
    for file in ("saved/scenario.toml", "initiatives.toml"):
        content = (tmp_path / file).read_text()
        assert f"\n# Written by Holdshort {__version__}\n" in content
        assert __version__ not in str(tomllib.loads(content))


@pytest.mark.parametrize(
    "words",
    [
        "solve day",
        "frontier day --points 2",
        "sweep day --vary costs.air --values 2,3",
        "batch day",
        "rehearse day plan --runs 2",
        "export day plan",
        "offload crossings.csv --capacity 1",
        "leases sample --method round-robin-1",
    ],
)
def test_a_commands_summaries_briefings_and_workbooks_carry_it(tmp_path, capsys, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    holdshort.save_result(holdshort.solve(holdshort.load(scenario_folder(tmp_path / "day")), "rbs"), "plan")
    (tmp_path / "crossings.csv").write_text(
        "flight,carrier,sector,enter,exit\nA,X,S,2026-07-18T12:00Z,2026-07-18T12:10Z\n"
    )
    status, output = command(capsys, *words.split(), "--out", "out")
    assert status == 0, output
    written = [file for file in (tmp_path / "out").rglob("[!.]*.*") if file.suffix != ".csv"]
    assert written
    for file in written:
        if file.suffix == ".xlsx":
            properties = zipfile.ZipFile(io.BytesIO(file.read_bytes())).read("docProps/app.xml")
            assert ElementTree.fromstring(properties)[0].text == f"Holdshort {__version__}"
        elif file.suffix == ".html":
            assert f"Written by Holdshort {__version__}" in file.read_text("utf-8")
        else:
            assert json.loads(file.read_bytes())["holdshort_version"] == __version__, file.name


def test_a_saved_run_carries_it(tmp_path):
    day = holdshort.load(scenario_folder(tmp_path / "day"))
    Library(tmp_path).save_run("Run", day, {}, holdshort.solve(day, "rbs"))
    (saved,) = tmp_path.glob("runs/*.zip")
    assert json.loads(zipfile.ZipFile(saved).read("saved.json"))["holdshort_version"] == __version__
