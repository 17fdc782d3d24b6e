"""This checkout against the last release, or any commit: each figure as a ratio, with its spread.

Each module in `against/` is a section, with a `measure(bench)` that prints its table. The release is taken
from git, unless HOLDSHORT_RELEASE names a checkout of it. Needs HOLDSHORT_SHARED and a Unix.

    python benchmarks/against_release.py [--commit REV] [--quick] [--repeats N] [SECTION ...]
"""

import argparse
import os
import pkgutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import against
from sides import RELEASE, Bench, release_checkout


def main() -> None:
    names = sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(against.__path__))
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sections", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--commit", default=RELEASE, help="the one to compare with")
    parser.add_argument("--repeats", type=int, help="runs of each side; 5, or 1 with --quick")
    parser.add_argument("--quick", action="store_true", help="fewer cases, and one run of each")
    asked = parser.parse_args()
    if unknown := set(asked.sections) - set(names):
        parser.error(f"there is no section {', '.join(sorted(unknown))}; choose from {', '.join(names)}")
    if not os.environ.get("HOLDSHORT_SHARED"):
        sys.exit("Set HOLDSHORT_SHARED to the folder of real data.")
    repeats = asked.repeats or (1 if asked.quick else 5)
    print("A ratio is this checkout over the release: the median of paired runs, then the least and most.\n")
    with release_checkout(asked.commit) as release:
        for name in asked.sections:
            section = import_module(f"against.{name.replace('-', '_')}")
            print(f"## {name}\n\n{section.__doc__.strip()}\n", flush=True)
            with tempfile.TemporaryDirectory() as folder:
                section.measure(Bench(release, Path(folder), repeats, asked.quick))


if __name__ == "__main__":
    main()
