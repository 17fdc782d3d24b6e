"""A save is whole or absent, and never replaces what is not ours."""

import errno
import json
import os
import subprocess
import sys

import pytest

from holdshort import InputError, load, load_result, save, save_result, solve
from holdshort.files.library import Library
from tests.support.files import SETTINGS, scenario_folder


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return load(scenario_folder(tmp_path_factory.mktemp("clean")))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_earlier_save_is_replaced_with_no_file_left_over(scenario, tmp_path):
    save(scenario, tmp_path / "day")
    save(scenario.replace(capacity=scenario.capacity[:0]), tmp_path / "day")
    assert load(tmp_path / "day").capacity.empty and os.listdir(tmp_path) == ["day"]


def test_the_working_folder_is_filled_in_place(scenario, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(scenario, ".")
    save(scenario.replace(name="Later"), ".")
    assert "flights.csv" in os.listdir(".") and load(".").name == "Later"


@pytest.mark.parametrize("case", ["by hand", "a plan", "edited", "added to", "a file", "a zip"])
def test_what_is_not_our_own_output_is_left_alone(scenario, tmp_path, case):
    target = tmp_path / ("out.zip" if case == "a zip" else "out")
    if case == "by hand":
        scenario_folder(target)
    elif case == "a plan":
        save_result(solve(scenario, "rbs"), target)
    elif case in ("edited", "added to"):
        save(scenario, target)
        (target / ("flights.csv" if case == "edited" else "thesis.txt")).write_text("mine")
    else:
        target.write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="left as it is"):
        save(scenario, target)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("place", ["day", "day.zip"])
@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_full_disk_at_any_step_leaves_the_earlier_version(scenario, tmp_path, monkeypatch, place, call):
    save(scenario, tmp_path / place)
    before, real = contents(tmp_path), getattr(os, call)
    for step in range(20):
        calls = iter(range(100))

        def failing(*arguments, calls=calls, step=step):
            if next(calls) == step:
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(*arguments)

        monkeypatch.setattr(os, call, failing)
        try:
            save(scenario.replace(name="Later"), tmp_path / place)
            break
        except InputError as error:
            assert "No space left" in str(error) and contents(tmp_path) == before
    assert step > 0 and load(tmp_path / place).name == "Later"


CRASH = """
import os, sys
from holdshort.files.writing.saving import write_folder
call, step, real = sys.argv[2], int(sys.argv[3]), getattr(os, sys.argv[2])
calls = iter(range(100))
setattr(os, call, lambda *arguments: os._exit(9) if next(calls) == step else real(*arguments))
write_folder(sys.argv[1], {"scenario.toml": b"", "flights.csv": b""}, "scenario")
"""


@pytest.mark.parametrize(("call", "step"), [("fsync", 1), ("replace", 1)])
def test_a_crash_in_the_middle_leaves_the_earlier_version(scenario, tmp_path, call, step):
    save(scenario, tmp_path / "day")
    assert subprocess.run([sys.executable, "-c", CRASH, tmp_path / "day", call, str(step)]).returncode == 9
    assert load(tmp_path / "day").name == scenario.name
    save(scenario.replace(name="Later"), tmp_path / "day")
    assert load(tmp_path / "day").name == "Later"


def test_a_newer_format_says_so_before_anything_else(scenario, tmp_path, monkeypatch):
    newer = "format 2, from a newer Holdshort"
    with pytest.raises(InputError, match="format 99, from a newer Holdshort"):
        load(
            scenario_folder(tmp_path / "day", scenario_toml=SETTINGS.replace("= 1", "= 99"), flights_csv=None)
        )
    (tmp_path / "summary.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match=newer):
        load_result(scenario, tmp_path)
    monkeypatch.setattr("holdshort.files.library.JSON_HEADER", {"format": 2})
    library = Library(tmp_path / "saved")
    library.save_scenario("Future", scenario)
    assert newer in library.scenarios()[0].problem
    with pytest.raises(InputError, match=newer):
        library.load_scenario("Future")
