"""Rebuild the samples us-national and us-northeast from public files.

python scripts/real_samples.py ONTIME SIGMETS
"""

import argparse
import gzip
from pathlib import Path

from holdshort.files.formats.scenario_folder import scenario_files
from holdshort.samples.real_day import real_samples

FOLDER = Path(__file__).resolve().parents[1] / "sample_data"
PACKED_FROM_BYTES = 100_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("on_time", type=Path, help="BTS on-time data that holds 2024-09-05")
    parser.add_argument("sigmets", type=Path, help="the convective SIGMETs of 2025-07-01")
    arguments = parser.parse_args()
    for name, scenario in real_samples(arguments.on_time, arguments.sigmets).items():
        folder = FOLDER / name
        folder.mkdir(exist_ok=True)
        for file, content in scenario_files(scenario).items():
            plain, packed = folder / file, folder / f"{file}.gz"
            is_packed = len(content) >= PACKED_FROM_BYTES and plain.suffix != ".toml"
            (plain if is_packed else packed).unlink(missing_ok=True)
            (packed if is_packed else plain).write_bytes(
                gzip.compress(content, mtime=0) if is_packed else content
            )
        megabytes = sum(file.stat().st_size for file in folder.iterdir()) / 1e6
        print(
            f"{name}: {len(scenario.flights):,} flights, {len(scenario.sectors)} sectors, {megabytes:.1f} MB"
        )


if __name__ == "__main__":
    main()
