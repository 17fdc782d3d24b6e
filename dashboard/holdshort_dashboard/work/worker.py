"""The worker process: `python -m holdshort_dashboard.work.worker`. It ends when its standard input closes."""

import inspect
import os
import queue
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from holdshort.errors import InputError
from holdshort.plan.result import Result
from holdshort_dashboard.work.job import Call
from holdshort_dashboard.work.wire import Wire


class Worker:
    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self.calls: queue.SimpleQueue[tuple[Call, str, threading.Event]] = queue.SimpleQueue()
        self.last: dict[str, Result] = {}  # of one visitor only: the next solve's warm start

    def listen(self) -> None:
        stop = threading.Event()
        try:
            while True:
                kind, *content = self.wire.receive()
                if kind == "stop":
                    stop.set()
                else:
                    stop = threading.Event()
                    self.calls.put((content[0], content[1], stop))
        except EOFError:
            os._exit(0)
        except BaseException:
            traceback.print_exc()
            os._exit(1)

    def serve(self) -> None:
        _compile()
        self.wire.send("ready")
        while True:
            try:
                self.wire.send("value", self.answer(*self.calls.get()))
            except InputError as error:
                self.wire.send("refused", str(error))
            except MemoryError:
                self.last = {}
                self.wire.send("out of memory")
            except Exception as error:
                traceback.print_exc()
                self.last = {}
                self.wire.send("fault", f"{type(error).__name__}: {error}")

    def answer(self, call: Call, visitor: str, stop: threading.Event) -> Any:
        module, name = call.function.split(":")
        function = getattr(import_module(module), name)
        offered: dict[str, Any] = {
            "progress": lambda progress: self.wire.send("progress", progress),
            "on_plan": lambda result: self.wire.send("best", result),
            "stop": stop.is_set,
            "warm_start": self.last.get(visitor) if call.warm else None,
        }
        kwargs = {key: offered[key] for key in inspect.signature(function).parameters if key in offered}
        if call.stream:
            kwargs[call.stream] = lambda *part: self.wire.send("partial", part[0] if len(part) == 1 else part)
        value = function(*call.args, **{**kwargs, **call.kwargs})
        if call.warm and isinstance(value, Result) and value.plan is not None:
            self.last = {visitor: value}
        return value


def _compile() -> None:
    """Solve a small sample, so that the kernels are compiled, or loaded, before the first Run."""
    import holdshort

    try:
        sample = holdshort.load("southwest")
        for method in ("optimize", "rbs"):
            holdshort.solve(sample, method, gap=0.1)
    except Exception:  # a real job will meet the same fault, and report it
        traceback.print_exc()


def main() -> None:
    # Solvers print; that must not land among the messages.
    outgoing = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with suppress(OSError):  # when Linux runs out of memory, it should end us and spare the dashboard
        Path("/proc/self/oom_score_adj").write_text("800")
    worker = Worker(Wire(sys.stdin.buffer, outgoing, shares=False))
    threading.Thread(target=worker.listen, daemon=True).start()
    try:
        worker.serve()
    except BrokenPipeError:
        os._exit(0)


if __name__ == "__main__":
    main()
