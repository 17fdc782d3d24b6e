"""Shares a few worker processes among visitors. A visitor's jobs run one at a time, in order."""

import logging
import os
import threading

from holdshort_dashboard.work.job import Job
from holdshort_dashboard.work.process import FAULT, NO_START, WorkerProcess

_log = logging.getLogger(__name__)


class Pool:
    def __init__(self, size: int) -> None:
        self.size = size
        self.workers: list[WorkerProcess] = []
        self._jobs: list[Job] = []
        self._lock = threading.RLock()
        self._closed = False
        self._last_failed_start = 0.0

    @property
    def is_compiling(self) -> bool:
        return bool(self.workers) and not any(worker.ready.is_set() for worker in self.workers)

    def warm_up(self) -> None:
        """See that there is a worker."""
        with self._lock:
            for worker in [worker for worker in self.workers if not worker.alive and not worker.busy]:
                self.workers.remove(worker)
                if not worker.has_started:
                    self._last_failed_start = worker.created
            if not self.workers and not self._closed:
                self.workers.append(WorkerProcess())

    def start(self, job: Job) -> Job:
        with self._lock:
            for other in self._jobs:
                if other.visitor == job.visitor and other.background and not job.background:
                    other.cancel()
            self._jobs.append(job)
        threading.Thread(target=self._carry_out, args=(job,), daemon=True).start()
        return job

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for job in self._jobs:
                job.cancel()
            for worker in self.workers:
                worker.end()

    def _carry_out(self, job: Job) -> None:
        worker = None
        try:
            while not job.cancelling.is_set() and (worker := self._claim(job)) is None:
                if self._last_failed_start > job.created:
                    job.problem = NO_START
                    break
                job.cancelling.wait(0.03)
            if worker is not None:
                job.state = "running"
                worker.run(job)
        except Exception as error:
            _log.exception("A background job failed")
            job.problem = FAULT.format(type(error).__name__)
            if worker is not None:
                worker.end()  # the line may be out of step
        with self._lock:
            self._jobs.remove(job)
            if worker is not None:
                worker.busy = False
        job.state = "failed" if job.problem else "cancelled" if job.cancelling.is_set() else "done"
        try:
            if job.on_end is not None:
                job.on_end(job)
        finally:
            job.ended.set()
            self.warm_up()

    def _claim(self, job: Job) -> WorkerProcess | None:
        with self._lock:
            if job is not next(other for other in self._jobs if other.visitor == job.visitor):
                job.waiting_for = "Waiting for your earlier run"
                return None
            self.warm_up()
            idle = [worker for worker in self.workers if not worker.busy]
            if ready := [worker for worker in idle if worker.has_started]:
                worker = max(ready, key=lambda worker: worker.visitor == job.visitor)
                worker.busy, worker.visitor = True, job.visitor
                return worker
            if not idle and len(self.workers) < self.size and not job.background and not self._closed:
                idle = [WorkerProcess()]
                self.workers += idle
            job.waiting_for = (
                "Compiling the solver, which takes longest the first time"
                if idle
                else "Waiting for other visitors' runs"
            )
            return None


POOL = Pool(size=min(max(os.cpu_count() or 2, 2), 4))
