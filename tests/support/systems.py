"""Marks for tests that not every operating system can run."""

import os

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX's links, pipes, modes or signals")
