"""Sharing aircraft among the cores. Kernels release the GIL, so threads are enough."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

CHUNK = 24  # the fewest aircraft that a thread takes at a time, unless told otherwise
MOST_THREADS = 1_024
Result = TypeVar("Result")


def core_count() -> int:
    """HOLDSHORT_THREADS, or else every core that this process may use."""
    asked = os.environ.get("HOLDSHORT_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return min(int(asked), MOST_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def thread_count() -> int:
    """Fixed at first use, since the threads and their scratch arrays are kept."""
    return core_count()


@cache
def _threads(process: int) -> ThreadPoolExecutor:
    """By process, because a fork inherits the pool but not its threads."""
    return ThreadPoolExecutor(thread_count(), f"pricing-{process}")


def in_chunks(count: int, work: Callable[[int, slice], object], fewest: int | None = None) -> None:
    """Call `work(thread number, part)` for consecutive parts of `range(count)`, ever smaller ones."""
    listed, begin = [], 0
    while begin < count:
        listed.append(slice(begin, begin + max(fewest or CHUNK, (count - begin) // (3 * thread_count()))))
        begin = listed[-1].stop
    parts = iter(listed)

    def drain(thread: int) -> None:
        for part in parts:
            work(thread, part)

    others = range(1, min(thread_count(), len(listed)))
    helpers = [_threads(os.getpid()).submit(drain, thread) for thread in others]
    drain(0)
    for helper in helpers:
        helper.result()


def in_parts(count: int, work: Callable[[slice], Result], fewest: int) -> list[Result]:
    """What `work` gives for consecutive parts of `range(count)`, in order: one for each thread."""
    results: dict[int, Result] = {}
    size = max(count // thread_count() + 1, fewest)
    in_chunks(count, lambda _, part: results.update({part.start: work(part)}), size)
    return [results[begin] for begin in sorted(results)]
