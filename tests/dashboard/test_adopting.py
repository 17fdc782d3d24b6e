"""Run gives the point of a frontier that was adopted."""

import dataclasses
from typing import get_args

import pytest

import holdshort
from holdshort import Equity
from holdshort.equity import Measure
from holdshort.files.formats.scenario_folder import scenario_from_zip, scenario_to_zip
from holdshort.methods.baseline import inequity
from holdshort.studies import Point
from holdshort_dashboard.equity.adopting import adopt_point, is_adopted
from holdshort_dashboard.state import Workspace
from holdshort_dashboard.state.keeping import KEEPER
from holdshort_dashboard.state.reopening import reopened
from tests.support.fairness import contended, every_share

MEASURES = get_args(Measure)


class Recorder:
    """In place of the pool of workers."""

    def start(self, job):
        self.call = job.call
        return job


def press_run(work, monkeypatch):
    monkeypatch.setattr(work, "_pool", pool := Recorder())
    work.start_run()
    del work.jobs["run"]
    return holdshort.solve(*pool.call.args, **pool.call.kwargs)


def assert_is_the_point(result, point):
    """Run may find a better plan than the point's, but only within the point's gap."""
    assert point.result.lower_bound * (1 - 1e-4) <= result.cost <= point.cost + 1e-6
    assert inequity(point.equity, result.plan) <= point.inequity + 1e-5 * abs(point.inequity) + 1e-9


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("seed", range(4))
def test_run_gives_each_point_and_so_does_a_restart(seed, measure, monkeypatch, tmp_path):
    monkeypatch.setenv("HOLDSHORT_DATA", str(tmp_path))
    day = contended(seed).replace(equity=Equity(weight=2, carrier_weights={"ALP": 3}))
    work = Workspace("tab", day, browser="browser")
    work.keeper = KEEPER
    work.settings = dataclasses.replace(work.settings, method="rbs", warm_start=False)
    frontier = holdshort.trace_frontier(day, 4, equity=Equity(measure=measure, pool_below=2 * (seed == 3)))
    for number, point in enumerate(frontier.points):
        assert not is_adopted(work, point)
        run = adopt_point(work, point, number)
        assert (work.run, work.is_stale, is_adopted(work, point)) == (run, False, True)
        assert_is_the_point(press_run(work, monkeypatch), point)
        KEEPER.write_pending()
        assert_is_the_point(press_run(reopened("later", "browser", "tab"), monkeypatch), point)


@pytest.mark.parametrize("measure", ["burden", "excess", "deviation"])
@pytest.mark.parametrize("seed", range(3))
def test_the_stored_settings_alone_mean_the_point(seed, measure):
    day = contended(seed)
    frontier = holdshort.trace_frontier(day, 4, equity=Equity(measure=measure), method="exact", gap=0)
    for point in frontier.points:
        stored = scenario_from_zip(scenario_to_zip(day.replace(equity=point.as_cap)))
        least = min(one.cost for one in every_share(day) if one.inequity(measure) <= point.inequity + 1e-9)
        assert holdshort.solve(stored, "exact", gap=0).cost == pytest.approx(least) == point.cost


@pytest.mark.parametrize(
    ("value", "cap"), [(9.5678412, 9.56785), (-44.0697674, -44.0697), (15.000000000000002, 15), (0, 0)]
)
def test_the_cap_is_the_number_that_is_shown(value, cap):
    asked = Point(None, value, Equity(weight=0.9, max_carrier_cost=30)).as_cap
    assert asked == Equity(max_inequity=cap, max_carrier_cost=30)
    assert f"at most {cap:g}," in asked.in_words


def test_a_point_of_an_earlier_edit_is_not_shown_as_the_current_scenarios_plan():
    work = Workspace("tab", contended(0))
    point = holdshort.trace_frontier(work.scenario, 2).points[-1]
    work.edit(work.scenario.replace(costs=work.scenario.costs.replace(air=9)), "Dearer air")
    assert adopt_point(work, point, 1) is work.run
    assert work.is_stale and work.scenario.costs.air == 9
