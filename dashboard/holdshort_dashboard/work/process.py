"""The server's handle on one worker process."""

import subprocess
import sys
import threading
import time
from contextlib import suppress

from holdshort_dashboard.work.job import Job
from holdshort_dashboard.work.wire import Wire

CANCEL_GRACE_SECONDS = 4.0
OVERRUN_GRACE_SECONDS = 15.0

_SMALLER = "Try a longer period, a smaller region or fewer forecast branches."
OUT_OF_MEMORY = f"The solver ran out of memory. {_SMALLER}"
KILLED = f"The solver was ended from outside, which is what happens when memory runs out. {_SMALLER}"
OVERRAN = "The solver overran its time limit, and was stopped."
NO_START = "The solver could not start. The machine may be out of memory; the terminal has the details."
FAULT = "The solver met a fault of ours, not of your scenario ({}). The terminal has the details."


class WorkerProcess:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "holdshort_dashboard.work.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C is for the server, which then ends us
        )
        assert self.process.stdin and self.process.stdout
        self._wire = Wire(self.process.stdout, self.process.stdin, shares=True)
        self.ready = threading.Event()  # it has compiled, or died
        self.has_started = False
        self.created = time.monotonic()
        self.busy = False
        self.visitor = ""  # the last one served
        threading.Thread(target=self._await_ready, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def end(self) -> None:
        self.process.kill()
        self.process.wait()

    def run(self, job: Job) -> None:
        """Carry out the job, and return when it has a value or a problem, or has been cancelled."""
        over, overran = threading.Event(), threading.Event()
        watchdog = threading.Thread(target=self._watch, args=(job, over, overran), daemon=True)
        try:
            self._wire.send("call", job.call, job.visitor)
            watchdog.start()
            while self._take(job, *self._wire.receive()):
                pass
        except (EOFError, OSError):
            self.end()
            if not job.cancelling.is_set():
                job.problem = OVERRAN if overran.is_set() else KILLED
        finally:
            over.set()
            if watchdog.is_alive():
                watchdog.join()  # or its "stop" might reach the next job

    def _await_ready(self) -> None:
        with suppress(EOFError, OSError):
            self._wire.receive()
            self.has_started = True
        self.ready.set()

    @staticmethod
    def _take(job: Job, kind: str, content: object = None) -> bool:
        """Record a message, and say whether more will follow."""
        if kind == "partial":
            job.partials.append(content)
        elif kind in ("progress", "best", "value"):
            setattr(job, kind, content)
        else:
            job.problem = {"refused": str(content), "out of memory": OUT_OF_MEMORY}.get(
                kind, FAULT.format(content)
            )
        return kind in ("progress", "best", "partial")

    def _watch(self, job: Job, over: threading.Event, overran: threading.Event) -> None:
        limit = job.time_limit or float("inf")
        deadline = time.monotonic() + 1.25 * limit + OVERRUN_GRACE_SECONDS
        while not over.wait(0.05):
            if job.cancelling.is_set():
                with suppress(OSError):
                    self._wire.send("stop")
                if not over.wait(CANCEL_GRACE_SECONDS):
                    self.end()
                return
            if time.monotonic() > deadline:
                overran.set()
                self.end()
                return
