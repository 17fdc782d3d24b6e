"""Counting the work of a function, for tests of growth that no clock can upset."""

import os
import sys
import tracemalloc


def calls_made(function, within=""):
    """The calls that Holdshort's own code makes, or that of one of its packages."""
    count, folder = 0, os.path.join("holdshort", within)

    def note(frame, event, _):
        nonlocal count
        caller = frame.f_back if event == "call" else frame
        if event in ("call", "c_call") and caller is not None:
            count += folder in caller.f_code.co_filename

    sys.setprofile(note)
    try:
        function()
    finally:
        sys.setprofile(None)
    return count


def peak_bytes(function):
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
