"""A workspace with no server: jobs run here when the test says so, and a restart reads the disk."""

import pkgutil

import pytest

from holdshort_dashboard.state import Workspace, keeping
from holdshort_dashboard.state.keeping import KEEPER
from holdshort_dashboard.state.reopening import reopened
from tests.support.plans import by_hand


class HandPool:
    """Stands for the pool of workers. A job waits until `finish`."""

    def __init__(self):
        self.waiting = []

    def start(self, job):
        self.waiting.append(job)
        return job

    def finish(self):
        while self.waiting:
            job = self.waiting.pop(0)
            call, more = job.call, {}
            if call.stream == "on_result":
                more = {"on_result": lambda *pair, job=job: job.partials.append(pair), "stop": lambda: False}
            if not job.cancelling.is_set():
                job.value = pkgutil.resolve_name(call.function)(*call.args, **call.kwargs, **more)
            job.state = "cancelled" if job.cancelling.is_set() else "done"
            job.on_end(job)
            job.ended.set()


def new_tab(scenario):
    work = Workspace("tab", scenario, HandPool(), browser="browser")
    work.keeper = KEEPER
    KEEPER.keep_tab(work)
    return work


def finish_jobs(work):
    work._pool.finish()


def press_run(work):
    work.start_run()
    finish_jobs(work)
    return work.run


def restarted(work, tab="tab"):
    """The tab's work after a restart. With another `tab`, that of a new tab in the same browser."""
    KEEPER.write_pending()
    again = reopened(tab, "browser", work.visitor if tab == work.visitor else None)
    again.keeper, again._pool = KEEPER, HandPool()
    KEEPER.keep_tab(again)
    return again


@pytest.fixture
def data_folder(monkeypatch, tmp_path):
    """An empty library. Nothing is written until the test asks, as if all happened within a second."""
    monkeypatch.setenv("HOLDSHORT_DATA", str(tmp_path))
    monkeypatch.setattr(keeping, "QUIET_SECONDS", 3600)
    yield tmp_path
    KEEPER.write_pending()


def small_day(rate=6, name="Small day"):
    """A1 or B1 must wait 10 min. A1 is the cheaper, at 20 against 30, but it is its carrier's only flight."""
    flights = [
        (flight, "", "AAA", "BBB", leaves, leaves + 3, {"ground_cost": cost, "air_cost": 9})
        for flight, leaves, cost in [("A1", 0, 2), ("B1", 0, 3), ("B2", 5, 3), ("B3", 7, 3)]
    ]
    return by_hand(flights, rates={"BBB": rate}, name=name)
