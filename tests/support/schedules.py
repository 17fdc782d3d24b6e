"""Importing small made-up schedules."""

from pathlib import Path

from holdshort import import_flights
from holdshort.files.reading.inputs import InputFile

FAULTS = Path(__file__).parents[1] / "importers" / "faults"
MADE_UP_ACTUALS = """\
FL_DATE,OP_CARRIER,FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,DEP_TIME,ARR_TIME,ARR_DELAY_NEW,CANCELLED,\
CANCELLATION_CODE,DIVERTED,NAS_DELAY
2024-09-05,XX,1,BOS,ORD,0005,0150,2358,0140,0,0,,0,
2024-09-05,XX,2,BOS,ORD,2200,2345,2400,0150,125,0,,0,125
2024-09-05,XX,3,ORD,BOS,0800,1120,0900,1220,1500,0,,0,
2024-09-05,XX,4,ORD,BOS,0900,1220,,,,1.00,B,0,
2024-09-05,XX,5,ORD,BOS,1000,1320,1010,1800,,0,,1,
2024-09-05,XX,6,ORD,BOS,1100,1420,,,,0,,0,
"""


def imported(source, importer=import_flights, **options):
    """From a path, or from a file's text or bytes. With no sectors, unless some are given."""
    if not isinstance(source, Path):
        source = InputFile.of_bytes("mine.csv", source.encode() if isinstance(source, str) else source)
    return importer(source, **{"sectors": (), **options})


def times(result):
    flights = result.scenario.flights
    return {row.flight: f"{row.departure:%d %H:%M} {row.arrival:%d %H:%M}" for row in flights.itertuples()}


def sample(folder):
    (path,) = (FAULTS / folder).glob("*.csv")
    return path


def warned(result, *phrases):
    return any(all(phrase in warning for phrase in phrases) for warning in result.warnings)
