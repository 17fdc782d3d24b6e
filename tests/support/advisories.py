"""Made-up advisories in the Command Center's layout, for 8 July 2026, and small days to apply them to."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import holdshort
from holdshort.files import InputFile

FAULTS = Path(__file__).parents[1] / "importers/faults"


def at(hour, minute=0):
    return datetime(2026, 7, 8, tzinfo=UTC) + timedelta(hours=hour, minutes=minute)


def advisory(number, title, fields, airport="PHX", comments="", more=""):
    head = f"ATCSCC ADVZY {number:03d} {airport}/ZAB 07/08/2026 {title}\nCTL ELEMENT: {airport}\n"
    return f"{head}{fields}\n{more and more + chr(10)}COMMENTS: {comments}\n"


def stop(number=10, title="CDM GROUND STOP", sent="1500", until="1700", scope="(Manual) ZLA ZAB ZDV", **rest):
    period = f"GROUND STOP PERIOD: 08/1450Z - 08/{until}Z"
    return advisory(number, title, f"ADL TIME: {sent}Z\n{period}\nDEP FACILITIES INCLUDED: {scope}", **rest)


def program(number=12, title="CDM GROUND DELAY PROGRAM", sent="1530", scope="1400", flights="ALL", **rest):
    period = "ARRIVALS ESTIMATED FOR: 08/1600Z - 08/2359Z\nPROGRAM RATE: 2"
    return advisory(
        number, title, f"ADL TIME: {sent}Z\n{period}\nFLT INCL: {flights}\nDEP SCOPE: {scope}", **rest
    )


def cancellation(number=19, title="CDM GS CNX", sent="1530", **rest):
    return advisory(number, title, f"ADL TIME: {sent}Z", **rest)


def reroute(
    number=50, traffic="KORD DEPARTURES TO KDEN", rows="KORD KDEN >DSM OBH LBF<", remarks="", sent="1400"
):
    return (
        f"ATCSCC ADVZY {number:03d} DCC 07/08/2026 ROUTE RQD\nNAME: PLAINS_{number}\n"
        f"INCLUDE TRAFFIC: {traffic}\nFLIGHT STATUS: ALL_FLIGHTS\nVALID: ETD 081500 TO 082300\n"
        f"REMARKS: {remarks}\nROUTES:\nORIG DEST ROUTE\n{rows}\nTMI ID: RRDCC{number:03d}\n"
        f"08{sent}-082300\n26/07/08 {sent[:2]}:{sent[2:]} DCCOPS.desk1\n"
    )


def day_of(flights, **options):
    """Each flight is "NAME ORIGIN DESTINATION". All leave at 16:00Z and land at 19:30Z."""
    rows = [f"{','.join(flight.split())},2026-07-08T16:00Z,2026-07-08T19:30Z" for flight in flights]
    table = "\n".join(["flight,origin,destination,departure,arrival", *rows])
    return holdshort.import_flights(InputFile.of_bytes("flights.csv", table.encode()), **options).scenario


def held(scenario, initiatives):
    """The flights that the initiatives control."""
    slots = holdshort.apply_initiatives(scenario, initiatives).slots
    return set(slots.loc[~slots["exempt"].astype(bool), "flight"])
