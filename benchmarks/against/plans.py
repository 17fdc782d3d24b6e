"""The samples' plans on both sides: each one's cost, and a digest of its times and routes."""

import json
from pathlib import Path

from sides import Bench, show

DIGESTS = Path(__file__).parents[1] / "plan_digests.py"


def measure(bench: Bench) -> None:
    arguments = [DIGESTS, *["--quick"] * bench.quick]
    old, new = (json.loads(side.python(*arguments).output) for side in (bench.old, bench.new))
    changed = [(name, old[name], new[name]) for name in old if old[name] != new[name]]
    print(f"{len(old) - len(changed)} of {len(old)} plans are the same.\n")
    if changed:
        show(("Plan", "Release", "Now"), changed)
