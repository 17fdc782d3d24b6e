"""The pins. That the floors work is for scripts/floors.py to show, since it must install them."""

import platform
import sys
import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from scripts.floors import ROOT, floors


def test_every_dependency_but_the_time_zones_has_a_floor_that_the_script_installs():
    loose = [line for line in floors() if "==" not in [part.operator for part in Requirement(line).specifier]]
    assert loose == ["tzdata"]


def allowed(name, system, machine):
    """The versions of a dependency that may be installed on such a computer."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    computer, versions = {"sys_platform": system, "platform_machine": machine}, SpecifierSet()
    for requirement in map(Requirement, project["dependencies"]):
        if requirement.name == name and (not requirement.marker or requirement.marker.evaluate(computer)):
            versions &= requirement.specifier
    return versions


@pytest.mark.parametrize("name", ["numba", "llvmlite", "streamlit"])
def test_what_we_follow_closely_is_capped_above_the_version_that_is_tested(name):
    versions = allowed(name, sys.platform, platform.machine())
    assert version(name) in versions and "<" in {part.operator for part in versions}


@pytest.mark.parametrize(
    ("name", "last", "too_new"),
    [("llvmlite", "0.45.1", "0.46.0"), ("numba", "0.62.1", "0.63.0"), ("numpy", "2.3.5", "2.4.0")],
)
def test_only_intel_macs_are_held_to_the_last_compiler_with_wheels_for_them(name, last, too_new):
    versions = allowed(name, "darwin", "x86_64")
    assert last in versions and too_new not in versions
    for computer in (("darwin", "arm64"), ("linux", "x86_64"), ("win32", "AMD64")):
        assert too_new in allowed(name, *computer)
