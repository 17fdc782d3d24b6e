"""Undo, redo, and which run is shown."""

import socket
from types import SimpleNamespace

import pytest

import holdshort
from holdshort.airspace.limits.adding import ground_stop
from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.scenario import GroundStop, Wind
from holdshort_dashboard.launch import launch
from holdshort_dashboard.state import Workspace
from holdshort_dashboard.widgets.fields import read_points
from tests.support.plans import by_hand
from tests.support.tiny import at

FIRST = by_hand([("A1", "", "AAA", "BBB", 0, 3)])
EDITED = ground_stop(FIRST, "BBB", at(0), at(5))


def test_undo_brings_back_the_run_that_matches():
    work = Workspace("someone", FIRST)
    first = work.add_run(holdshort.solve(FIRST, "rbs"))
    work.edit(EDITED, "Stop")
    assert (work.run, work.is_stale, work.undo_label) == (first, True, "Stop")
    second = work.add_run(holdshort.solve(EDITED, "rbs"))
    work.undo()
    assert (work.scenario, work.run, work.is_stale, work.undo_label) == (FIRST, first, False, None)
    work.redo()
    assert (work.run, work.redo_label) == (second, None)
    work.choose(first)
    assert (work.scenario, work.run) == (FIRST, first)


def test_initiatives_leave_a_run_current_and_choosing_it_keeps_them():
    day = by_hand([("K1", "", "AAA", "BBB", 0, 3)])  # its own, so that no other test has left an instance
    work = Workspace("someone", day)
    run = work.add_run(holdshort.solve(day, "rbs"))
    stop = GroundStop(name="Stop", airport="BBB", start=at(0), until=at(5))
    work.edit(day.replace(initiatives=[stop]), "Issue")
    work.choose(run)
    assert (work.run, work.is_stale, work.scenario.initiatives) == (run, False, (stop,))
    instance = instance_of(work.scenario)
    assert instance.scenario is work.scenario
    assert instance.resources is instance_of(day).resources
    work.edit(work.scenario.replace(period_minutes=5), "Finer periods")
    assert work.is_stale
    assert instance_of(work.scenario).clock.period_minutes == 5


def test_another_scenario_shows_no_old_run_and_undo_loses_nothing():
    work = Workspace("someone", FIRST)
    work.edit(EDITED, "Stop")
    run = work.add_run(holdshort.solve(EDITED, "rbs"))
    work.open(by_hand([("B1", "", "CCC", "DDD", 0, 3)]))
    assert work.run is None
    work.undo()
    assert (work.scenario, work.run) == (EDITED, run)


def test_points_are_typed_latitude_first_or_as_airports():
    assert read_points("41.5, -80\n\nbbb", instance_of(FIRST), False) == ((-80, 41.5), (-98, 40))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("40, -80\nnowhere", "line 2"),
        ("-100, 40\n1 2", "latitude first"),
        ("nan, 1", "line 1"),
        ("1, 2", "two"),
    ],
)
def test_bad_points_name_their_line(text, said):
    with pytest.raises(InputError, match=said):
        read_points(text, instance_of(FIRST), False)


def test_a_busy_port_is_refused_in_words():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"cannot listen on port {port}"):
            launch(port, open_browser=False)


def test_an_edit_after_going_back_keeps_to_the_run_gone_back_to():
    work = Workspace("someone", FIRST, SimpleNamespace(start=lambda job: job))
    first = work.add_run(holdshort.solve(FIRST))
    work.edit(EDITED, "Stop")
    work.add_run(holdshort.solve(EDITED))
    work.choose(first)
    for hours in (1, 2):
        work.edit(FIRST.replace(limits=FIRST.limits.replace(max_delay_minutes=60 * hours)), "Limit")
        assert (work.run, work.is_stale) == (first, True)
    work.start_run()
    assert work.jobs["run"].call.kwargs["like"] is first.as_earlier_plan


@pytest.mark.parametrize(
    ("change", "is_same"),
    [
        ({"wind": Wind(speed_kt=80)}, False),
        ({"period_minutes": 5}, False),
        ({"start": at(-1)}, False),
        ({"capacity": EDITED.capacity}, True),
    ],
)
def test_runs_share_a_clear_day_only_if_nothing_but_the_weather_differs(change, is_same):
    work = Workspace("someone", FIRST)
    one, other = (work.add_run(holdshort.solve(day, "rbs")) for day in (FIRST, FIRST.replace(**change)))
    assert one.has_same_clear_day(other) == is_same


def test_initiatives_share_the_instance_of_their_own_day_and_not_of_an_equal_one():
    days = [by_hand([("Q1", "", "AAA", "BBB", 0, 3)]) for _ in range(2)]
    instances = [instance_of(day) for day in days]
    stop = GroundStop(name="Stop", airport="BBB", start=at(0), until=at(5))
    for day, instance in zip(days, instances, strict=True):
        assert instance_of(day.replace(initiatives=[stop])).resources is instance.resources
