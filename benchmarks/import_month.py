"""Picking one day out of a month of BTS rows, through the whole `holdshort import-bts` process.

The month is a real day repeated on 30 dates, padded to the 109 columns of BTS's own monthly files. The
yardstick is pandas reading the same file whole. Needs HOLDSHORT_SHARED and a Unix.

    python benchmarks/import_month.py [--quick]
"""

import argparse
import gzip
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

COMMAND = Path(sys.executable).with_name("holdshort")
DAY, COLUMNS = "2024-09-06", 109
PADDING = ['"Dallas/Fort Worth, TX"', "1247802", "0.00", '"0900"', "", "", '""', "", "17.00", "", "", '""']


def write_month(source: Path, target: Path, days: range) -> int:
    header, *rows = gzip.decompress(source.read_bytes()).decode().splitlines()
    extra = range(COLUMNS - header.count(",") - 1)
    padding = ",".join(PADDING[at % len(PADDING)] for at in extra)
    with target.open("w") as file:
        file.write(",".join([header, *(f"Other{at}" for at in extra)]) + "\n")
        for day in days:
            file.writelines(f"{row.replace(DAY, f'2024-09-{day:02}')},{padding}\n" for row in rows)
    return len(rows) * len(days)


def measure(*command: str | Path) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two days instead of thirty")
    days = range(5, 7) if parser.parse_args().quick else range(1, 31)
    source = Path(os.environ["HOLDSHORT_SHARED"]) / "data" / "schedules" / f"bts_{DAY}.csv.gz"
    with tempfile.TemporaryDirectory() as scratch:
        month, packed, out = (Path(scratch) / name for name in ("month.csv", "month.zip", "day"))
        rows = write_month(source, month, days)
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.write(month, month.name)
        whole = f"import pandas; pandas.read_csv({str(month)!r}, low_memory=False)"
        runs = {
            "pandas reads the month": (sys.executable, "-c", whole),
            "`import-bts`, the day alone": (COMMAND, "import-bts", source, "--out", out),
            "`import-bts`, from the month": (COMMAND, "import-bts", month, "--date", DAY, "--out", out),
            "`import-bts`, from its zip": (COMMAND, "import-bts", packed, "--date", DAY, "--out", out),
        }
        print(f"{rows:,} rows, {month.stat().st_size / 1e6:,.0f} MB\n")
        print("| Run | Seconds | Against pandas | Peak MB | Flights |\n|---|--:|--:|--:|--:|")
        yardstick = 0.0
        for label, command in runs.items():
            seconds, megabytes = measure(*command)
            yardstick = yardstick or seconds
            flights = (out / "flights.csv").read_text().count("\n") - 1 if out.exists() else rows
            print(f"| {label} | {seconds:.1f} | {seconds / yardstick:.2f} | {megabytes:,.0f} | {flights:,} |")


if __name__ == "__main__":
    main()
