"""A wheel holds all that the packages need, and declares all that they import."""

import ast
import re
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions

from hatchling.builders.wheel import WheelBuilder

from tests.support.docs import ROOT, text

PLACES = {
    "engine/holdshort": "holdshort",
    "dashboard/holdshort_dashboard": "holdshort_dashboard",
    "sample_data": "holdshort_samples",
}


def test_the_wheel_holds_every_file_of_the_packages_and_no_other(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert held == {
        f"{installed}/{file.relative_to(ROOT / source).as_posix()}"
        for source, installed in PLACES.items()
        for file in (ROOT / source).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts and file.name != ".DS_Store"
    }
    assert {"js", "css", "json", "svg", "md", "csv", "toml", "typed"} <= {n.split(".")[-1] for n in held}


def test_the_dependencies_are_the_libraries_that_are_imported():
    imported = set()
    for file in (file for source in PLACES for file in (ROOT / source).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    imported -= {*sys.stdlib_module_names, *PLACES.values(), "distributed"}  # that is the cluster extra
    providers = packages_distributions()
    needed = {providers[module][0].lower().replace("_", "-") for module in imported}
    declared = tomllib.loads(text("pyproject.toml"))["project"]["dependencies"]
    assert {re.match(r"[\w-]+", line)[0] for line in declared} == needed | {"tzdata"}  # zoneinfo reads it
