"""Write the samples into a folder."""

import argparse
from pathlib import Path

from holdshort.files.formats.scenario_folder import scenario_files
from holdshort.samples.catalogue import SAMPLES


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m holdshort.samples", description=__doc__)
    parser.add_argument("folder", type=Path, help="gets a scenario folder for each sample")
    folder = parser.parse_args().folder
    for name, build in SAMPLES.items():
        scenario = build()
        (folder / name).mkdir(parents=True, exist_ok=True)
        for file, content in scenario_files(scenario).items():
            (folder / name / file).write_bytes(content)
        print(f"{folder / name}: {len(scenario.flights):,} flights, {len(scenario.sectors)} sectors")


if __name__ == "__main__":
    main()
