"""Tasks for an executor's workers, which must be able to import them."""

import os
import time
from pathlib import Path

from holdshort.errors import InputError


def describe(item):
    print("a task may print")
    if item == "bad":
        raise InputError(["one", "two"])
    return item, os.getpid(), os.environ.get("HOLDSHORT_THREADS")


def die(marker):
    """It kills its worker; given a marker file, only the first time."""
    if marker is None or not Path(marker).exists():
        marker and Path(marker).touch()
        os._exit(9)
    return "survived"


def hang(marker):
    Path(marker).write_text(f"{os.getpid()}\n")
    time.sleep(600)


def hang_once(task):
    """The first worker to take it up says who it is and waits to be killed."""
    marker, function, item = task
    if marker is not None and not Path(marker).exists():
        hang(marker)
    return function(item)


def pid_in(marker):
    text = marker.read_text() if marker.exists() else ""
    return int(text) if text.endswith("\n") else None
