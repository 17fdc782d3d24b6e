"""The cache never runs code that the sources no longer say, and mends itself."""

import os
import subprocess
import sys

import pytest

SOURCES = {
    "__init__.py": "",
    "sizes.py": "from typing import NamedTuple\nSTEP = 1\nclass Pair(NamedTuple):\n    a: int\n    b: int\n",
    "deep.py": (
        "from holdshort.runtime.compiled import inner\nfrom toy.sizes import STEP\n"
        "@inner\ndef deep(x):\n    return 10 * x + STEP\n"
    ),
    "middle.py": (
        "from holdshort.runtime.compiled import inner\nfrom toy.deep import deep\n"
        "@inner\ndef middle(x):\n    return deep(x)\n"
    ),
    "top.py": (
        "from holdshort.runtime.compiled import kernel\nfrom toy.middle import middle\n"
        "@kernel\ndef top(pair):\n    return middle(pair.a)\n"
    ),
}
PROGRAM = (
    "from toy.top import top; from toy.sizes import Pair\n"
    "print(top(Pair(a=2, b=3)), 'cached' if top.stats.cache_hits else 'compiled')"
)


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    for name, source in SOURCES.items():
        (tmp_path / "toy" / name).write_text(source)
    return tmp_path


def run(folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-B", "-c", PROGRAM]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).strip()


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def test_an_edit_anywhere_below_a_kernel_counts(toy):
    assert [run(toy), run(toy)] == ["21 compiled", "21 cached"]
    edit(toy / "toy/deep.py", "10 *", "20 *")
    assert run(toy) == "41 compiled"
    edit(toy / "toy/sizes.py", "STEP = 1", "STEP = 2")
    assert run(toy) == "42 compiled"
    edit(toy / "toy/sizes.py", "a: int\n    b: int", "b: int\n    a: int")
    assert run(toy) == "42 compiled"


def test_compiling_takes_none_of_a_time_limit_and_the_command_says_that_it_compiles(toy):
    """Even in a worker, which would otherwise be ended for overrunning."""
    (toy / "toy/task.py").write_text(
        "import time\nfrom numba.core import event\nfrom holdshort.methods.run import MethodRun\n"
        "from toy.top import top\nfrom toy.sizes import Pair\n"
        "class Slow(event.Listener):\n"
        "    def on_start(self, event): time.sleep(1)\n"
        "    def on_end(self, event): pass\n"
        "def prepare(): event.register('numba:compile', Slow())\n"
        "def task(caller):\n    run = MethodRun(time_limit=2)\n    return top(Pair(2, 3)), run.is_over\n"
    )
    program = (
        "import time; from toy.task import prepare, task; from holdshort.runtime import COMPILING, Worker\n"
        "from holdshort.cli.progress import progress_display\n"
        "worker = Worker(prepare)\nwhile not worker.has_started: time.sleep(0.05)\n"
        "with progress_display(): print(worker.run(task, seconds=2), COMPILING.seconds > 3)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(toy / "cache")}
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=toy, env=environment, text=True, capture_output=True
    )
    assert done.stdout.strip() == "(21, False) True", done.stderr
    assert done.stderr.count("Compiling the solver") == 1


def test_a_damaged_cache_is_rebuilt(toy):
    run(toy)
    for damage in (lambda stored: b"", lambda stored: stored[:-900] + bytes(900)):
        files = [file for file in (toy / "cache").rglob("*") if file.is_file()]
        assert files
        for file in files:
            file.write_bytes(damage(file.read_bytes()))
        assert run(toy) == "21 compiled"
    assert run(toy) == "21 cached"
