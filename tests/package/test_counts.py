"""Every count that a caller can give has a ceiling, and the manual states each."""

import re

import pytest

import holdshort
from holdshort import InputError, Margin
from holdshort.operations import sweep_program
from holdshort.runtime.threads import core_count
from holdshort.scenario.ceilings import CEILINGS
from tests.support.crowds import busy_day, short_of_slots
from tests.support.docs import text
from tests.support.files import command, scenario_folder

AT_ONCE = {"stop": lambda: True}
CALLS = {
    "1,000 points": lambda day: holdshort.trace_frontier(day, 1_001, **AT_ONCE),
    "10,000 values": lambda day: holdshort.sweep(day, "costs.air", range(-1, 10_000), **AT_ONCE),
    "10,000 values in a sweep": lambda day: sweep_program(
        day, [short_of_slots(2)], "EEE", "scope_nm", range(10_001), **AT_ONCE
    ),
    "1,000 margins": lambda day: holdshort.choose_margin(
        day, [Margin(weather_minutes=minutes + 1) for minutes in range(1_001)], **AT_ONCE
    ),
    "100,000": lambda day: holdshort.rehearse(day, [], runs=100_001, **AT_ONCE),
}


@pytest.mark.parametrize("said", CALLS)
def test_one_too_many_is_refused_in_python(said):
    with pytest.raises(InputError, match=f"(at most|from 1 to) {said}"):
        CALLS[said](busy_day(2))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("frontier day --points 1000000000 --time-limit 1", "at most 1,000 points"),
        ("offload crossings.csv --capacity 1 --points 1001", "at most 1,000 points"),
        ("sweep day --vary costs.air --values 1:1e12:1", "from 1 to 10,000 values"),
    ],
)
def test_a_command_refuses_too_many_and_writes_nothing(tmp_path, capsys, monkeypatch, words, said):
    monkeypatch.chdir(tmp_path)
    scenario_folder(tmp_path / "day")
    (tmp_path / "crossings.csv").write_text(
        "flight,carrier,sector,enter,exit\nA,X,S,2026-07-18T12:00Z,2026-07-18T12:10Z\n"
    )
    status, output = command(capsys, *words.split(), "--out", "out")
    assert status == 2 and said in output and not (tmp_path / "out").exists()


def test_workers_and_threads_have_a_ceiling(monkeypatch):
    monkeypatch.setattr("holdshort.runtime.executor._LocalWorkers", lambda *_: None)
    with pytest.raises(InputError, match="at most 256"):
        holdshort.Executor(workers=257)
    monkeypatch.setenv("HOLDSHORT_THREADS", "1000000")
    assert core_count() == 1_024


@pytest.mark.parametrize("what", CEILINGS)
def test_the_manual_has_a_row_for_each_ceiling(what):
    rows = re.findall(r"^\|(.*)\|(.*)\|$", text("docs/reference/files.md").split("## Limits")[1], re.M)
    words = "MB" if what.startswith("megabytes") else what.split()[0].removeprefix("capacity")
    figure = re.compile(rf"(?<![\d,]){CEILINGS[what]:,}(?![\d,])")
    assert any(words.lower() in (name + most).lower() and figure.search(most) for name, most in rows)
