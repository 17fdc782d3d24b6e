"""Rebuild the table of unimpeded taxi times from BTS on-time data.

python scripts/taxi_times.py ONTIME.csv [ONTIME.csv ...] --period "January and March 2008"

An airport's unimpeded time is the 20th percentile of its flights' times over all the files: low enough to
leave out queues, and high enough not to be that of the gate nearest the runway. Give it many weeks.
The period is also named in importers/schedules/taxi.py and in docs/reference/importing.md.
"""

import argparse

import pandas as pd

from holdshort.files.reading.sheets import key_of
from holdshort.importers.schedules.taxi import TABLE

PERCENTILE = 20
FEWEST_FLIGHTS = 100


def unimpeded_minutes(flights: pd.DataFrame, column: str, airport: str) -> pd.Series:
    by_airport = flights[flights[column] > 0].groupby(airport)[column]
    return by_airport.quantile(PERCENTILE / 100)[by_airport.size() >= FEWEST_FLIGHTS]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", help="CSV files with Origin, Dest, TaxiOut and TaxiIn")
    parser.add_argument("--period", required=True, help="the days that they hold, for the credit")
    arguments = parser.parse_args()
    wanted = {"origin", "dest", "taxiout", "taxiin"}
    flights = pd.concat(
        pd.read_csv(file, usecols=lambda name: key_of(name) in wanted).rename(columns=key_of)
        for file in arguments.files
    )
    columns = {
        "taxi_out": unimpeded_minutes(flights, "taxiout", "origin"),
        "taxi_in": unimpeded_minutes(flights, "taxiin", "dest"),
    }
    table = pd.DataFrame(columns).dropna().round().astype(int).rename_axis("airport")
    credit = (
        f"# The {PERCENTILE}th percentile of taxi times, in minutes. US DOT BTS on-time data, "
        f"{arguments.period}: {len(flights):,} flights.\n# Built by scripts/taxi_times.py.\n"
    )
    TABLE.write_text(credit + table.to_csv(lineterminator="\n"), "utf-8", newline="\n")
    print(f"{len(table)} airports")


if __name__ == "__main__":
    main()
