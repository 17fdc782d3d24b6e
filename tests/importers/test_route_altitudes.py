"""An imported flight keeps to the altitudes of its preferred route."""

import math
from datetime import UTC, datetime

import pytest

import holdshort
from holdshort.airspace.filed.traffic import usual_positions
from holdshort.airspace.published import load_airspace, resolve_route
from holdshort.files.reading.inputs import InputFile
from holdshort.importers.schedules.filing import on_airspace

LGA_RDU = "WHITE Q409 VILLS NALES Q141 HOUKY TAQLE3"


def imported(origin, destination, **options):
    table = f"flight,origin,destination,departure\nZZ1,{origin},{destination},2026-07-08T15:00Z\n"
    return holdshort.import_flights(InputFile.of_bytes("one.csv", table.encode()), **options)


@pytest.mark.parametrize(
    ("origin", "destination", "highest"),
    [
        ("LGA", "RDU", 26_000),  # AOB FL260
        ("EWR", "IND", 28_000),  # MAX ALTITUDE FL280
        ("JFK", "PWM", 17_000),  # 110-170 INCL
        ("SBA", "LAX", 7_000),  # JM70PQ50
        ("BWI", "RIC", 6_000),  # 6000
        ("DCA", "RDU", 24_000),  # its usual height suits the route that is AOB FL260
        ("SEA", "LAX", 36_000),  # FL240 AND ABOVE
    ],
)
def test_no_flight_flies_above_its_routes_limit(origin, destination, highest):
    day = imported(origin, destination, airspace="us").scenario
    assert day.filed_routes["source"][0] == "preferred"
    assert usual_positions(day)["height_ft"].max() == highest


def test_the_limit_is_said_and_stored_and_a_flight_without_one_gets_no_height(tmp_path):
    found = imported("LGA", "RDU", airspace="us")
    assert any("26,000 ft from LGA to RDU" in note for note in found.assumptions)
    holdshort.save(found.scenario, tmp_path / "day")
    assert holdshort.load(tmp_path / "day").flights["cruise_ft"].tolist() == [26_000]
    assert imported("ORD", "DEN", airspace="us").scenario.flights["cruise_ft"].isna().all()


def test_the_flight_meets_a_storm_that_it_would_clear_at_its_usual_height():
    day = imported("LGA", "RDU", airspace="us").scenario
    wall = holdshort.Front(
        name="Wall",
        line=((-84, 38.2), (-68, 38.2)),
        start=datetime(2026, 7, 8, 15, tzinfo=UTC),
        until=datetime(2026, 7, 8, 16, tzinfo=UTC),
        tops_ft=24_000,
    )
    day = day.replace(fronts=(wall,))
    assert holdshort.solve(day, "rbs").cost > 0
    # A scenario that was stored without a cruise_ft means what it always meant.
    assert holdshort.solve(day.replace(flights=day.flights.assign(cruise_ft=math.nan)), "rbs").cost == 0


def published_for(origin, destination, altitudes):
    airspace = load_airspace()
    rows = [row for row in airspace.rows("preferred") if row[:2] == (f"K{origin}", f"K{destination}")]
    return {resolve_route(airspace, r[2], origin, destination).text for r in rows if altitudes in r[4]}


@pytest.mark.parametrize(
    ("origin", "destination", "too_low"), [("BOS", "PHL", "10000"), ("LGA", "PIT", "140-170")]
)
def test_a_route_for_other_altitudes_is_not_offered(origin, destination, too_low):
    routes = imported(origin, destination, airspace="us").scenario.filed_routes
    barred = published_for(origin, destination, too_low)
    assert barred and barred.isdisjoint(routes["route"]) and routes["source"][0] == "preferred"


@pytest.mark.parametrize(("own", "keeps_route"), [(35_000, False), (22_000, True)])
def test_a_flights_own_height_stays_and_decides_its_routes(own, keeps_route):
    day = imported("LGA", "RDU").scenario
    day = on_airspace(day.replace(flights=day.flights.assign(cruise_ft=own)), "us", [])
    assert day.flights["cruise_ft"].tolist() == [own]
    assert (holdshort.solve(day, "rbs").plan.flights["route"][0] == LGA_RDU) == keeps_route


@pytest.mark.parametrize(
    ("remarks", "floor", "ceiling"),
    [
        ("AOB  FL320", 0, 32_000),
        ("AOB220; TURBOPROPS", 0, 22_000),
        ("AT OR BELOW 100 BELOW 210 KTS", 0, 10_000),
        ("9000 AND BELOW", 0, 9_000),
        ("MAX ALTITUDE 16.000", 0, 16_000),
        ("BLO 110", 0, 10_000),
        ("AOA FL 240; RNAV1", 24_000, math.inf),
        ("FL240 AND ABOVE-JETS", 24_000, math.inf),
        ("FL190AND; JETS", 19_000, math.inf),
        ("AOA FL240 AOB FL300", 24_000, 30_000),
        ("FL180--FL230 ONLY", 18_000, 23_000),
        ("6000`-17000` INCL", 6_000, 17_000),
        ("70-17O INCL.NON-JET", 7_000, 17_000),
        ("10000 TO 15000", 10_000, 15_000),
        ("SFC-100", 0, 10_000),
        ("70-90-110-130-150-170", 0, 17_000),
        ("040 OR 060", 0, 6_000),
        ("JM110 PQ090", 0, 11_000),
        ("J100M80PQ60", 0, 10_000),
        ("250 KTS OR GREATER", 0, math.inf),
        ("TURBOPROPS OPERATING AOB 250KTS.", 0, math.inf),
        ("PART 121 AND 129 ONLY", 0, math.inf),
        ("JETS ONLY. EXCLUDES EA50. C510; SFO06", 0, math.inf),
    ],
)
def test_each_way_of_writing_altitudes(remarks, floor, ceiling):
    from holdshort.airspace.published.altitudes import altitudes_of

    assert altitudes_of(remarks) == (floor, ceiling)
