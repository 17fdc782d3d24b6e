"""A front moved 10 nm in the dashboard, against the release's whole `solve` command. Both prove 1%.

The dashboard's time runs from Run until its worker's plan is back and listed, with the front moved east,
back, west and back in turn. Run follows the edit at once, or after a pause in which the worker prepares the
airspace. The days are those of the section `steady`, and of the sample's own fronts the largest moves. The
release cannot read that day, so it gets it as `flatten` writes it, with its network and its weather already
worked out.
"""

import json
import statistics
from collections.abc import Iterable

from edits import MILES, SAMPLE, day_named, moved
from race import NATIONAL
from sides import CHECKOUT, Bench, medians, ratio, show, with_spread

import holdshort

COLUMNS = (
    "Scenario",
    "Seconds",
    "Ratio",
    "CPU seconds",
    "Ratio",
    "First plan, s",
    "After a pause: seconds, first plan",
    "Worst gap",
    "Flights changed",
)


def rows(bench: Bench) -> Iterable[list[str]]:
    source, repeats = bench.folder / "day", min(bench.repeats, 4)
    for name in NATIONAL[:1] if bench.quick else (*NATIONAL, SAMPLE, f"{SAMPLE} with a solid front"):
        edited = moved(day_named(name), MILES)
        holdshort.save(holdshort.flatten(edited) if name.startswith(SAMPLE) else edited, source)
        old = [
            bench.old.holdshort("solve", source, "--out", bench.folder / "plan", "--quiet")
            for _ in range(repeats)
        ]
        new = json.loads(bench.new.python(CHECKOUT / "benchmarks/dashboard_edits.py", name, repeats).output)
        new, paused = new[:repeats], new[repeats:]
        seconds = [each.seconds for each in old], [each["seconds"] for each in new]
        cpu = [each.cpu_seconds for each in old], [each["cpu_seconds"] for each in new]
        yield [
            name,
            *(medians(*seconds), ratio(*seconds), medians(*cpu), ratio(*cpu)),
            with_spread([each["first_plan"] for each in new]),
            ", ".join(
                f"{statistics.median(each[key] for each in paused):.2f}" for key in ("seconds", "first_plan")
            ),
            f"{max(each['gap'] for each in new):.2%}",
            f"{statistics.median(each['changed'] for each in new):,.0f}",
        ]


def measure(bench: Bench) -> None:
    bench.warm_up("solve", "northeast", "--out", bench.folder / "warm", "--quiet")
    show(COLUMNS, rows(bench))
