import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=30,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
os.environ["HOLDSHORT_SAMPLE"] = "northeast"  # what the dashboard opens on


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the browser tests and those marked slow")


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would put files with few tests last, however long


def pytest_collection_modifyitems(config, items):
    """Without --slow, run only the quick tests. With it, measure coverage only on those: tracing is slow."""
    slow = set(slow_tests(items))
    if not config.getoption("slow"):
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [item for item in items if item not in slow]
    elif getattr(config.option, "cov_source", None):
        for item in slow:
            item.add_marker("no_cover")
    if hasattr(config, "workerinput"):
        put_long_files_first(items)


def slow_tests(items):
    """Browser tests not marked `quick`, and those marked `slow` apart from every Nth of `but_every=N`."""
    seen = Counter()
    for item in items:
        test = item.nodeid.partition("[")[0]
        if mark := item.get_closest_marker("slow"):
            every = mark.kwargs.get("but_every")
            if not every or seen[test] % every:
                yield item
        elif "browser" in item.fixturenames and not item.get_closest_marker("quick"):
            yield item
        seen[test] += 1


def put_long_files_first(items):
    """The dashboard's files, then the others by their number of tests, so that the workers end together."""
    counts = Counter(item.path for item in items)
    items.sort(key=lambda item: (item.path.parent.name != "dashboard", -counts[item.path], item.path))


@pytest.fixture(scope="session")
def shared():
    """The folder of real schedules, sectors, weather and nation-size scenarios."""
    if not os.environ.get("HOLDSHORT_SHARED"):
        pytest.skip("set HOLDSHORT_SHARED to the folder of real data to run this test")
    return Path(os.environ["HOLDSHORT_SHARED"])
