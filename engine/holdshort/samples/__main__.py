"""Write the samples into a folder."""

import argparse
from pathlib import Path

from holdshort.files.scenario_folder import save
from holdshort.samples.catalogue import SAMPLES


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m holdshort.samples", description=__doc__)
    parser.add_argument("folder", type=Path, help="gets a scenario folder for each sample")
    folder = parser.parse_args().folder
    for name, build in SAMPLES.items():
        scenario = build()
        save(scenario, folder / name)
        print(f"{folder / name}: {len(scenario.flights):,} flights, {len(scenario.sectors)} sectors")


if __name__ == "__main__":
    main()
