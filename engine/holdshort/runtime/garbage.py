"""Sparing Python's collector of cycles its needless work."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes a million small objects and no cycles: the collector would walk them many times."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def collect_seldom() -> None:
    """For a process that runs one command. Nearly all its objects are libraries', which live to the end."""
    gc.set_threshold(400_000)  # the libraries alone make over half as many, and a walk takes 0.1 s
    atexit.register(gc.freeze)  # or the interpreter walks them all again as it exits
