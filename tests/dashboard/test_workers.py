"""Background jobs, with a real worker process."""

import time
from dataclasses import replace
from pathlib import Path

import pytest

import holdshort
from holdshort.instance import instance_of
from holdshort_dashboard.state import Workspace
from holdshort_dashboard.work import pool as jobs
from holdshort_dashboard.work import wire
from holdshort_dashboard.work.pool import Pool
from tests.support.plans import by_hand

SCENARIO = by_hand([("A1", "", "AAA", "BBB", 0, 3), ("B1", "", "AAA", "BBB", 0, 3)], rates={"BBB": 6})
PATIENCE = 300


@pytest.fixture(scope="module")
def pool():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(__file__).parents[2]), prepend=":")
        pool = Pool(size=1)
        yield pool
        pool.close()


@pytest.fixture
def work(pool, request):
    return Workspace(request.node.name, SCENARIO, pool)


def start(work, task, *args, **options):
    return work.start(task, f"tests.dashboard.tasks:{task}", title=task, args=args, **options)


def finished(job):
    assert job.ended.wait(PATIENCE)
    return job


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_progress_and_partial_results_stream_back(work):
    job = finished(start(work, "count", 3, stream="on_number"))
    assert (job.state, job.value, job.partials, job.progress) == ("done", 3, [0, 1, 2], "At 2")


def test_a_run_and_its_references_come_back_on_the_servers_own_instance(work):
    work.start_run()
    finished(work.jobs["run"])
    assert work.run.result.plan.instance.scenario is SCENARIO
    assert holdshort.check(work.run.result.plan) == []
    assert work.run.result.cost == 10  # one of the two waits a period
    finished(work.start_references(work.run))
    assert (work.run.baseline.method, work.run.clear_day.cost) == ("rbs", 10)
    assert work.start_references(work.run) is None


def test_a_run_is_named_after_what_differs_from_the_last(work):
    for scenario in (SCENARIO, SCENARIO.replace(costs=SCENARIO.costs.replace(air=3))):
        work.edit(scenario, "Edit")
        work.start_run()
        finished(work.jobs["run"])
    assert work.run.name == "2. Air cost 3"


def test_a_run_keeps_to_the_last_plan_unless_it_cannot_or_is_told_not_to(work):
    def kept_to(afresh=False, **settings):
        work.settings = replace(work.settings, **settings)
        work.start_run(afresh=afresh)
        assert finished(work.jobs["run"]).state == "done"
        earlier = work.kept_to(work.run)
        return earlier and work.runs.index(earlier)

    assert [kept_to(), kept_to(), kept_to(afresh=True)] == [None, 0, None]
    assert [kept_to(method="rbs"), kept_to(method="optimize"), kept_to(seed=1)] == [None, 2, None]
    assert kept_to(warm_start=False) is None


def test_a_run_straight_after_an_edit_waits_for_the_airspace_that_is_being_prepared(work, monkeypatch):
    monkeypatch.setattr("holdshort_dashboard.state.running.FLIGHTS_WORTH_PREPARING", 0)
    work.start_run()
    finished(work.jobs["run"])
    for air in (3, 4):
        work.edit(SCENARIO.replace(costs=SCENARIO.costs.replace(air=air)), "Edit")
    assert finished(work.preparing).state == "done"
    work.edit(SCENARIO.replace(costs=SCENARIO.costs.replace(ground=2, air=9)), "Edit")
    work.start_run()
    assert (finished(work.jobs["run"]).value.cost, work.preparing.active) == (20, False)


def test_compiling_ahead_reaches_its_last_kernel(monkeypatch):
    """It runs where nobody would see it fail."""
    from holdshort.operations.controllers import queue
    from holdshort_dashboard.work.warming import compile_the_rest

    monkeypatch.setattr("os.nice", lambda _: 0, raising=False)
    compile_the_rest()
    assert any(getattr(value, "signatures", None) for value in vars(queue).values())


def test_a_warm_start_stays_in_the_worker_and_is_the_visitors_own(work, pool):
    results = [finished(start(work, "remember", SCENARIO, warm=True)).value for _ in range(2)]
    assert [(result.message, result.memory) for result in results] == [("1", None), ("2", None)]
    stranger = Workspace("stranger", SCENARIO, pool)
    assert finished(start(stranger, "remember", SCENARIO, warm=True)).value.message == "1"


def test_cancel_reaches_only_its_own_job(work, pool):
    mine = start(work, "wait_for_stop")
    until(lambda: mine.progress)
    theirs = start(Workspace("other", SCENARIO, pool), "count", 1, stream="on_number")
    until(lambda: "other visitors" in theirs.waiting_for)
    mine.cancel()
    assert (finished(mine).state, mine.value) == ("cancelled", "stopped")
    assert finished(theirs).state == "done"


def test_a_background_job_gives_way(work):
    background = start(work, "wait_for_stop", background=True)
    assert finished(start(work, "count", 1, stream="on_number")).state == "done"
    assert finished(background).state == "cancelled"


@pytest.mark.parametrize(
    ("task", "args", "said"),
    [
        ("refuse", (), "flights.csv, row 2: no."),
        ("crash", (), "a fault of ours"),
        ("exhaust_memory", (SCENARIO,), "ran out of memory"),
    ],
)
def test_a_failure_is_put_in_words_and_the_worker_lives_on(work, pool, task, args, said):
    job = finished(start(work, task, *args))
    assert job.state == "failed" and said in job.problem and "Traceback" not in job.problem
    assert (job.best is not None) == bool(args)
    worker = pool.workers[0]
    assert finished(start(work, "count", 1, stream="on_number")).state == "done"
    assert pool.workers == [worker]


def test_a_worker_that_ignores_cancel_is_ended_and_its_best_plan_kept(work, pool, monkeypatch):
    monkeypatch.setattr(jobs, "CANCEL_GRACE_SECONDS", 0.1)
    job = start(work, "hang", SCENARIO)
    until(lambda: job.best)
    worker = pool.workers[0]
    job.cancel()
    assert (finished(job).state, job.best.cost, worker.alive) == ("cancelled", 10, False)


def test_a_worker_that_overruns_its_limit_is_ended(work, monkeypatch):
    monkeypatch.setattr(jobs, "OVERRUN_GRACE_SECONDS", 0.1)
    job = finished(start(work, "hang", SCENARIO, time_limit=0.1))
    assert (job.state, job.problem) == ("failed", jobs.OVERRAN)


def test_a_worker_that_cannot_start_fails_the_job(monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "not a number")  # Python refuses to start
    broken = Pool(size=1)
    job = finished(start(Workspace("someone", SCENARIO, broken), "count", 1))
    broken.close()
    assert (job.state, job.problem) == ("failed", jobs.NO_START)


def test_a_scenario_crosses_the_wire_once_and_both_ends_forget_together(monkeypatch):
    monkeypatch.setattr(wire, "MOST_SHARED", 8)
    server = wire.Wire(shares=True)
    worker = server.other_end()

    def cross(sender, receiver, value):
        data = sender.dumps(value)
        return receiver.loads(data), len(data)

    scenario = holdshort.load("southwest")
    copy, whole = cross(server, worker, scenario)
    for number in range(30):
        edited = scenario.replace(name=str(number))
        arrived, size = cross(server, worker, edited)
        assert (arrived.name, vars(arrived)["flights"] is vars(copy)["flights"]) == (str(number), True)
        assert size < whole / 10
    assert cross(worker, server, instance_of(arrived))[0] is instance_of(edited)
    assert cross(server, worker, scenario)[0].name == scenario.name
