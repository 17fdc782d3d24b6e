"""Running the same work in this checkout and in the release, and stating the ratio."""

import io
import json
import os
import shutil
import statistics
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from command import Usage, python

RELEASE = "1ac06fa"
LONG_REPEATS = 3  # of what takes the release about a minute or more
CHECKOUT = Path(__file__).resolve().parents[1]
Figure = TypeVar("Figure")
_BYTECODE = tempfile.TemporaryDirectory()  # an installed package has its bytecode, so both sides keep theirs


@contextmanager
def release_checkout(commit: str) -> Iterator[Path]:
    if given := os.environ.get("HOLDSHORT_RELEASE"):
        yield Path(given)
        return
    command = ["git", "-C", CHECKOUT, "archive", commit]
    archive = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder)
        yield Path(folder)


@dataclass(frozen=True)
class Side:
    """One of the two versions. Each run is a fresh process."""

    name: str
    root: Path

    def python(self, *arguments: object) -> Usage:
        """Such as `python("-c", code)` or `python(script, "--flag")`."""
        paths = os.pathsep.join(str(self.root / part) for part in ("engine", "dashboard"))
        bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": _BYTECODE.name}
        return python(*arguments, env={"PYTHONPATH": paths, **bytecode})

    def holdshort(self, *arguments: object) -> Usage:
        return self.python("-c", "from holdshort.cli import main; main()", *arguments)


class Bench:
    """What a section is given. `folder` is its own, and is deleted afterwards."""

    def __init__(self, release: Path, folder: Path, repeats: int, quick: bool) -> None:
        self.old, self.new = Side("release", release), Side("now", CHECKOUT)
        self.folder, self.repeats, self.quick = folder, repeats, quick
        self.shared = Path(os.environ["HOLDSHORT_SHARED"])

    def written(self, side: Side, *arguments: object) -> tuple[Usage, dict[str, Any]]:
        """Run a command into a new folder, and read the summary there."""
        out = self.folder / side.name
        shutil.rmtree(out, ignore_errors=True)
        usage = side.holdshort(*arguments, "--out", out)
        return usage, json.loads((out / "summary.json").read_text())

    def warm_up(self, *arguments: object) -> None:
        """Run a small command on both sides, so that no timed run compiles."""
        for side in (self.old, self.new):
            side.holdshort(*arguments)

    def paired(
        self, work: Callable[[Side], Figure], is_long: bool = False
    ) -> tuple[list[Figure], list[Figure]]:
        """The release's results and this checkout's. They take turns, so both meet the same noise."""
        repeats = min(self.repeats, LONG_REPEATS) if is_long else self.repeats
        pairs = [(work(self.old), work(self.new)) for _ in range(repeats)]
        return [old for old, _ in pairs], [new for _, new in pairs]


def ratio(old: Iterable[float], new: Iterable[float]) -> str:
    """Such as "0.48 (0.45 to 0.53)"."""
    return with_spread([after / before for before, after in zip(old, new, strict=True)])


def multiple(runs: Iterable[float], base: Iterable[float]) -> str:
    """Such as "3.1 (2.9 to 3.4)": of the median of the runs of some other case."""
    typical = statistics.median(base)
    return with_spread([each / typical for each in runs], ".1f")


def with_spread(values: Sequence[float], form: str = ".2f") -> str:
    spread = f" ({min(values):{form}} to {max(values):{form}})" if len(values) > 1 else ""
    return f"{statistics.median(values):{form}}{spread}"


def medians(old: Iterable[float], new: Iterable[float], form: str = ".1f") -> str:
    """Such as "6.8 → 3.2"."""
    return f"{statistics.median(old):{form}} → {statistics.median(new):{form}}"


def show(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A Markdown table, each row as soon as it is known."""
    print("|", " | ".join(columns), "|\n|" + "---|" * len(columns))
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()
