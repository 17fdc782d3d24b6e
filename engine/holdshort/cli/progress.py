"""Showing a run as it goes, and stopping it gently."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import TYPE_CHECKING

from holdshort.cli.output import complain, plain
from holdshort.runtime.compiling import COMPILING

if TYPE_CHECKING:
    from holdshort.methods.run import Progress

LOG_SECONDS = 5.0
COMPILING_NOTE = "Compiling the solver. That happens only once, and does not count against a time limit."


@contextmanager
def progress_display(quiet: bool = False) -> Iterator[Callable[["Progress"], None]]:
    """A callback for `solve`: one live line on a terminal, and a line now and then in a log."""
    is_said = quiet

    def say_once(begins: bool) -> None:
        nonlocal is_said
        if begins and not is_said:
            is_said = True
            complain(COMPILING_NOTE)

    with COMPILING.watched(say_once), _display(quiet) as show:
        yield show


@contextmanager
def _display(quiet: bool) -> Iterator[Callable[["Progress"], None]]:
    if quiet or not sys.stderr.isatty():
        last = 0.0

        def log(progress: "Progress") -> None:
            nonlocal last
            if not quiet and progress.seconds >= last + LOG_SECONDS:
                last = progress.seconds
                complain(f"{progress.seconds:5.0f} s  {_line(progress)}")

        yield log
        return

    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Starting", total=None)
        yield lambda progress: display.update(task, description=plain(_line(progress)))


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """A `stop` for `solve`. The first Ctrl-C, or SIGTERM, sets it. A second ends the command.

    So does the first while the command reads, prepares or compiles: nothing would ask `stop` for seconds,
    and there is no work worth keeping yet.
    """
    asked, polled = threading.Event(), threading.Event()

    def stop() -> bool:
        polled.set()
        return asked.is_set()

    def ask(number: int, frame: FrameType | None) -> None:
        if asked.is_set() or not polled.is_set() or COMPILING.is_under_way:
            raise KeyboardInterrupt
        asked.set()
        with suppress(OSError):  # print() fails if the signal came in the middle of another print
            os.write(2, b"\nStopping with the best plan so far. Press Ctrl-C again to give it up.\n")

    on_main_thread = threading.current_thread() is threading.main_thread()
    signals = (signal.SIGINT, signal.SIGTERM) if on_main_thread else ()
    earlier = {number: signal.signal(number, ask) for number in signals}
    try:
        yield stop
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _line(progress: "Progress") -> str:
    parts = [progress.stage]
    if progress.cost is not None:
        parts.append(f"best cost {_figure(progress.cost)}")
    if progress.lower_bound is not None:
        parts.append(f"bound {_figure(progress.lower_bound)}")
    if progress.gap is not None:
        parts.append(f"gap {progress.gap:.2%}")
    return "; ".join(parts)


def _figure(value: float) -> str:
    """Costs may be in any unit, and the objective of slot leases is near 1."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
