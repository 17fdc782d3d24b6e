"""The whole `leases` command with its defaults. A lower objective is fairer."""

from sides import Bench, Side, medians, ratio, show

REAL_DAY = "data/schedules/bts_2024-09-05.csv.gz"
COLUMNS = ("Holdings", "Seconds", "Ratio", "Without reading", "Objective", "Bound", "Gap")


def compared(bench: Bench, name: str, *source: object) -> list[str]:
    def shared_out(side: Side) -> tuple[float, ...]:
        usage, summary = bench.written(side, "leases", *source, "--quiet")
        return usage.seconds, *(summary[key] for key in ("seconds", "objective", "lower_bound", "gap"))

    old, new = (zip(*runs, strict=True) for runs in bench.paired(shared_out, is_long=True))
    seconds, solving, objective, bound, gap = zip(old, new, strict=True)
    figures = medians(*objective, ".3f"), medians(*bound, ".3f"), medians(*gap, ".0%")
    return [name, medians(*seconds), ratio(*seconds), ratio(*solving), *figures]


def measure(bench: Bench) -> None:
    bench.warm_up("leases", "sample", "--method", "exchange", "--out", bench.folder / "warm")
    sources = {"Sample": ["sample"], "LGA, 5 September 2024": [bench.shared / REAL_DAY, "--airport", "LGA"]}
    show(COLUMNS, (compared(bench, name, *source) for name, source in sources.items()))
